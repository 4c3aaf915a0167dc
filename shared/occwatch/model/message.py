"""What staff are told, before a channel gives it a form. All of it is plain text."""

from typing import Literal

from msgspec import Struct

from occwatch.model.memo import Memo

Kind = Literal["alert", "digest", "reminder", "witness", "health", "failure", "test", "answer"]
Tone = Literal["good", "warning", "plain"]
Rank = Literal["urgent", "usual", "aside"]


class Line(Struct, frozen=True):
    text: str
    note: str = ""  # shown smaller, below: mostly OCC's own words


class Row(Struct, frozen=True):
    label: str
    lines: tuple[Line, ...]
    url: str | None = None


class Section(Struct, frozen=True):
    title: str
    rows: tuple[Row, ...]
    rank: Rank = "usual"  # how much it stands out, and how late it is cut from a message that is too long


class Hyperlink(Struct, frozen=True):
    text: str
    url: str


class Attachment(Struct, frozen=True):
    name: str
    subtype: Literal["csv", "calendar", "plain", "xlsx"]
    text: str = ""
    data: bytes = b""  # in place of text, for a workbook


class Message(Struct, frozen=True, kw_only=True):
    kind: Kind
    subject: str
    about: str = ""  # the issuer, or the desk
    lead: tuple[str, ...] = ()  # what to read first
    banner: str = ""  # how far the rest can be trusted
    tone: Tone = "plain"
    sections: tuple[Section, ...] = ()
    footnote: str = ""
    links: tuple[Hyperlink, ...] = ()
    attachments: tuple[Attachment, ...] = ()  # for email alone
    memo: Memo | None = None  # for the webhook alone
    thread: str = ""  # the same for every message on one event. Outlook may show it: "OCC memo 51234"


class Bounce(Struct, frozen=True):
    """A mail that the service took, and that then came back or was marked as spam."""

    delivery: str  # its key; empty for a test message
    recipient: str
    cause: str


def row(label: str, *texts: str) -> Row:
    return Row(label, tuple(map(Line, texts)))
