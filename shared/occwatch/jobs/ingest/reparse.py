"""Reading the archive again, after the reader has learnt something."""

from collections.abc import Iterator
from dataclasses import dataclass

from occwatch.jobs.ingest.memos import file_document, file_rereading, title_read_again
from occwatch.jobs.ingest.safe_reading import read_file_safely
from occwatch.jobs.services import Services
from occwatch.ledger.changes import what_changed
from occwatch.ledger.copies import source_doubt
from occwatch.ledger.titles import doubted, title_doubt
from occwatch.model.errors import StoreError, UnreadableError
from occwatch.model.memo import Memo
from occwatch.store.records import MemoFile


@dataclass(frozen=True)
class Rereading:
    number: int
    changes: tuple[str, ...] = ()
    problem: str | None = None  # the record stays as it was


def reparse(services: Services, *, alert: bool) -> Iterator[Rereading]:
    """One result for each memo that has a document. `alert` tells staff of changes to what they were told."""
    for file in services.store.memos.every():
        if file.documents or file.unreadable:
            yield read_again(services, file, alert=alert)


def read_again(services: Services, file: MemoFile, *, alert: bool) -> Rereading:
    number = file.memo.number
    if (document := file.documents[-1] if file.documents else file.unreadable) is None:
        headline = title_read_again(file.occ_memo)
        # Most titles read as they did, and saving them all would flood the feed of changes.
        return Rereading(number) if headline == file.occ_memo else _refiled(services, file, headline, alert)
    try:
        reading = _reading_of(number, services.store.archive.get(document.sha256))
    except (UnreadableError, StoreError) as error:
        return Rereading(number, problem=str(error))
    reading = doubted(reading, title_doubt(file.occ_memo))  # which only a fresh copy can settle
    reading = doubted(reading, source_doubt(file.occ_memo))
    if file.documents:
        return _refiled(services, file, reading, alert)
    file_document(services, reading, document, news=False)
    return Rereading(number, _differences(file.occ_memo, reading))


def _refiled(services: Services, file: MemoFile, reading: Memo, alert: bool) -> Rereading:
    file_rereading(services, file, reading, alert=alert)
    return Rereading(reading.number, _differences(file.occ_memo, reading))


def _reading_of(number: int, data: bytes) -> Memo:
    memos = read_file_safely(data).memos  # a file that was handed in may hold several
    if found := [memo for memo in memos if memo.number == number]:
        return found[-1]
    raise UnreadableError(f"its document now reads as memo {', '.join(str(memo.number) for memo in memos)}")


def _differences(old: Memo, new: Memo) -> tuple[str, ...]:
    fields = ("status", "issuer", "date", "events", "revision", "references")
    facts = [
        f"{name} was {_shown(getattr(old, name))}, now {_shown(getattr(new, name))}"
        for name in fields
        if getattr(old, name) != getattr(new, name)
    ]
    return (*what_changed(old, new), *facts)


def _shown(value: object) -> str:
    return (", ".join(map(str, value)) if isinstance(value, tuple) else str(value or "")) or "none"
