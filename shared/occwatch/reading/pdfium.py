"""Takes each page's text from PDFium, by pypdfium2's raw interface.

Its helper objects are slower, and run out of stack on a page that opens with many control characters.
"""

import ctypes
import threading
from typing import Any

from pypdfium2 import raw

from occwatch.model.errors import UnreadableError

_LOCK = threading.Lock()  # PDFium is not thread-safe, even for separate documents
_DAMAGED = "the PDF is damaged"


def page_texts(data: bytes, most_pages: int) -> list[str]:
    with _LOCK:
        document = raw.FPDF_LoadMemDocument64(data, len(data), None)
        if not document:
            locked = raw.FPDF_GetLastError() in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
            raise UnreadableError("the PDF is encrypted" if locked else _DAMAGED)
        try:
            count = raw.FPDF_GetPageCount(document)
            if count < 1:
                raise UnreadableError(_DAMAGED)
            if count > most_pages:
                raise UnreadableError(f"the PDF is too long: {count} pages, and the limit is {most_pages}")
            return [_page_text(document, number) for number in range(count)]
        finally:
            raw.FPDF_CloseDocument(document)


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
