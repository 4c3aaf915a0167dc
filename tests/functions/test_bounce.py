import json

import pytest

from functions.bounce.app import handler
from occwatch.jobs.delivery.outbox import receipts_for
from occwatch.jobs.desks.editing import apply_desks
from tests.support.office import text_of


@pytest.fixture(autouse=True)
def alerted(stack):
    stack.publish(91001, "ALDR")


def publish(mail, kind="bounce", address="default@example.com"):
    """What SES puts on the topic."""
    recipients = [{"emailAddress": address, "diagnosticCode": "smtp; 550 5.7.26 fails DMARC"}]
    details = {
        "bounce": {"bounceType": "Permanent", "bounceSubType": "General", "bouncedRecipients": recipients},
        "complaint": {"complainedRecipients": recipients},
        "reject": {"reason": "Bad content"},
    }
    headers = [{"name": name, "value": str(value)} for name, value in mail.items()]
    event = {"mail": {"destination": [address], "headers": headers}, kind: details[kind]}
    handler({"Records": [{"Sns": {"Message": json.dumps(event)}}]}, None)


@pytest.mark.parametrize(
    ("kind", "cause"), [("bounce", "fails DMARC"), ("complaint", "marked as spam"), ("reject", "Bad content")]
)
def test_it_is_told_once_by_another_destination_and_the_receipt_says_so(stack, sent_by_ses, kind, cause):
    stack.poll()
    for _ in range(2):
        publish(sent_by_ses()[0], kind)
    stack.poll()
    assert (stack.subjects()[1:], len(sent_by_ses())) == (["Mail for default/email is not arriving"], 1)
    assert cause in stack.slack_text()
    assert "ALDR → ALDR1" in stack.slack_text()
    [[noted]] = [each.bounces for each in receipts_for(stack.services, 91001) if each.bounces]
    assert noted.startswith("default@example.com: ")


def test_the_other_recipients_are_told_and_the_one_that_bounced_is_spared(stack, sent_by_ses, monkeypatch):
    for name, value in {"SLACK_WEBHOOK": "", "EMAIL_TO": "Default@example.com,other@example.com"}.items():
        monkeypatch.setenv(f"OCCWATCH_{name}", value)
        stack.configure(**{name: value})
    stack.poll()
    publish(sent_by_ses()[0])
    [report] = stack.store.deliveries.all()
    assert report.value.reached == ("Default@example.com",)
    stack.poll()
    assert "not arriving" in sent_by_ses()[1]["Subject"]


def test_another_desk_is_told_if_need_be_and_learns_no_subject_or_address(stack, sent_by_ses, monkeypatch):
    monkeypatch.setenv("OCCWATCH_SLACK_WEBHOOK", "")
    stack.configure(SLACK_WEBHOOK="")
    stack.poll()
    apply_desks(stack.services, '[desks.ops]\nemail = "ops@example.com"')
    publish(sent_by_ses()[0])
    stack.poll()
    report = sent_by_ses()[1]
    assert (report["To"], report["Subject"]) == ("ops@example.com", "Mail for default/email is not arriving")
    assert not any(secret in text_of(report) for secret in ("ALDR", "default@example.com"))


def test_with_nobody_to_tell_it_raises_the_alarm(stack, sent_by_ses, monkeypatch):
    monkeypatch.setenv("OCCWATCH_SLACK_WEBHOOK", "")
    stack.configure(SLACK_WEBHOOK="")
    stack.poll()
    publish(sent_by_ses()[0])
    health = stack.poll().health
    assert (health.deliveries_stuck, len(sent_by_ses())) == (1, 1)
    assert "default@example.com is not arriving" in health.problems[0]


def test_the_greeting_to_a_new_topic_is_no_bounce(stack):
    handler({"Records": [{"Sns": {"Message": "Successfully validated SNS topic"}}]}, None)
    assert stack.store.deliveries.all() == []
