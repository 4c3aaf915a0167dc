"""Taking in memos as a browser saves them.

The folder may be someone's Downloads. So a file is a stranger's until it proves to be OCC's, and nothing
about a stranger's file is stored, logged or told: not its name, and not why it could not be read.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from threading import Event

from watchfiles import watch

from occwatch.jobs.delivery import outbox
from occwatch.jobs.ingest.importing import RECENT, handed_in
from occwatch.jobs.ingest.safe_reading import note_reader_down, read_file_safely
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model.errors import ReaderError, StoreError, UnreadableError
from occwatch.model.memo import CUT_SHORT, Memo
from occwatch.reading.contents import Contents
from occwatch.reading.pdf import is_pdf
from occwatch.sources.bundles import unpack
from occwatch.sources.folder import Folder, Saved
from occwatch.sources.pieces import Loose
from occwatch.store.archive import sha256_of
from occwatch.store.records import HealthNote

_TICK_MS = 300
_TICKS_BETWEEN_LOOKS = 10  # for a network drive, which may send no word of a change
_RETRY = timedelta(seconds=10)

log = logging.getLogger(__name__)


def watch_folder(
    services: Services, path: Path, stop: Event, store_failed: Callable[[StoreError], None]
) -> None:
    """Returns once `stop` is set."""
    folder = Folder(path, services.clock)
    while not stop.is_set():
        try:
            for _ in _moments_to_look(folder, stop):
                take_finished(services, folder, stop)
        except StoreError as error:
            store_failed(error)
        except (OSError, RuntimeError) as error:  # the second is for watchfiles' own
            _note_unwatched(services, path, error)
        stop.wait(_RETRY.total_seconds())


def take_finished(services: Services, folder: Folder, stop: Event) -> None:
    """After a StoreError the file is still waiting, and the next call takes it."""
    while not stop.is_set() and (saved := folder.next_finished()):
        try:
            data = folder.read(saved)
        except OSError:
            folder.wait_for(saved, _RETRY)  # on Windows, a virus scanner may be holding it
            continue
        try:
            _take(services, saved, data)
        except StoreError:
            raise
        except ReaderError as error:
            note_reader_down(services, error)
            folder.wait_for(saved, _RETRY)
            continue
        except Exception as error:
            log.error("a file in the watched folder was passed over (%s)", type(error).__name__)
        folder.done_with(saved)


def _moments_to_look(folder: Folder, stop: Event) -> Iterator[None]:
    yield  # first, so that even a folder that cannot be watched is looked at with each retry
    ticks = watch(
        folder.path,
        watch_filter=None,
        recursive=False,
        stop_event=stop,
        debounce=_TICK_MS,
        rust_timeout=_TICK_MS,
        yield_on_timeout=True,
        ignore_permission_denied=True,
    )
    for tick, changes in enumerate(ticks):
        if changes or folder.is_waiting or tick % _TICKS_BETWEEN_LOOKS == 0:
            yield


def _take(services: Services, saved: Saved, data: bytes) -> None:
    for piece in unpack(saved.name, data):
        # A memo pasted in a mail would be kept with the private words round it.
        if not isinstance(piece, Loose) or piece.is_mail_text:
            continue
        # Taken again after a restart, an old copy would replace a newer one.
        if services.store.from_folder.get(sha256_of(piece.data)):
            continue
        try:
            contents = read_file_safely(piece.data)
        except UnreadableError:
            continue
        if contents.report or _all_occs(services, contents, piece.data):
            _take_occs(services, piece, alert=_is_news(services, saved, contents.memos))


def _take_occs(services: Services, piece: Loose, *, alert: bool) -> None:
    store, sha256 = services.store, sha256_of(piece.data)
    importer = handed_in(services, "folder", alert=alert)
    name = piece.name.rpartition("/")[2]  # a ZIP or a mail that held it is not OCC's
    importer.take(name, piece.data)
    if importer.problems:
        message = system_alerts.listing_problems(importer.problems, services.addresses)
        outbox.tell_everyone(services, message, occasion=f"file-{sha256[:16]}")
    store.commit(store.from_folder.overwrite(sha256, services.clock.now()))
    log.info("taken in", extra={"file": name, "outcome": importer.summary})
    services.wake()


def _all_occs(services: Services, contents: Contents, data: bytes) -> bool:
    if all(memo.is_headline for memo in contents.memos):
        return bool(contents.memos) and (contents.signed or contents.is_export)
    return all(_is_occs(services, memo, contents, data) for memo in contents.memos)


def _is_occs(services: Services, memo: Memo, contents: Contents, data: bytes) -> bool:
    """A firm's own memo may have a number, a date and a subject too."""
    is_cut = any(CUT_SHORT in doubt.detail for doubt in memo.doubts)
    if is_cut and not is_pdf(data):
        return False  # it may yet grow. A PDF shows that it is whole by its closing mark.
    if contents.signed or (memo.roots and not is_cut):
        return True
    listed = services.store.memos.memo(memo.number)
    return listed is not None and (listed.date, listed.issuer) == (memo.date, memo.issuer)


def _is_news(services: Services, saved: Saved, memos: tuple[Memo, ...]) -> bool:
    """Memos that were saved long ago are stored quietly, unless they are still to take effect."""
    is_fresh = services.clock.now() - saved.written_at < RECENT
    return is_fresh or any(memo.effective_date and memo.effective_date >= services.today() for memo in memos)


def _note_unwatched(services: Services, path: Path, error: Exception) -> None:
    cause = getattr(error, "strerror", None) or type(error).__name__
    text = f"The folder {path} could not be watched: {cause}."
    log.warning(text)
    with suppress(StoreError):  # the next round finds that out for itself
        note = HealthNote(text, services.clock.now())
        services.store.commit(services.store.health_notes.overwrite("watched folder", note))
