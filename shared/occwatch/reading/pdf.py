"""The text of a PDF."""

from occwatch.model.errors import UnreadableError

MAX_PAGES = 200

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
    if not any(page.strip() for page in pages):
        raise UnreadableError("the PDF is image-only or blank: it has no text to read")
    return pages
