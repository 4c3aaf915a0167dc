"""Teaching a layout on the Book page, keeping it with its kind of file, and large books."""

import gzip
import http.client
from urllib.parse import urlsplit

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

from occwatch.jobs import intake
from occwatch.jobs.desks import waiting_book
from occwatch.model.desk import Holding
from occwatch.web import limits, server
from tests.support.book_files import workbook
from tests.web.visitor import filled, soup_of, text_of, upload

PLAIN = "Account,Symbol,Qty\nA-1,QLN260918C20,4\n"
HOUSE = """acct_no,cls,xd,pc,stk,pos_code,td_pos
A-1,QLN,20260417,P,000225000,2,3
A-2,ORV,20260417,C,000600000,1,10
"""
TAUGHT = {"strike_decimals": "4", "long_codes": "1", "short_codes": "2"}
RECORDS = "HDR 20260306\nPQLN   260417P00022500S00003\nPORV   260417C00060000L00010\nTRL\n"
HELD = {"QLN": Holding(3, 1), "ORV": Holding(10, 1)}


def offer(visitor, data, **fields):
    response = visitor.submit("/book", "/book", desk="default", file=upload(data, "book.csv"), **fields)
    return visitor.open(response.location) if response.location else response


def picks(page):
    fields = filled(soup_of(page).select_one("main form"))
    return [value for name, value in fields.items() if name.startswith("column_")]


def held(office):
    book = office.store.books.value("default")
    return book and book.by_root


@pytest.fixture
def taught(clerk):
    offer(clerk, HOUSE)
    clerk.teach(**TAUGHT)
    return clerk.teach("accept")


def test_a_refused_file_is_shown_with_a_guess_and_nothing_is_kept_until_it_is_accepted(
    office, clerk, tmp_path
):
    page = offer(clerk, HOUSE, as_of="2026-03-06")
    assert picks(page) == ["account", "root", "expiration", "right", "strike", "side", "quantity"]
    assert "look scaled" in text_of(page)
    assert "Accept and load" not in text_of(page)

    assert "QLN 2026-04-17 22.50 put 3 short" in text_of(clerk.teach(**TAUGHT))
    sha256 = office.store.waiting_books.value("default").sha256
    assert (held(office), [*tmp_path.rglob(sha256)]) == (None, [])

    assert "now holds 13 contracts under 2 roots" in text_of(clerk.teach("accept"))
    assert str(office.store.loads.value("default").current.day) == "2026-03-06"
    assert (held(office), office.store.waiting_pieces.all()) == (HELD, [])


def test_accept_after_a_change_shows_the_new_reading_first(office, clerk):
    offer(clerk, HOUSE)
    clerk.teach(**TAUGHT)
    text = text_of(clerk.teach("accept", strike_decimals="3"))
    assert ("it was not accepted" in text, "225.00 put" in text, held(office)) == (True, True, None)


def test_the_downloaded_layout_reads_the_file_for_a_command(office, clerk, taught, tmp_path):
    (layout := tmp_path / "layout.toml").write_bytes(clerk.open("/book/layout.toml").data)
    (book := tmp_path / "book.csv").write_text(HOUSE.replace(",10\n", ",11\n"))
    output = office.run("positions", book, "--layout", layout).output
    assert "14 contracts" in output
    assert "Layout, as given: strike_decimals = 4" in output


def test_a_later_file_of_the_kind_loads_at_once_even_with_an_added_column(office, clerk, taught):
    later = "".join(f"{line},x\n" for line in HOUSE.replace(",10\n", ",11\n").splitlines())
    assert "14 contracts under 2 roots. It was read by the layout" in text_of(offer(clerk, later))


def test_strikes_of_another_width_are_asked_about_with_the_columns_kept_and_no_scale(office, clerk, taught):
    page = offer(clerk, HOUSE.replace("000225000", "22500").replace("000600000", "60000"))
    form = filled(soup_of(page).select_one("main form"))
    assert (form["strike_decimals"], form["short_codes"], form["column_6"]) == ("", "2", "quantity")
    assert "a strike has 5 digits here, and had 9" in text_of(page)


def test_each_kind_of_file_keeps_its_own_layout_however_it_arrives(office, clerk, taught):
    assert "now holds 4 contracts" in text_of(clerk.load_book(PLAIN))
    intake.take_in(office.services, "inbox/positions/default.csv.gz", gzip.compress(HOUSE.encode()))
    assert held(office) == HELD
    assert "now holds 5 contracts" in text_of(offer(clerk, PLAIN.replace(",4", ",5")))


def test_a_layout_that_an_old_release_kept_is_tied_to_its_file_too(office, clerk, taught, tmp_path):
    book = office.store.books.value("default")
    old = replace(
        book,
        layout=book.layout.partition("\nstrike_decimals")[1] + book.layout.partition("\nstrike_decimals")[2],
    )
    office.store.commit(office.store.books.overwrite("default", old), office.store.loads.remove("default"))
    (later := tmp_path / "book.csv").write_text(HOUSE.replace("000225000", "22").replace("000600000", "60"))
    assert "does not fit the layout" in office.run("positions", later).output


def test_a_new_shape_is_asked_about_once_and_a_program_is_never_asked(office, clerk, program):
    assert "has not loaded a file of this shape" in text_of(offer(clerk, PLAIN))
    assert "book.csv has not been loaded" in text_of(clerk.open("/book"))
    clerk.teach("accept")
    assert "now holds 5 contracts" in text_of(offer(clerk, PLAIN.replace(",4", ",5")))
    other = upload("Ticker,Position\nORV260918C20,2", "other.csv")
    assert program.client.post("/book", data={"desk": "default", "file": other}).status_code == 200
    assert held(office) == {"ORV": Holding(2, 1)}


def test_a_file_that_loads_takes_the_place_of_one_that_waits(office, clerk, taught):
    offer(clerk, PLAIN)
    assert "has not been loaded" not in text_of(offer(clerk, HOUSE.replace(",10\n", ",11\n")))


def test_the_grid_shows_only_the_rows_of_its_table(clerk):
    page = offer(clerk, PLAIN + "\nTrades\nSymbol,Qty,Exec Time\nORV260918C20,4,10:15\n")
    assert ("QLN260918C20" in text_of(page), "ORV" in text_of(page)) == (True, False)


def test_fixed_width_fields_are_marked_under_a_ruler(office, clerk):
    form = filled(soup_of(offer(clerk, RECORDS)).select_one("main form"))
    assert (form["records"], form["first_symbol"], form["last_symbol"]) == ("P", "2", "22")
    clerk.teach(first_side="23", first_quantity="24", last_quantity="28")
    clerk.teach("accept")
    assert held(office) == HELD


@pytest.mark.parametrize(
    ("data", "changes"),
    [
        ("QLN260417P22.5,-3\nORV260417C60,10\n", {}),
        ("Thing~Lots\nQLN260417P22.5~-3\nORV260417C60~10\n", {"cut": "~"}),
        (
            "Symbol,Qty,Settled\nQLN260417P22.5,9,-3\nORV260417C60,9,10\n",
            {"column_1": "", "column_2": "quantity"},
        ),
        (
            workbook(
                Old=[["Symbol", "Qty"], ["QLN260417P22.5", 1]],
                New=[["Symbol", "Qty"], ["QLN260417P22.5", -3], ["ORV260417C60", 10]],
            ),
            {"sheet_1": "on"},
        ),
    ],
    ids=["no header", "tildes", "another column", "sheets"],
)
def test_other_files_can_be_taught(office, clerk, data, changes, monkeypatch):
    monkeypatch.setattr(waiting_book, "PIECE", 40 if isinstance(data, str) else 2000)
    offer(clerk, data)
    clerk.teach(**changes)
    clerk.teach()
    clerk.teach("accept")
    assert held(office) == HELD


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"column_0": "quantity"}, "wo columns are marked as Quantity"),
        ({"strike_decimals": "x"}, "whole number"),
    ],
)
def test_a_wrong_pick_comes_back_with_its_cause(clerk, changes, cause):
    offer(clerk, HOUSE)
    page = clerk.teach(**changes)
    assert cause in text_of(page)
    assert filled(soup_of(page).select_one("main form")).items() >= changes.items()


def test_a_file_that_another_has_replaced_is_not_accepted_and_one_can_be_discarded(office, clerk):
    first = offer(clerk, PLAIN)
    offer(clerk, HOUSE)
    form = filled(soup_of(first).select_one("main form"))
    assert clerk.open("/book/layout", "POST", data=form | {"action": "accept"}).status_code == 409
    clerk.teach("discard")
    assert (held(office), office.store.waiting_books.all(), office.store.waiting_pieces.all()) == (
        None,
        [],
        [],
    )


@pytest.mark.parametrize("data", [PLAIN, workbook(Book=[["Symbol", "Qty"], ["QLN", 1]])], ids=["csv", "xlsx"])
def test_a_book_among_the_memos_is_pointed_to_the_book_page(clerk, data):
    page = clerk.submit("/upload", "/upload", file=upload(data, "book"))
    assert "this is a book of positions" in text_of(page)
    assert soup_of(page).select_one("[role=alert] a")["href"] == "/book"


def test_an_upload_past_the_limit_is_read_to_its_end_and_gets_its_answer(office, token, monkeypatch):
    for module in (limits, server):
        monkeypatch.setattr(module, "LARGEST_UPLOAD", 2**20)
    with server.serving(office.services, "127.0.0.1", 0) as url:
        connection = http.client.HTTPConnection(urlsplit(url).netloc)
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "multipart/form-data; boundary=x"}
        connection.request("POST", "/book", b"x" * 2**24, headers)
        response = connection.getresponse()
        assert (response.status, b"A book may hold 200 MB" in response.read()) == (413, True)
        connection.close()


def test_the_pages_script_compresses_a_book_that_would_not_fit(office, browser, token, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UPLOAD", 100_000)
    book = PLAIN + f"{'A' * 900},QLN260918C20,4\n" * 299
    with server.serving(office.services, "127.0.0.1", 0) as url, browser.new_context(base_url=url) as context:
        page = context.new_page()
        page.goto("/book")
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url("/book")
        page.get_by_label("Positions file").set_input_files(
            {"name": "big.csv", "mimeType": "text/csv", "buffer": book.encode()}
        )
        page.get_by_role("button", name="Load positions").click()
        page.get_by_role("button", name="Accept and load").click()
        expect(page.get_by_role("main")).to_contain_text("now holds 1,200 contracts")
