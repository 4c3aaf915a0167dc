"""What is kept between visits to an exchange's alerts."""

from datetime import date, datetime
from typing import Literal

from msgspec import Struct

from occwatch.store.records import Document


class AwaitedMemo(Struct, frozen=True, array_like=True):
    posted: date
    last_day: date  # its effective date, where that is known
    tickers: tuple[str, ...]


class ExchangeLink(Struct, frozen=True):
    """An alert or an attachment that is still to be opened."""

    addresses: tuple[str, ...]  # an alert has one for each venue
    kind: Literal["alert", "attachment"]
    day: date | None  # when the alert was posted
    tries: int = 0

    @property
    def address(self) -> str:
        """Another venue's at each try."""
        return self.addresses[self.tries % len(self.addresses)]


class HeldReprint(Struct, frozen=True):
    """In the archive, and not yet filed."""

    number: int  # as the document itself gives it
    document: Document


class ExchangeWatch(Struct, frozen=True, kw_only=True):
    address: str  # of the page of alerts
    cursor: int | None = None  # the last change of memos that `awaited` has taken in
    awaited: dict[int, AwaitedMemo] = {}
    robots: str = ""
    robots_at: datetime | None = None
    first_page: tuple[str, ...] = ()  # the keys of its alerts at the last visit
    empty_since: date | None = None
    queue: tuple[ExchangeLink, ...] = ()
    held: tuple[HeldReprint, ...] = ()
