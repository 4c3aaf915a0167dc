"""A memo that contradicts itself, or says something unknown, needs review."""

import re

import msgspec
import pytest

from tests.reading.records import edited, example, read
from tests.support.memos import notice, reverse_split

SPIN_OFF, MERGER, SPLIT = "spin-off-options-and-futures", "staged-merger", "whole-split-side-by-side"
IN_LIEU, FURTHER = "cash-in-lieu-added-to-cash", "further-adjustment-reverse-split"
CASH = "cash-merger-accelerated"


@pytest.mark.parametrize(
    ("name", "old", "new", "check"),
    [
        (MERGER, "Disclaimer", "", "complete"),
        (MERGER, "Date: November 01, 2021", "Date: November 31, 2021", "complete"),
        (
            SPLIT,
            "New Deliverable Per Contract: 100 Ninefold Logic Corporation (NFL) Common Shares",
            "",
            "complete",
        ),
        (MERGER, "Strike Divisor: 1", "Strike Divisor: 1 Strike Divisor: 2", "unread"),
        (MERGER, "Strike Divisor: 1", "Strike Divisor: to follow", "unread"),
        (
            MERGER,
            "settlement of the cash portion of the CVT1 deliverable will be delayed",
            "be patient",
            "unread",
        ),
        (IN_LIEU, "Contract: 1) 162 Deskforge, Inc. (DSK) Class A Common Shares", "Contract:", "unread"),
        (MERGER, "CVT1 = 1.1711 (CVT)", "It is priced as 117 shares over 100.", "unread"),
        (
            MERGER,
            "Until the fraction has a price, settlement of the cash portion of the CVT1 deliverable",
            "Delayed Settlement The CVT shares settle through NSCC. The CVT shares and the cash",
            "unread",
        ),
        (MERGER, "CVT1 = 1.1711 (CVT)", "", "complete"),
        (MERGER, "2) Cash in lieu of 0.11 fractional CVT Common Shares", "", "unread"),
        (MERGER, "Strike Divisor: 1", "Strike Divisor: 1 Number of", "unread"),
        (SPLIT, "275.00 68.75", "275.00", "unread"),
        ("flex-consolidation", "NFL P 06/20/2025", "NFL P", "unread"),
        (SPIN_OFF, "KSTL1M changes to KSTL6M", "KSTL1M changes to KSTL7M", "symbols"),
        (SPIN_OFF, "2KSTL changes to 2KSTL1", "", "symbols"),
        (SPLIT, "Corporation (NFL) Common Shares", "Corporation (NLF) Common Shares", "symbols"),
        ("futures-split", "PLCD1C/PLCD1D", "PLCD1C/PLCD2D", "symbols"),
        (IN_LIEU, "Symbol: DSK1", "Symbol: DSK2", "symbols"),
        (SPIN_OFF, "DATE: 5/15/18", "DATE: 5/16/18", "dates"),
        (SPIN_OFF, "DATE: 5/15/18", "DATE: ???", "dates"),
        (SPIN_OFF, "FUTURES EFFECTIVE DATE: May 15", "FUTURES EFFECTIVE DATE: May 16", "dates"),
        (SPLIT, "Ex-distribution Date is June 10", "Ex-distribution Date is June 11", "dates"),
        (MERGER, "11/02/21 - FOG changes", "11/03/21 - FOG changes", "dates"),
        ("dividend-in-two-stages", "December 28, 2022: Reduced", "December 29, 2022: Reduced", "dates"),
        (MERGER, "17899Z100", "17899Z101", "cusip"),
        (MERGER, "CUSIP: CVT:", "CUSIP: FOG:", "cusip"),
        (SPIN_OFF, "MRW: 15%", "MRW: 25%", "allocation"),
        (SPIN_OFF, "MRW: 15%", "MRX: 15%", "allocation"),
        (SPIN_OFF, "every three", "every four", "ratio"),
        (SPLIT, "four-for-one", "five-for-one", "ratio"),
        (SPLIT, "4 new contracts", "3 new contracts", "ratio"),
        (MERGER, "receive 1.1711", "receive 1.1171", "ratio"),
        (MERGER, "1.1711 CVT Common Shares.", "1.1711 CVT Common Shares plus $2.00 Cash.", "ratio"),
        (FURTHER, "deliver 1) 162", "deliver 1) 126", "ratio"),
        (FURTHER, "Strike Divisor: 1", "Strike Divisor: 10", "ratio"),
        ("name-change", "100 Lodestar", "10 Lodestar", "ratio"),
        ("cash-merger-accelerated", "claim on $12.75", "claim on $12.57", "ratio"),
        ("futures-special-dividend", "pays $2.50", "pays $2.05", "ratio"),
        (MERGER, "CVT1 = 1.1711", "CVT1 = 1.1712", "pricing"),
        (MERGER, "2) Cash in lieu of 0.11 fractional CVT Common Shares", "", "pricing"),
        (FURTHER, "+ 6.2298", "+ 6.3298", "pricing"),
        (SPLIT, "65.63", "65.36", "strikes"),
        (MERGER, "CUSIP: CVT:", "Note: This adjustment has been cancelled. CUSIP: CVT:", "complete"),
        (MERGER, "Contract: 1) 117", "Contract: 2 1) 117", "unread"),
        (SPLIT, "four-for-one", "two-for-one, which is 2 more shares for each share,", "ratio"),
        (CASH, "claim on $12.75", "claim on 0.25 Osprey Inc. (OSPR) Shares and $12.75", "ratio"),
        (SPLIT, "250.00 becomes 62.50", "250.00 becomes 62.05", "strikes"),
        ("futures-split", "$33.7667", "$33.7676", "strikes"),
        (IN_LIEU, "= $2.98", "= $2.89", "cash"),
        (IN_LIEU, "($620.00 + $2.98)", "($602.00 + $2.98)", "cash"),
        (IN_LIEU, "lieu of 0.4 ", "lieu of 0.5 ", "cash"),
        (IN_LIEU, "yields $150", "yields $15", "cash"),
        ("depositary-fee", "- $0.05) x", "- $0.50) x", "cash"),
    ],
)
def test_a_contradiction_fails_its_check_and_is_quoted(name, old, new, check):
    memo = edited(name, old, new)

    assert memo.status == "needs_review"
    assert {doubt.name: doubt.quote for doubt in memo.doubts}[check]


@pytest.mark.parametrize(
    "term",
    [
        "Exercise Style: European",
        "Position Limit: 250,000 contracts",
        "Each contract will also deliver one warrant",
        "Strike prices will be halved",
        "Options expire on December 17, 2021",
        "A fee of $0.05 per share is deducted",
        "Only closing trades are allowed",
        "Put exercises are suspended",
        "Calls are not adjusted",
        "Settlement will be made in cash rather than shares",
        "The cash amount is subject to adjustment for working capital",
        "The multiplier changes on November 9, 2021",
        "FOG changes to CVTQ",
        "Members should note that long calls lose their cover",
        "Members should not exercise puts",
        "Holders will get Apex (APX) shares too",
        "Series expiring after June 2022 are left out and keep their strikes",
        "Weekly options keep their old deliverable",
        "Long-dated options are exempt",
        "The adjustment applies only to positions opened last month",
        "On top of the shares, a note is owed",
        "Each exercise settles together with a voucher",
        "Assigned members must pay a transfer charge",
        "Margin rises for short positions",
        "A wire fee comes out of the cash when it is paid",
        "The cash will be paid in pesos",
        "Exercises will settle in cash",
        "Puts can't be exercised this month",
        "All expiry dates move back a week",
        "A second payment will follow if the suit is won",
        "Shares must be delivered in certificate form",
    ],
)
@pytest.mark.parametrize(
    "after",
    ["fractional CVT Common Shares", "CUSIP: CVT: 17899Z100", "CVT1 = 1.1711 (CVT)", "will be delayed."],
)
def test_an_unknown_term_is_quoted_wherever_it_stands(term, after):
    (doubt,) = edited(MERGER, after, f"{after} {term}.").doubts

    assert (doubt.name, doubt.quote) == ("unread", term)


@pytest.mark.parametrize(
    "addition",
    [
        "and one CVR",
        "(or cash, at the holder's election)",
        "with attached Rights",
        "Plus One Warrant",
        "(in escrow)",
        "(to be settled in cash)",
        "(will not be delivered)",
    ],
)
def test_words_added_to_a_component_need_review_but_cost_no_other_component(addition):
    memo = edited(MERGER, "(CVT) Common Shares 2)", f"(CVT) Common Shares {addition} 2)")

    assert [doubt.name for doubt in memo.doubts] == ["unread"]
    assert [str(each.quantity) for each in memo.adjustments[0].deliverable] == ["117", "0.11"]


@pytest.mark.parametrize(
    "words",
    [
        "The cash is delayed, and the shares are too.",
        "The cash is delayed. The same goes for the shares.",
        "The cash is delayed, as is settlement of the stock.",
        "The shares settle T+1. The remainder of the deliverable will be delayed.",
    ],
)
def test_a_delay_told_in_a_way_that_is_not_followed_needs_review(words):
    memo = read(
        re.sub(r"Until the fraction has a price.*?delayed\.", f"Delayed Settlement {words}", example(MERGER))
    )

    assert [doubt.name for doubt in memo.doubts] == ["unread"]


def test_a_wrong_figure_is_kept_as_printed():
    memo = edited(SPLIT, "65.63", "65.36")

    assert str(memo.adjustments[0].strikes[1].new) == "65.36"
    assert [(doubt.detail, doubt.quote) for doubt in memo.doubts] == [
        ("65.36 does not follow from 262.50.", "262.50 65.36")
    ]


def test_a_check_with_nothing_to_test_is_not_listed():
    checks = read(example("flex-consolidation")).checks

    assert [check.name for check in checks] == ["complete", "unread", "dates"]


@pytest.mark.parametrize(
    "prose",
    [
        "Strike prices will be reduced by 1.25.",
        "TNDR will change to TNDR1.",
        "The new deliverable is 50 shares.",
    ],
)
def test_a_notice_whose_prose_changes_terms_needs_review(prose):
    assert edited("notice-broker-to-broker", "NSCC no longer takes TNDR.", prose).status == "needs_review"


def test_a_figure_too_small_to_write_plainly_is_left_unread():
    memo = edited(MERGER, "lieu of 0.11", "lieu of 0.00000011")

    assert memo.status == "needs_review"
    assert b"E-" not in msgspec.json.encode(memo)


@pytest.mark.parametrize(
    ("title", "prose", "status"),
    [
        ("Redemption", "The notes are repaid in May.", "needs_review"),
        ("New Market", "The options will trade as ALDRQ.", "needs_review"),
        ("Fund News", "Each contract is for 87 shares from May.", "needs_review"),
        ("Position Limits", "The limit rises in May.", "notice"),
    ],
)
def test_a_memo_on_a_root_and_an_unknown_event_is_a_notice_only_if_nothing_seems_to_change(
    title, prose, status
):
    assert read(notice(91001, f"Alder Co - {title}\nOption Symbol: ALDR\n{prose}")).status == status


@pytest.mark.parametrize(
    ("event", "prose", "check"),
    [
        ("Reverse Split", "This will become effective before the opening on March 18, 2026.", "dates"),
        ("Reverse Split/CUSIP Change", "The new CUSIP is 17899Z100.", "cusip"),
    ],
)
def test_the_opening_prose_is_a_witness_to_the_date_and_the_cusip(event, prose, check):
    text = reverse_split(91001, "ALDR").replace("Reverse Split", event)
    memo = read(text.replace("Contract Adjustment", f"{prose}\nContract Adjustment"))

    assert [doubt.name for doubt in memo.doubts] == [check]


def cash_merger(root="ALDR", heading="Cash Settlement", gets="$12.00 in cash", delivers="$1,200.00 Cash"):
    return read(
        f"#91001 Date: May 1, 2026 Subject: Alder Inc. - {heading} Option Symbol: {root} Date: 5/4/26 "
        f"Each share is converted into {gets}. Contract Adjustment Date: May 4, 2026 "
        f"New Deliverable Per Contract: {delivers} Settlement in ALDR options is by OCC. Disclaimer"
    )


def test_a_root_that_only_the_subject_gives_must_be_the_one_that_the_prose_speaks_of():
    assert [doubt.name for doubt in cash_merger().doubts] == []
    assert [doubt.name for doubt in cash_merger(root="ALDX").doubts] == ["symbols"]


@pytest.mark.parametrize(("shares", "failed"), [(100, []), (200, ["ratio"])])
def test_a_merger_leaves_no_old_share_on_top_of_the_new(shares, failed):
    memo = cash_merger(
        "ALDR", "Contract Adjustment", "1.0 Big Co. (BIG) Share", f"{shares} Big Co. (BIG) Shares"
    )

    assert [doubt.name for doubt in memo.doubts] == failed


@pytest.mark.parametrize(
    ("name", "old", "aside"),
    [
        ("dividend-in-two-stages", "No change", "(weekly series are excluded)"),
        ("rights-offering", "STRIKE DIVISOR: 1", "(CRIF1 puts are excluded)"),
        ("rights-offering", "STRIKE DIVISOR: 1", "(the CRIF1 deliverable includes a cash component)"),
    ],
)
def test_a_term_in_brackets_after_a_value_needs_review(name, old, aside):
    assert edited(name, old, f"{old} {aside}").status == "needs_review"
