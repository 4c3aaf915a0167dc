"""Which of a desk's books a change is applied to: the last one before it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Booking, Instrument, booking_of
from occwatch.book.sides import Placed
from occwatch.jobs.desks.books import staleness
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.plan import Plan
from occwatch.ledger.schedule import led_in, plan_on
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.messages.books import may_be_either_side, named
from occwatch.model import words
from occwatch.model.days import previous_business_day
from occwatch.model.loads import Load
from occwatch.store.records import Book

_UNCHECKED = "No book from before the change is on file, so the adjustment could not be checked."


class Source(NamedTuple):
    load: Load
    book: Book
    plan: Plan  # with whatever came between the book and the change
    name: str
    day: date | None  # given when it is no earlier than the change, so that each row says so
    cautions: list[str]  # why it may not be what was held just before the change


class RowSources:
    """False when the desk has no book."""

    def __init__(self, services: Services, desk: str) -> None:
        self._services, reconciler = services, Reconciler(services, desk)
        self.history = reconciler.history
        self._unclear = [Placed(load, load.day) for load, _ in reconciler.unclear]
        self._books = sorted([*reconciler.sequence, *self._unclear], key=lambda each: each.day)
        self._timeline = Timeline(CachedCatalog(services.store.memos))
        self._plans_after: dict[Step, Plan] = {}

    def __bool__(self) -> bool:
        return bool(self._books)

    @property
    def newest(self) -> Placed:
        return self._books[-1]

    def expect(self, plan: Plan) -> None:
        """Lets a snapshot read the sources of many desks together."""
        self.history.expect(self._before(_first_day(plan)).load)

    def source(self, plan: Plan, day: date | None = None) -> Source:
        """For that day, or else the plan's first."""
        placed = self._before(day := day or _first_day(plan))
        load, book = placed.load, self.history.book(placed.load)
        cautions = [may_be_either_side(each.load) for each in self._unclear if each.day == day]
        if placed == self.newest and (stale := staleness(self._services, book)):
            cautions.append(stale)
        elif placed.day < previous_business_day(min(day, self._services.today())):
            cautions.append(
                f"Positions opened after {words.full_day(load.day)}, the book's day, are missing."
            )
        name = named(load) + (", before that day's adjustments" if placed.day < load.day == day else "")
        if placed.day < day:
            return Source(load, book, led_in(plan, placed.day, self._timeline), name, None, cautions)
        held = plan.changing(book.by_root)
        # Where the root stays, nothing but the day tells an adjusted series from one that is not.
        is_late = load.dating != "loading" or any(step.new == step.old for step in held)
        cautions += [_UNCHECKED] if held else []
        return Source(load, book, plan, name, placed.day if is_late else None, cautions)

    def split(self, plan: Plan, day: date | None) -> Iterator[Source]:
        """Over several days, each root comes from the last book before its own first change."""
        first_days: dict[str, date] = {}
        by_day: dict[date, list[Step]] = defaultdict(list)
        for step in plan.steps:
            by_day[first_days.setdefault(step.old, step.starts)].append(step)
            first_days.setdefault(step.root, first_days[step.old])
        parts: dict[str, tuple[date, list[Step]]] = {}
        for first, steps in by_day.items():
            source = self.source(Plan(steps), first)
            if source.book.by_root.keys() & {*source.plan.roots, *(step.root for step in steps)}:
                parts.setdefault(source.load.id, (first, []))[1].extend(steps)
        for first, steps in parts.values() or [(day or _first_day(plan), [])]:
            yield self.source(Plan(steps, plan.omissions), first)

    def as_of_newest(self, booking: Booking) -> tuple[Instrument, Decimal]:
        """What later memos have made of it by the newest book, and how many for each contract first held."""
        last = booking.steps[-1]
        if last not in self._plans_after:
            first = last.starts + timedelta(days=1)
            self._plans_after[last] = plan_on([last.root], first, self.newest.day, self._timeline)
        with suppress(BadCellError):
            if (later := booking_of(booking.series, self._plans_after[last])) and later.changes_series:
                return later.series, booking.contracts * later.contracts
        return booking.series, booking.contracts

    def _before(self, day: date) -> Placed:
        """When no book is earlier, the oldest must do."""
        earlier = [each for each in self._books if each.day < day]
        return (earlier or [each for each in self._books if each.day == self._books[0].day])[-1]


def _first_day(plan: Plan) -> date:
    return plan.steps[0].starts if plan.steps else date.max
