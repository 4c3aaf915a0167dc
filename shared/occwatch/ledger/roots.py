"""All that stands on one root on one day: its terms, its conditions, and an early expiration."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from msgspec import Struct

from occwatch.ledger.conditions import CitedCondition, conditions_on
from occwatch.ledger.contracts import Contract, contract_in_force
from occwatch.ledger.timeline import Timeline
from occwatch.model.days import next_business_day
from occwatch.model.deliverable import Component, Security
from occwatch.model.memo import AcceleratedExpiration
from occwatch.model.symbols import is_adjusted, normal, ticker_of

_STILL_IN_BOOKS = timedelta(days=30)


class RootOnDay(Struct, frozen=True, kw_only=True):
    root: str
    day: date
    contract: Contract | None  # None when neither a memo nor the settlements report gives it terms
    conditions: tuple[CitedCondition, ...]
    expiration: AcceleratedExpiration | None  # of the series that would have outlived it; it may have passed
    expiration_memo: int | None

    @property
    def is_adjusted(self) -> bool:
        """A cash merger leaves the root as it was, and a whole split leaves the contract standard."""
        if is_adjusted(self.root):
            return True
        if self.expiration:
            return self.day - self.expiration.date <= _STILL_IN_BOOKS  # later, the ticker may be another's
        parts = self.contract.deliverable if self.contract and not self.contract.called_off_by else ()
        return bool(parts) and not _is_standard(parts, self.root)

    @property
    def is_unusual(self) -> bool:
        return self.is_adjusted or bool(self.conditions)


def roots_on(roots: Collection[str], day: date, timeline: Timeline) -> dict[str, RootOnDay]:
    timeline.catalog.reported(roots)  # in one request
    return {root: _root_on(root, day, timeline) for root in roots}


def _root_on(root: str, day: date, timeline: Timeline) -> RootOnDay:
    expiration, by = timeline.acceleration(root, day) or (None, None)
    contract = contract_in_force(root, day, timeline)
    if contract is None and is_adjusted(root):  # a night's book may have the next day's symbols already
        contract = contract_in_force(root, next_business_day(day), timeline)
    return RootOnDay(
        root=root,
        day=day,
        contract=contract,
        conditions=tuple(conditions_on(root, day, timeline.links)),
        expiration=expiration,
        expiration_memo=by,
    )


def _is_standard(deliverable: Sequence[Component], root: str) -> bool:
    match deliverable:
        case [Security(symbol=symbol, quantity=100)]:
            return normal(symbol).startswith(ticker_of(root))
    return False
