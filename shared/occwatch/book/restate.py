"""Turns a book into the rows to book."""

from collections.abc import Container, Iterable, Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TextIO

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Booking, booking_of, instrument_of
from occwatch.book.reading import MOST_ACCOUNTS, OpenBook, Position
from occwatch.book.safe_csv import as_line
from occwatch.ledger.plan import Omission, Plan
from occwatch.model import words
from occwatch.model.symbols import is_flex

_FAULTS_KEPT = 5
NEW_COLUMNS = [
    *("new_symbol", "new_quantity", "new_strike", "new_multiplier", "new_deliverable"),
    *("effective_date", "memo", "status", "note", "new_position", "new_expiration", "price_factor"),
]


class Exposure:
    """A count of positions, as they were before the adjustment."""

    def __init__(self) -> None:
        self.rows = self.long = self.short = 0
        self._accounts: set[str] = set()

    def add(self, position: Position) -> None:
        self.rows += 1
        self.long += max(position.held, 0)
        self.short += max(-position.held, 0)
        if position.held and len(self._accounts) < MOST_ACCOUNTS:
            self._accounts.add(position.account)

    def __str__(self) -> str:
        contracts = words.count(self.long + self.short, "contract")
        accounts = words.count(len(self._accounts), "account")
        return f"{contracts} in {accounts} ({self.long:,} long, {self.short:,} short)"


class Restating:
    """One pass over a book. What it counts is complete once `bookings` has run to its end."""

    def __init__(self, book: OpenBook, plan: Plan, day: date | None) -> None:
        """`day` is the book's, if that is known."""
        self.book, self._plan, self._day = book, plan, day
        self.header = book.header + NEW_COLUMNS
        self.exposure = Exposure()
        self.perhaps_adjusted = self.failed = 0  # rows
        self.first_faults: list[str] = []  # of rows that were read, but cannot be restated
        self._roots_held: set[str] = set()
        self._led_in_by: set[int] = set()

    def bookings(self) -> Iterator[tuple[Position, Booking | None]]:
        """Each position on the plan's roots, with what becomes of it if anything does."""
        for position in self.book.positions(with_flex(self._plan.roots, self._plan)):
            try:
                booking = booking_of(instrument_of(position), self._plan, self._day, position.multiplier)
            except BadCellError as fault:
                self.book.reject(position, str(fault))
                self.failed += 1
                if self.failed <= _FAULTS_KEPT:
                    self.first_faults.append(f"line {position.line}, where {fault}")
                continue
            if position.held:
                self._roots_held.add(position.root)
            if booking:
                self.exposure.add(position)
                self.perhaps_adjusted += bool(booking.signs)
                self._led_in_by.update(s.source.number for s in self._plan.lead_in if s in booking.steps)
                self._roots_held.update(step.new for step in booking.steps if step.new)
            yield position, booking

    def rows(self) -> Iterator[list[str]]:
        """The cells to go under `header`."""
        return (restated(position, booking) for position, booking in self.bookings() if booking)

    @property
    def omitted(self) -> list[Omission]:
        return self._plan.omitted(self._roots_held)

    @property
    def doubts(self) -> list[str]:
        """About the rows that were restated."""
        doubts = [self.book.assumption] if self.book.assumption else []
        doubts += (
            f"The book is from before OCC {number}, so the rows apply that memo first."
            for number in sorted(self._led_in_by)
        )
        if self.perhaps_adjusted:
            rows = words.count(self.perhaps_adjusted, "row")
            doubts.append(f"{rows} may have been adjusted already. A restated row's note says why.")
        return doubts

    @property
    def warnings(self) -> list[str]:
        """The doubts, and what is left out."""
        twins = (
            f"{twin} is left out, as the memo does not name it. Ask OCC whether it changes too."
            for twin in sorted(self._plan.twins & self._roots_held)
        )
        return [*(each.text for each in self.omitted), *self.doubts, *twins]


class _OrAnyFlex(frozenset[str]):
    def __contains__(self, root: object) -> bool:
        return is_flex(str(root)) or super().__contains__(root)


def with_flex(roots: set[str], plan: Plan) -> Container[str]:
    """And every FLEX root, when a consolidation that names none may concern any of them."""
    return (
        _OrAnyFlex(roots) if any(each.is_flex_only and not each.roots for each in plan.omissions) else roots
    )


def write_csv(header: list[str], rows: Iterable[list[str]], out: TextIO) -> None:
    out.write(as_line(header) + "\n")
    out.writelines(as_line(cells) + "\n" for cells in rows)


def restated(position: Position, booking: Booking) -> list[str]:
    last = booking.steps[-1]
    # An account that was named above its rows is in none of their cells.
    is_shown = not position.account or any(position.account in cell for cell in position.cells)
    notes = booking.notes if is_shown else [f"in account {position.account}", *booking.notes]
    return [
        *position.cells,
        booking.symbol or "",
        plain(position.quantity * booking.contracts),
        words.price(booking.strike).replace(",", "") if booking.strike else "",
        f"{last.terms.multiplier:f}" if last.terms.multiplier else "",
        words.deliverable(last.terms.deliverable),
        str(last.day or ""),
        "; ".join(map(str, booking.memos)),
        "; ".join(booking.marks) or "verified",
        "; ".join(notes),
        plain(position.held * booking.contracts),
        str(booking.expiration or ""),
        _as_decimal(booking.price_factor),
    ]


@lru_cache(maxsize=256)
def _as_decimal(factor: Fraction) -> str:
    """To enough places that a large position's cost comes out right to the cent."""
    return plain(round(Decimal(factor.numerator) / factor.denominator, 12))


def plain(number: Decimal) -> str:
    return f"{number.normalize():f}"
