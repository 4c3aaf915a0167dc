from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from occwatch.model.symbols import (
    OptionSymbol,
    class_of,
    is_adjusted,
    is_cusip,
    normal,
    parse_osi,
    symbols_in,
    ticker_of,
)


@pytest.mark.parametrize(
    ("spelling", "osi"),
    [
        ("QLN   260417C00020000", "QLN   260417C00020000"),
        ("QLN1260417C00003000", "QLN1  260417C00003000"),
        ("O:2QLN1260417P00012500", "2QLN1 260417P00012500"),
        (".QLNA2251017C145", "QLNA2 251017C00145000"),
        ("-qln260417p12.5", "QLN   260417P00012500"),
        (".QLN260417C.5", "QLN   260417C00000500"),
        (" qln.b  260417 c 00020000 ", "QLNB  260417C00020000"),
    ],
)
def test_every_spelling_gives_the_21_character_symbol(spelling, osi):
    assert str(parse_osi(spelling)) == osi


@pytest.mark.parametrize(
    "text", ["", "QLN", "QLN261341C00020000", "QLN260417X00020000", "QLN260417C0002000", "260417C20"]
)
def test_what_is_no_osi_symbol_gives_none(text):
    assert parse_osi(text) is None


@given(
    st.from_regex(r"[12]?[A-Z]{1,4}[1-9]?", fullmatch=True),
    st.dates(date(2000, 1, 1), date(2099, 12, 31)),
    st.sampled_from("CP"),
    st.integers(1, 99_999_999),
)
def test_a_symbol_survives_being_written_and_read(root, expiration, right, thousandths):
    option = OptionSymbol(root, expiration, right, Decimal(thousandths) / 1000)
    assert len(str(option)) == 21
    assert parse_osi(str(option)) == parse_osi(str(option).replace(" ", "")) == option


def test_a_share_class_has_one_spelling():
    assert {normal(text) for text in ("QLN.B", "QLN/B", "qln b", " QLNB ", "QLN-B")} == {"QLNB"}


def test_every_kind_of_root_has_its_ticker():
    assert {ticker_of(root) for root in ("QLN", "2QLN", "QLN1", "2QLN1", "qln1d")} == {"QLN"}


def test_only_option_roots_that_end_in_a_digit_are_adjusted():
    assert [root for root in ("QLN", "2QLN", "QLN1", "2QLN1", "QLN1D") if is_adjusted(root)] == [
        "QLN1",
        "2QLN1",
    ]


def test_flex_twins_share_a_class_and_so_do_futures():
    assert class_of("2QLN1") == class_of("QLN1") != class_of("QLN")
    assert class_of("QLN1D") == class_of("QLN6M") != class_of("QLN1")


@pytest.mark.parametrize("text", ["037833100", "38259P508", "G1151C101"])
def test_a_right_check_digit_passes(text):
    assert is_cusip(text)


@pytest.mark.parametrize("text", ["037833101", "073833100", "38259p508", "03783310", "0378331000", ""])
def test_a_slip_or_a_wrong_shape_fails(text):
    assert not is_cusip(text)


@pytest.mark.parametrize(
    ("typed", "symbols"),
    [
        ("brk b", "BRK.B"),
        ("HPE BRK B MSFT", "HPE BRK.B MSFT"),
        ("HPE, MKC V\r\nF; hpe\tBF/B", "HPE MKC.V F BF/B"),
        ("GM F", "GM F"),
        ("A, B, BRK.B A, T F C", "A B BRK.B T F C"),
    ],
)
def test_a_typed_list_keeps_a_share_class_with_its_ticker(typed, symbols):
    assert symbols_in(typed) == symbols.split()
