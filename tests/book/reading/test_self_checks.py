"""A file checks itself: its cells must agree, nothing counts twice, and nothing turns into a blank."""

import gzip
import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter

from occwatch.book.reading import archives, text_file, walk
from occwatch.model.errors import OccwatchError
from tests.support.book_files import read_book, workbook

OSI = "QLN   260417C00020000"
GOOD = "Symbol,Qty\nQLN260417C20,2\n"


def second_row(header, good, row):
    read = read_book(f"{header}\n{good}\n{row}")
    return read.problems[0].removeprefix("line 3: ") if read.problems else read.held[1]


@pytest.mark.parametrize(
    "other",
    ["QLN 17APR26 25 C", "QLN 17APR26 20 P", "ORV 17APR26 20 C", "QLN1 17APR26 20 C", "CALL ORV $20 5/15/26"],
)
def test_two_cells_that_spell_different_series_are_both_named(other):
    found = second_row("Symbol,Description,Qty", f"{OSI},,1", f"{OSI},{other},1")
    assert found == f"the Symbol '{OSI}' and the Description '{other}' disagree"


@pytest.mark.parametrize(
    ("symbol", "other", "root"),
    [
        (OSI, "CALL QUILL $20 EXP 04/17/26", "QLN"),
        ("QLN1  260417C00020000", "QLN 17APR26 20 C", "QLN1"),
        ("SPXW  260417C00020000", "SPX 17APR26 20 C", "SPXW"),
        ("QLN1", "CALL QUILLON ROBOTICS INC $20 EXP 04/17/26", "QLN1"),
        ("QLN1  260417C00020000", "CALL QUILLON INC $20 EXP 04/17/26 (ADJ)", "QLN1"),
        (OSI, "CALL US ROBOT $20 EXP 04/17/26", "QLN"),
        ("QLN.B", "CALL QUILLON ROBOTICS $20 EXP 04/17/26", "QLNB"),
        ("QLN", "CALL QUILL $20 EXP 04/17/26", "QLN"),
    ],
)
def test_a_description_may_name_the_stock_or_the_issuer(symbol, other, root):
    assert read_book(f"Symbol,Description,Qty\n{symbol},{other},1").held == [f"{root} 260417C20 1"]


@pytest.mark.parametrize(
    ("terms", "outcome"),
    [
        ("QLN1,4/17/26,C,20", "and the Root 'QLN1' disagree"),
        ("QLN,4/24/26,C,20", "and the Expiry '4/24/26' disagree"),
        ("QLN,4/17/26,P,20", "and the Right 'P' disagree"),
        ("QLN,4/17/26,C,200", "and the Strike '200' disagree"),
        ("QLN,202604,,20000", "QLN 260417C20 1"),
    ],
)
def test_the_columns_of_terms_must_agree_with_a_symbol(terms, outcome):
    assert second_row("OSI,Root,Expiry,Right,Strike,Qty", f"{OSI},,,,,1", f"{OSI},{terms},1").endswith(
        outcome
    )


@pytest.mark.parametrize(
    ("row", "outcome"),
    [
        ("QLN260417C20,90,2.5,2250,", "the Value '2250' disagrees with the Qty '90' at the Mark '2.5'"),
        ("QLN260417C20,9,2.5,(2250),", "the Value '(2250)' disagrees with the Qty '9'"),
        ("QLN260417C20,-9,2.5,2250,", "the Value '2250' disagrees with the Qty '-9' (short)"),
        ("QLN1260417C20,9,2.5,4500,150", "the Value '4500' disagrees with the Qty '9' at the Mark '2.5'"),
        ('QLN260417C20,-9,$2.50,"-$2,250.00",', "QLN 260417C20 -9"),
        ("QLN1260417C20,9,2.5,3375,150", "QLN1 260417C20 9"),
        ("QLN1260417C20,9,2.5,3375,", "QLN1 260417C20 9"),
        ("QLN260417C20,500,0.01,250,", "QLN 260417C20 500"),
        ("QLN260417C20,900,2.5,2250,", "the Value '2250' disagrees with the Qty '900' at the Mark '2.5'"),
        ("QLN260417C20,9,--,NaN,", "QLN 260417C20 9"),
    ],
)
def test_a_price_and_a_value_must_agree_with_the_quantity(row, outcome):
    assert second_row("Symbol,Qty,Mark,Value,Mult", "QLN260417P20,-1,1,-100,", row) == outcome


@pytest.mark.parametrize(("price", "errors"), [("Last", 1), ("Mark", 2)])
def test_a_value_may_stray_from_the_last_trade_and_not_from_the_mark(price, errors):
    read = read_book(f"Symbol,Qty,{price},Value\n{OSI},1,1,100\n{OSI},9,2.1,2250\n{OSI},18,2.5,2250")
    assert len(read.problems) == errors


@pytest.mark.parametrize("cells", ["Short,-6", ",6 Short"])
def test_a_short_that_is_told_in_a_word_may_have_an_unsigned_value(cells):
    read = read_book(f"Symbol,Position,Qty,Mark,Market Value\n{OSI},{cells},1.5,900")
    assert read.held == ["QLN 260417C20 -6"]


def test_prices_may_be_those_of_whole_contracts():
    assert read_book(f"Symbol,Qty,Price,Market Value\n{OSI},9,250,2250").held == ["QLN 260417C20 9"]


def test_options_that_are_counted_in_shares_are_not_taken_for_contracts():
    with pytest.raises(OccwatchError, match="only 1 unreadable row"):
        read_book(f"Ticker,Shares,Price,Market Value\n{OSI},900,2.5,2250")


def test_values_may_be_unsigned_beside_a_side_but_a_quantity_may_not_contradict_it():
    read = read_book(f"Symbol,Side,Qty,Mark,Market Value\n{OSI},Short,9,2.5,2250\n{OSI},Long,-1,,")
    assert read.held == ["QLN 260417C20 -9"]
    assert read.problems == ["line 3: the side 'Long' and the quantity -1 disagree"]


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("Symbol,Name,Qty\nQLN260417C7500,QLN 260417 7.50C,1", None),
        ("Symbol,Strike,Qty\nQLN260417C7500,7.5,1", None),
        ("Symbol,Qty\nUS.QLN260417C7500,1\nUS.ORV260417C150000,1", None),
        ("Symbol,Qty\nUS.QLN260417C7500,1", "strike_decimals = 3"),
    ],
)
def test_a_symbol_is_in_thousandths_when_something_shows_it(text, layout):
    assert read_book(text, layout).held[0] == "QLN 260417C7.5 1"


@pytest.mark.parametrize("symbol", ["QLN260417C20000", "US.QLN260417C7500"])
def test_a_symbol_that_may_be_in_thousandths_is_refused_with_no_guess_at_its_decimals(symbol):
    with pytest.raises(OccwatchError, match=r"look scaled, such as \d+: \D+$"):
        read_book(f"Symbol,Qty\n{symbol},1")


@pytest.mark.parametrize(
    "first",
    [
        "Symbol,Qty,Gain\nQLN260417P20,-3,1\nQLN260417C20,2,1",
        "Symbol,Qty,Gain\nQLN260417C20,2,1",
        "Account,Symbol,Qty\nA,QLN260417C20,1\nB,QLN260417C20,1\nB,QLN260417P20,-3",
        "Symbol,Qty\nQLN260417P20,-3\nQLN260417C20,2",
    ],
)
def test_holdings_that_two_sections_list_are_counted_once(first):
    read = read_book(f"Positions and Gains\n{first}\n\nOpen Positions\n{GOOD}QLN260417P20,-3")
    assert sum(abs(position.held) for position in read.positions) == 5
    assert "read from 'Positions and Gains' at line 2; 'Open Positions' at line" in read.book.assumption


def test_tables_of_longs_and_of_shorts_may_repeat_one_of_both():
    both = "Symbol,Qty,Gain\nQLN260417C20,2,1\nQLN260417P20,-3,1"
    read = read_book(f"{both}\n\nLong Positions\n{GOOD}\nShort Positions\nSymbol,Qty\nQLN260417P20,3")
    assert read.counts == {"position": 2, "repeat": 2}


@pytest.mark.parametrize("header", ["Ticker,Position", "Symbol,Qty"])
@pytest.mark.parametrize("last", [1, 2])
def test_long_tables_are_compared_whole_and_in_any_order(monkeypatch, header, last):
    monkeypatch.setattr(walk, "SAMPLE_ROWS", 3)
    monkeypatch.setattr(text_file, "SAMPLE_BYTES", 32)
    rows = [f"QLN260417C{strike},1\n" for strike in range(2, 19)]
    text = "".join(["Symbol,Qty\nQLN260417C1,1\n", *rows, f"{header}\n", *rows[::-1], f"QLN260417C1,{last}"])
    if last == 1:
        assert read_book(text).counts == {"position": 18, "repeat": 18}
    elif header == "Symbol,Qty":  # the next page
        assert read_book(text).counts == {"position": 36}
    else:
        with pytest.raises(OccwatchError, match="both list QLN 2026-04-17 1C"):
            read_book(text)


def test_sections_that_overlap_and_differ_are_refused():
    with pytest.raises(OccwatchError, match="'Settled positions' at line 5 both list QLN 2026-04-17 20C"):
        read_book(f"{GOOD}\nSettled positions\nTicker,Qty\nQLN260417C20,3")


def test_two_named_accounts_may_hold_the_same():
    read = read_book(f"Joint\n{GOOD}\nRoth IRA\n{GOOD}")
    assert (len(read.held), "was read as well" in read.book.assumption) == (2, True)


def test_an_excerpt_under_its_own_title_is_counted_once_or_pointed_out():
    named = "Account,Symbol,Qty\nA1,QLN260417C20,2\n"
    read = read_book(f"{named}A1,QLN260515C20,3\n\nExpiring this week\n{named}")
    assert read.counts == {"position": 2, "repeat": 1}
    read = read_book(f"{GOOD}QLN260515C20,3\n\nExpiring this week\n{GOOD}")
    assert "'Expiring this week' at line 6 holds part of what" in read.book.assumption


def test_a_table_of_results_under_the_same_header_is_no_other_account():
    assert read_book(f"{GOOD}\nMark-to-Market\n{GOOD}").counts == {"position": 1, "repeat": 1}


@pytest.mark.parametrize("name", [f"{OSI} Total", f"Subtotal {OSI}", "QLN 17APR26 20 C Total"])
def test_a_subtotal_that_names_its_series_is_no_position(name):
    assert read_book(f"{GOOD}{name},2").counts == {"position": 1, "total": 1}


def test_sheets_that_hold_the_same_are_read_once():
    sheet = [["Symbol", "Qty"], [OSI, 2]]
    read = read_book(workbook(Book=sheet, Copy=sheet))
    assert (read.held, "so 'Book' was read" in read.book.assumption) == (["QLN 260417C20 2"], True)


@pytest.mark.parametrize("summary", ["QLN260417C20,QLN Custom", "QLN260417C/P20,QLN Straddle", ",QLN Collar"])
def test_a_strategys_summary_is_no_position(summary):
    legs = "QLN260417C20000,QLN 260417 20.00C,2\nQLN260417P20000,QLN 260417 20.00P,2"
    read = read_book(f"Symbol,Name,Qty\n{summary},2\n{legs}")
    assert (read.held, read.counts["total"]) == (["QLN 260417C20 2", "QLN 260417P20 2"], 1)


def test_a_spread_with_no_legs_is_reported():
    read = read_book("Symbol,Name,Qty\nQLN260417C20/25,QLN Vertical,9\nQLN260417P20,QLN 260417 20.00P,-6")
    assert read.counts == {"position": 1, "unread": 1}


def test_a_bond_is_no_call_even_if_its_ticker_is_c():
    read = read_book(f"Symbol,Description,Qty\nC,C 4.45 09/29/27,5000\n{OSI},,1")
    assert (read.held, read.problems) == (["QLN 260417C20 1"], [])


def test_a_space_may_follow_a_closing_quotation_mark():
    assert read_book(f'"Symbol " ,"Qty" \n"{OSI}" ,"2" \n').held == ["QLN 260417C20 2"]


def test_a_leg_that_cannot_be_read_is_not_taken_for_a_summary():
    read = read_book(f"Symbol,Strategy,Qty\nQLN 31APR26 25 C,Vertical,-2\n{OSI},,2")
    assert read.counts == {"position": 1, "unread": 1}


@pytest.mark.parametrize(("last", "errors"), [("Confidential", 0), ("A-2", 1)])
def test_a_lone_cell_is_an_error_only_if_it_may_be_the_start_of_a_row(last, errors):
    assert len(read_book(f"Account,Symbol,Qty\nA-17,{OSI},2\n{last}").problems) == errors


def test_a_leg_that_names_its_strategy_is_a_position():
    read = read_book(f"Symbol,Strategy,Qty\n{OSI},Covered Call,-2\n{OSI},Covered Call,-2\nQLN260417C25,,2")
    assert read.counts == {"position": 3}


@pytest.mark.parametrize(
    "text",
    [
        f"Symbol,Type,Qty\n{OSI},Assignment,2\n{OSI},Exercise,1\nQLN,Buy,200",
        f"Symbol,Qty,Exercised,Assigned\n{OSI},2,2,0",
        f"Exercise and Assignment Report\nSymbol,Qty\n{OSI},2",
    ],
)
def test_exercises_and_assignments_are_no_book(text):
    with pytest.raises(OccwatchError, match=r"(?i)exercises? and assignment"):
        read_book(text)


@pytest.mark.parametrize(("result", "shown"), [("#N/A", "#N/A"), ("#DIV/0!", "#DIV/0!"), ("", "#NO RESULT!")])
def test_a_formula_that_failed_makes_its_row_unreadable(result, shown):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.add_worksheet("Notes")
        sheet = book.add_worksheet("Book")
        for index, row in enumerate([["Symbol", "Long", "Short"], [OSI, 1], [OSI, 10]]):
            sheet.write_row(index, 0, row)
        sheet.write_formula(1, 2, "=1-1", None, 0)
        sheet.write_formula(2, 2, "=NA()", None, result)
    read = read_book(file.getvalue())
    assert (read.held, read.problems) == (
        ["QLN 260417C20 1"],
        [f"Book, line 3: the Short '{shown}' is an error"],
    )


def test_codes_for_sides_need_a_column():
    sides = 'sides = { long = ["1"], short = ["2"] }'
    assert read_book(f"Symbol,Type,Qty\n{OSI},2,5", sides).held == ["QLN 260417C20 -5"]
    with pytest.raises(OccwatchError, match="codes for sides, and no column"):
        read_book(f"Symbol,Code,Qty\n{OSI},2,5", sides)


def test_a_date_on_a_sheet_of_notes_is_not_the_books():
    data = workbook(Notes=[["Rates as of 1/2/2026"]], Book=[["Symbol", "Qty"], [OSI, 2]])
    assert read_book(data).book.as_of is None


@pytest.mark.parametrize(
    ("row", "errors"),
    [
        ("ALDER BANK CD 4.10% 11/02/2026 CALL 05/02/26,5000", 0),
        ("US TREASURY BILL 06/18/2026,5000", 0),
        ("Prices are delayed by a quarter of an hour, and are not advice, so take care", 0),
        ('\nEQUITY,"$1,200.10"', 0),
        ("T 4.25 11/15/34,5000", 0),
        ("C 6 1/8 03/08/34 Corp,5000", 0),
        ("Margin call due 03/16/2026: $500,", 0),
        ("Options carry risk. Please call 800-555-0100 to ask.", 0),
        ("QLN 04/17/26 20,1", 1),
        ("CALL QUILLON INC $20 EXP 04/17/26,", 1),
        ("Z-1001,", 0),
        ("QLN APR26 20,1", 1),
        ("CALL QUILLON ROBOTICS,1", 1),
        ("ZQ7K9,1", 1),
    ],
)
def test_only_a_row_that_may_be_an_option_is_an_error(row, errors):
    assert len(read_book(GOOD + row).problems) == errors


def zipped(files):
    with ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(GOOD.encode()),
        zipped({"out/book.csv": GOOD, "__MACOSX/._book.csv": "x"}),
        zipped({"book.xlsx": workbook(Book=[["Symbol", "Qty"], [OSI, 2]])}),
    ],
    ids=["gzip", "zip", "zipped workbook"],
)
def test_a_book_may_come_packed(data):
    assert read_book(data).held == ["QLN 260417C20 2"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"a.csv": GOOD, "b.csv": GOOD}), "holds 2 files"),
        (gzip.compress(GOOD.encode())[:-9], "damaged"),
        (gzip.compress(GOOD.encode() * 99), "unpacks to more than"),
        (zipped({"a.csv": GOOD * 99}), "unpacks to more than"),
    ],
    ids=["two", "cut", "large gzip", "large zip"],
)
def test_an_archive_that_is_not_one_whole_book_of_a_fair_size_is_refused(data, cause, monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_BOOK", 1000)
    with pytest.raises(OccwatchError, match=cause):
        read_book(data)


def test_a_header_that_is_repeated_is_not_studied_each_time(monkeypatch):
    made = []
    monkeypatch.setattr(
        walk, "BookSection", lambda *given, real=walk.BookSection: made.append(1) or real(*given)
    )
    with pytest.raises(OccwatchError, match="no option or futures position"):
        read_book("Symbol,Qty\n" * 500)
    assert len(made) <= 2
