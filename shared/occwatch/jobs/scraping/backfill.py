"""Filling in the past from OCC."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from typing import TypeVar

from occwatch.jobs.ingest.memos import file_headline
from occwatch.jobs.scraping.documents import FAILURES_IN_A_ROW, fetch_document
from occwatch.jobs.scraping.progress import current_watch, is_paused, pause
from occwatch.jobs.services import Services
from occwatch.messages.routing import may_adjust
from occwatch.model import words
from occwatch.model.clock import Deadline
from occwatch.model.errors import OccwatchError
from occwatch.sources.http import SlowDownError, SourceError
from occwatch.sources.site import spans
from occwatch.store.records import Searched
from occwatch.store.store import ONLY

_PAUSE_SECONDS = 1.0
_LONGEST_WAIT = timedelta(minutes=5)

T = TypeVar("T")


def backfill(services: Services, since: date, say: Callable[[str], None]) -> list[str]:
    """Headlines, then their documents. It alerts on nothing, and carries on from where it last stopped.

    Returns what it could not get.
    """
    if since > services.today():
        raise OccwatchError(f"{since} is in the future")
    if not services.settings.fetch:
        raise OccwatchError(
            "OCCWATCH_FETCH is off, so OCC is not asked: import the search's CSV export instead"
        )
    if is_paused(services):
        raise OccwatchError("OCC has asked us to wait: try again later")
    return [*_headlines(services, since, say), *_documents(services, since, say)]


def _headlines(services: Services, since: date, say: Callable[[str], None]) -> Iterator[str]:
    store, today = services.store, services.today()
    done = [stored.value for stored in store.searched.all()]
    for first, last in spans(since, today):
        if any(each.first <= first and last <= each.last for each in done):
            continue
        try:
            found = _politely(services, partial(services.site().search, first, last))
        except SourceError as error:
            raise OccwatchError(
                f"stopped at {first}: {error}. Run it again to carry on, or import the search's CSV export"
            ) from error
        with store.table.bulk():
            for headline in found.memos:
                file_headline(services, headline, news=False)
        yield from found.problems
        if last < today and not found.problems:
            store.commit(store.searched.overwrite(str(first), Searched(first, last)))
        say(f"{first} to {last}: {words.count(len(found.memos), 'headline')}")


def _documents(services: Services, since: date, say: Callable[[str], None]) -> Iterator[str]:
    store = services.store
    posted = store.memos.dated("posted", since)
    lacking = [memo.number for _, memo in reversed(posted) if memo.is_headline and may_adjust(memo)]
    # Start past the last stop, or a few documents that never come would bar the way to all older ones.
    if stop := store.backfill_stop.value(ONLY):
        lacking.sort(key=lambda number: number >= stop)
    failures = 0
    for index, number in enumerate(lacking, start=1):
        try:
            _politely(services, partial(fetch_document, services, number, news=False))
        except SourceError as error:
            yield f"memo {number}: {error}"
            failures += 1
            if failures == FAILURES_IN_A_ROW or isinstance(error, SlowDownError):
                store.commit(store.backfill_stop.overwrite(ONLY, number))
                yield f"stopped with {words.count(len(lacking) - index, 'more document')} to ask for"
                return
        else:
            failures = 0
            say(f"document {index:,} of {len(lacking):,}: memo {number}")


def _politely(services: Services, ask: Callable[[Deadline], T], *, patient: bool = True) -> T:
    services.clock.sleep(_PAUSE_SECONDS)
    try:
        return ask(Deadline(services.clock))
    except SlowDownError as error:
        current_watch(services)  # where a pause is kept, for polls and later backfills to see
        pause(services, error)
        if error.wait > _LONGEST_WAIT or not patient:
            raise
        services.clock.sleep(error.wait.total_seconds())
        return _politely(services, ask, patient=False)
