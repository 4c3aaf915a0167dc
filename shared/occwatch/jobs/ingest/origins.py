"""Saying where a document came from, so that a copy never passes for OCC's own."""

from msgspec.structs import replace

from occwatch.model.person import Person
from occwatch.store.records import Document, MemoFile, Way

_WAYS: dict[Way | None, str] = {
    "page": " on the upload page",
    "command": " from the command line",
    "folder": " through the watched folder",
    "bucket": " through the bucket",
    "mail": " by mail",
}


def origin(document: Document) -> str:
    if document.fetched:
        return "Fetched from OCC"
    return f"Handed in{_by_whom(document)}, as “{document.source}”"


def copy_warning(file: MemoFile) -> str | None:
    """For an alert, which any desk may get. None when the document in use is the original."""
    if not file.documents or (document := file.documents[-1]).fetched:
        return None
    return (
        f"The memo was handed in{_by_whom(_without_address(document))}: we did not fetch this copy from OCC."
    )


def as_seen_by(reader: Person | None, file: MemoFile) -> MemoFile:
    """Whoever is limited to some desks may not see a sender's address, which may be another desk's."""
    if reader is None or reader.desks is None:
        return file
    return replace(file, documents=tuple(map(_without_address, file.documents)))


def _without_address(document: Document) -> Document:
    return replace(document, by="") if document.way == "mail" else document


def _by_whom(document: Document) -> str:
    return (f" by {document.by}" if document.by else "") + _WAYS.get(document.way, "")
