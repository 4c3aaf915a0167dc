"""Noticing that OCC has replaced a document under its number, and seeing that through.

A replacement is kept until we have a copy fetched since, or our own copy is marked as in doubt.
"""

from datetime import datetime
from typing import Literal

from occwatch.jobs.ingest.memos import file_headline, file_replaced
from occwatch.jobs.services import Services
from occwatch.messages.routing import may_adjust
from occwatch.model.memo import Memo
from occwatch.reading.contents import Stamp
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import MemoFile, Replacement, Sighting, Wanted
from occwatch.store.store import retrying
from occwatch.store.table import Write

Verdict = Literal["stale", "redated", "current"]


def note_sighting(services: Services, headline: Memo, stamp: Stamp | None, known: MemoFile | None) -> Verdict:
    """Only the feed gives a stamp. A stale item, from a cache or a slow poll, is older than one on file."""
    store, key = services.store, number_key(headline.number)

    def attempt() -> Verdict:
        stored = store.sightings.get(key) if stamp else None
        last = stored.value if stored else None
        if stamp and last and known and known.listed_as and _is_before(stamp.modified, last.modified):
            return "stale"
        redated = _is_redated(headline, known, last)
        writes: list[Write] = []
        if stamp:
            first_at = last.first_at if last else services.clock.now()
            seen = Sighting(headline.subject, stamp.modified, stamp.published, first_at)
            writes += [store.sightings.write(key, seen, over=stored)] if seen != last else []
        if redated or (stamp and _is_restamped(services, stamp, last)):
            writes += _asking_again(services, headline, known)
        if writes:
            store.commit(*writes)
        return "redated" if redated else "current"

    return retrying(attempt)


def want_replacements(services: Services) -> None:
    """Handing in a copy ends the asking for it, but that copy may be the old one."""
    store, now = services.store, services.clock.now()
    for stored in store.replacements.all():
        if not store.wanted.get(stored.key):
            wanted = Wanted(number=int(stored.key), since=stored.value.noticed_at, next_try=now)
            store.claim(store.wanted, stored.key, wanted, over=None)


def close_replacement(services: Services, replacement: Stored[Replacement]) -> None:
    """A memo that was filed quietly, as old, becomes news when it changes."""
    store = services.store
    file = store.memos.file(int(replacement.key))
    if file and not file.edition and file.reading > replacement.value.reading:
        file_headline(services, file.occ_memo, news=True)
    store.try_commit(store.replacements.remove(replacement.key, over=replacement))


def doubt_our_copy(services: Services, number: int) -> None:
    """If OCC has replaced it. With no copy yet this must wait, since an older download may be on its way."""
    replacement = services.store.replacements.get(number_key(number))
    if replacement and (file := services.store.memos.file(number)) and file.documents:
        file_replaced(services, number, replacement.value.noticed_at)
        close_replacement(services, replacement)


def _asking_again(services: Services, headline: Memo, known: MemoFile | None) -> list[Write]:
    if not (may_adjust(headline) or (known and known.documents)):
        return []
    store, now, key = services.store, services.clock.now(), number_key(headline.number)
    return [
        store.replacements.overwrite(key, Replacement(noticed_at=now, reading=known.reading if known else 0)),
        store.wanted.overwrite(key, Wanted(number=headline.number, since=now, next_try=now)),
    ]


def _is_restamped(services: Services, stamp: Stamp, last: Sighting | None) -> bool:
    if last and (_differ(stamp.modified, last.modified) or _differ(stamp.published, last.published)):
        return True
    if (last and last.modified) or not _is_before(stamp.modified, services.clock.now()):
        return False
    # A copy from before we kept stamps, or before the feed listed it, has only its own age to go by.
    return _is_before(_copied_at(services, stamp.number), stamp.modified)


def _copied_at(services: Services, number: int) -> datetime | None:
    """When our copy came, or the earliest that one now on its way can have been asked for."""
    wanted = services.store.wanted.value(number_key(number))  # first, since filing a copy removes it
    if (file := services.store.memos.file(number)) and file.documents:
        return file.documents[-1].as_of
    return wanted.since if wanted and wanted.tries else None


def _is_redated(headline: Memo, known: MemoFile | None, last: Sighting | None) -> bool:
    listed = known.listed_as if known else None
    if listed is None or listed.subject == headline.subject:
        return False
    from occwatch.reading.listings.title_dates import contradict, days_in  # an idle poll reads nothing

    if last and days_in(last.title) != days_in(headline.subject):
        return days_in(listed.subject) != days_in(headline.subject)
    return contradict(listed.subject, headline.subject)


def _differ(one: datetime | None, other: datetime | None) -> bool:
    return bool(one and other and one != other)


def _is_before(one: datetime | None, other: datetime | None) -> bool:
    return bool(one and other and one < other)
