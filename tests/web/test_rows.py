import io
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from occwatch.jobs.desks import rows
from tests.support.memos import export_csv, reverse_split, reverse_split_title
from tests.web.visitor import Visitor, text_of, upload

BOOK = "account,symbol,qty\nA,.QLN260918C20,-3\nB,.ALD260918P5,2\nB,.BRM260918P5,7\n"


def load(clerk, book=BOOK):
    return clerk.load_book(book)


def sheet(data):
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()


@pytest.fixture(autouse=True)
def morning(office, clerk):
    office.take(reverse_split(70001, "QLN"))
    office.take(reverse_split(70002, "ALD"))
    office.take(export_csv((70003, date(2026, 3, 9), date(2026, 3, 11), reverse_split_title("BRM"))))
    load(clerk)


def followed(clerk, page, text):
    return clerk.open(clerk.soup(page).find("a", string=text)["href"])


@pytest.mark.parametrize(
    ("page", "held", "symbols"),
    [
        (
            "/rows?date=2026-03-11",
            "5 contracts in 2 accounts",
            ["QLN1  260918C00020000", "ALD1  260918P00005000"],
        ),
        ("/memos/70001", "You hold 3 QLN contracts", ["QLN1  260918C00020000"]),
    ],
)
def test_a_day_and_a_memo_show_holdings_and_offer_both_files(clerk, page, held, symbols):
    assert held in text_of(clerk.open(page))
    lines = followed(clerk, page, "Download CSV").text.splitlines()
    assert [line.split(",")[3] for line in lines] == ["new_symbol", *symbols]
    assert [row[3] for row in sheet(followed(clerk, page, "Download the workbook").data)[1:]] == symbols


def test_the_day_names_a_held_memo_without_terms(clerk):
    assert "OCC 70003 (BRM) takes effect, but its terms are missing" in text_of(
        clerk.open("/rows?date=2026-03-11")
    )
    assert "Download CSV" not in text_of(clerk.open("/memos/70003"))


def test_rows_too_many_for_one_file_come_in_parts(clerk, monkeypatch):
    monkeypatch.setattr(rows, "ROWS_IN_A_PART", 1)
    page = clerk.open("/rows.csv?date=2026-03-11").location
    links = [link["href"] for link in clerk.soup(page).find_all("a", string="Download CSV")]
    assert [clerk.open(link).text.splitlines()[1][0] for link in links] == ["A", "B"]
    assert clerk.open("/rows.csv?date=2026-03-11&part=3").status_code == 404


def test_the_digest_attaches_the_days_rows_and_names_what_they_lack(office):
    office.clock.advance(days=1)
    office.run("digest")
    (mail,) = [each for each in office.mails() if "digest" in each["Subject"]]
    files = {part.get_filename(): part.get_content() for part in mail.iter_attachments()}
    assert (
        len(files["restated-2026-03-11.csv"].splitlines())
        == len(sheet(files["restated-2026-03-11.xlsx"]))
        == 3
    )
    text = mail.get_body(("plain",)).get_content()
    assert "The rows lack the terms of 1 unread memo on the to-do list" in text
    assert text.count("OCC 70003") == text.count("The day's memos touch your book") == 1


def test_loading_a_book_reconciles_it_and_a_person_can_settle_what_it_finds(office, token):
    office.clock.advance(days=1)
    clerk = Visitor(office)
    clerk.sign_in(token)
    said = text_of(load(clerk, BOOK.replace("QLN", "QLN1")))
    assert ("2 differences" in said, "Trades" in said) == (True, True)
    assert "B,ALD1  260918P00005000,2,0" in clerk.open("/differences.csv").text
    assert "Check the adjustment" in text_of(clerk.open("/"))
    clerk.submit("/memos/70002", "/memos/70002/settle", note="A new series.")
    assert "Check the adjustment" not in text_of(clerk.open("/"))
    assert "A new series." in text_of(clerk.open("/memos/70002"))


def test_the_lookup_page_says_what_a_series_has_become(clerk):
    assert "Symbol QLN1 260918C00020000" in text_of(clerk.open("/lookup?q=.QLN260918C20&as_of=2026-03-11"))


def test_two_books_with_no_memo_between_them_have_a_file_of_no_differences(office, program):
    office.set_desks(quiet="")
    for status in (303, 200):
        office.clock.advance(days=1)
        program.open("/positions", "POST", data={"file": upload("symbol,qty\nZINC271217C5,1\n", "book.csv")})
        response = program.open("/differences.csv")
        assert response.status_code == status
    assert len(response.text.splitlines()) == 1
