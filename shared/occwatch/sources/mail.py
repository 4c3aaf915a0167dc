"""Inbound mail: who sent it, and what it carries."""

import email.policy
import re
from collections.abc import Collection, Iterator
from email.message import EmailMessage
from email.parser import BytesHeaderParser
from email.utils import getaddresses
from typing import cast

from occwatch.model.errors import UnreadableError
from occwatch.reading.figures import NUMBER_LABEL
from occwatch.reading.pdf import is_pdf
from occwatch.reading.settlements_report import is_report
from occwatch.sources.pieces import Loose

# The header block of a message. A memo's text opens with "Date:" and "Subject:" too, but has none of these.
_MAIL_HEADERS = {"mime-version", "message-id", "received", "return-path", "content-type"}
# "; dmarc=pass header.from=example.com", or "; dkim=pass header.i=@example.com"
_FINDING = re.compile(
    r"; ?(?P<test>dkim|dmarc)=(?P<result>\w+)(?: header\.\w+=(?:[^@\s;]*@)?(?P<domain>[\w.-]+))?"
)
# "#81001 Date:", "Memo No. 81001 Date:", or the number on a line of its own
_MASTHEAD = re.compile(rf"(?:^|{NUMBER_LABEL})\s?([0-9]{{4,6}})[\s>]{{1,40}}date:", re.I | re.M)
_SIGNATURES = ("application/pkcs7-signature", "application/x-pkcs7-signature", "application/pgp-signature")


def is_mail(data: bytes) -> bool:
    names = {
        name.lower() for name in BytesHeaderParser().parsebytes(data[:65536].removeprefix(b"\xef\xbb\xbf"))
    }
    return "from" in names and bool(names & _MAIL_HEADERS)


class Mail:
    def __init__(self, data: bytes) -> None:
        self._data = data.removeprefix(b"\xef\xbb\xbf")
        self._headers = BytesHeaderParser().parsebytes(self._data)

    @property
    def sender(self) -> str:
        """The one address in From, or nothing."""
        addresses = getaddresses(self._raw("from"))
        return addresses[0][1].lower() if len(addresses) == 1 else ""

    def objection(self, allowed: Collection[str]) -> str | None:
        """Why this mail does not count. `allowed` holds addresses, and whole domains as "@example.com"."""
        domain = self.sender.rpartition("@")[2]
        if "@" not in self.sender or not {self.sender, f"@{domain}"} & set(allowed):
            return "the sender is not listed in OCCWATCH_MAIL_SENDERS"
        if "FAIL" in self._raw("x-ses-virus-verdict"):
            return "SES found a virus in it"
        # Anyone can write a From line. SES puts its own findings above any that the sender wrote.
        findings = self._raw("authentication-results")
        if findings and not _is_proven(domain, findings[0]):
            return "it passed neither DMARC nor DKIM for the sender's domain"
        return None

    def enclosures(self) -> list[Loose]:
        """The attachments; then the text, if there are none, or any in which a memo is pasted."""
        try:
            message = email.message_from_bytes(self._data, policy=email.policy.default)
            attached, texts = list(_attachments(message)), list(filter(None, map(_text, _messages(message))))
        except (LookupError, ValueError, AttributeError, RecursionError) as error:
            raise UnreadableError("is a damaged mail: save its attachments, and hand those in") from error
        if not (attached or texts):
            raise UnreadableError("is a mail with no attachment and no text that can be read")
        pasted = [text for text in texts if _MASTHEAD.search(text) or is_report(text)] or (
            [] if attached else texts[:1]
        )
        has_pdf = any(is_pdf(each.data) for each in attached)
        return attached + [
            Loose("text", text.encode(), _numbers(text) if has_pdf else frozenset(), is_mail_text=True)
            for text in pasted
        ]

    def _raw(self, name: str) -> list[str]:
        return [
            " ".join(str(value).split()) for key, value in self._headers.raw_items() if key.lower() == name
        ]


def _is_proven(domain: str, findings: str) -> bool:
    # Only the last of each kind counts: before them SES repeats words that the sender chose.
    last = {found["test"]: found for found in _FINDING.finditer(findings.lower())}
    return any(found["result"] == "pass" and found["domain"] == domain for found in last.values())


def _numbers(text: str) -> frozenset[int]:
    return frozenset(map(int, _MASTHEAD.findall(text)))


def _messages(message: EmailMessage) -> list[EmailMessage]:
    """Itself, and those forwarded in it."""
    forwarded = (part for part in message.walk() if part.get_content_type() == "message/rfc822")
    return [message, *(cast(EmailMessage, part.get_payload(0)) for part in forwarded)]


def _text(message: EmailMessage) -> str:
    body = message.get_body(preferencelist=("plain", "html"))
    try:
        return str(body.get_content()) if body else ""
    except (LookupError, UnicodeError):  # a character set that nobody knows
        return ""


def _attachments(message: EmailMessage) -> Iterator[Loose]:
    """Forwarded messages are searched too. Logos and signatures are no memos."""
    for part in message.walk():
        name, kind = part.get_filename(), part.get_content_type()
        if part.is_multipart() or kind in _SIGNATURES or part.get_content_maintype() == "image":
            continue
        if name or part.get_content_maintype() != "text":
            yield Loose(name or "attachment", cast(bytes, part.get_payload(decode=True)))
