"""Calling the reader so that a fault in it, or in a file, costs that file and never the run."""

from typing import TYPE_CHECKING

from occwatch.jobs.services import Services
from occwatch.model.errors import ReaderError
from occwatch.model.memo import Memo
from occwatch.reading.contents import Contents
from occwatch.store.records import HealthNote

if TYPE_CHECKING:
    from occwatch.sandbox.pipe import Expected, ReadResult

READER_DOWN = "reader"  # the health note that makes occwatch unhealthy


def read_safely(data: bytes) -> Memo:
    """The document of exactly one memo."""
    return _read(data, "one memo").contents.memos[0]


def read_file_safely(data: bytes) -> Contents:
    return _read(data, "memos or a listing").contents


def text_safely(data: bytes) -> str:
    return _read(data, "text").text


def note_reader_down(services: Services, error: ReaderError) -> None:
    note = HealthNote(f"No memo can be read, because {error}. See the log.", services.clock.now())
    services.store.commit(services.store.health_notes.overwrite(READER_DOWN, note))


def reader_recovered(services: Services) -> bool:
    """Tries a reader that was noted as down, and takes the note away if it starts."""
    notes = services.store.health_notes
    if (noted := notes.get(READER_DOWN)) is None:
        return False
    try:
        text_safely(b"Is the reader there?")
    except ReaderError as error:
        note_reader_down(services, error)
        return False
    return services.store.try_commit(notes.remove(READER_DOWN, over=noted))


def _read(data: bytes, expected: "Expected") -> "ReadResult":
    from occwatch.sandbox.readers import read_apart  # an idle poll reads nothing

    return read_apart(data, expected)
