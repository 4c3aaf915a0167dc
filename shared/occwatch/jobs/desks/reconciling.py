"""Holds each book that a desk loads against the one before it."""

from datetime import date, timedelta
from functools import partial

from msgspec.structs import replace

from occwatch.book.reconcile import compare, expect, quantities
from occwatch.jobs.desks import unadjusted
from occwatch.jobs.desks.books import open_stored
from occwatch.jobs.desks.rows import plan_for_days
from occwatch.jobs.services import Services
from occwatch.ledger.plan import Plan
from occwatch.model import words
from occwatch.model.days import new_york_date
from occwatch.model.errors import OccwatchError
from occwatch.model.reconciliation import Expectation, Quantities, Reconciliation
from occwatch.store.records import Book

_LONGEST_GAP = timedelta(days=31)  # between books; each day of it is some ten memos to read


def reconcile_books(services: Services, desk: str, earlier: Book | None, book: Book) -> Reconciliation | None:
    """Call it once `book` has replaced `earlier`. A desk's first book has nothing to be held against."""
    if earlier is None:
        return None
    unadjusted.settle_by_book(services, desk, partial(_held_under, services, book))
    try:
        result, unmet = _reconcile(services, desk, earlier, book)
    except OccwatchError as error:
        warning = f"The earlier book can no longer be read, so nothing was compared: {error}."
        day = new_york_date(book.loaded_at)
        result, unmet = Reconciliation(earlier_loaded_at=earlier.loaded_at, day=day, warnings=(warning,)), []
    unadjusted.keep(services, desk, unmet)
    services.store.commit(services.store.reconciliations.overwrite(desk, result))
    return result


def _reconcile(
    services: Services, desk: str, earlier: Book, book: Book
) -> tuple[Reconciliation, list[Expectation]]:
    with open_stored(services, earlier, _ignore) as before, open_stored(services, book, _ignore) as after:
        last = after.as_of or new_york_date(book.loaded_at)
        # A book with no date may be last night's or this morning's, so the day of its loading is in doubt.
        since = before.as_of + timedelta(days=1) if before.as_of else new_york_date(earlier.loaded_at)
        first = max(since, last - _LONGEST_GAP)
        known = services.store.reconciliations.value(desk)
        booked = known.booked if known and known.day == first else frozenset()
        whole = plan_for_days(services, first, last) if first <= last else Plan(())
        steps = [step for step in whole.steps if not (step.day == first and step.rank in booked)]
        result = Reconciliation(earlier_loaded_at=earlier.loaded_at, day=last)
        if first > since:
            result = replace(
                result, warnings=(f"Memos from before {words.full_day(first)} were not applied.",)
            )
        expected = expect(before, Plan(steps, whole.omissions), last)
        comparison = compare(expected, after)
    # A book that reflects nothing of a memo may be held against the next one for it again.
    unbooked = {each.memo for each in comparison.unmet} - {each.memo for each in comparison.met}
    return replace(
        result,
        memos=tuple(expected.memos),
        differences=tuple(comparison.differences) if expected.memos else (),
        warnings=(*result.warnings, *comparison.warnings),
        booked=frozenset(s.rank for s in whole.steps if s.day == last and s.source.number not in unbooked),
    ), comparison.unmet


def _held_under(services: Services, book: Book, roots: set[str]) -> Quantities:
    with open_stored(services, book, _ignore) as opened:
        return quantities(opened, roots, date.min)


def _ignore(problem: str) -> None:
    """Each book's unreadable rows were reported when it was loaded."""
