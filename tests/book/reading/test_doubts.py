"""Sides, roots and strikes are read wherever the file keeps them, and never guessed."""

import pytest

from occwatch.book.reading import walk
from occwatch.model.errors import OccwatchError
from tests.support.book_files import read_book


def strikes(*rows):
    lines = (f"{row.replace(' ', ',')},4/17/2026,C,1" for row in rows)
    return "\n".join(["Root,Strike,Expiry,Right,Qty", *lines])


@pytest.mark.parametrize(
    ("name", "long", "short"), [("Type", "long", "short"), ("Qty Sign", "+", "-"), ("L/S", "L", "S")]
)
def test_a_side_is_read_from_its_column(name, long, short):
    read = read_book(f"Symbol,{name},Qty\nQLN260417C20,{long},1\nQLN260417P20,{short},2")
    assert (read.held, read.book.understood["side"]) == (["QLN 260417C20 1", "QLN 260417P20 -2"], name)


@pytest.mark.parametrize(
    ("name", "long", "short"),
    [
        ("Flag", "L", "S"),
        ("X", "+", "-"),
        ("X", "", "S"),
        ("Side Code", "1", "2"),
        ("DR/CR", "D", "C"),
        ("X", "Owned", "Written"),
        ("X", "Long Call", "Short Put"),
    ],
)
def test_an_unknown_column_that_looks_like_a_side_is_refused_by_name(name, long, short):
    with pytest.raises(OccwatchError, match=f"the column '{name}' looks like a side"):
        read_book(f"Symbol,{name},Qty\nQLN260417C20,{long},1\nQLN260417P20,{short},2")


@pytest.mark.parametrize(("cell", "quantity"), [("-", 2), ("Smith", 2), ("S", -2)])
def test_a_column_that_could_change_no_sign_is_let_be(cell, quantity):
    read = read_book(f"Symbol,Short Name,Qty\nQLN260417C20,{cell},1\nQLN260417P20,{cell},{quantity}")
    assert [position.held for position in read.positions] == [1, quantity]


@pytest.mark.parametrize(
    ("early", "late", "cause"),
    [
        ("QLN,4/17/26,C,20,1,L", "QLN,4/17/26,C,20,1,S", "looks like a side"),
        ("QLN,4/17/26,C,20,1,QLN", "QLN,4/17/26,C,20,1,QLN1", "looks like a root"),
        ("QLN,,,,100,", "QLN,4/17/26,C,20000,1,", "look scaled"),
    ],
)
def test_a_doubt_that_arises_far_down_still_refuses(early, late, cause, monkeypatch):
    monkeypatch.setattr(walk, "SAMPLE_ROWS", 3)
    with pytest.raises(OccwatchError, match=cause):
        read_book("\n".join(["Symbol,Expiry,Right,Strike,Qty,X", *[early] * 7, late]))


@pytest.mark.parametrize(
    ("name", "cell"),
    [("Trading Class", "QLN1"), ("Street Id", "QLN1  260417C00020000"), ("Description", "QLN1 17APR26 20 C")],
)
def test_the_true_root_wins_over_the_underlying(name, cell):
    read = read_book(f"Symbol,Expiry,Right,Strike,Qty,{name}\nQLN,4/17/26,C,20,1,{cell}")
    assert read.held == ["QLN1 260417C20 1"]


@pytest.mark.parametrize(
    "rows",
    [("QLN 22500",), ("QLN 000225000",), ("QLN 2250", "QLN 500", "QLN 3000"), ("QLN 6000", "ORV 1550")],
)
def test_strikes_that_look_scaled_are_refused(rows):
    with pytest.raises(OccwatchError, match="strikes under 'Strike' look scaled"):
        read_book(strikes(*rows))


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        (("QLN 00022500",), "22.5"),
        (("NDX 21000", "SPX 6000"), "21000"),
        (("QLN 5000", "QLN 5200"), "5000"),
        (("QLN 12000", "ORV 22.5"), "12000"),
    ],
)
def test_eight_digits_and_strikes_that_are_really_high_are_read(rows, first):
    assert read_book(strikes(*rows)).held[0].endswith(f"C{first} 1")


def test_a_dash_among_other_sides_is_not_taken_for_a_minus():
    read = read_book("Symbol,Side,Qty\nQLN260417C20,Long,1\nQLN260417P20,-,2")
    assert read.problems == ["line 3: the side '-' could be a minus or a blank"]


def test_a_description_does_not_overrule_the_columns_of_terms():
    read = read_book("Root,Expiry,Right,Strike,Qty,Description\nQLN,4/17/26,C,20.125,1,QLN 17APR26 20.13 C")
    assert read.held == ["QLN 260417C20.125 1"]


@pytest.mark.parametrize("rows", [("QLN 6000",), ("QLN 5000", "QLN 5500"), ("QLN 750", "ORV 500")])
def test_strikes_that_could_be_dollars_or_cents_are_read_with_a_warning(rows):
    read = read_book(strikes(*rows))
    assert f"Strikes such as {read.positions[0].strike} were read as dollars" in read.book.assumption


@pytest.mark.parametrize(
    "rows", [("QLN 5000", "ORV 3500", "ALD 50"), ("SPX 6000", "QLN 5000", "ORV 3500"), ("QLN 600", "ORV 480")]
)
def test_one_strike_that_is_plainly_in_dollars_speaks_for_the_rest(rows):
    read = read_book(strikes(*rows))
    assert (len(read.positions), read.book.assumption) == (len(rows), None)


def test_the_strikes_of_options_on_futures_are_no_sign_of_scale():
    read = read_book("Symbol,Expiry,Right,Strike,Qty\n/NQM26,4/17/26,C,21000,1\nQLN260417C20,,,,1")
    assert read.counts == {"other": 1, "position": 1}


def test_a_negative_value_beside_an_unsigned_quantity_is_refused():
    with pytest.raises(
        OccwatchError, match=r"Value '\(675\)' disagrees with the Qty '5': sign the quantities"
    ):
        read_book("Symbol,Qty,Market Value\nQLN260417C20,5,675\nQLN260417P20,5,(675)")


def test_a_type_of_s_beside_signed_quantities_is_no_side():
    read = read_book("Symbol,Qty,Type\nQLN260417C20,5,S\nQLN260417P20,-2,M")
    assert read.held == ["QLN 260417C20 5", "QLN 260417P20 -2"]


def test_a_description_stands_in_for_an_unread_symbol_only_under_the_same_root():
    read = read_book("""
        Symbol,Description,Qty
        QLN#D1726D200000,QLN 17APR26 20 C,1
        QLN1#D1726D200000,QLN 17APR26 20 C,2
        QLN#P1726D200000,PUT QUILL $20 EXP 04/17/26,3
    """)
    assert (read.held, read.book.unread) == (["QLN 260417C20 1"], 2)


def test_an_option_code_may_be_the_firms_own_number():
    read = read_book("Symbol,Option Code,Expiry,Right,Strike,Qty\nQLN,7731,4/17/26,C,20,1")
    assert read.held == ["QLN 260417C20 1"]


def test_a_report_of_several_days_is_refused():
    days = "Report Date,Account,Symbol,Qty\n20260305,A,QLN260417C20,1\n20260306,{},QLN260417C20,1"
    assert len(read_book(days.format("B")).held) == 2
    with pytest.raises(OccwatchError, match="one position for both 20260305 and 20260306"):
        read_book(days.format("A"))
