"""The text of a PDF."""

from occwatch.model.errors import UnreadableError
from occwatch.reading.margins import without_margins

MAX_PAGES = 200

_FEW_WORDS = 12  # as in a scanner's stamp
_MARGIN = 1024  # readers accept this much before the opening mark and after the closing one


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:_MARGIN]


def pdf_pages(data: bytes) -> list[str]:
    from occwatch.reading.pdfium import page_texts  # an idle poll reads no PDF

    # PDFium would rebuild what it can of a cut file, and the missing pages would go unnoticed.
    end = data.rfind(b"%%EOF")
    if end < 0 or len(data[end:].rstrip(b"\0 \r\n")) > _MARGIN:
        raise UnreadableError("the PDF is cut short")
    pages = page_texts(data, MAX_PAGES)
    if not any(without_margins(page).strip() for page in pages):
        raise UnreadableError("the PDF is image-only or blank: it has no text to read")
    return pages


def pages_without_text(data: bytes, pages: list[str]) -> list[int]:
    """Their numbers. A scan may bear a few printed words, and a browser may add an empty page."""
    from occwatch.reading.pdfium import pictured

    sparse = [place for place, page in enumerate(pages) if len(without_margins(page).split()) <= _FEW_WORDS]
    scans = pictured(data, sparse) if sparse else set()
    return [place + 1 for place in sparse if place in scans or not pages[place].strip()]
