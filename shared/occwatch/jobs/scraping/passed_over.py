"""Noting each run of numbers that a listing passes over, before anything that could hide it is filed."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from itertools import pairwise, takewhile

from occwatch.jobs.ingest.memos import file_headline
from occwatch.jobs.scraping.progress import current_watch, is_news, update_watch
from occwatch.jobs.services import Services
from occwatch.model.days import NEW_YORK, new_york_date, previous_business_day
from occwatch.model.memo import Memo
from occwatch.model.runs import Run, without
from occwatch.model.schedule import is_overdue
from occwatch.store.partition import number_key
from occwatch.store.records import Gap, MemoFile, Wanted, Watch

_LONGEST_PROBED = 10
_SEARCH_TIME = time(5, 30)  # before the digest


def note_gap_below(services: Services, watch: Watch, number: int, *, is_whole: bool, is_oldest: bool) -> None:
    store, now = services.store, services.clock.now()
    if watch.floor is None or number <= watch.floor:
        return
    missing, handed_in, listed = _below(services, number, watch.floor)
    announce_handed_in(services, handed_in)
    if not missing:
        return
    is_short = sum(run.last - run.first + 1 for run in missing) <= _LONGEST_PROBED
    for probed in (each for run in missing if is_short for each in range(run.first, run.last + 1)):
        probe = Wanted(number=probed, since=now, next_try=now, probe=True)
        store.claim(store.wanted, number_key(probed), probe, over=None)
    # Numbers below the feed's oldest may have rolled off it. A few in its midst are most likely unused.
    after_outage = watch.read_at is not None and is_overdue(watch.read_at, now)
    quiet = is_whole or (is_short and not is_oldest and not after_outage)
    note_gap(services, watch, Run(missing[0].first, missing[-1].last), after=listed, quiet=quiet)


def note_gap(services: Services, watch: Watch, run: Run, *, after: Memo | None, quiet: bool) -> None:
    store, now = services.store, services.clock.now()
    # A memo that turns up late in the middle of a known gap is no cause for a second warning.
    quiet = quiet or any(not each.value.quiet and each.value.run.covers(run) for each in store.gaps.all())
    gap = Gap(
        first=run.first,
        last=run.last,
        posted_since=previous_business_day(min(_day_of(after, watch), services.today())),
        noticed_at=now,
        next_try=next_morning(services) if quiet else now,
        quiet=quiet,
    )
    store.claim(store.gaps, f"{number_key(run.first)}#{number_key(run.last)}", gap, over=None)


def note_earlier_gaps(services: Services) -> None:
    """Once, for a store from a release that forgot numbers after a fortnight, or when few were left."""
    watch = current_watch(services)
    if (floor := watch.floor) is None:
        return
    files = takewhile(lambda file: file.memo.number >= floor, services.store.memos.every())
    listed = [file.listed_as for file in files if file.listed_as]
    known = [stored.value.run for stored in services.store.gaps.all()]
    for above, below in pairwise(listed):
        for run in without(Run(below.number + 1, above.number - 1), known):
            note_gap(services, watch, run, after=below, quiet=True)
    update_watch(services, keeps_every_gap=True)


def announce_handed_in(services: Services, files: Iterable[MemoFile]) -> None:
    """Those that a poll would have alerted on, had it seen them before someone filed them quietly."""
    for file in files:
        if not file.edition and is_news(current_watch(services), file.memo, file):
            file_headline(services, file.occ_memo, news=True, download=True)


def next_morning(services: Services) -> datetime:
    """One moment for every gap that can wait, so that they share a request."""
    return datetime.combine(services.today() + timedelta(days=1), _SEARCH_TIME, NEW_YORK)


def _day_of(listed: Memo | None, watch: Watch) -> date:
    return (listed and listed.date) or new_york_date(watch.started_at)


def _below(services: Services, number: int, floor: int) -> tuple[list[Run], list[MemoFile], Memo | None]:
    """Down to the last memo that a poll saw listed: the numbers not on file, the files, and its headline.

    A memo that was handed in says nothing about those below it.
    """
    missing: list[Run] = []
    handed_in: list[MemoFile] = []
    while True:
        below = next(iter(services.store.memos.newest(1, below=number)), None)
        lower = max(below.memo.number if below else 0, floor)
        if lower + 1 < number:
            missing.insert(0, Run(lower + 1, number - 1))
        if below is None or below.listed_as or lower == floor:
            return missing, handed_in, below.listed_as if below else None
        handed_in.append(below)
        number = lower
