"""Which of a memo's documents is believed. The files here hold OCC's reading as their `memo`."""

from msgspec.structs import replace

from occwatch.ledger.changes import new_remarks
from occwatch.ledger.copies import against_listing, contradiction, source_doubt
from occwatch.ledger.titles import against_title, doubted, outdated, title_doubt
from occwatch.model.memo import CUT_SHORT, Memo
from occwatch.store.archive import Archive
from occwatch.store.records import Document, MemoFile

READER = 3  # raise it when the reader learns something that stored memos must gain


def with_document(file: MemoFile, reading: Memo, document: Document, archive: Archive) -> MemoFile:
    if file.memo.status == "headline":
        file = replace(file, headline=file.memo)
    read = against_title(with_listing(reading, file.memo), file.listed_as)
    read = against_listing(read, file.listed_as or file.headline)
    if document.fetched:
        return _with_fetched(file, read, document)
    return _with_handed_in(file, read, document, archive)


def with_listing(memo: Memo, listed: Memo) -> Memo:
    return replace(memo, categories=memo.categories or listed.categories)


def lacks_document(file: MemoFile) -> bool:
    """A copy that someone cut short is no reason to do without OCC's own."""
    memo = file.occ_memo
    if memo.status == "headline" or title_doubt(memo):
        return True
    return _is_partial(memo) and not _has_original(file)


def _with_fetched(file: MemoFile, read: Memo, document: Document) -> MemoFile:
    """What OCC sent last is believed, whole or not."""
    last = file.documents[-1] if file.documents else None
    if last and last.fetched and last.sha256 == document.sha256:
        # What only a better reader finds is no change of OCC's, and is left to the upgrade.
        return replace(file, memo=read) if file.reader == READER or title_doubt(file.memo) else file
    if any(each.fetched and each.received_at > document.received_at for each in file.documents):
        return file if _has(file, document) else _set_aside(file, document)
    return _read_from(file, read, document)


def _with_handed_in(file: MemoFile, read: Memo, document: Document, archive: Archive) -> MemoFile:
    old = file.memo
    if _has(file, document):
        return file
    if old.status != "headline" and _is_partial(read) and not _is_partial(old):
        return _set_aside(file, document)
    if title_doubt(old):  # OCC has moved on from any copy that we fetched
        return _read_from(file, outdated(read, file.listed_as), document)
    if _has_original(file):
        doubt = contradiction(old, read, "A copy that was handed in contradicts the one fetched from OCC")
    elif not (_is_partial(old) or _is_misfiled(old)) and _is_text_over_pdf(file, document, archive):
        doubt = contradiction(old, read, "Text that was handed in contradicts the PDF that came before it")
    else:
        return _read_from(file, read, document)
    only_marked_anew = read.revision != old.revision and not (doubt or new_remarks(old, read))
    if only_marked_anew or read.called_off > old.called_off or _is_partial(old):
        return _read_from(file, doubted(read, doubt), document)
    return _set_aside(replace(file, memo=doubted(old, doubt)), document)


def _read_from(file: MemoFile, read: Memo, document: Document) -> MemoFile:
    return replace(file, memo=read, documents=(*file.documents, document), reader=READER)


def _set_aside(file: MemoFile, document: Document) -> MemoFile:
    """It is kept, but not believed."""
    return replace(file, documents=(document, *file.documents))


def _has(file: MemoFile, document: Document) -> bool:
    return any(each.sha256 == document.sha256 for each in file.documents)


def _has_original(file: MemoFile) -> bool:
    return any(each.fetched for each in file.documents)


def _is_text_over_pdf(file: MemoFile, document: Document, archive: Archive) -> bool:
    """OCC publishes only PDFs, so other text has been through someone's hands."""
    from occwatch.reading.pdf import is_pdf  # an idle poll reads nothing

    if not file.documents or is_pdf(archive.get(document.sha256)):
        return False
    return is_pdf(archive.get(file.documents[-1].sha256))


def _is_misfiled(reading: Memo) -> bool:
    """Whether it is about another company than OCC's listing, which such a doubt quotes."""
    return bool((doubt := source_doubt(reading)) and doubt.quote)


def _is_partial(reading: Memo) -> bool:
    return any(check.detail.startswith(CUT_SHORT) for check in reading.doubts)
