"""Reading stored memos again after an upgrade, a few in each poll, so that nobody has to run anything."""

import logging
from collections.abc import Iterator
from datetime import datetime, timedelta

from occwatch.jobs.ingest.documents import READER
from occwatch.jobs.ingest.safe_reading import note_reader_down
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.errors import ReaderError
from occwatch.store.activity import active, moments_in
from occwatch.store.partition import number_key
from occwatch.store.records import HealthNote, MemoFile, Upgrade
from occwatch.store.store import ONLY
from occwatch.store.table import MAX_WRITES

_FIRST_INDEXED_FORMAT = 3  # earlier ones kept no index of activity for the audit
_MEMOS_IN_A_STEP = 500
_DOCUMENTS_IN_A_STEP = 25
_MEMO_TIME = timedelta(seconds=45)  # to read one, and then to send what it turns up

log = logging.getLogger(__name__)


def upgrade_some(services: Services, deadline: Deadline) -> bool:
    """Whether any memo was read again. The newest go first, since their dates are the ones to come."""
    store = services.store
    if (below := _below(services)) == 0:
        return False

    from occwatch.jobs.ingest.reparse import read_again  # most polls have nothing to read

    files, read, documents = store.memos.newest(_MEMOS_IN_A_STEP, below=below), False, 0
    for file in files:
        if documents == _DOCUMENTS_IN_A_STEP or not deadline.allows(_MEMO_TIME):
            break
        if file.reader < READER:
            try:
                problem = read_again(services, file, alert=False).problem
            except ReaderError as error:
                note_reader_down(services, error)
                break
            if problem:
                _note(services, file.memo.number, problem)
            read, documents = True, documents + bool(file.documents)
        below = file.memo.number
    else:
        below = below if len(files) == _MEMOS_IN_A_STEP else 0
    if below is not None and store.memos.first_format() < _FIRST_INDEXED_FORMAT:
        _index_activity(services, [file for file in files if file.memo.number >= below])
    store.commit(store.upgrade.overwrite(ONLY, Upgrade(reader=READER, below=below)))
    return read


def activity_not_indexed(services: Services) -> Iterator[tuple[int, datetime]]:
    """What befell which memo when, for those of an earlier release's store that polls have yet to reach."""
    memos = services.store.memos
    if memos.first_format() < _FIRST_INDEXED_FORMAT:
        below = _below(services)
        while below != 0 and (files := memos.newest(_MEMOS_IN_A_STEP, below=below)):
            yield from _activity(services, files)
            below = files[-1].memo.number


def _below(services: Services) -> int | None:
    progress = services.store.upgrade.value(ONLY)
    return progress.below if progress and progress.reader == READER else None


def _index_activity(services: Services, files: list[MemoFile]) -> None:
    rows = list({active(number_key(number), at) for number, at in _activity(services, files)})
    for first in range(0, len(rows), MAX_WRITES):
        services.store.commit(*rows[first : first + MAX_WRITES])


def _activity(services: Services, files: list[MemoFile]) -> Iterator[tuple[int, datetime]]:
    store, numbers = services.store, [file.memo.number for file in files]
    yield from ((file.memo.number, at) for file in files for at in moments_in(file))
    for each in store.receipts.of_memos(numbers, trips=1):
        yield int(each.key.partition("#")[0]), each.value.sent_at or each.value.queued_at
    yield from ((each.value.number, each.value.at) for each in store.sign_offs.of_memos(numbers, trips=1))
    yield from ((each.value.number, each.value.at) for each in store.notes.of_memos(numbers, trips=1))


def _note(services: Services, number: int, problem: str) -> None:
    log.warning("memo %s could not be read again: %s", number, problem)
    text = f"Some memos could not be read again and lack their remarks, most lately {number}: {problem}."
    store = services.store
    store.commit(store.health_notes.overwrite("upgrade", HealthNote(text, services.clock.now())))
