"""Keeping each of a memo's documents with its reading, and making the record from the one that counts.

The files here hold OCC's reading as their `memo`, without what people have made of it.
"""

from collections.abc import Sequence
from operator import attrgetter

from msgspec.structs import replace

from occwatch.jobs.ingest.safe_reading import read_file_safely
from occwatch.ledger.copies import Copy, Listing, copy_that_counts, is_cut, source_doubt
from occwatch.ledger.titles import title_doubt
from occwatch.model.errors import OccwatchError, StoreError, UnreadableError
from occwatch.model.memo import Memo
from occwatch.store.archive import Archive
from occwatch.store.records import Document, MemoFile

READER = 3  # raise it when the reader learns something that stored memos must gain


def with_document(file: MemoFile, reading: Memo, document: Document, archive: Archive) -> MemoFile:
    if not file.documents:
        headline = file.memo if file.memo.is_headline else None
        first = replace(document, reading=reading)
        return _decided(replace(file, headline=headline, reader=READER), [first], archive)
    if known := _same_on_file(file, document):
        if not document.fetched or document.as_of <= known.as_of:
            return file
        again = (
            replace(each, current_at=document.as_of) if each is known else each for each in file.documents
        )
        return decided_again(replace(file, documents=tuple(again)), archive)
    # Two readers differ where the copies do not, so all are compared as this one reads them.
    documents = with_readings(file, archive, afresh=file.reader < READER)
    return _decided(replace(file, reader=READER), [*documents, replace(document, reading=reading)], archive)


def decided_again(file: MemoFile, archive: Archive, readings: dict[str, Memo] | None = None) -> MemoFile:
    """After a change in the listing or in people's choice, or with new `readings` by SHA-256."""
    if not file.documents:
        return file
    fresh = [
        replace(each, reading=(readings or {}).get(each.sha256, each.reading)) for each in file.documents
    ]
    return _decided(file, with_readings(replace(file, documents=tuple(fresh)), archive), archive)


def with_readings(file: MemoFile, archive: Archive, *, afresh: bool = False) -> list[Document]:
    """Formats 1 and 2 kept only the record, so their other readings come from the archive, if they can."""
    *others, in_use = file.documents
    record = file.occ_memo

    def read(document: Document, otherwise: Memo | None, *, anew: bool) -> Document:
        if document.reading and not afresh:
            return document
        try:
            reading = reading_of(record.number, document, archive) if anew else otherwise
        except (OccwatchError, StoreError):
            reading = document.reading or otherwise
        return replace(document, reading=reading)

    is_doubted = bool(title_doubt(record) or source_doubt(record))
    return [
        *(read(each, None, anew=True) for each in others),
        read(in_use, record, anew=afresh or is_doubted),
    ]


def reading_of(number: int, document: Document, archive: Archive) -> Memo:
    memos = read_file_safely(archive.get(document.sha256)).memos  # a handed-in file may hold several
    if found := [memo for memo in memos if memo.number == number]:
        return found[-1]
    raise UnreadableError(f"its document now reads as memo {', '.join(str(memo.number) for memo in memos)}")


def with_listing(memo: Memo, listed: Memo) -> Memo:
    return replace(memo, categories=memo.categories or listed.categories)


def lacks_document(file: MemoFile) -> bool:
    """A copy that someone cut short is no reason to do without OCC's own."""
    memo = file.occ_memo
    if memo.is_headline or title_doubt(memo):
        return True
    return is_cut(memo) and not any(each.fetched for each in file.documents)


def _decided(file: MemoFile, documents: Sequence[Document], archive: Archive) -> MemoFile:
    if len(documents) > 1:
        documents = [_with_form(each, archive) for each in documents]
    read = [(each, _copy(each, each.reading)) for each in documents if each.reading]
    listing = Listing(
        headline=file.listed_as or file.headline,
        title=file.listed_as,
        retitled_at=file.retitled_at,
        replaced_at=file.outdated_at,
    )
    best, record = copy_that_counts([copy for _, copy in read], listing, file.acts)
    in_use = next(document for document, copy in read if copy is best)
    others = sorted(
        (each for each in documents if each is not in_use), key=attrgetter("received_at", "sha256")
    )
    if record == best.reading:
        in_use = replace(in_use, reading=None)
    return replace(file, memo=with_listing(record, file.memo), documents=(*others, in_use))


def _copy(document: Document, reading: Memo) -> Copy:
    return Copy(
        sha256=document.sha256,
        origin=document.origin,
        is_pdf=document.is_pdf is not False,
        as_of=document.as_of,
        reading=reading,
    )


def _with_form(document: Document, archive: Archive) -> Document:
    from occwatch.reading.pdf import is_pdf  # an idle poll reads nothing

    if document.origin != "person" or document.is_pdf is not None:
        return document
    try:
        return replace(document, is_pdf=is_pdf(archive.get(document.sha256)))
    except StoreError:
        return document


def _same_on_file(file: MemoFile, document: Document) -> Document | None:
    """The same bytes are worth a second entry only when they come from OCC, and did not before."""
    same = (each for each in file.documents if each.sha256 == document.sha256)
    return next((each for each in same if each.fetched or not document.fetched), None)
