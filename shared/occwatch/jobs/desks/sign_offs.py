"""A person's word that a desk has handled a memo. Once given, it cannot be changed."""

import csv
import io
from dataclasses import dataclass

from msgspec.structs import replace

from occwatch.book.safe_csv import as_text
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.services import Services
from occwatch.ledger.history import history_of
from occwatch.messages.summary import summary
from occwatch.model.errors import OccwatchError
from occwatch.model.person import Person
from occwatch.store.partition import number_key
from occwatch.store.records import MemoFile, SignOff
from occwatch.store.todo import list_key

MAX_NOTE = 2000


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
        raise OccwatchError("the memo has changed since you opened it: read it again")
    if len(note) > MAX_NOTE:
        raise OccwatchError(f"a note has at most {MAX_NOTE:,} characters")
    name = desk_named(services, desk).name
    record = SignOff(
        number=number,
        reading=reading,
        desk=name,
        person=person,
        note=note.strip(),
        at=services.clock.now(),
        subject=summary(file.memo),
    )
    if not store.claim(store.sign_offs, _key(file, name), record, over=None):
        raise OccwatchError(
            f"memo {number} is already signed off for {name}, and that record cannot be changed"
        )
    store.update(store.todo, list_key(name), lambda kept: replace(kept, lapsed=kept.lapsed - {number}))


def is_signed_off(services: Services, file: MemoFile, desk: str) -> bool:
    return services.store.sign_offs.get(_key(file, desk)) is not None


def latest_version(services: Services, file: MemoFile) -> MemoFile:
    """The one to sign. A revision known only as a headline has no date to come up on by itself."""
    memos = services.store.memos
    link = history_of(file.memo, memos).revised_by(file.memo.number)
    later = memos.file(link.later) if link and link.certain else None
    return latest_version(services, later) if later and not later.memo.effective_date else file


def standings(services: Services, number: int | None = None) -> list[SignOffState]:
    """For one memo, or for all, oldest first."""
    found = services.store.sign_offs.all("" if number is None else f"{number_key(number)}#")
    records = sorted((stored.value for stored in found), key=lambda record: record.at)
    return [SignOffState(record, _why_reopened(services, record)) for record in records]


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


def _why_reopened(services: Services, record: SignOff) -> str | None:
    file = services.store.memos.file(record.number)
    assert file, "memos are never removed"
    if file.reading != record.reading:
        return "the memo's terms arrived or changed afterwards"
    link = history_of(file.memo, services.store.memos).revised_by(record.number)
    return f"{link.hedged('revised')} by OCC {link.later}" if link else None


def _key(file: MemoFile, desk: str) -> str:
    return f"{number_key(file.memo.number)}#{desk}#{file.reading}"
