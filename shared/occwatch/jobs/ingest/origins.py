"""Saying where a document came from, so that a copy never passes for OCC's own."""

from urllib.parse import urlsplit

from msgspec.structs import replace

from occwatch.jobs.ingest.documents import with_readings
from occwatch.ledger.copies import differences, is_cut
from occwatch.model import words
from occwatch.model.memo import Memo
from occwatch.model.person import Person
from occwatch.store.archive import Archive
from occwatch.store.records import Document, MemoFile, Way

_WAYS: dict[Way | None, str] = {
    "page": " on the upload page",
    "command": " from the command line",
    "folder": " through the watched folder",
    "bucket": " through the bucket",
    "mail": " by mail",
}


def origin(document: Document) -> str:
    match document.origin:
        case "occ":
            return "Fetched from OCC"
        case "exchange":
            return f"Reprinted by the exchange at {_host(document)}, as {urlsplit(document.source).path}"
        case "person":
            return f"Handed in{_by_whom(document)}, as “{document.source}”"


def copy_warning(file: MemoFile) -> str | None:
    """For an alert, which any desk may get. None when the document in use is the original."""
    if not file.documents or (document := file.documents[-1]).fetched:
        return None
    if document.origin == "exchange":
        return f"A reprint by the exchange at {_host(document)}."
    return f"Copy handed in{_by_whom(_without_address(document))}."


def copies_compared(file: MemoFile, archive: Archive) -> list[tuple[Document, str]]:
    """The copy in use first. Where there are several, each comes with what sets it apart."""
    if len(file.documents) < 2:
        return [(document, "") for document in file.documents]
    documents = with_readings(file, archive)[::-1]
    return [(each, _set_apart(each.reading, documents[0].reading)) for each in documents]


def _set_apart(reading: Memo | None, in_use: Memo | None) -> str:
    if reading is None or in_use is None:
        return "It could not be read again."
    version = f"Dated {words.full_day(reading.date)}" if reading.date else "Undated"
    version += f", marked “{reading.revision}”." if reading.revision else ", with no revision mark."
    if reading is in_use:
        return version
    if is_cut(reading):
        return f"{version} It is cut short."
    changes = "; ".join(differences(in_use, reading))
    return f"{version} With this one: {changes}." if changes else f"{version} Its terms are the same."


def as_seen_by(reader: Person | None, file: MemoFile) -> MemoFile:
    """Whoever is limited to some desks may not see a sender's address, which may be another desk's."""
    if reader is None or reader.desks is None:
        return file
    return replace(file, documents=tuple(map(_without_address, file.documents)))


def _without_address(document: Document) -> Document:
    return replace(document, by="") if document.way == "mail" else document


def _host(document: Document) -> str:
    return urlsplit(document.source).netloc


def _by_whom(document: Document) -> str:
    return (f" by {document.by}" if document.by else "") + _WAYS.get(document.way, "")
