"""Reading the archive again, after the reader has learnt something."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from occwatch.jobs.ingest.documents import reading_of
from occwatch.jobs.ingest.memos import file_document, file_rereading, title_read_again
from occwatch.jobs.services import Services
from occwatch.ledger.changes import what_changed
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
    number, archive = file.memo.number, services.store.archive
    document = file.documents[-1] if file.documents else file.unreadable
    # Most titles read as they did, and saving them all would flood the feed of changes.
    if document is None and title_read_again(file.occ_memo) == file.occ_memo:
        return Rereading(number)
    try:
        readings = {document.sha256: reading_of(number, document, archive)} if document else {}
    except (UnreadableError, StoreError) as error:
        return Rereading(number, problem=str(error))
    for other in file.documents[:-1]:
        with suppress(UnreadableError, StoreError):  # it keeps the reading that it had
            readings[other.sha256] = reading_of(number, other, archive)
    if document and not file.documents:
        file_document(services, record := readings[document.sha256], document, news=False)
    else:
        record = file_rereading(services, file, readings, alert=alert)
    return Rereading(number, _differences(file.occ_memo, record))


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
