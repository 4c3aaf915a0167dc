"""The positions that expire on a day and need care: adjusted, accelerated or under a condition."""

from collections.abc import Mapping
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
        """Whether it would have expired later."""
        early, listed = self.root.expiration, self.series.expiration
        return early is not None and early.date == self.day and (listed is None or listed > self.day)

    @property
    def must_instruct(self) -> bool:
        return self.held > 0 and any(each.kind == "no_automatic_exercise" for each in self.root.conditions)


def expiring_on(
    day: date, held: Mapping[tuple[str, Instrument], Decimal], roots: Mapping[str, RootOnDay]
) -> list[Expiring]:
    """`held` is by account and series, under the roots that they have on that day."""
    positions = (
        Expiring(account, series, quantity, roots[series.root], day)
        for (account, series), quantity in held.items()
        if quantity
    )
    found = (p for p in positions if p.is_accelerated or (p.series.expiration == day and p.root.is_unusual))
    return sorted(found, key=lambda each: (each.account, str(each.series)))
