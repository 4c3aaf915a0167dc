"""The real template and built functions on MiniStack, with IAM enforced: `make test-deploy`."""

from datetime import UTC, datetime
from urllib.parse import urlsplit

import pytest
from bs4 import BeautifulSoup

from occwatch.demo.inventions import invented, publish
from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import StandIn
from occwatch.model.days import new_york_date
from occwatch.store.archive import sha256_of
from occwatch.web.routes import ROUTES
from tests.deploy.deployment import DESK, SENDER, STACK, Deployment
from tests.deploy.emulator import REGION, eventually, ministack
from tests.support import hostile

POLLED, DROPPED, UPLOADED = 95001, 95002, 95003


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """Deployed, and with one memo brought in by a scheduled poll."""
    with ministack(tmp_path_factory.mktemp("emulator")) as emulator, StandIn() as site:
        publish(site, POLLED, "distribution.txt", datetime.now(UTC))
        stack = Deployment(emulator, site)
        stack.prepare_account()
        stack.deploy()
        stack.fire("poll-weekdays")
        eventually(lambda: '"polled"' in emulator.logs(), "the first poll")
        # The stack's own schedule runs too, so the poll that has ended may not be the one that is sending.
        eventually(lambda: site.posts and emulator.mails(), f"the first alert, after:\n{emulator.logs()}")
        yield stack


@pytest.fixture(autouse=True)
def logs_on_failure(stack):
    yield
    print(stack.emulator.logs())


@pytest.fixture(scope="module")
def token(stack):
    return stack.occwatch("token", "create", "Tester").strip()


def test_a_scheduled_poll_tells_slack_and_ses_once(stack):
    (post,), (mail,) = stack.posts(f"OCC {POLLED}"), stack.mails(f"OCC {POLLED}")
    assert post["text"].startswith("QLRM → QLRM1: distribution")
    assert (mail["Source"], mail["To"]) == (SENDER, [DESK])
    assert "23 SLTF" in mail["BodyText"]
    assert f"{stack.output('PagesUrl')}memos/{POLLED}" in mail["BodyText"]


def test_a_scheduled_poll_keeps_the_memo_in_the_table_and_the_bucket(stack):
    document = stack.site.documents[POLLED]
    kept = stack.emulator.client("s3").get_object(
        Bucket=stack.output("BucketName"), Key=f"archive/{sha256_of(document)}"
    )
    items = stack.emulator.client("dynamodb").scan(TableName=stack.output("TableName"))["Items"]
    assert kept["Body"].read() == document
    assert any(sha256_of(document) in item["body"]["S"] for item in items)


def test_the_function_url_answers_with_a_token(stack, token):
    answer = stack.get("/api/lookup?q=QLRM", token)
    assert (answer.status_code, answer.json()["memos"]) == (200, [POLLED])


@pytest.mark.parametrize("wrong", [None, "occw_wrong"])
def test_the_function_url_refuses_without_one(stack, wrong):
    answer = stack.get(f"/api/memos/{POLLED}", wrong)
    assert answer.status_code == 401
    assert "QLRM" not in answer.text


def test_the_pages_and_their_style_are_packed(stack, token):
    assert "Quillon Rail" in stack.get(f"/memos/{POLLED}", token).text
    assert stack.get("/static/frame.css").status_code == 200


def split(number):
    return as_pdf(invented("split.txt", new_york_date(datetime.now(UTC)), number=number))


def sent_on_waking(stack, number):
    """No poll is fired, and the log shows that none that came by itself did the sending."""
    (post,) = eventually(lambda: stack.posts(f"OCC {number}"), "the alert")
    eventually(lambda: f"{number}#alert" in stack.logs("DeliverFunction"), "the deliver function's log")
    return post["text"]


def test_a_file_dropped_in_the_bucket_is_sent_without_a_poll(stack):
    stack.emulator.client("s3").put_object(
        Bucket=stack.output("BucketName"), Key="inbox/split.pdf", Body=split(DROPPED)
    )
    assert "THSL → THSL1: 3-for-2 split" in sent_on_waking(stack, DROPPED)


def test_an_upload_is_sent_without_a_poll_even_after_a_pdf_that_would_exhaust_the_memory(stack, token):
    assert "too complex to read" in stack.upload(hostile.endless_words(), token).text
    assert "Any alerts are going out now" in stack.upload(split(UPLOADED), token).text
    assert "THSL → THSL1: 3-for-2 split" in sent_on_waking(stack, UPLOADED)


@pytest.mark.parametrize("function", ["LookupFunction", "IntakeFunction"])
def test_a_function_that_takes_files_may_wake_the_sender_and_no_more(stack, function):
    def may_start(other):
        return stack.may(function, "lambda:InvokeFunction", stack.configuration(other)["FunctionArn"])

    assert [*map(may_start, ("DeliverFunction", "PollFunction", "DigestFunction"))] == [True, False, False]
    assert not stack.may(function, "ses:SendEmail", "*")


def test_an_administrator_runs_the_firm_under_the_public_functions_own_permissions(stack):
    boss = stack.occwatch("token", "create", "Boss", "--role", "admin").strip()
    assert stack.post("/admin/desks", boss, name="ops", email=DESK).status_code == 303
    viewer = copied_from(stack.post("/admin/people", boss, name="Ana", role="viewer", desk="ops"))
    assert [stack.get(path, viewer).status_code for path in ("/", "/admin", "/book?desk=default")] == [
        200,
        403,
        403,
    ]
    calendar = urlsplit(copied_from(stack.post("/settings/calendar", viewer, desk="ops"))).path
    assert "QLRM" in stack.get(calendar[calendar.index("/calendars/") :]).text

    assert stack.post("/admin/desk/test", boss, desk="ops").status_code == 303
    eventually(lambda: stack.mails("test message"), "the test message")
    eventually(lambda: "test-ops#" in stack.logs("DeliverFunction"), "the deliver function's log")
    assert stack.post("/admin/outbox/resend", boss).status_code == 303

    assert stack.post("/admin/person/remove", boss, name="Ana").status_code == 200
    assert stack.get("/api/memos", viewer).status_code == 401
    assert "Removed Ana" in stack.get("/audit.csv", boss).text
    version = BeautifulSoup(stack.get("/admin/desk?desk=ops", boss).text, "html.parser").select_one(
        "[name=version]"
    )
    assert (
        stack.post("/admin/desk/remove", boss, desk="ops", sure="ops", version=version["value"]).status_code
        == 303
    )


def test_every_page_and_file_answers_under_those_permissions(stack):
    boss = stack.occwatch("token", "create", "Reader", "--role", "admin").strip()
    book = invented("positions.csv", new_york_date(datetime.now(UTC)))
    layout = ("layout.toml", '[columns]\nquantity = "Quantity"\n')  # so that there is one to download
    for text in (book.replace(",120", ",125"), book):  # it takes two books to have a file of differences
        files = {"file": ("book.csv", text), "layout": layout}
        assert stack.post("/book", boss, files=files, desk="default").status_code == 200
    for route in ROUTES:
        if route.method == "GET" and route.needs != "nothing" and "<sha256>" not in route.path:
            path = route.path.replace("<number>", str(POLLED)) + "?q=QLRM&name=Reader&desk=default" * (
                route.path != "/memos"
            )
            assert stack.get(path, boss).status_code == 200, route


def copied_from(page):
    return BeautifulSoup(page.text, "html.parser").select_one("code.copy").text


def test_the_digest_goes_out_on_its_schedule(stack):
    stack.fire("digest")
    (mail,) = eventually(lambda: stack.mails("digest"), "the digest by mail")
    (post,) = eventually(lambda: stack.posts("digest"), "the digest in Slack")
    assert "QLRM" in mail["BodyText"]
    assert "QLRM" in str(post)


def test_the_doctor_finds_the_stack_by_its_name(stack):
    report = stack.occwatch("doctor")
    assert f"ok    Storage: the table {stack.output('TableName')}" in report
    assert f"ok    default/slack: ssm:/{STACK}/slack-webhook holds an address" in report


@pytest.mark.parametrize(
    ("function", "secret", "allowed"),
    [
        ("PollFunction", "slack-webhook", True),
        ("PollFunction", "slack-signing-secret", False),
        ("LookupFunction", "slack-signing-secret", True),
        ("LookupFunction", "slack-webhook", False),
        ("LookupFunction", "oidc-client-secret", True),
        ("LookupFunction", "desks/ops-slack", False),
        ("IntakeFunction", "slack-webhook", False),
    ],
)
def test_a_function_may_read_only_its_own_secrets(stack, function, secret, allowed):
    parameter = f"arn:aws:ssm:{REGION}:000000000000:parameter/{STACK}/{secret}"
    assert stack.may(function, "ssm:GetParameter", parameter) == allowed


def test_deploying_again_keeps_the_data(stack, token):
    storage = stack.output("TableName"), stack.output("BucketName")
    stack.deploy(Fetch="off")
    assert "Fetching from OCC is off" in stack.occwatch("status")
    assert (stack.output("TableName"), stack.output("BucketName")) == storage
    assert stack.get(f"/api/memos/{POLLED}", token).json()["status"] == "verified"
    document = stack.site.documents[POLLED]
    assert stack.get(f"/memos/{POLLED}/documents/{sha256_of(document)}", token).content == document
