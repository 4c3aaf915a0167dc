"""The positions that expire on a day and need care: adjusted, accelerated or under a condition."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from occwatch.book.booking import Instrument
from occwatch.ledger.roots import RootOnDay


class Expiring(NamedTuple):
    account: str
    series: Instrument
    held: Decimal  # negative when short
    root: RootOnDay
    day: date

    @property
    def is_accelerated(self) -> bool:
        return self.root.expiration is not None and self.root.expiration.date == self.day


def expiring_on(
    day: date, held: Mapping[tuple[str, Instrument], Decimal], roots: Mapping[str, RootOnDay]
) -> list[Expiring]:
    """`held` is by account and series, under the roots that they have on that day."""
    found = _expiring(day, held.items(), roots)
    return sorted(found, key=lambda each: (each.account, str(each.series)))


def _expiring(
    day: date, held: Iterable[tuple[tuple[str, Instrument], Decimal]], roots: Mapping[str, RootOnDay]
) -> Iterator[Expiring]:
    for (account, series), quantity in held:
        position = Expiring(account, series, quantity, roots[series.root], day)
        if position.is_accelerated:
            ends = series.expiration is None or series.expiration >= day
        else:
            ends = series.expiration == day and position.root.is_unusual
        if ends and quantity:
            yield position
