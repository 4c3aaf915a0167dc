import pytest

from occwatch.book.reading import read_layout
from occwatch.model.errors import OccwatchError
from tests.support.book_files import read_book

HELD = ["QLN 260417C22.5 12", "QLN1 260515P7 -3"]
FIXED_WIDTH = """
records = "P"
strike_decimals = 3
sides = { long = ["1"], short = ["2"] }
[columns]
root = [2, 7]
expiration = [8, 13]
right = [14, 14]
strike = [15, 21]
side = [22, 22]
quantity = [23, 27]
"""


def test_a_fixed_width_record_is_cut_into_its_fields():
    lines = [
        "HDR 20260306",
        "PQLN   260417C0022500100012",
        "PQLN   000000 0000000100300",
        "PQLN1  260515P0007000200003",
        "PQLN1  260515P00070002001",
        "PQLN1  260515P0007000900003",
    ]
    read = read_book("\n".join(lines), FIXED_WIDTH)
    assert (read.held, read.counts["stock"], str(read.book.as_of)) == (HELD, 1, "2026-03-06")
    assert read.problems == [
        "line 5: the record is cut short, at 25 characters",
        "line 6: the side '9' is neither long nor short",
    ]


def test_fields_that_are_split_are_joined():
    text = "cls,yy,mm,dd,C/P,usd,frac,held\nQLN,26,04,17,C,00022,5000,12\nQLN1,2026,5,15,P,00007,0,-3"
    layout = """[columns]
        root = "cls"\nyear = "yy"\nmonth = "mm"\nday = "dd"\nstrike = "usd"\nstrike_fraction = "frac"
        quantity = "held"
    """
    assert read_book(text, layout).held == HELD


@pytest.mark.parametrize(("decimals", "strikes"), [(4, ("000225000", "70000")), (2, ("2250", "7.00"))])
def test_implied_decimals_take_one_line(decimals, strikes):
    text = "Root,Expiry,Right,Strike,Qty\nQLN,260417,C,{},12\nQLN1,260515,P,{},-3".format(*strikes)
    assert read_book(text, f"strike_decimals = {decimals}").held == HELD


@pytest.mark.parametrize("header", ["", "a~b~c~d~e~f\n"])
def test_columns_may_go_by_number_with_or_without_a_header(header):
    text = f"From the back office\n{header}QLN~170426~C~22.5~1200~0\nQLN1~150526~P~7~0~300"
    layout = """delimiter = "~"\nskip = 1\ndate_format = "%d%m%y"\nquantity_decimals = 2
        columns = { root = 1, expiration = 2, right = 3, strike = 4, long = 5, short = 6 }"""
    read = read_book(text, layout)
    assert (read.held, read.problems) == (HELD, [])


def test_a_doubtful_column_is_named_as_the_side_or_ignored():
    text = "Symbol,Flag,Qty\nQLN260417C20,S,2"
    assert read_book(text, 'columns.side = "flag"').held == ["QLN 260417C20 -2"]
    assert read_book(text, 'ignore = ["Flag"]').held == ["QLN 260417C20 2"]


def test_a_file_that_lacks_a_layouts_column_is_refused():
    with pytest.raises(OccwatchError, match=r"no column 'held', which the layout names \(found: 'Symbol'"):
        read_book("Symbol,Qty\nQLN260417C20,2", 'columns.quantity = "held"')


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("strike_decimals 3", "not TOML"),
        ("decimals = 3", "unknown field `decimals`"),
        ("strike_decimals = -1", "strike_decimals"),
        ('columns.qty = "a"', "no field named 'qty'"),
        ("columns = { root = [5, 2], quantity = [6, 9] }", "root ends before it starts"),
        ("columns = { root = [1, 5], quantity = 2 }", "every field needs its first and last"),
        ("columns = { root = 1 }", "and a quantity"),
        ("columns = { root = 0, quantity = 1 }", "counted from 1"),
        ('columns.year = "y"', "year needs day and month"),
        ('sides = { long = ["a"], short = ["A"] }', "both long and short"),
    ],
)
def test_a_wrong_layout_names_its_fault(toml, cause):
    with pytest.raises(OccwatchError, match=cause):
        read_layout(toml.encode())


def test_a_printed_reports_header_is_no_unreadable_row():
    page = "SYMBOL        QUANTITY\nQLN260417C20        3-\n"
    read = read_book(page * 2, "[columns]\nsymbol = [1, 13]\nquantity = [14, 22]")
    assert (read.held, read.problems) == (["QLN 260417C20 -3"] * 2, [])


def kept(text, layout):
    return read_book(text, layout).book.layout_to_keep.toml


def scaled(strike, header="Root,Expiry,Right,Strike,Qty,Desk", rest=""):
    return f"{header}\nQLN,260417,C,{strike},1,x{rest}"


@pytest.mark.parametrize(
    ("first", "later", "cause"),
    [
        ("000600000", scaled("00060000"), "strike has 8 digits here, and had 9"),
        ("000600000", scaled("60"), "strike has 2 digits here, and had 9"),
        ("600000", scaled("60000"), "strike has 5 digits here, and had 6"),
        ("60.00", scaled("60"), "had a decimal point"),
        ("600000", scaled("600000", "Root,Expiry,Right,Strike,Qty,Firm"), "no column 'Desk'"),
    ],
)
def test_a_kept_layout_refuses_a_file_of_another_kind(first, later, cause):
    with pytest.raises(OccwatchError, match=f"does not fit the layout: .*{cause}"):
        read_book(later, kept(scaled(first), "strike_decimals = 4"))


@pytest.mark.parametrize(
    "columns", ["", "[columns]\nroot = 1\nexpiration = 2\nright = 3\nstrike = 4\nquantity = 5"]
)
def test_a_kept_layout_takes_an_added_column(columns):
    layout = kept(scaled("000600000"), f"strike_decimals = 4\n{columns}")
    later = "Root,Expiry,Right,Strike,Lot Size,Qty,Desk\nQLN,260417,C,000225000,100,3,x"
    assert read_book(later, layout).held == ["QLN 260417C22.5 3"]


def test_a_kept_layout_notices_that_a_records_last_number_has_grown():
    layout = kept("PQLN   260417C0022500100012", FIXED_WIDTH)
    assert read_book("PQLN   260417C0022500100012 USD", layout).held == HELD[:1]
    with pytest.raises(OccwatchError, match="the last number on line 1 has grown"):
        read_book("PQLN   260417C002250010000012", layout)


@pytest.mark.parametrize(("zeros", "fits"), [("00", False), ("000", True), ("0000", False)])
def test_a_kept_layout_notices_another_scale_among_strikes_of_several_widths(zeros, fits):
    def book(tenths, zeros):
        return "Root,Expiry,Right,Strike,Qty\n" + "".join(f"QLN,260417,C,{it}{zeros},1\n" for it in tenths)

    layout, later = kept(book((75, 225, 600, 1500), "000"), "strike_decimals = 4"), (5, 225, 600, 1500, 12000)
    if fits:
        assert len(read_book(book(later, zeros), layout).held) == 5
    else:
        with pytest.raises(OccwatchError, match="does not fit the layout: a strike has"):
            read_book(book(later, zeros), layout)
