"""Compares the next book with what the memos should have made of the last.

Only the rows on the roots that they touch are kept.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from occwatch.book.booking import Booking, Instrument
from occwatch.book.reading import OpenBook
from occwatch.book.restate import Restating, instrument_of, plain
from occwatch.ledger.plan import Plan
from occwatch.model import words
from occwatch.model.reconciliation import Difference, Expectation, Quantities

COLUMNS = ["account", "symbol", "expected", "found"]
_NONE = Decimal(0)


@dataclass(frozen=True)
class Expected:
    """The earlier book, on the roots that are compared."""

    day: date
    roots: set[str]
    held: dict[tuple[str, Instrument], int]  # by account
    bookings: dict[Instrument, Booking]
    warnings: list[str]

    @property
    def memos(self) -> list[int]:
        return sorted({number for booking in self.bookings.values() for number in booking.memos})


@dataclass(frozen=True)
class Comparison:
    differences: list[Difference]
    met: list[Expectation]
    unmet: list[Expectation]
    warnings: list[str]


def expect(before: OpenBook, plan: Plan, day: date) -> Expected:
    """`day` is the last that the plan covers."""
    # Where a memo gives no new symbol, nobody can say what to expect.
    unknown = {step.old for step in plan.steps if step.new is None}
    roots = {root for step in plan.steps for root in (step.old, step.new) if root} - unknown
    restating, passed_over = Restating(before, plan), set()
    held: defaultdict[tuple[str, Instrument], int] = defaultdict(int)
    bookings = {}
    for position, booking in restating.bookings(roots):
        if position.root in roots:
            held[position.account, instrument_of(position)] += position.held
            if booking:
                bookings[instrument_of(position)] = booking
        elif booking:
            passed_over.add(position.root)
    warnings = [f"{root} is not compared, as its memo gives no new symbol." for root in sorted(passed_over)]
    return Expected(day, roots, held, bookings, restating.warnings + warnings)


def compare(expected: Expected, after: OpenBook) -> Comparison:
    live_on = max(expected.day, after.as_of or date.min)
    found = quantities(after, expected.roots, live_on)
    held = {key: quantity for key, quantity in expected.held.items() if quantity and _lives(key[1], live_on)}
    due: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for (account, series), quantity in held.items():
        if (booking := expected.bookings.get(series)) and booking.symbol:
            due[account, booking.symbol] += quantity * booking.contracts
        else:
            due[account, str(series)] += quantity
    pairs = ((key, due.get(key, _NONE), found.get(key, _NONE)) for key in sorted(due.keys() | found.keys()))
    changes = list(_expectations(held, expected, due))
    warnings = list(expected.warnings)
    if after.as_of and expected.bookings and after.as_of < expected.day:
        warnings.append(
            f"The later book is dated {words.full_day(after.as_of)}, before the memos took effect."
        )
    return Comparison(
        differences=[Difference(*key, ours, theirs) for key, ours, theirs in pairs if ours != theirs],
        met=[each for each in changes if not each.is_unmet(found)],
        unmet=[each for each in changes if each.is_unmet(found)],
        warnings=warnings,
    )


def quantities(book: OpenBook, roots: Collection[str], live_on: date) -> Quantities:
    found: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for position in book.positions(roots):
        if _lives(series := instrument_of(position), live_on):
            found[position.account, str(series)] += position.held
    return dict(found)


def as_rows(differences: Iterable[Difference]) -> Iterator[list[str]]:
    """The cells to go under COLUMNS."""
    return ([each.account, each.symbol, plain(each.expected), plain(each.found)] for each in differences)


def _expectations(
    held: dict[tuple[str, Instrument], int], expected: Expected, due: Quantities
) -> Iterator[Expectation]:
    for (account, series), quantity in held.items():
        booking = expected.bookings.get(series)
        # One that seems to have been adjusted before is no evidence that it was not.
        if not (booking and booking.symbol) or booking.signs:
            continue
        if step := next((step for step in booking.steps if step.changes_series), None):
            yield Expectation(
                memo=step.source.number,
                day=step.day or expected.day,
                account=account,
                root=series.root,
                symbol=str(series),
                held=quantity,
                left=due.get((account, str(series)), _NONE),
                new_root=booking.steps[-1].new or series.root,
                new_symbol=booking.symbol,
                expected=due[account, booking.symbol],
            )


def _lives(series: Instrument, day: date) -> bool:
    return (series.expiration or date.max) >= day
