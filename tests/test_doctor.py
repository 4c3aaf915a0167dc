import boto3
import pytest
from click.testing import CliRunner

from occwatch.aws import Aws
from occwatch.cli.main import main
from occwatch.demo.inventions import invented
from occwatch.demo.stand_in import Response
from occwatch.doctor.examination import examine
from tests.support.office import SLACK
from tests.support.site import CHALLENGE, FEED, SEARCH


def lines(result):
    return [line.strip() for line in result.output.splitlines()]


def test_a_sound_set_up_passes_and_nothing_is_sent(office, mail_server):
    office.configure(SMTP_URL=mail_server.url)
    office.poll()
    office.site.report = invented("report.txt", office.services.today()).encode()
    office.publish(90100)
    result = office.run("doctor")
    assert result.exit_code == 0
    assert [line.partition(":")[0] for line in result.output.splitlines() if line.startswith("ok")] == [
        "ok    Settings",
        "ok    Storage",
        "ok    OCC's listing",
        "ok    OCC's documents",
        "ok    OCC's settlements report",
        "ok    Polling",
        "ok    Mail",
        "ok    default/slack",
    ]
    assert (office.site.posts, mail_server.mails, office.store.memos.memo(90100)) == ([], [], None)
    assert "/hooks/" not in result.output


def test_a_bad_setting_is_a_finding():
    result = CliRunner().invoke(main, ["doctor"], env={"OCCWATCH_FETCH": "maybe"}, catch_exceptions=False)
    assert result.exit_code == 1
    assert lines(result)[0] == "FAIL  Settings: OCCWATCH_FETCH must be on or off, not 'maybe'"


def test_a_home_that_cannot_be_made_is_a_finding(tmp_path):
    (tmp_path / "file").touch()
    result = CliRunner().invoke(main, ["doctor"], env={"OCCWATCH_HOME": str(tmp_path / "file/home")})
    assert lines(result)[0].startswith("FAIL  Storage: cannot make the folder")


def test_an_unknown_stack_is_a_finding(aws):
    result = CliRunner().invoke(main, ["--stack", "absent", "doctor"])
    assert lines(result)[0].startswith("FAIL  Settings: cannot find the stack absent")
    assert "AWS_DEFAULT_REGION" in lines(result)[1]


def test_the_other_checks_go_on_without_storage(office, aws, mail_server):
    office.environment |= aws
    office.configure(TABLE="absent", SMTP_URL=mail_server.url)
    result = office.run("doctor")
    assert result.exit_code == 1
    assert "FAIL  Storage: cannot use the table absent" in result.output
    assert "ok    default/slack" in result.output


@pytest.mark.parametrize(
    ("faults", "finding"),
    [
        ({FEED: CHALLENGE}, "warn  OCC's listing: the feed: OCC answered with a browser challenge"),
        ({FEED: CHALLENGE, SEARCH: CHALLENGE}, "FAIL  OCC's listing: the feed: OCC answered with a browser"),
        ({}, "warn  OCC's documents: memo 90100: OCC refused the request (HTTP 403)"),
    ],
)
def test_it_says_what_occ_refuses(office, faults, finding):
    office.publish(90100, refused=True)
    office.site.faults = faults
    assert finding in office.run("doctor").output


def test_it_asks_no_more_once_occ_says_to_wait(office):
    office.site.faults[FEED] = Response(429, headers={"Retry-After": "120"})
    assert "OCC asked us to wait 120 s" in office.run("doctor").output
    assert office.site.asked(SEARCH) == []


def test_it_reports_what_the_polls_have_met(office):
    assert "warn  Polling: no poll has run yet" in office.run("doctor").output
    office.site.faults[SLACK] = Response(404)
    office.publish(90100)
    office.poll()
    assert "FAIL  Polling: 1 delivery stuck for default/slack" in office.run("doctor").output


def test_with_fetching_off_occ_is_not_asked(office):
    office.configure(FETCH="off")
    assert (office.run("doctor").exit_code, office.site.requests) == (0, [])


@pytest.mark.parametrize(
    ("settings", "finding"),
    [
        ({"SLACK_WEBHOOK": "", "EMAIL_TO": ""}, "FAIL  Desks: nobody would be told"),
        (
            {"SLACK_WEBHOOK": "env:HOOK"},
            "FAIL  default/slack: env:HOOK is not set\n      Set the variable HOOK.",
        ),
        ({"SLACK_WEBHOOK": "http://127.0.0.1:9/secret"}, "FAIL  default/slack: cannot connect to the host"),
        (
            {"SMTP_URL": "smtp://me:secret@127.0.0.1:9"},
            "FAIL  Mail: the connection to the mail server failed",
        ),
        ({"SLACK_SIGNING_SECRET": "env:KEY"}, "FAIL  Slack command: env:KEY is not set"),
    ],
)
def test_a_broken_destination_fails_without_showing_its_secret(office, settings, finding):
    office.configure(**settings)
    result = office.run("doctor")
    assert result.exit_code == 1
    assert finding in result.output
    assert "secret" not in result.output


def test_a_missing_parameter_comes_with_the_command_that_sets_it(office, aws):
    office.configure(SLACK_WEBHOOK="ssm:/prod/slack-webhook")
    command = "put-parameter --name /prod/slack-webhook --type SecureString --overwrite --value file://"
    assert command in office.run("doctor").output


@pytest.mark.parametrize("reference", ["env:HOOK_equity", "ssm:/elsewhere/teams"])
def test_a_stack_cannot_use_a_secret_that_only_this_machine_can_read(office, reference):
    office.set_desks(equity=f'teams = "{reference}"')
    (finding,) = (each for each in examine(office.services, stack="prod") if each.subject == "equity/teams")
    assert (finding.verdict, finding.detail) == ("FAIL", f"the functions cannot read {reference}")
    assert "ssm:/prod/NAME" in finding.remedy


SIGNED = {"VerifiedForSendingStatus": True, "DkimAttributes": {"Status": "SUCCESS", "SigningEnabled": True}}
VERIFIED = {"VerifiedForSendingStatus": True}
IN_A_ZONE = {
    "DkimAttributes": {
        "Status": "PENDING",
        "Tokens": ["t1", "t2"],
        "SigningHostedZone": "dkim.eu-south-1.amazonses.com",
    }
}
PENDING = {"VerifiedForSendingStatus": False, "DkimAttributes": {"Status": "PENDING", "SigningEnabled": True}}


@pytest.fixture
def ses_doctor(office, aws, monkeypatch):
    """moto has no GetAccount, so SES's answers are given here."""
    office.environment |= aws
    office.configure(EMAIL_FROM="Clearing <alerts@occ.example.com>", EMAIL_TO="desk@example.net", FETCH="off")
    ses, client = boto3.client("sesv2"), Aws.client
    monkeypatch.setattr(Aws, "client", lambda it, name: ses if name == "sesv2" else client(it, name))

    def found(answers, name):
        if name not in answers:
            raise ses.exceptions.NotFoundException({}, "Get")
        return answers[name]

    def run(identities, *, production=True, suppressed=(), rate=1.0):
        account = {"ProductionAccessEnabled": production, "SendingEnabled": True}
        listed = {each: {"SuppressedDestination": {"Reason": "BOUNCE"}} for each in suppressed}
        ses.get_account = lambda: account | {"SendQuota": {"MaxSendRate": rate}}
        ses.get_email_identity = lambda **asked: found(identities, asked["EmailIdentity"])
        ses.get_suppressed_destination = lambda **asked: found(listed, asked["EmailAddress"])
        return office.run("doctor").output

    return run


@pytest.mark.parametrize(
    ("production", "identities", "finding"),
    [
        (True, {"alerts@occ.example.com": VERIFIED}, "ok    default/email: SES will send from alerts@occ."),
        (True, {"example.com": SIGNED}, "ok    default/email"),
        (True, {"example.com": PENDING}, "create-email-identity --email-identity alerts@occ.example.com"),
        (False, {"example.com": SIGNED}, "FAIL  default/email: SES has not verified desk@example.net"),
        (False, {"example.com": SIGNED, "example.net": SIGNED}, "warn  SES: the account is in the sandbox"),
    ],
)
def test_ses_needs_the_sender_and_in_its_sandbox_the_recipients(ses_doctor, production, identities, finding):
    assert finding in ses_doctor(identities, production=production)


@pytest.mark.parametrize(
    ("domain", "verdict", "words"),
    [
        ({"example.com": SIGNED}, "ok  ", "SES signs mail from occ.example.com"),
        ({"occ.example.com": PENDING}, "warn", "Publish the DKIM records"),
        (
            {"example.com": IN_A_ZONE},
            "warn",
            "t2._domainkey.example.com CNAME t2.dkim.eu-south-1.amazonses.com",
        ),
        ({}, "warn", "create-email-identity --email-identity occ.example.com"),
    ],
)
def test_an_address_alone_cannot_pass_dmarc(ses_doctor, domain, verdict, words):
    report = ses_doctor({"alerts@occ.example.com": VERIFIED} | domain)
    assert f"{verdict}  DKIM" in report
    assert words in report


def test_a_suppressed_recipient_fails_and_the_accounts_rate_is_named(ses_doctor):
    report = ses_doctor({"example.com": SIGNED}, suppressed=["desk@example.net"], rate=14.0)
    assert "FAIL  default/email: desk@example.net is on SES's suppression list after a bounce" in report
    assert "SesRate, or OCCWATCH_SES_RATE, to 14" in report
