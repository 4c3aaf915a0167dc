"""Takes each page's text from PDFium, by pypdfium2's raw interface.

Its helper objects are slower, and run out of stack on a page that opens with many control characters.
"""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pypdfium2 import raw

from occwatch.model.errors import UnreadableError

_LOCK = threading.Lock()  # PDFium is not thread-safe, even for separate documents
_LOGO = 0.1  # of a page
_DAMAGED = "the PDF is damaged"


def page_texts(data: bytes, most_pages: int) -> list[str]:
    with _opened(data) as document:
        count = raw.FPDF_GetPageCount(document)
        if count < 1:
            raise UnreadableError(_DAMAGED)
        if count > most_pages:
            raise UnreadableError(f"the PDF is too long: {count} pages, and the limit is {most_pages}")
        return [_page_text(document, number) for number in range(count)]


def pictured(data: bytes, places: list[int]) -> set[int]:
    """Those of the pages that show a picture larger than a logo."""
    with _opened(data) as document:
        return {place for place in places if _has_picture(document, place)}


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    with _LOCK:
        document = raw.FPDF_LoadMemDocument64(data, len(data), None)
        if not document:
            locked = raw.FPDF_GetLastError() in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
            raise UnreadableError("the PDF is encrypted" if locked else _DAMAGED)
        try:
            yield document
        finally:
            raw.FPDF_CloseDocument(document)


def _has_picture(document: Any, number: int) -> bool:
    page = raw.FPDF_LoadPage(document, number)
    try:
        things = (raw.FPDFPage_GetObject(page, place) for place in range(raw.FPDFPage_CountObjects(page)))
        covered = sum(
            _area(each) for each in things if raw.FPDFPageObj_GetType(each) == raw.FPDF_PAGEOBJ_IMAGE
        )
        return bool(covered > _LOGO * raw.FPDF_GetPageWidthF(page) * raw.FPDF_GetPageHeightF(page))
    finally:
        raw.FPDF_ClosePage(page)


def _area(thing: Any) -> float:
    left, bottom, right, top = edges = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(thing, *edges)
    return (right.value - left.value) * (top.value - bottom.value)


def _page_text(document: Any, number: int) -> str:
    page = raw.FPDF_LoadPage(document, number)
    text_page = raw.FPDFText_LoadPage(page)  # PDFium answers a null handle with another, and closes none
    try:
        if not text_page:
            raise UnreadableError(_DAMAGED)
        length = raw.FPDFText_CountChars(text_page)
        utf16 = bytearray(2 * (length + 1))  # with room for the NUL that ends the text
        raw.FPDFText_GetText(text_page, 0, length, ctypes.c_ushort.from_buffer(utf16))
        return utf16.decode("utf-16-le", errors="ignore").rstrip("\0")
    finally:
        raw.FPDFText_ClosePage(text_page)
        raw.FPDF_ClosePage(page)
