from itertools import permutations

import pytest

from occwatch.book.reading.series_in_row import spelling
from occwatch.ledger.lookup import look_up
from occwatch.ledger.spellings import read_series
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import parse_osi
from tests.invented import MemoryCatalog, day, memo, shares, terms

PUT = parse_osi("QLN260417P00022500")
SPELLINGS = [
    *("QLN 04/17/2026 22.50 P", "QLN Apr 17 '26 $22.50 Put", "QLN Apr17'26 22.5 PUT", "QLNP172602250.U"),
    *("qln  april 17, 2026 22.5p", "QLN 20260417 P 22.5", "QLN 17-Apr-26 22.500 Put", "-QLN260417P22.5"),
    *("PUT QLN $22.50 EXP 04/17/26", "QLN US 04/17/26 P22.5 Equity", "QLN 100 (Weeklys) 17 APR 26 22.5 PUT"),
    *("QLN_041726P22.5", "QLN17Apr26P22.50", "US.QLN260417P22.5", "QLN-17APR26-22.5-P", "QLN 260417P22.5"),
    *("QLN APR2026 22.5 P [QLN   260417P00022500 100]", "PUT QLN 260417P00022500", "QLN--260417P00022500"),
    "PUT (QLN) QUILLON 500 CL C APR 17 26 $22.5 (100 SHS)",
    *("QLN Apr17'26 22.5 PUT @AMEX", "QLN 260417 22.50P"),
    *map(" ".join, permutations(["QLN", "4/17/26", "P", "22.50"])),
]
CATALOG = MemoryCatalog(memo(1, "03-02", "split", terms("QLN>QLN1", shares(150)), effective="03-09"))


@pytest.mark.parametrize("text", SPELLINGS)
def test_each_spelling_gives_the_same_series_in_a_lookup_and_in_a_book(text):
    assert read_series(text) == read_series(text.lower()) == PUT
    assert spelling()(text) == (PUT.root, PUT.expiration, PUT.right, PUT.strike)
    assert [contract.root for contract in look_up(text, day("03-10"), CATALOG).contracts] == ["QLN1"]


@pytest.mark.parametrize(
    ("text", "osi"),
    [
        ("QLN1 US 04/17/26 C5 Equity", "QLN1  260417C00005000"),
        ("QLN B 17APR26 1,020.5 C", "QLNB  260417C01020500"),
        ("MAR 4/17/26 $20 CALL", "MAR   260417C00020000"),
        ("QLN1 Apr 17 '26 100 CALL", "QLN1  260417C00100000"),
        ("C 17APR26 20 C", "C     260417C00020000"),
        ("QLN C 20 4/17/26", "QLN   260417C00020000"),
        ("QLN1L182600250.U", "QLN1  261218C00002500"),
        ("QLN1_041026P5", "QLN1  260410P00005000"),
        ("QLN117Apr26C5.00", "QLN1  260417C00005000"),
        ("QLN 17 APR 26 25 P", "QLN   260417P00025000"),
        ("PUT EXP $20 EXP 04/17/26", "EXP   260417P00020000"),
        ("NDX260417C21000", "NDX   260417C21000000"),
        ("QLNd172612000.U", "QLN   260417C01200000"),
    ],
)
def test_roots_and_strikes_survive_the_spelling(text, osi):
    assert str(read_series(text)) == osi


@pytest.mark.parametrize(
    "text",
    ["QLN 31APR26 20 C", "QLN APR 26 20 C", "QLN 17APR26 0 C", "QLN 150 17 APR 26 20 CALL", "QLN US Equity"],
)
def test_what_is_not_wholly_a_series_gives_none(text):
    assert read_series(text) is None


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("QLN CALL 17 APR 26 25", "could be read as QLN 2026-04-17 25 C or as QLN 2025-04-26 17 C"),
        ("QLN260417C20000", "could be read as"),
        ("QLN   260417C00020000 QLN   260417P00020000", "could be read as"),
        ("QLN 31APR26 20 C", "looks like an option series"),
        ("QLN Apr 20 call", "looks like an option series"),
        ("QLN 20 put", "looks like an option series"),
        ("QLN 4/17/26 20", "looks like an option series"),
        ("QLN 17APR26 20 C ADJ", "looks like an option series"),
        ("QLN   260417C00020", "is not an OSI symbol"),
    ],
)
def test_a_query_that_looks_like_a_series_and_cannot_be_read_says_so(query, cause):
    with pytest.raises(OccwatchError, match=cause):
        look_up(query, day("03-10"), CATALOG)


@pytest.mark.parametrize("year", [2001, 2046, 2099])
def test_a_whole_osi_symbol_is_read_whatever_its_year(year):
    assert read_series(f"QLN1 {year % 100:02}1217C00020000").expiration.year == year
