import pytest

from occwatch.model.errors import OccwatchError
from occwatch.secret_refs import Secrets
from occwatch.settings import Settings


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("SITE_URL", "http://mirror.example", "OCCWATCH_SITE_URL must be an HTTPS address"),
        ("SITE_URL", "http://127.0.0.1.mirror.example", "must be an HTTPS address"),
        ("REPORTS_URL", "https://host:port", "must be an HTTPS address"),
        ("SLACK_WEBHOOK", "hooks.example/T0P", "OCCWATCH_SLACK_WEBHOOK must be an HTTPS address[^0]*$"),
        ("SMTP_URL", "mail.example:25", "OCCWATCH_SMTP_URL must look like"),
        ("TABLE", "memos", "set both OCCWATCH_TABLE and OCCWATCH_BUCKET"),
        ("EMAIL_TO", "a@example.com b.example.com", "not an email address"),
        ("EMAIL_FROM", "occwatch", "OCCWATCH_EMAIL_FROM: 'occwatch' is not an email address"),
        ("EMAIL_TO", ",".join(f"a{n}@example.com" for n in range(51)), "at most 50"),
        ("FETCH", "maybe", "on or off"),
    ],
)
def test_a_bad_setting_is_named(name, value, error):
    with pytest.raises(OccwatchError, match=error):
        Settings.read({f"OCCWATCH_{name}": value})


def test_settings_are_taken_as_people_type_them_and_hold_no_secret():
    settings = Settings.read(
        {
            "OCCWATCH_SITE_URL": " http://localhost:8000/ ",
            "OCCWATCH_EMAIL_TO": "Ops <ops@example.com>; risk@example.com,",
            "OCCWATCH_SLACK_WEBHOOK": "https://hooks.example/T0P",
            "OCCWATCH_SMTP_URL": "smtps://me:T0P@mail.example",
            "OCCWATCH_TABLE": "",
        }
    )
    assert (settings.site_url, settings.email_to) == (
        "http://localhost:8000",
        ("ops@example.com", "risk@example.com"),
    )
    assert "T0P" not in repr(settings)


def test_a_secret_comes_from_where_its_reference_says(tmp_path):
    (tmp_path / "key").write_text("from a file\n")
    reveal = Secrets({"KEY": "from the environment"}, {"/key": "from Parameter Store"}.get).reveal
    assert [reveal(each) for each in ("env:KEY", f"file:{tmp_path}/key", "ssm:/key")] == [
        "from the environment",
        "from a file",
        "from Parameter Store",
    ]
    with pytest.raises(OccwatchError, match="env:OTHER is not set"):
        reveal("env:OTHER")
    with pytest.raises(OccwatchError, match="No such file"):
        reveal(f"file:{tmp_path}/absent")
