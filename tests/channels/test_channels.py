import hmac
import json
from dataclasses import replace

import boto3
import msgspec
import pytest
from aiosmtpd.smtp import AuthResult
from botocore.stub import ANY, Stubber
from bs4 import BeautifulSoup

from occwatch.channels.channel import DeliveryError, Envelope
from occwatch.channels.ses import Ses
from occwatch.channels.slack import slack_payload
from occwatch.channels.teams import teams_body
from occwatch.demo.stand_in import Response
from occwatch.messages.render import as_html
from occwatch.model.desk import Destination
from occwatch.model.errors import OccwatchError
from occwatch.model.message import Attachment, Hyperlink, Line, Message, Row, Section
from tests.support.memos import reverse_split
from tests.support.office import text_of
from tests.support.smtp import MailServer

WHOLE = Hyperlink("The whole", "https://pages.example/memos/1")
AWKWARD = "Natura &Co <!channel> <b>*bold*</b> _x_ {{ 7 }}"


def message(text, sections=1, rows=1, lines=1):
    section = Section("Terms", (Row("Label", (Line(text, text),) * lines),) * rows)
    return Message(
        kind="alert", subject=text, about=text, lead=(text,), sections=(section,) * sections, links=(WHOLE,)
    )


def email(recipients="a@example.com", content=None):
    return Envelope(
        Destination(desk="d", channel="email", address=recipients), content or message("Hello"), "id"
    )


@pytest.mark.parametrize(
    "text",
    ["=?utf-8?q?x=0D=0AX-Added:_1?=", "é =?utf-8?b?eA0KWC1BZGRlZDogMQ==?=", "x\r\nX-Added: 1", "x\u2028\0y"],
)
def test_no_text_can_add_a_header(office, text):
    def headers(said):
        office.configure(EMAIL_FROM=f"{said} <occ@example.com>")
        content = Message(
            kind="alert", subject=said, thread=said, attachments=(Attachment(said, "csv", "a"),)
        )
        office.services.channel("email").send(email(content=content))
        [mail] = office.mails()
        assert mail["Subject"][0] == said[0]
        return [part.keys() for part in mail.walk()]

    assert headers(text) == headers("plain")


def test_a_memos_text_stays_text_everywhere():
    payload = slack_payload(message(AWKWARD))
    marked_up = [payload["text"], *(block["text"]["text"] for block in payload["blocks"][1:-1])]
    for text in marked_up:
        assert "Natura &amp;Co &lt;!channel&gt;" in text
        assert "*bold*" not in text
        assert " _x_" not in text
    assert payload["blocks"][0]["text"]["type"] == "plain_text"
    assert all(block["text"]["verbatim"] for block in payload["blocks"][1:])

    page = BeautifulSoup(as_html(message(AWKWARD)), "html.parser")
    assert (page.h1.text, page.b) == (AWKWARD, None)

    card = json.loads(teams_body(message(AWKWARD)))["attachments"][0]["content"]
    assert {run["type"] for element in card["body"] for run in element["inlines"]} == {"TextRun"}
    assert card["body"][0]["inlines"][0]["text"] == AWKWARD


@pytest.mark.parametrize("text", ["x", "&" * 700, "→ " * 30, AWKWARD * 100], ids=len)
@pytest.mark.parametrize("shape", [(1, 1, 1), (60, 1, 1), (1, 60, 1), (1, 1, 60), (11, 3, 3)], ids=str)
def test_slack_and_teams_keep_to_their_limits_and_to_the_link(text, shape):
    content = message(text, *shape)
    header, *sections = slack_payload(content)["blocks"]
    assert len(header["text"]["text"]) <= 150
    assert len(sections) < 50
    assert len(json.dumps([header, *sections])) < 13_000
    assert all(0 < len(block["text"]["text"]) <= 3000 for block in sections)
    assert WHOLE.url in sections[-1]["text"]["text"]
    assert len(card := teams_body(content)) < 25_000
    assert WHOLE.url.encode() in card


def test_only_a_message_that_was_shortened_says_so():
    for render in (
        lambda content: json.dumps(slack_payload(content)),
        lambda content: teams_body(content).decode(),
    ):
        assert "Shortened" not in render(message("ABC → ABC1", lines=20))
        assert "Shortened" in render(message("ABC → ABC1", lines=2000))


def test_a_long_email_stays_under_the_clipping_size_and_attaches_the_whole(office):
    office.services.channel("email").send(email(content=message("ABC → ABC1", rows=900)))
    [mail] = office.mails()
    assert len(mail.get_body(("html",)).as_bytes()) < 102_000
    assert "Shortened to fit" in text_of(mail)
    [whole] = mail.iter_attachments()
    assert whole.get_content().count("Label") == 900


def test_the_html_keeps_to_what_outlook_can_show():
    html = as_html(message("Hello"))
    assert not any(
        banned in html for banned in ("<style", "<script", "<img", "<svg", "display:", "float:", "class=")
    )


@pytest.mark.parametrize(("reply", "permanent"), [("451 later", False), ("554 never", True)])
def test_an_smtp_refusal_says_whether_it_will_pass(office, mail_server, reply, permanent):
    office.configure(SMTP_URL=mail_server.url)
    mail_server.reply = reply
    with pytest.raises(DeliveryError, match=reply) as caught:
        office.services.channel("email").send(email())
    assert caught.value.permanent is permanent


def test_one_unknown_recipient_is_reported_and_costs_the_others_nothing(office, mail_server):
    office.configure(SMTP_URL=mail_server.url)
    mail_server.refusals = {"left@example.com": "550 no such user"}
    with pytest.raises(DeliveryError, match=r"refused left@example.com \(550\)") as caught:
        office.services.channel("email").send(email("a@example.com,left@example.com"))
    assert (caught.value.permanent, len(mail_server.mails)) == (True, 1)


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_the_smtp_address_carries_a_login(office):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"me@firm", b"p/ss"), handled=False)

    with MailServer(authenticator=check, auth_require_tls=False) as server:
        office.configure(SMTP_URL=f"smtp://me%40firm:p%2Fss@127.0.0.1:{server.port}")
        office.services.channel("email").send(email())
        office.configure(SMTP_URL=f"smtp://me%40firm:wrong@127.0.0.1:{server.port}")
        with pytest.raises(DeliveryError, match="535"):
            office.services.channel("email").send(email())
    assert len(server.mails) == 1


def test_mail_never_leaves_the_machine_without_tls(office, mail_server, monkeypatch):
    monkeypatch.setattr("occwatch.channels.smtp.is_loopback", lambda host: False)
    office.configure(SMTP_URL=mail_server.url)
    with pytest.raises(DeliveryError, match="STARTTLS"):
        office.services.channel("email").send(email())
    assert mail_server.mails == []


@pytest.mark.parametrize(
    ("code", "permanent"),
    [("MessageRejected", True), ("TooManyRequestsException", False), ("SendingPausedException", False)],
)
def test_an_ses_error_says_whether_it_will_pass(office, code, permanent):
    with Stubber(boto3.client("sesv2")) as replies:
        replies.add_client_error("send_email", code)
        with pytest.raises(DeliveryError, match=code) as caught:
            replace(office.services.channel("email"), transport=Ses(replies.client)).send(email())
    assert caught.value.permanent is permanent


def test_teams_takes_202_and_the_webhook_is_signed(office, site):
    office.environment |= {"TEAMS": site.hook("teams"), "HOOK": site.hook("hook"), "KEY": "s3cret"}
    office.set_desks(ops='teams = "env:TEAMS"\nwebhook = "env:HOOK"\nwebhook_key = "env:KEY"')
    site.faults["/hooks/teams"] = Response(202)
    office.take(reverse_split(91001, "ALDR"), alert=True)
    assert office.poll().sent == 4

    [card] = json.loads(site.asked("/hooks/teams")[0].body)["attachments"]
    assert card["contentType"] == "application/vnd.microsoft.card.adaptive"
    [posted] = site.asked("/hooks/hook")
    signed = posted.headers["Occwatch-Timestamp"].encode() + b"." + posted.body
    assert posted.headers["Occwatch-Signature"] == "v1=" + hmac.new(b"s3cret", signed, "sha256").hexdigest()
    body = json.loads(posted.body)
    assert (body["kind"], body["desk"], body["memo"]["adjustments"][0]["deliverable"][0]["quantity"]) == (
        "alert",
        "ops",
        "25",
    )


def test_a_senders_name_reaches_ses_in_ascii(office):
    office.configure(EMAIL_FROM="Clearing, Zürich <occ@example.com>")
    sender = "=?utf-8?q?Clearing=2C_Z=C3=BCrich?= <occ@example.com>"
    with Stubber(boto3.client("sesv2")) as replies:
        replies.add_response(
            "send_email", {}, {"FromEmailAddress": sender, "Destination": ANY, "Content": ANY}
        )
        replace(office.services.channel("email"), transport=Ses(replies.client)).send(email())
        replies.assert_no_pending_responses()


def test_emails_on_one_event_form_a_thread(office):
    for index, thread in enumerate(["OCC memo 1", "OCC memo 1", "OCC memo 2", ""]):
        content = Message(kind="alert", subject=str(index), thread=thread)
        office.services.channel("email").send(replace(email(content=content), id=str(index)))
    first, second, other, alone = sorted(office.mails(), key=lambda mail: mail["Subject"])
    for header in ("References", "In-Reply-To", "Thread-Index", "Thread-Topic"):
        assert first[header] == second[header] != other[header]
        assert header not in alone


def test_a_workbook_arrives_byte_for_byte_after_being_stored(office):
    data = bytes(range(256))
    content = Message(kind="digest", subject="Day", attachments=(Attachment("day.xlsx", "xlsx", data=data),))
    stored = msgspec.json.decode(msgspec.json.encode(content), type=Message)
    office.services.channel("email").send(email(content=stored))
    [workbook] = office.mails()[0].iter_attachments()
    assert (workbook.get_filename(), workbook.get_content()) == ("day.xlsx", data)
    assert workbook.get_content_type().endswith("spreadsheetml.sheet")


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("password", ["p/ss", "p#ss", "25/x", "p?s@s:[x]", "100%"])
def test_a_password_may_be_written_as_it_is(office, password):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"me@firm", password.encode()))

    with MailServer(authenticator=check, auth_require_tls=False) as server:
        office.configure(SMTP_URL=f"smtp://me@firm:{password}@127.0.0.1:{server.port}")
        office.services.channel("email").send(email())
    assert len(server.mails) == 1


@pytest.mark.parametrize("url", ["smtp://me:s3cret", "smtp://me:s3crét@127.0.0.1", "me:s3cret@127.0.0.1"])
def test_a_mail_server_that_is_wrongly_written_is_refused_without_its_password(office, url):
    with pytest.raises(OccwatchError, match="OCCWATCH_SMTP_URL") as caught:
        office.configure(SMTP_URL=url)
    assert "s3cr" not in str(caught.value)
