from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from occwatch.model.desk import Destination
from occwatch.model.errors import OccwatchError
from occwatch.model.message import Message

SILENCE_SECONDS = 10.0

Reveal = Callable[[str], str]  # turns a reference into the secret that it names


class DeliveryError(OccwatchError):
    """The message is shown to staff and logged, so it never holds an address."""

    def __init__(
        self,
        message: str,
        *,
        permanent: bool = False,
        wait: timedelta | None = None,
        reached: tuple[str, ...] = (),
        timed_out: bool = False,
    ) -> None:
        super().__init__(message)
        self.permanent = permanent
        self.wait = wait
        self.reached = reached  # recipients who have it all the same
        self.timed_out = timed_out  # so the service may have it after all


@dataclass(frozen=True)
class Envelope:
    destination: Destination
    message: Message
    id: str  # the same on every try, so that a receiver can drop a repeat
    reached: tuple[str, ...] = ()  # recipients who had it on an earlier try
    key: str = ""  # its delivery's, by which a bounce finds the receipt
    patience: int = 1  # how many times the usual silence an HTTP service is allowed
    keep_waiting: Callable[[], bool] = lambda: True  # asked every few seconds while a mail server is slow


class Channel(Protocol):
    def send(self, envelope: Envelope) -> None:
        """Returns once the service has taken the message, or raises DeliveryError."""
