"""Fetching the documents that are wanted, and asking less and less often for those refused."""

import logging
from datetime import timedelta

from msgspec.structs import replace

from occwatch.jobs.ingest.memos import OCC, file_document, file_outdated, file_unreadable
from occwatch.jobs.ingest.safe_reading import note_reader_down, read_safely
from occwatch.jobs.scraping.progress import is_paused, pause
from occwatch.jobs.scraping.replacements import close_replacement, doubt_our_copy, want_replacements
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline, backoff
from occwatch.model.errors import ReaderError, UnreadableError
from occwatch.sources.http import REQUEST_TIME, OutageError, SlowDownError, SourceError
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Document, Wanted

POLITE_PAUSE_SECONDS = 0.25
FAILURES_IN_A_ROW = 3
# Longer than a poll's period, so that a document that kills the process cannot kill the next poll too.
_CLAIM = timedelta(minutes=3)
_GIVE_UP_AFTER = timedelta(days=14)

log = logging.getLogger(__name__)


def fetch_wanted(services: Services, deadline: Deadline) -> None:
    """New memos first. Whatever is not reached goes out as a headline, and is fetched by a later poll."""
    want_replacements(services)
    now = services.clock.now()
    due = [stored for stored in services.store.wanted.all() if stored.value.next_try <= now]
    due.sort(key=lambda stored: (stored.value.probe, stored.value.tries, stored.value.number))
    failures = outages = 0
    for index, stored in enumerate(due):
        # Each new memo is worth one request even while others are refused, but not while the site is down.
        given_up = (failures if stored.value.tries else outages) >= FAILURES_IN_A_ROW
        if given_up or not deadline.allows(REQUEST_TIME) or is_paused(services):
            _tell_without_it(services, stored.value)
            continue
        if index:
            services.clock.sleep(POLITE_PAUSE_SECONDS)
        error = _try(services, stored, deadline)
        failures = failures + 1 if error else 0
        outages = outages + 1 if isinstance(error, OutageError) else 0


def fetch_document(services: Services, number: int, deadline: Deadline, *, news: bool) -> None:
    """Raises SourceError unless the document was filed."""
    # Both come before the request, so that a slow download never passes for one made after a replacement.
    replacement, asked_at = services.store.replacements.get(number_key(number)), services.clock.now()
    data = services.site().document(number, deadline)
    document = Document(
        sha256=services.store.archive.put(data), received_at=asked_at, source=OCC, way="fetched"
    )
    try:
        reading = read_safely(data)
    except ReaderError as error:
        note_reader_down(services, error)
        raise SourceError(str(error)) from error
    except UnreadableError as error:
        file_unreadable(services, number, document)
        raise SourceError(f"OCC's document could not be read: {error}") from error
    if reading.number != number:
        raise SourceError(f"OCC sent memo {reading.number} in its place")
    file_document(services, reading, document, news=news)
    if replacement:
        close_replacement(services, replacement)


def _try(services: Services, stored: Stored[Wanted], deadline: Deadline) -> SourceError | None:
    store = services.store
    wanted = replace(stored.value, tries=stored.value.tries + 1)
    claimed_until = services.clock.now() + max(_CLAIM, _wait(wanted))
    claim = store.claim(store.wanted, stored.key, replace(wanted, next_try=claimed_until), over=stored)
    if claim is None:
        return None
    try:
        fetch_document(services, wanted.number, deadline, news=wanted.probe)
    except SourceError as error:
        level = logging.INFO if wanted.probe else logging.WARNING
        log.log(level, "no document for memo %s: %s", wanted.number, error, extra={"memo": wanted.number})
        if isinstance(error, SlowDownError):
            pause(services, error)
        now = services.clock.now()
        if now - wanted.since > _GIVE_UP_AFTER:
            doubt_our_copy(services, wanted.number)
            store.try_commit(store.wanted.remove(claim.key, over=claim), store.replacements.remove(claim.key))
        else:
            later = replace(wanted, next_try=now + _wait(wanted), error=str(error))
            store.claim(store.wanted, claim.key, later, over=claim)
        _tell_without_it(services, wanted)
        return error
    _release_alert(services, wanted.number)  # which still waits if the document brought nothing new
    return None


def _wait(wanted: Wanted) -> timedelta:
    if wanted.probe:
        return backoff(wanted.tries + 1, first=timedelta(minutes=30), longest=timedelta(days=2))
    return backoff(wanted.tries, first=timedelta(minutes=4), longest=timedelta(days=1))


def _tell_without_it(services: Services, wanted: Wanted) -> None:
    doubt_our_copy(services, wanted.number)
    if wanted.retitled:
        file_outdated(services, wanted.number, wanted.since)
    _release_alert(services, wanted.number)


def _release_alert(services: Services, number: int) -> None:
    store = services.store
    stored = store.announcements.get(number_key(number))
    if stored and stored.value.hold_until:
        store.claim(store.announcements, stored.key, replace(stored.value, hold_until=None), over=stored)
