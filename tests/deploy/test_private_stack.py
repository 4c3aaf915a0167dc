"""A stack with no public URL, on MiniStack: `make test-deploy`."""

import json
from datetime import UTC, datetime

import pytest
from bs4 import BeautifulSoup

from occwatch.demo.inventions import publish
from occwatch.demo.stand_in import StandIn
from tests.deploy.deployment import DESK, STACK, Deployment
from tests.deploy.emulator import eventually, ministack


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with ministack(tmp_path_factory.mktemp("emulator")) as emulator, StandIn() as site:
        stack = Deployment(emulator, site)
        stack.prepare_account()
        stack.deploy(PublicUrl="off")
        yield stack
        print(emulator.logs())


def resources(stack):
    found = stack.emulator.client("cloudformation").describe_stack_resources(StackName=STACK)
    return {each["LogicalResourceId"]: each["PhysicalResourceId"] for each in found["StackResources"]}


def test_it_alerts_and_links_only_to_occ(stack):
    assert not [name for name in resources(stack) if name.startswith("LookupFunction")]
    publish(stack.site, 95001, "distribution.txt", datetime.now(UTC))
    stack.fire("poll-weekdays")
    (mail,) = eventually(lambda: stack.mails("OCC 95001"), "the alert")
    # The emulator takes a mail's last text part for its body, and here that is an attachment.
    links = [link["href"] for link in BeautifulSoup(mail["BodyHtml"], "html.parser").select("a")]
    assert links
    assert all(stack.site.url in link for link in links)


def test_a_bounce_on_the_topic_reaches_slack(stack):
    bounce = {"bounceType": "Permanent", "bouncedRecipients": [{"emailAddress": DESK}]}
    stack.emulator.client("sns").publish(
        TopicArn=resources(stack)["BounceTopic"], Message=json.dumps({"bounce": bounce})
    )
    eventually(lambda: stack.posts("is not arriving"), "the report")
