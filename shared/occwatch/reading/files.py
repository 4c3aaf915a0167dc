"""The way in. A file's content decides its type; its name plays no part."""

from msgspec.structs import replace

from occwatch.model.errors import UnreadableError
from occwatch.model.memo import Check, Memo
from occwatch.reading.contents import Contents
from occwatch.reading.decoding import decode, require_fair_size
from occwatch.reading.listings.export import find_layout, read_export
from occwatch.reading.listings.feed import is_feed, read_feed
from occwatch.reading.listings.search_page import is_search_page, read_search_page
from occwatch.reading.margins import without_margins
from occwatch.reading.pdf import is_pdf, pages_without_text, pdf_pages
from occwatch.reading.settlements_report import is_report, read_report

_OTHER_FORMATS = {
    b"PK\x03\x04": "a ZIP archive or an Office file",
    b"\xd0\xcf\x11\xe0": "an Office file",
    b"{\\rtf": "an RTF file",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}


def read_file(data: bytes) -> Contents:
    """Reads a memo (PDF, text, Markdown or HTML), a listing (feed, page or CSV) or a report."""
    text = text_of(data)
    return replace(_contents(data, text), signed="theocc.com" in text)


def read_document(data: bytes) -> Memo:
    """Reads the document of exactly one memo."""
    text = text_of(data)
    if not is_pdf(data) and (is_feed(text) or is_search_page(text) or find_layout(text)):
        raise UnreadableError("this is a listing of memos, not a memo")
    memos = _documents(data, text).memos
    if len(memos) > 1:
        raise UnreadableError(f"the file holds {len(memos)} memos, not one")
    return memos[0]


def is_export(data: bytes) -> bool:
    return not is_pdf(data) and find_layout(decode(data)) is not None


def text_of(data: bytes) -> str:
    require_fair_size(data)
    for signature, name in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise UnreadableError(f"this is {name}, not a memo; save it as PDF, text or CSV")
    return "\f".join(page.replace("\f", " ") for page in pdf_pages(data)) if is_pdf(data) else decode(data)


def _contents(data: bytes, text: str) -> Contents:
    if is_report(text):
        return Contents((), report=read_report(text))
    if not is_pdf(data):
        if is_feed(text):
            return read_feed(data)
        if is_search_page(text):
            return read_search_page(data)
        if layout := find_layout(text):
            return replace(read_export(text, layout), is_export=True)
    return _documents(data, text)


def _documents(data: bytes, text: str) -> Contents:
    # Compiling the grammar takes longer than a whole idle poll, which reads only the feed.
    from occwatch.reading.document.record import read_memos

    pages = text.split("\f")
    memos = read_memos("\f".join(map(without_margins, pages)))
    if not is_pdf(data) or not (lost := pages_without_text(data, pages)):
        return Contents(memos)
    problem = f"{_no_text(lost)}, so any memo there was not read: hand it in with its text, or type its terms"
    return Contents(tuple(_unless_interrupted(memo, pages, lost) for memo in memos), (problem,))


def _unless_interrupted(memo: Memo, pages: list[str], lost: list[int]) -> Memo:
    """A page that is lost between a memo's number and its disclaimer may have held terms."""
    first = next((place for place, page in enumerate(pages, 1) if str(memo.number) in page), 1)
    closing = (place for place, page in enumerate(pages[first - 1 :], first) if "disclaimer" in page.lower())
    last = next(closing, len(pages))
    if not (inside := [number for number in lost if first <= number <= last]):
        return memo
    said = [check.detail for check in memo.checks if check.name == "complete" and not check.passed]
    doubt = Check("complete", False, " ".join([*said, f"In the PDF, {_no_text(inside)}."]))
    others = (check for check in memo.checks if check.name != "complete")
    return replace(memo, status="needs_review", checks=(doubt, *others))


def _no_text(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers))
    return f"page {listed} has no text" if len(numbers) == 1 else f"pages {listed} have no text"
