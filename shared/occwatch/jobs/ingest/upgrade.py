"""Reading stored memos again after an upgrade, a few in each poll, so that nobody has to run anything."""

import logging
from datetime import timedelta

from occwatch.jobs.ingest.documents import READER
from occwatch.jobs.ingest.safe_reading import note_reader_down
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.errors import ReaderError
from occwatch.store.records import HealthNote, Upgrade
from occwatch.store.store import ONLY

_MEMOS_IN_A_STEP = 500
_DOCUMENTS_IN_A_STEP = 25
_MEMO_TIME = timedelta(seconds=45)  # to read one, and then to send what it turns up

log = logging.getLogger(__name__)


def upgrade_some(services: Services, deadline: Deadline) -> bool:
    """Whether any memo was read again. The newest go first, since their dates are the ones to come."""
    store = services.store
    progress = store.upgrade.value(ONLY)
    below = progress.below if progress and progress.reader == READER else None
    if below == 0:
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
    store.commit(store.upgrade.overwrite(ONLY, Upgrade(reader=READER, below=below)))
    return read


def _note(services: Services, number: int, problem: str) -> None:
    log.warning("memo %s could not be read again: %s", number, problem)
    text = f"Some memos could not be read again and lack their remarks, most lately {number}: {problem}."
    store = services.store
    store.commit(store.health_notes.overwrite("upgrade", HealthNote(text, services.clock.now())))
