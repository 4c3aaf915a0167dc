"""Whether occwatch can be relied on now, and telling staff when that changes."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from msgspec.structs import replace

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.roster import all_destinations
from occwatch.jobs.desks.todo import needed_by_a_desk
from occwatch.jobs.ingest.numbers import Account, accounts
from occwatch.jobs.ingest.safe_reading import READER_DOWN
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.messages.routing import may_adjust
from occwatch.model import words
from occwatch.model.health import DocumentTally, Health
from occwatch.model.person import Person
from occwatch.model.runs import in_words, joined, without
from occwatch.model.schedule import is_overdue
from occwatch.store.records import Delivery, Wanted, Watch
from occwatch.store.store import ONLY

_NOTES_LAST = timedelta(days=4)  # over a long weekend
_MONTH = timedelta(days=30)
_NUMBERS_NAMED = 10
WITHOUT_DOCUMENT = "Still without the document"


def check_health(services: Services, reader: Person | None = None) -> Health:
    """A `reader` who is limited to some desks learns that another's messages are stuck, and no more."""
    sees = reader.sees if reader else lambda _: True
    store, now = services.store, services.clock.now()
    watch = store.watch.value(ONLY)
    deliveries = [stored.value for stored in store.deliveries.all()]
    stuck = [each for each in deliveries if each.refused or is_overdue(each.queued_at, now)]
    wanted = [stored.value for stored in store.wanted.all() if not stored.value.reprinted]
    blind = _is_blind(services, watch)
    problems = [
        *([_blindness(watch)] if blind else []),
        *_stuck_lines(services, [each for each in stuck if sees(each.desk)]),
    ]
    if not all(sees(each.desk) for each in stuck):
        problems.append("Messages for another desk are stuck.")
    gaps = accounts(services)
    if store_problem := services.store_problem():
        problems.insert(0, store_problem)
    notes = [*_gap_notes(gaps), *_source_notes(services, watch, wanted, blind)]
    kept = {stored.key: stored.value for stored in store.health_notes.all()}
    if reader_down := kept.pop(READER_DOWN, None):
        problems.append(reader_down.text)
    notes += (
        each.text
        for each in kept.values()
        if now - each.at < _NOTES_LAST and (not each.desk or sees(each.desk))
    )
    unannounced = [stored.value for stored in store.announcements.all()]
    if nobody_is_told := not all_destinations(services):
        waiting = words.count(len(unannounced), "alert")
        notes.append(f"No destination is set, so nobody is told. {waiting} will go out when one is.")
        unannounced = []
    if late := [each for each in unannounced if is_overdue(each.at, now)]:
        problems.append(f"{words.count(len(late), 'memo')} filed and not yet alerted. Is the poll running?")
    return Health(
        healthy=not problems,
        blind=blind,
        listing_read_at=watch.read_at if watch else None,
        deliveries_waiting=len(deliveries) + len(unannounced),
        deliveries_stuck=len(stuck) + len(late),
        documents_awaited=sum(not each.probe for each in wanted),
        problems=tuple(problems),
        notes=tuple(notes),
        unaccounted=tuple(joined(run for each in gaps for run in each.missing)),
        nobody_is_told=nobody_is_told,
    )


def health_in_full(services: Services, reader: Person | None = None) -> Health:
    """For a person, with how last month's documents came. That takes more reading than a poll should do."""
    memos = services.store.memos
    files = memos.files(memos.numbers("posted", services.today() - _MONTH))
    came = Counter(
        file.documents[-1].origin if file.documents else None
        for file in files
        if file.documents or may_adjust(file.memo)
    )
    tally = DocumentTally(came["occ"], came["exchange"], came["person"], came[None])
    return replace(check_health(services, reader), documents_last_month=tally)


def tell_of_blindness(services: Services) -> None:
    """One message for each blindness and each recovery. Every step is safe to repeat after a crash."""
    store, addresses = services.store, services.addresses
    if (stored := store.watch.get(ONLY)) is None:
        return
    watch = stored.value
    if _is_blind(services, watch):
        if watch.blind_since is None:
            watch = replace(watch, blind_since=services.clock.now())
            if not store.claim(store.watch, ONLY, watch, over=stored):
                return
        message = system_alerts.blind(watch.read_at, watch.error, addresses)
        outbox.tell_everyone(services, message, occasion=f"{watch.blind_since}-blind")
    elif watch.blind_since:
        message = system_alerts.recovered(watch.blind_since, addresses)
        outbox.tell_everyone(services, message, occasion=f"{watch.blind_since}-recovered")
        store.update(store.watch, ONLY, lambda each: replace(each, blind_since=None))


def _is_blind(services: Services, watch: Watch | None) -> bool:
    read_at = watch.read_at if watch else None
    return services.settings.fetch and (read_at is None or is_overdue(read_at, services.clock.now()))


def _blindness(watch: Watch | None) -> str:
    if watch is None:
        return "No listing was ever read: no poll has run."
    when = f"has been read since {words.moment(watch.read_at)}" if watch.read_at else "was ever read"
    return f"No listing {when}: {watch.error or 'is the poll running?'}"


def _stuck_lines(services: Services, stuck: list[Delivery]) -> Iterator[str]:
    known = {destination.name for destination in all_destinations(services)} if stuck else set()
    for name in sorted({each.destination for each in stuck}):
        own = [each for each in stuck if each.destination == name]
        errors = [each.error for each in own if each.error]
        cause = (
            "it is no longer a destination"
            if name not in known
            else errors[-1]
            if errors
            else "not yet tried"
        )
        yield f"{words.count(len(own), 'delivery')} stuck for {name}: {cause}. See the Admin page."


def _gap_notes(gaps: list[Account]) -> Iterator[str]:
    """Every number is named, however many there are."""
    likely = joined(run for each in gaps if not each.gap.value.quiet for run in each.missing)
    unlikely = [left for each in gaps for run in each.missing for left in without(run, likely)]
    if likely:
        yield f"Numbers not accounted for, which may be missed memos: {in_words(likely)}."
    if unlikely:
        yield f"Numbers not accounted for, and perhaps never used: {in_words(unlikely)}."


def _source_notes(
    services: Services, watch: Watch | None, wanted: list[Wanted], blind: bool
) -> Iterator[str]:
    store = services.store
    if not services.settings.fetch:
        yield "Fetching from OCC is off, so memos come only by import, upload or mail."
    elif watch and watch.failing_since and not blind:
        yield f"The last poll read no listing: {watch.error}"
    awaited = [each.number for each in wanted if not each.probe and each.tries]
    if needed := needed_by_a_desk(services, awaited):
        yield f"{WITHOUT_DOCUMENT}: {_numbers(needed)}."
    for chore in store.chores.all():
        if chore.value.error:
            yield f"The {chore.key} could not be read: {chore.value.error}."


def _numbers(numbers: list[int]) -> str:
    more = f" and {len(numbers) - _NUMBERS_NAMED} older" if len(numbers) > _NUMBERS_NAMED else ""
    return ", ".join(map(str, numbers[-_NUMBERS_NAMED:])) + more
