"""Email: HTML with a text part, handed to SES, an SMTP server or a folder."""

import email.policy
import hashlib
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime
from pathlib import Path
from typing import Any, Protocol

from occwatch.channels.channel import DeliveryError, Envelope
from occwatch.messages.render import as_html, as_text
from occwatch.messages.shorten import clip, shortened
from occwatch.model.clock import Clock
from occwatch.model.mailboxes import one_address
from occwatch.model.message import Attachment

DELIVERY_HEADER = "X-Occwatch-Delivery"
_MAX_HTML_BYTES = 80_000  # Gmail clips at 102 KB, and quoted-printable adds about a tenth
_MAX_SUBJECT = 250
_WORKBOOK = "vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _inert(text: str) -> str:
    """The library decodes whatever looks like an encoded word, and writes out the line breaks in it."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.split()).replace("=?", "= ?")


class _InertHeaders(email.policy.EmailPolicy):
    """Every header of every part is set through this, so no text in one can start another."""

    def header_store_parse(self, name: str, value: object) -> tuple[str, Any]:
        return super().header_store_parse(name, _inert(str(value)))


_POLICY = _InertHeaders(linesep="\r\n", cte_type="7bit")


class Transport(Protocol):
    def deliver(
        self, mail: EmailMessage, recipients: list[str], keep_waiting: Callable[[], bool]
    ) -> None: ...


@dataclass(frozen=True)
class Email:
    transport: Transport
    sender: str | None
    clock: Clock

    def send(self, envelope: Envelope) -> None:
        if owed := [each for each in envelope.destination.recipients if each not in envelope.reached]:
            self.transport.deliver(self._compose(envelope), owed, envelope.keep_waiting)

    def _compose(self, envelope: Envelope) -> EmailMessage:
        whole = envelope.message
        shown = shortened(whole, lambda cut: len(as_html(cut).encode()) <= _MAX_HTML_BYTES)
        recipients = envelope.destination.recipients
        mail = EmailMessage(policy=_POLICY)
        mail["Subject"] = clip(whole.subject, _MAX_SUBJECT)
        name, _, address = (self.sender or recipients[0]).rpartition("<")
        sender = one_address(address, "OCCWATCH_EMAIL_FROM")
        mail["From"] = Address(_inert(name).strip(' "'), addr_spec=sender)
        mail["To"] = ", ".join(recipients)
        mail["Date"] = format_datetime(self.clock.now())
        mail["Message-ID"] = f"<{envelope.id}@occwatch.invalid>"
        mail["Auto-Submitted"] = "auto-generated"
        if envelope.key:
            mail[DELIVERY_HEADER] = envelope.key.encode().hex(" ", -24)  # in words, which fold unharmed
        if whole.thread:
            _join_thread(mail, whole.thread)
        mail.set_content(as_text(shown), cte="quoted-printable")
        mail.add_alternative(as_html(shown), subtype="html", cte="quoted-printable")
        uncut = [] if shown is whole else [Attachment("whole-message.txt", "plain", as_text(whole))]
        for attachment in (*whole.attachments, *uncut):
            _attach(mail, attachment)
        return mail


def _join_thread(mail: EmailMessage, thread: str) -> None:
    """Each mail answers one that was never sent, so none has to know which came first."""
    digest = hashlib.sha256(thread.encode()).digest()
    mail["In-Reply-To"] = mail["References"] = f"<thread-{digest[:12].hex()}@occwatch.invalid>"
    # Outlook goes by these two instead. Its index is a byte of 1, then 21 that name the conversation.
    mail["Thread-Topic"] = thread
    mail["Thread-Index"] = b64encode(b"\x01" + digest[:21]).decode()


def _attach(mail: EmailMessage, attachment: Attachment) -> None:
    if attachment.subtype == "xlsx":
        mail.add_attachment(attachment.data, "application", _WORKBOOK, filename=attachment.name)
    else:
        mark = "\N{BYTE ORDER MARK}" if attachment.subtype == "csv" else ""  # by which Excel knows UTF-8
        mail.add_attachment(mark + attachment.text, subtype=attachment.subtype, filename=attachment.name)


@dataclass(frozen=True)
class EmlFolder:
    folder: Path

    def deliver(self, mail: EmailMessage, recipients: list[str], keep_waiting: Callable[[], bool]) -> None:
        # Named by its ID, so that a repeat replaces the first copy.
        path = self.folder / f"{mail['Message-ID'].strip('<>').partition('@')[0]}.eml"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            partial = path.with_suffix(".part")
            partial.write_bytes(mail.as_bytes())
            partial.replace(path)
        except OSError as error:
            raise DeliveryError(f"cannot write to {self.folder}: {error.strerror}") from error
