"""A person's word that a desk has handled a memo. Once given, it cannot be changed."""

import csv
import io
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from msgspec.structs import replace

from occwatch.book.safe_csv import as_text
from occwatch.jobs.desks.instructions import next_to_instruct, to_instruct
from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.history import History, history_of
from occwatch.ledger.timeline import Timeline
from occwatch.messages.summary import summary
from occwatch.model.errors import FieldError, OccwatchError, StaleError
from occwatch.model.memo import Memo
from occwatch.model.person import Person
from occwatch.store.activity import active
from occwatch.store.partition import number_key
from occwatch.store.records import MemoFile, SignOff, ToInstruct
from occwatch.store.todo import list_key

MAX_NOTE = 2000
_MOST_BY_KEY = 500


@dataclass(frozen=True)
class SignOffState:
    sign_off: SignOff
    reopened: str | None  # why it no longer holds


def sign_off(services: Services, number: int, reading: int, *, desk: str, person: str, note: str) -> None:
    """`reading` is the one that the person saw."""
    store = services.store
    if (file := store.memos.file(number)) is None:
        raise OccwatchError(f"memo {number} is not in the store")
    if reading != file.reading:
        raise StaleError("the memo has changed since you opened it: read it again")
    if len(note) > MAX_NOTE:
        raise FieldError("note", f"a note has at most {MAX_NOTE:,} characters")
    name = desk_named(services, desk).name
    earlier = [each.value for each in store.sign_offs.all(f"{number_key(number)}#{name}#")]
    earlier = [each for each in earlier if each.reading == reading and not each.of_former_desk]
    record = SignOff(
        number=number,
        reading=reading,
        desk=name,
        person=person,
        note=note.strip(),
        at=services.clock.now(),
        subject=summary(file.memo),
        instructed=_instructed(services, file.memo, name, earlier),
    )
    # A halt is signed again for each expiration, and for contracts that have come since.
    again = f"#{len(earlier) + 1}" if earlier and record.instructed else ""
    write = store.sign_offs.write(_key(file, name) + again, record, over=None)
    if not store.try_commit(write, active(number_key(number), record.at)):
        raise OccwatchError(
            f"memo {number} is already signed off for {name}, and that record cannot be changed"
        )
    store.update(store.todo, list_key(name), lambda kept: replace(kept, lapsed=kept.lapsed - {number}))


def _instructed(services: Services, memo: Memo, desk: str, earlier: list[SignOff]) -> tuple[ToInstruct, ...]:
    is_halt = any(each.kind == "no_automatic_exercise" for each in memo.conditions)
    if not (is_halt and (book := services.store.books.value(desk))):
        return ()
    snapshot = services.snapshot()
    positions = (
        each for each in to_instruct(snapshot, desk, book, Plans(snapshot)) if each.memo == memo.number
    )
    return tuple(next_to_instruct(positions, earlier, services.today()))


def is_signed_off(services: Services, file: MemoFile, desk: str) -> bool:
    return services.store.sign_offs.get(_key(file, desk)) is not None


def read_sign_offs(services: Services, files: Collection[MemoFile], desks: Collection[str]) -> None:
    """So that a snapshot can answer `is_signed_off` for each memo and desk with few more requests."""
    if len(files) * len(desks) <= _MOST_BY_KEY:
        services.store.sign_offs.expect(_key(file, desk) for desk in desks for file in files)
    else:
        services.store.sign_offs.of_memos([file.memo.number for file in files])


def latest_version(services: Services, file: MemoFile) -> MemoFile:
    """The one to sign. A revision known only as a headline has no date to come up on by itself."""
    memos = services.store.memos
    link = history_of(file.memo, memos).revised_by(file.memo.number)
    later = memos.file(link.later) if link and link.certain else None
    return latest_version(services, later) if later and not later.memo.effective_date else file


def standings(services: Services, number: int | None = None) -> list[SignOffState]:
    """For one memo, or for all, oldest first."""
    found = services.store.sign_offs.all("" if number is None else f"{number_key(number)}#")
    return states_of(services, (stored.value for stored in found))


def states_of(services: Services, sign_offs: Iterable[SignOff]) -> list[SignOffState]:
    """Oldest first. Each memo's history is worked out once, however many desks have signed it."""
    records = sorted(sign_offs, key=lambda record: record.at)
    memos = services.snapshot().store.memos
    files = memos.files({record.number for record in records})
    memos.read_histories(files)
    timeline = Timeline(CachedCatalog(memos))
    readings = {file.memo.number: file.reading for file in files}
    links = filter(None, (History(file.memo, timeline).revised_by(file.memo.number) for file in files))
    revisions = {link.earlier: f"{link.hedged('revised')} by OCC {link.later}" for link in links}
    changed = "the memo's terms arrived or changed afterwards"
    return [
        SignOffState(each, revisions.get(each.number) if each.reading == readings[each.number] else changed)
        for each in records
    ]


def audit_csv(services: Services, reader: Person | None = None) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("memo", "subject", "desk", "person", "signed_at", "note", "reopened"))
    for standing in standings(services):
        if reader and not reader.sees(standing.sign_off.desk):
            continue
        each = standing.sign_off
        cells = (
            each.subject,
            each.desk,
            each.person,
            each.at.isoformat(timespec="seconds"),
            each.note,
            standing.reopened or "",
        )
        writer.writerow((each.number, *map(as_text, cells)))
    return text.getvalue()


def _key(file: MemoFile, desk: str) -> str:
    return f"{number_key(file.memo.number)}#{desk}#{file.reading}"
