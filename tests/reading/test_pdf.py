import io
from contextlib import closing

import pypdfium2
import pytest

from occwatch.demo.pdf import LINES_PER_PAGE, as_pdf
from occwatch.model.errors import UnreadableError
from occwatch.reading.files import read_document, read_file
from occwatch.reading.pdf import pdf_pages
from tests.reading.records import FOLDER, read
from tests.support.memos import reverse_split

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


MEMO = reverse_split(91001, "ALDR")
LINES = MEMO.splitlines()
HALVES = ["\n".join(LINES[: len(LINES) // 2]), "\n".join(LINES[len(LINES) // 2 :])]


def paged(*pages, scans=()):
    """`scans` are the places of pages that a picture covers."""
    filled = (page + "\n" * (LINES_PER_PAGE - page.count("\n")) for page in pages)
    with closing(pypdfium2.PdfDocument(as_pdf("".join(filled)))) as document:
        for place in scans:
            page, picture = document[place], pypdfium2.PdfImage.new(document)
            picture.set_bitmap(pypdfium2.PdfBitmap.new_native(4, 4, pypdfium2.raw.FPDFBitmap_BGR))
            picture.set_matrix(pypdfium2.PdfMatrix().scale(600, 700))
            page.insert_obj(picture)
            page.gen_content()
        document.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("stamp", ["", "Scanned in the mail room"])
def test_a_scanned_second_memo_is_reported_and_the_first_stands(stamp):
    contents = read_file(paged(MEMO, stamp, stamp, scans=[1, 2]))

    assert [(memo.number, memo.status) for memo in contents.memos] == [(91001, "verified")]
    assert [problem.partition(", so")[0] for problem in contents.problems] == ["pages 2, 3 have no text"]


def test_a_memo_that_has_a_page_without_text_needs_review():
    memo = read_document(paged(HALVES[0], "", HALVES[1]))

    assert [(check.name, check.detail) for check in memo.doubts] == [
        ("complete", "In the PDF, page 2 has no text.")
    ]


@pytest.mark.parametrize(
    "layout",
    [
        "{page}\n3/9/26, 4:05 PM Memo #91001 - 1 for 5\nfile:///C:/Users/ana/memo.html {n}/3",
        "09.03.26, 16:05 Memos\n{page}\nhttps://example.com/memos?number=91001 {n}/3",
        "Memos https://example.com/memo\n{page}\n{n} of 3 2026-03-09, 4:05 p.m.",
        "Memos 3/9/26, 4:05 PM\n{page}\nabout:blank Page {n} of 3",
    ],
)
def test_a_browsers_header_and_footer_change_nothing(layout):
    contents = read_file(paged(*(layout.format(page=page, n=n) for n, page in enumerate([*HALVES, ""], 1))))

    assert (contents.memos, contents.problems) == ((read(MEMO),), ())


def test_a_memos_own_line_at_the_edge_of_a_page_is_kept():
    deadline = "3/20/26 5:00 PM is the deadline."

    assert read_document(paged(MEMO + deadline)).remarks[-1].text.endswith(deadline)
