"""Puts a desk's books in order. One with no date, loaded on an effective day, may be on either side of it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Booking, Instrument
from occwatch.book.holdings import Holdings
from occwatch.ledger.plan import Plan
from occwatch.model.days import next_business_day
from occwatch.model.loads import Load
from occwatch.model.reconciliation import Side


class Placed(NamedTuple):
    load: Load
    day: date  # the last whose changes it should show

    def __str__(self) -> str:
        return f"{self.load.id}@{self.load.day}" + ("" if self.day == self.load.day else "-moved")


def in_sequence(loads: Sequence[Load], sides: Mapping[str, Side]) -> list[Placed]:
    """`loads` are in order of loading. A day's last book replaces its others, if it could be read whole."""
    by_day: dict[date, list[Placed]] = {}
    last_of_day = {load.day: place for place, load in enumerate(loads) if not load.unread_rows}
    for place, load in enumerate(loads):
        side = sides.get(load.id)
        # One that shows neither side, as a wrong file would, also gives way to a later load from before.
        is_replaced = side == "either" and place < last_of_day.get(load.day, 0)
        if side != "unclear" and not is_replaced:
            day = _last_day_shown(load, side)
            by_day[day] = [*(by_day.get(day, ()) if load.unread_rows else ()), Placed(load, day)]
    return [placed for day in sorted(by_day) for placed in by_day[day]]


def side_of(book: Holdings, earlier: Holdings | None, plan: Plan) -> Side:
    """By what it holds. One position that has been adjusted puts the whole book after the change."""
    bookings = _bookings(book, plan)
    changing = {series: booking for series, booking in bookings.items() if booking.changes_series}
    due = _due(earlier, plan) if earlier else {}
    was = earlier.held if earlier else {}
    is_as_due = any(held == due.get(key) != was.get(key) for key, held in book.held.items())
    if is_as_due or _has_a_new_root(book, earlier, plan):
        return "after"
    known = earlier.series if earlier else set()
    if any(
        _in_table(series, booking) == "after" for series, booking in changing.items() if series not in known
    ):
        return "after"
    if earlier and _has_moved_a_position(book, earlier, plan):
        return "unclear"  # adjusted and then traded, or only rolled
    for (account, series), held in book.held.items():
        if booking := changing.get(series):
            is_left = series in known and (account, series) not in due and booking.series != series
            is_old = booking.series.root != series.root or _in_table(series, booking) == "before"
            if is_old or is_left or held == was.get((account, series)):
                return "before"
    if changing:
        return "unclear"
    # A book looks the same on both sides of a new deliverable. Its rows are wanted if it has gained some.
    grown = (key for key, held in book.held.items() if abs(held) > abs(was.get(key, 0)))
    return "before" if any(series in bookings for _, series in grown) else "either"


def is_early(book: Holdings, earlier: Holdings, plan: Plan) -> bool:
    """Against the desk's word that it is from before, most of the changed positions must be just as due."""
    due = {key: held for key, held in _due(earlier, plan).items() if held != earlier.held.get(key)}
    return 2 * sum(book.held.get(key) == held for key, held in due.items()) > len(due)


def _last_day_shown(load: Load, side: Side | None) -> date:
    if side == "early":
        return next_business_day(load.day)
    return load.day - timedelta(days=1) if side == "before" else load.day


def _bookings(book: Holdings, plan: Plan) -> dict[Instrument, Booking]:
    bookings = {}
    for series in book.series:
        with suppress(BadCellError):
            if booking := book.booking(series, plan):
                bookings[series] = booking
    return bookings


def _due(earlier: Holdings, plan: Plan) -> dict[tuple[str, Instrument], Decimal]:
    """What the changed positions of the earlier book become."""
    bookings = _bookings(earlier, plan)
    due: defaultdict[tuple[str, Instrument], Decimal] = defaultdict(Decimal)
    for (account, series), held in earlier.held.items():
        if (booking := bookings.get(series)) and (booking.changes_series or booking.moved):
            due[account, booking.series] += held * booking.contracts
    return dict(due)


def _has_moved_a_position(book: Holdings, earlier: Holdings, plan: Plan) -> bool:
    """Whether one has left its series, and the series that it should become has appeared."""
    bookings, appeared = _bookings(earlier, plan), book.held.keys() - earlier.held.keys()
    return any(
        series in bookings
        and bookings[series].changes_series
        and (account, bookings[series].series) in appeared
        for account, series in earlier.held.keys() - book.held.keys()
    )


def _has_a_new_root(book: Holdings, earlier: Holdings | None, plan: Plan) -> bool:
    """A FLEX consolidation moves series into a root that was there already."""
    new = {step.new for step in plan.steps if not step.terms.series} - plan.steps_from.keys()
    return not new.isdisjoint(book.roots - earlier.roots if earlier else book.roots)


def _in_table(series: Instrument, booking: Booking) -> Side:
    table = booking.steps[0].terms.strikes
    is_old = any(series.strike == row.old for row in table)
    is_new = any(series.strike == row.new for row in table)
    return "unclear" if is_old == is_new else "before" if is_old else "after"
