"""Roots that a document names outside its terms."""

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
