"""A book added up by account and series, which is how two books are compared."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from occwatch.book.booking import Booking, Instrument, booking_of, instrument_of
from occwatch.book.reading import Position
from occwatch.ledger.plan import Plan
from occwatch.model.reconciliation import Quantities


class Holdings:
    def __init__(self, positions: Iterable[Position], day: date | None = None) -> None:
        """`day` is the file's own date, where that may not be before the change."""
        held: defaultdict[tuple[str, Instrument], int] = defaultdict(int)
        self._day, self._multipliers = day, dict[Instrument, str]()
        for position in positions:
            held[position.account, series := instrument_of(position)] += position.held
            self._multipliers[series] = position.multiplier
        self.held = {key: quantity for key, quantity in held.items() if quantity}
        self.series = {series for _, series in self.held}
        self.roots = {series.root for series in self.series}

    def booking(self, series: Instrument, plan: Plan) -> Booking | None:
        return booking_of(series, plan, self._day, self._multipliers[series])

    def quantities(self) -> Quantities:
        found: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for (account, series), quantity in self.held.items():
            found[account, str(series)] += quantity
        return dict(found)
