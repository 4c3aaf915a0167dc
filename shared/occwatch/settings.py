"""The OCCWATCH_ variables, checked."""

import ipaddress
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from occwatch.model.errors import OccwatchError
from occwatch.model.mailboxes import checked_recipients

# env:NAME, file:/path or ssm:/path
_SECRET_REFERENCE = re.compile(r"(env|file|ssm):\S.*")
# a@example.com, b@example.com; c@example.com
_LIST_SEPARATOR = re.compile(r"[,;]")
_SMTP_PORTS = {"smtp": 587, "smtps": 465}
_PAIRS = (("TABLE", "BUCKET"), ("OIDC_ISSUER", "OIDC_CLIENT_ID"))


@dataclass(frozen=True)
class SmtpServer:
    host: str
    port: int
    encrypted: bool  # from the first byte, and not by STARTTLS
    user: str
    password: str = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Settings:
    home: Path | None = None
    table: str | None = None
    bucket: str | None = None
    deliver_function: str | None = None
    site_url: str = "https://infomemo.theocc.com"
    reports_url: str = "https://marketdata.theocc.com"
    reprints_url: str | None = None
    pages_url: str | None = None
    fetch: bool = True
    second_person: bool | None = None  # None leaves it as the store remembers it
    slack_webhook: str | None = None  # a reference, never the address itself
    email_to: tuple[str, ...] = ()
    email_from: str | None = None
    smtp_url: str | None = None  # a reference
    ses_rate: int = 1  # recipients a second; SES's sandbox takes one
    ses_configuration_set: str | None = None
    mail_senders: tuple[str, ...] = ()
    slack_signing_secret: str | None = None  # a reference
    desk_secrets: str | None = None  # how references start that the pages may give to a desk
    oidc_issuer: str | None = None
    oidc_client_id: str | None = None
    oidc_client_secret: str | None = None  # a reference

    @property
    def uses_ses(self) -> bool:
        return bool(self.table and not self.smtp_url)

    @classmethod
    def read(cls, environment: Mapping[str, str]) -> "Settings":
        def given(name: str) -> str | None:
            return environment.get(f"OCCWATCH_{name}", "").strip() or None

        def address(name: str) -> str | None:
            url = given(name)
            return url and checked_url(url, f"OCCWATCH_{name}").rstrip("/")

        def reference(name: str) -> str | None:
            value = given(name)
            return value if value is None or is_reference(value) else f"env:OCCWATCH_{name}"

        def switch(name: str) -> bool | None:
            if (value := given(name)) and value.lower() not in ("on", "off"):
                raise OccwatchError(f"OCCWATCH_{name} must be on or off, not {value.lower()!r}")
            return value.lower() == "on" if value else None

        for one, other in _PAIRS:
            if bool(given(one)) != bool(given(other)):
                raise OccwatchError(f"set both OCCWATCH_{one} and OCCWATCH_{other}, or neither")
        if not is_reference(given("SLACK_WEBHOOK") or ""):
            address("SLACK_WEBHOOK")
        if (smtp_url := given("SMTP_URL")) and not is_reference(smtp_url):
            smtp_server(smtp_url)
        sender = given("EMAIL_FROM")
        checked_recipients([(sender or "").rpartition("<")[2]], "OCCWATCH_EMAIL_FROM")
        return cls(
            home=Path(home).expanduser() if (home := given("HOME")) else None,
            table=given("TABLE"),
            bucket=given("BUCKET"),
            deliver_function=given("DELIVER_FUNCTION"),
            site_url=address("SITE_URL") or cls.site_url,
            reports_url=address("REPORTS_URL") or cls.reports_url,
            reprints_url=address("REPRINTS_URL") and given("REPRINTS_URL"),  # a page, so its last "/" stays
            pages_url=address("PAGES_URL"),
            fetch=switch("FETCH") is not False,
            second_person=switch("SECOND_PERSON"),
            slack_webhook=reference("SLACK_WEBHOOK"),
            email_to=checked_recipients([given("EMAIL_TO") or ""], "OCCWATCH_EMAIL_TO"),
            email_from=sender,
            smtp_url=reference("SMTP_URL"),
            ses_rate=_rate(given("SES_RATE") or "1"),
            ses_configuration_set=given("SES_CONFIGURATION_SET"),
            mail_senders=tuple(sender.lower() for sender in _listed(given("MAIL_SENDERS"))),
            slack_signing_secret=reference("SLACK_SIGNING_SECRET"),
            desk_secrets=_checked_start(given("DESK_SECRETS")),
            oidc_issuer=address("OIDC_ISSUER"),
            oidc_client_id=given("OIDC_CLIENT_ID"),
            oidc_client_secret=reference("OIDC_CLIENT_SECRET"),
        )


def is_reference(text: str) -> bool:
    return bool(_SECRET_REFERENCE.fullmatch(text))


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def checked_url(url: str, name: str) -> str:
    """The error leaves the address out, since it may be a secret."""
    with suppress(ValueError):
        parts = urlsplit(url)
        secure = parts.scheme == "https" or (parts.scheme == "http" and is_loopback(parts.hostname))
        if secure and parts.hostname and parts.port != 0:
            return url
    raise OccwatchError(f"{name} must be an HTTPS address, or plain HTTP on loopback")


def smtp_server(url: str) -> SmtpServer:
    """The login runs to the last @, so a password may hold / # ? or @. No error shows any of it."""
    scheme, _, rest = url.partition("://")
    login, _, place = rest.rpartition("@")
    user, _, password = map(unquote, login.partition(":"))
    if not (user + password).isascii():
        raise OccwatchError("OCCWATCH_SMTP_URL: the user and the password must be in ASCII")
    with suppress(ValueError):
        parts = urlsplit(f"{scheme}://{place}")
        if parts.scheme in _SMTP_PORTS and parts.hostname and parts.port != 0:
            port = parts.port or _SMTP_PORTS[parts.scheme]
            return SmtpServer(parts.hostname, port, parts.scheme == "smtps", user, password)
    raise OccwatchError("OCCWATCH_SMTP_URL must look like smtp://user:password@host:587 or smtps://host")


def _rate(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise OccwatchError(f"OCCWATCH_SES_RATE must be a whole number of recipients a second, not {text!r}")
    return int(text)


def _checked_start(start: str | None) -> str | None:
    if start and not is_reference(start):
        raise OccwatchError("OCCWATCH_DESK_SECRETS must start a reference, as ssm:/occwatch/desks/ does")
    return start


def _listed(text: str | None) -> list[str]:
    return [entry.strip() for entry in _LIST_SEPARATOR.split(text or "") if entry.strip()]
