"""Roots that a document names outside its terms."""

from datetime import date

import pytest

from tests.reading.prose import split_saying
from tests.reading.records import read
from tests.support.memos import notice


@pytest.mark.parametrize(
    ("subject", "prose", "roots"),
    [
        ("Trading Halts", "NYSE has halted Alder Co (ALDR), and also BRCH.", ("ALDR", "BRCH")),
        (
            "Trading Halts",
            "These classes on the list below are all halted today.\nALDR ALDER CO 3/9/26",
            ("ALDR",),
        ),
        ("Trading Halts", "The exchange has halted Eastern Tin LP (ET) at noon ET.", ("ET",)),
        (
            "Trading Halts",
            "The FDA has had ALDR halted. See the Options Disclosure Document (ODD).",
            ("ALDR",),
        ),
        (
            "Trading Halts",
            "These classes on the list below are all halted today.\n"
            "Symbol Name\nAM CGI Amber AI Fund\nBRCH BIRCH CO",
            ("AM", "BRCH"),
        ),
        ("Trading Halts", "Alder Inc. (ALDR) is halted, which touches ALDR1.", ("ALDR1",)),
        (
            "Trading Halts",
            "These classes on the list below are all halted today.\n"
            "Symbol Underlying\nBRCH2 Cedar Corp. (CDR)\nALDR/ALDR1 Alder Inc. (ALDR)",
            ("ALDR", "ALDR1", "BRCH2"),
        ),
        ("Holiday Schedule", "OCC closes ENCORE at 1 PM CT, and SPX options stop early.", ("SPX",)),
        (
            "Alder - Tender Offer\nOption Symbol: ALDR",
            "Big Co. (BIG) bids. So ALDR1 moves.",
            ("ALDR", "ALDR1"),
        ),
    ],
)
def test_a_notice_has_the_roots_that_its_body_names(subject, prose, roots):
    memo = read(notice(91001, f"{subject}\n{prose}"))

    assert (memo.status, memo.roots) == ("notice", roots)


def test_a_second_root_that_changes_in_a_note_needs_review():
    memo = split_saying("Note: ALDR2 now delivers a quarter as many shares.")

    assert (memo.status, memo.roots) == ("needs_review", ("ALDR", "ALDR1", "ALDR2"))


def test_a_root_that_is_only_recalled_raises_no_doubt():
    assert split_saying("ALDR2 options were delisted last year.").status == "verified"


REQUEST = "ALL CLEARING MEMBERS ARE REQUESTED TO ADVISE ALL OFFICES AND\nCORRESPONDENTS ON THE ABOVE."


def bare_notice(body, subject="Trading Halts"):
    """With no disclaimer."""
    return read(f"#91001\nDate: May 1, 2026\nSubject: {subject}\n{body}")


@pytest.mark.parametrize("closing", ["", f"\n{REQUEST}", f" {REQUEST}"])
@pytest.mark.parametrize(
    "table",
    [
        "Symbol Name\nALDR Alder AI Systems\nBRC Birch Works",
        "Symbol Name ALDR Alder AI Systems Inc. BRC Birch Works",
        "Symbol Name Day ALDR Alder AI 4/1/26 BRC Birch Works UK Ltd. 4/2/26",
        "Symbol Name ALDR Alder Systems BRC Birch Works",
        "Name Symbol Alder Systems ALDR Birch Works BRC Halted",
    ],
)
def test_neither_a_name_nor_the_closing_request_gives_a_root(table, closing):
    assert bare_notice(f"These classes are halted.\n{table}{closing}").roots == ("ALDR", "BRC")


@pytest.mark.parametrize(
    ("prose", "roots"),
    [
        ("Last month ALDR options became ALDR1.", ("ALDR1",)),
        ("Last month ALDR options became ALDR1. New ALDR options are priced alike.", ("ALDR", "ALDR1")),
    ],
)
def test_the_root_that_another_came_from_counts_only_if_there_is_news_of_it(prose, roots):
    assert bare_notice(prose, "Alder Inc. - Expiration Pricing\nOption Symbol: ALDR1").roots == roots


@pytest.mark.parametrize(
    ("words", "end"),
    [
        ("will not be exercised automatically", date(2026, 5, 15)),
        ("are removed from automatic exercise", None),
    ],
)
def test_a_halt_may_name_its_expiration_by_the_day_alone(words, end):
    [condition] = bare_notice(f"ALDR options {words} on May 15, 2026.").conditions

    assert (condition.roots, condition.end) == (("ALDR",), end)
