"""Mail through a firm's own server, which may be slow."""

import io
import smtplib
import socket
import ssl
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from email.message import EmailMessage
from typing import Any

from occwatch.channels.channel import SILENCE_SECONDS, DeliveryError, Reveal
from occwatch.settings import is_loopback, smtp_server

_PERMANENT_FROM = 500
_SEND_THE_MAIL = 354
_GLANCE_SECONDS = 2.0
_GLANCES_FOR_A_REPLY = 30
_GLANCES_FOR_THE_VERDICT = 300  # the ten minutes of RFC 5321, 4.5.3.2.6


@dataclass(frozen=True)
class Smtp:
    reveal: Reveal
    reference: str

    def deliver(self, mail: EmailMessage, recipients: list[str], keep_waiting: Callable[[], bool]) -> None:
        try:
            with closing(self.connect(keep_waiting)) as server:
                refused = server.send_message(mail, to_addrs=recipients)
                reached = tuple(each for each in recipients if each not in refused)
                with suppress(OSError):  # the mail is taken, however the goodbye goes
                    server.putcmd("quit")
        except smtplib.SMTPRecipientsRefused as error:
            refused, reached = error.recipients, ()
        except OSError as error:
            raise as_delivery_error(error) from error
        if refused:
            named = ", ".join(f"{address} ({code})" for address, (code, _) in refused.items())
            permanent = all(code >= _PERMANENT_FROM for code, _ in refused.values())
            raise DeliveryError(f"the mail server refused {named}", permanent=permanent, reached=reached)

    def connect(self, keep_waiting: Callable[[], bool] = lambda: True) -> smtplib.SMTP:
        place = smtp_server(self.reveal(self.reference))
        server: smtplib.SMTP
        if place.encrypted:
            server = _PatientOverTls(
                keep_waiting, place.host, place.port, context=ssl.create_default_context()
            )
        else:
            server = _Patient(keep_waiting, place.host, place.port)
        try:
            if not (place.encrypted or is_loopback(place.host)):
                server.starttls(context=ssl.create_default_context())
            if place.user:
                server.login(place.user, place.password)
        except (OSError, DeliveryError):
            server.close()
            raise
        return server


class _Patient(smtplib.SMTP):
    """Waits for each reply in short glances, asking between them whether the run has time for another."""

    def __init__(self, keep_waiting: Callable[[], bool], host: str, port: int, **options: Any) -> None:
        self._keep_waiting = keep_waiting
        self._has_the_mail = False
        self._glances = 0
        super().__init__(host, port, timeout=SILENCE_SECONDS, **options)

    def getreply(self) -> tuple[int, bytes]:
        self._glances = _GLANCES_FOR_THE_VERDICT if self._has_the_mail else _GLANCES_FOR_A_REPLY
        if self.file is None and self.sock:
            self.file = io.BufferedReader(_Replies(self.sock, self._before_a_glance))
        code, text = super().getreply()
        self._has_the_mail = code == _SEND_THE_MAIL  # by the time of the next reply
        return code, text

    def _before_a_glance(self) -> None:
        self._glances -= 1
        if self._glances >= 0 and self._keep_waiting():
            return
        if not self._has_the_mail:
            raise DeliveryError("the mail server did not answer in time", timed_out=True)
        # Another try would most likely be another copy, so a person decides.
        said = "the mail server was given the whole message and did not answer, so it may have arrived"
        raise DeliveryError(said, permanent=True, timed_out=True)


class _PatientOverTls(_Patient, smtplib.SMTP_SSL):
    pass


class _Replies(io.RawIOBase):
    """A socket's own file cannot be read again after a time-out."""

    def __init__(self, connection: socket.socket, before_a_glance: Callable[[], None]) -> None:
        self._connection, self._before_a_glance = connection, before_a_glance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            self._before_a_glance()
            self._connection.settimeout(_GLANCE_SECONDS)
            try:
                return self._connection.recv_into(buffer)
            except TimeoutError:
                continue
            finally:
                self._connection.settimeout(SILENCE_SECONDS)


def as_delivery_error(error: OSError) -> DeliveryError:
    if isinstance(error, smtplib.SMTPResponseException):
        said = (
            error.smtp_error.decode(errors="replace")
            if isinstance(error.smtp_error, bytes)
            else error.smtp_error
        )
        answer = f"the mail server answered {error.smtp_code} {' '.join(said.split())}"
        return DeliveryError(answer, permanent=error.smtp_code >= _PERMANENT_FROM)
    return DeliveryError(f"the connection to the mail server failed: {error.strerror or error}")
