from decimal import Decimal

import pytest
from msgspec.structs import replace

from occwatch.model.adjustment import Series, StrikeChange
from occwatch.model.errors import OccwatchError
from tests.invented import day, headline, memo, shares, terms
from tests.support.books import plan_of, restate_by


def adjusting(*adjustments, events="split", effective="03-09", **fields):
    return memo(7, "03-02", events, *adjustments, effective=effective, **fields)


SPLIT = adjusting(terms("QLN", shares(100), contract_multiplier=2, strike_divisor=2))


def restate(memo, *lines, **options):
    return restate_by(plan_of(memo), *lines, **options)


def booked(memo, *lines, **options):
    rows, problems, _ = restate(memo, *lines, **options)
    assert problems == []
    return [(row["new_symbol"], row["new_quantity"]) for row in rows]


def test_affected_rows_keep_their_columns_and_gain_the_new_ones():
    rows, _, done = restate(
        SPLIT,
        "A1,QLN260417C00020000,10",
        "A2,.QLN260417P25,-4",
        "A2,.QLN260417P30,-1",
        "A3,QLN1260417C00020000,9",
    )
    assert rows[1] == {
        "account": "A2",
        "symbol": ".QLN260417P25",
        "quantity": "-4",
        "new_symbol": "QLN   260417P00012500",
        "new_quantity": "-8",
        "new_strike": "12.50",
        "new_multiplier": "100",
        "new_deliverable": "100 QLN",
        "effective_date": "2026-03-09",
        "memo": "7",
        "status": "verified",
        "note": "",
        "new_position": "-8",
        "new_expiration": "2026-04-17",
        "price_factor": "0.5",
    }
    assert str(done.exposure) == "15 contracts in 2 accounts (10 long, 5 short)"


@pytest.mark.parametrize(
    ("fields", "strike", "new"),
    [
        ({"strike_divisor": 2}, "20.25", "00010130"),
        ({"strike_divisor": 3}, "95", "00031670"),
        ({"strike_reduction": "3.415"}, "20.5", "00017090"),
        ({"strike_divisor": 1, "strike_reduction": 0}, "12.125", "00012125"),
        (
            {"strike_divisor": 3, "strikes": (StrikeChange(Decimal("95.00"), Decimal("31.65")),)},
            "95",
            "00031650",
        ),
        (
            {"strike_divisor": 3, "strikes": (StrikeChange(Decimal("95.00"), Decimal("31.65")),)},
            "90",
            "00030000",
        ),
    ],
)
def test_the_table_wins_and_other_strikes_round_half_up(fields, strike, new):
    assert booked(adjusting(terms("QLN>QLN1", **fields)), f"A,.QLN260417C{strike},1") == [
        (f"QLN1  260417C{new}", "1")
    ]


def test_a_strike_that_would_fall_to_nothing_is_reported():
    rows, problems, done = restate(adjusting(terms("QLN", strike_reduction=2)), "A,.QLN260417C1.5,1")
    assert (rows, done.book.unread) == ([], 1)
    assert problems == ["line 2: the strike '1.5' would become -0.50: ask OCC how it is adjusted"]


def test_series_that_expired_before_the_effective_date_are_left_out():
    assert booked(SPLIT, "A,.QLN260306C20,1", "A,.QLN260309C20,1") == [("QLN   260309C00010000", "2")]


def test_a_flex_consolidation_moves_only_its_listed_series():
    listed = [
        terms("1QLN>QLN", series=(Series("C", day("11-20"), Decimal(strike)),)) for strike in ("42.5", "50")
    ]
    lines = (
        "A,1QLN261120C00042500,3",
        "A,1QLN261120P00042500,3",
        "A,1QLN261120C00045000,3",
        "A,.1QLN261120C50,-1",
    )
    assert booked(adjusting(*listed, events="flex_consolidation"), *lines) == [
        ("QLN   261120C00042500", "3"),
        ("QLN   261120C00050000", "-1"),
    ]


def test_a_series_goes_through_the_stages_that_it_lives_to_see():
    staged = adjusting(
        terms("QLN>QLN1", effective="03-09", contract_multiplier=2, strike_reduction=1),
        terms("QLN1>NOVA1", effective="03-10", contract_multiplier=1, strike_reduction=1),
    )
    assert booked(staged, "A,.QLN260309C20,1", "A,.QLN260417C20,1") == [
        ("QLN1  260309C00019000", "2"),
        ("NOVA1 260417C00018000", "2"),
    ]


def test_changes_of_root_on_one_day_do_not_chain():
    assert booked(adjusting(terms("QLN>QLN1 QLN1>QLN2")), "A,.QLN260417C20,1") == [
        ("QLN1  260417C00020000", "1")
    ]


def test_futures_take_their_new_symbol_and_quantity():
    split = adjusting(terms("QLN1D>QLN2D", contract_multiplier=2, settlement_divisor=2))
    rows, _, _ = restate(split, "QLN1D,2026-04-17,-3", "QLN1D,2026-02-20,5", header="symbol,expiry,qty")
    assert [(row["new_symbol"], row["new_quantity"], row["note"]) for row in rows] == [
        ("QLN2D", "-6", "divide the settlement price by 2")
    ]


def test_rows_from_a_doubtful_memo_are_marked():
    doubtful = adjusting(terms("QLN>"), effective=None, anticipated=True, status="needs_review")
    (row,), _, _ = restate(doubtful, "A,.QLN260417C20,1", "A,.QLN260220C20,1")
    assert (row["new_symbol"], row["status"], row["note"]) == (
        "",
        "needs review; anticipated; no new symbol",
        "#7 does not give the new symbol",
    )


def test_a_side_column_makes_a_position_short_and_keeps_the_files_own_sign():
    (row,), _, done = restate(SPLIT, ".QLN260417C20,Short,3", header="symbol,side,qty")
    assert (row["new_quantity"], row["new_position"], done.exposure.long, done.exposure.short) == (
        "6",
        "-6",
        0,
        3,
    )


def test_long_and_short_columns_give_a_row_each():
    assert [quantity for _, quantity in booked(SPLIT, ".QLN260417C20,5,2", header="symbol,long,short")] == [
        "10",
        "-4",
    ]


def test_text_never_becomes_a_formula():
    rows, _, _ = restate(
        SPLIT, "=1+1,.QLN260417C20,-1", '"Lee, ""J""",-QLN260417C20,1', header="@account,symbol,quantity"
    )
    assert [list(row.values())[:3] for row in rows] == [
        ["'=1+1", ".QLN260417C20", "-1"],
        ['Lee, "J"', "'-QLN260417C20", "1"],
    ]
    assert "'@account" in rows[0]


def test_a_long_file_is_counted_by_side_and_account():
    _, _, done = restate(SPLIT, *(f"A{row % 7},.QLN260417C20,{(-1) ** row}" for row in range(301)))
    assert str(done.exposure) == "301 contracts in 7 accounts (151 long, 150 short)"


@pytest.mark.parametrize(
    ("lacking", "cause"),
    [
        (headline(7, "03-02", "split", "QLN"), "only by its headline"),
        (adjusting(status="notice"), "changes no terms"),
        (adjusting(status="needs_review"), "no terms could be read"),
        (replace(SPLIT, events=("flex_consolidation",)), "series that memo #7 consolidates"),
    ],
)
def test_a_memo_without_terms_is_refused(lacking, cause):
    with pytest.raises(OccwatchError, match=cause):
        restate(lacking)


@pytest.mark.parametrize(
    ("month", "rows"), [("202603", 1), ("Mar 2026", 1), ("Feb-26", 0), ("260417", 1), ("260220", 0)]
)
def test_a_futures_expiration_may_be_its_month(month, rows):
    booked_rows, problems, _ = restate(
        adjusting(terms("QLN1D>QLN2D")), f"QLN1D,{month},1", header="symbol,expiry,qty"
    )
    assert (len(booked_rows), problems) == (rows, [])


@pytest.mark.parametrize(
    ("header", "row", "quantity"),
    [
        ("Class,Symbol,Expiration,Right,Strike,Qty", "Option,QLN,4/17/2026,C,20,5", "10"),
        ("Class,Symbol,Expiration,Right,Strike,Qty", "QLN,OTHER,4/17/2026,C,20,5", "10"),
        ("Class,Underlying,Expiration,Right,Strike,Qty", "Option,QLN,4/17/2026,C,20,5", "10"),
        ("Symbol,Size,Long,Short", "QLN260417C00020000,100,0,5", "-10"),
        ("Symbol,Position,Quantity", "QLN260417C00020000,Short,5", "10"),
    ],
)
def test_a_column_with_two_meanings_is_told_by_its_neighbours_and_cells(header, row, quantity):
    assert booked(SPLIT, row, header=header) == [("QLN   260417C00010000", quantity)]


@pytest.mark.parametrize("name", ["Position", "Position Type", "Long/Short Indicator", "Long or Short"])
def test_a_side_under_any_usual_name_counts_as_short(name):
    *_, done = restate(SPLIT, "QLN260417C00020000,Short,5", header=f"Symbol,{name},Quantity")
    assert (done.exposure.long, done.exposure.short) == (0, 5)


def test_a_column_that_only_might_be_the_side_may_hold_anything():
    assert booked(SPLIT, "QLN260417C00020000,Margin,5", header="Symbol,Position Type,Quantity")[0][1] == "10"


def test_one_decimal_comma_in_an_american_file_never_turns_a_thousand_into_one():
    lines = ('QLN,4/17/2026,C,20,"1,000"', 'XYZ,4/17/2026,C,"42,5",5')
    rows, [problem], _ = restate(SPLIT, *lines, header="root,expiration,right,strike,qty")
    assert (rows, problem.partition(" could")[0]) == ([], "line 2: the quantity '1,000'")


def test_reading_dates_day_first_is_said_when_it_decides_a_row():
    lines = ("QLN,5/6/2026,C,20,1", "XYZ,17/4/2026,C,20,5")
    *_, done = restate(SPLIT, *lines, header="root,expiration,right,strike,qty")
    assert done.book.assumption == "Dates such as 5/6/2026 were read day first, to match 17/4/2026."
