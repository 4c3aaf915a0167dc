from contextlib import closing

import pypdfium2
import pytest

from occwatch.demo.pdf import LINES_PER_PAGE, as_pdf
from occwatch.model.errors import UnreadableError
from occwatch.reading.pdf import pdf_pages
from tests.reading.records import FOLDER

TWO_PAGES = as_pdf("first\n" * LINES_PER_PAGE + "second")


def test_every_example_has_the_text_that_pypdfium2s_own_objects_give():
    pdf = as_pdf("".join(path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*.txt"))))

    with closing(pypdfium2.PdfDocument(pdf)) as document:
        expected = [page.get_textpage().get_text_range() for page in document]

    assert len(expected) > 1
    assert pdf_pages(pdf) == expected


@pytest.mark.parametrize("count", [1, 2000])
def test_characters_that_do_not_print_cost_no_word_at_either_end_of_a_page(count):
    assert pdf_pages(as_pdf("\x03" * count + "Café €5" + "\x03" * count)) == ["Café €5"]


def test_a_blank_page_keeps_its_place():
    assert pdf_pages(as_pdf("\n" * LINES_PER_PAGE + "second")) == ["", "second"]


@pytest.mark.parametrize(
    "pdf",
    [
        pytest.param(TWO_PAGES.replace(b"6 0 R]", b"9 0 R]"), id="its last page is lost"),
        pytest.param(TWO_PAGES.replace(b"[4 0 R 6 0 R] /Count 2", b"[           ] /Count 0"), id="no pages"),
    ],
)
def test_a_pdf_that_lacks_a_page_is_refused_whole(pdf):
    with pytest.raises(UnreadableError, match="the PDF is damaged"):
        pdf_pages(pdf)
