"""Conditions, from invented notices and from titles alone. Each memo is dated March 10, 2026."""

from datetime import date

import pytest

from occwatch.reading.listings.headline import read_headline
from tests.reading.prose import split_saying
from tests.reading.records import edited, example, read
from tests.support.memos import notice

BROKER = "Alder Inc. - Broker-To-Broker Settlement/Exercise Considerations\nOption Symbol: ALDR"
UPDATE = "Alder Inc. - Settlement Update\nOption Symbol: ALDR"
PRICING = "ALDR1 Options - Expiration Pricing Consideration"
HALTS = "Trading Halts Weekly Update - Removal from Ex by Ex Processing"


def told(memo):
    """Each condition in a line: kind, roots, start..end and figure."""
    return [
        " ".join(
            [
                each.kind,
                "/".join(each.roots) or "-",
                "..".join(f"{day:%m-%d}" if day else "?" for day in (each.start, each.end)),
                *(str(figure) for figure in (each.price, each.amount) if figure is not None),
            ]
        )
        for each in memo.conditions
    ]


def saying(subject, prose):
    return told(read(notice(91001, f"{subject}\n{prose}")))


@pytest.mark.parametrize(
    ("title", "conditions"),
    [
        (HALTS, ["no_automatic_exercise - ?..?"]),
        ("This Week's Trading Halts - A Reminder", ["no_automatic_exercise - ?..?"]),
        ("Expiration Summary/Trading Halt", ["no_automatic_exercise - ?..?"]),
        ("Removal From Ex-By-Ex Processing - Alder Option Symbol: ALDR", ["no_automatic_exercise ALDR ?..?"]),
        ("Alder Inc. - Trading Halt Lifted Option Symbol: ALDR", []),
        (f"{BROKER}/2ALDR", ["broker_to_broker 2ALDR/ALDR ?..?"]),
        (f"{BROKER} *** Effective Immediately ***", ["broker_to_broker ALDR 03-10..?"]),
        (
            "Alder - Contract Adjustment ALDR became ALDR1 * * * Update - Broker to Broker Settlement * * *",
            [],
        ),
        (f"Update - {BROKER}", []),
        (f"{BROKER} *** Corrected ***", ["broker_to_broker ALDR ?..?"]),
        (f"{UPDATE} *** Effective Immediately ***", []),
        ("Alder Inc. - Broker-to-Broker Settlement Update Option Symbol: ALDR", []),
        (f"{PRICING} Option Symbol: ALDR1 Date: 3/13/26", ["expiration_price ALDR1 03-13..03-13"]),
        (PRICING, ["expiration_price ALDR1 ?..?"]),
        ("Alder Inc. - Cash In Lieu Settlement Adjusted Option Symbol: ALDR1", ["cash_owed ALDR1 ?..?"]),
        ("Alder Inc. - Reverse Split Option Symbol: ALDR New Symbol: ALDR1", []),
    ],
)
def test_a_title_alone_gives_what_it_knows(title, conditions):
    assert told(read_headline(91001, title, date(2026, 3, 10))) == conditions


@pytest.mark.parametrize(
    ("prose", "days"),
    [
        ("Nothing more is known.", "?..?"),
        (
            'Effective March 11, 2026, the National Securities Clearing Corporation ("NSCC") will no longer '
            "accept ALDR activity. It is not known if or when ALDR will be eligible at NSCC again.",
            "03-11..?",
        ),
        (
            "On March 6, 2026, NSCC ceased to clear ALDR. Exercises beginning March 9 are subject to broker "
            "to broker settlement until NSCC resumes.",
            "03-09..?",
        ),
        ("Exercises from March 11 through March 13, 2026 will settle broker to broker.", "03-11..03-13"),
        ("ALDR will not settle through NSCC, effective today. NSCC may take it again later.", "03-10..?"),
    ],
)
def test_broker_to_broker_has_the_days_that_the_body_gives(prose, days):
    assert saying(BROKER, prose) == [f"broker_to_broker ALDR {days}"]


@pytest.mark.parametrize(
    ("prose", "conditions"),
    [
        (
            "Effective March 2, 2026, NSCC no longer accepted ALDR, and activity was subject to broker to "
            "broker settlement. Effective March 11, 2026, NSCC will resume accepting ALDR exercises.",
            ["regular_settlement ALDR 03-11..?"],
        ),
        (
            "Beginning March 10, 2026, ALDR activity will no longer settle on a broker-to-broker basis. "
            "Exercises from March 2, 2026 through March 9, 2026 will still settle broker to broker.",
            ["regular_settlement ALDR 03-10..?"],
        ),
        (
            "Exercises of ALDR on and after March 12, 2026 will settle through NSCC.",
            ["regular_settlement ALDR 03-12..?"],
        ),
        ("Broker to broker settlement of ALDR ends today.", ["regular_settlement ALDR 03-10..?"]),
        (
            "Effective immediately, ALDR is no longer eligible for settlement at NSCC.",
            ["broker_to_broker ALDR 03-10..?"],
        ),
        (
            "NSCC has not resumed clearing ALDR. Exercises will continue to settle broker to broker.",
            ["broker_to_broker ALDR ?..?"],
        ),
        (
            "Exercises through March 9, 2026 will settle through NSCC. From March 10, 2026 they will settle "
            "broker to broker.",
            ["broker_to_broker ALDR 03-10..?"],
        ),
        ("NSCC has again stopped taking ALDR.", []),
        ("ALDR will again be ineligible at NSCC from March 11, 2026.", ["broker_to_broker ALDR 03-11..?"]),
        ("NSCC expects to resume soon. ALDR remains broker to broker.", ["broker_to_broker ALDR ?..?"]),
        ("The return to NSCC has been postponed.", []),
        ("Broker to broker settlement has not ended.", []),
        ("ALDR has not been removed from broker to broker settlement.", []),
        (
            "ALDR, which was broker to broker since March 2, 2026, reverts to NSCC on March 11, 2026.",
            ["regular_settlement ALDR 03-11..?"],
        ),
        ("ALDR exercises had been settling broker to broker. More will follow.", []),
        ("If NSCC takes ALDR again, OCC will say so.", []),
        ("ALDR will no longer settle broker to broker, and will be cash settled.", []),
        ("ALDR will settle broker to broker. NSCC takes ALDR again.", []),
    ],
)
def test_an_update_goes_the_way_that_its_body_says_or_no_way(prose, conditions):
    assert saying(UPDATE, prose) == conditions


def test_two_roots_of_one_update_may_go_different_ways():
    prose = "NSCC takes ALDR again from March 11, 2026. ALDR1 will continue to settle broker to broker."

    assert [each.split()[:2] for each in saying(f"{UPDATE}/ALDR1", prose)] == [
        ["regular_settlement", "ALDR"],
        ["broker_to_broker", "ALDR1"],
    ]


@pytest.mark.parametrize(
    ("prose", "rest"),
    [
        (
            "For the March 20, 2026 expiration, OCC will use an underlying price of $7.15.",
            "03-20..03-20 7.15",
        ),
        ("As the cash in lieu is unknown, OCC marks ALDR1 at 7.15 for today's run.", "03-10..03-10 7.15"),
        ("The price for options expiring tomorrow has been set at $7.", "03-11..03-11 7"),
        (
            "For the March 2026 expiration, OCC will price it so:\nALDR1 = 0.25 (ALDR) + 0.10\n"
            "For example, if ALDR closes at 8.00, the price would be 2.10.",
            "03-20..03-20",
        ),
        ("OCC will price it at 0.25 times the price of ALDR.", "?..?"),
        ("OCC will value the warrants at $0.40.", "?..?"),
        ("The cash in lieu is estimated at a price of $4.10 per whole share.", "?..?"),
        ("OCC will use a price of 7.15 or else a price of 7.25 on March 13, 2026.", "03-13..03-13"),
    ],
)
def test_an_expiration_price_is_a_figure_only_when_the_memo_gives_one(prose, rest):
    assert saying(PRICING, prose) == [f"expiration_price ALDR1 {rest}"]


def test_each_root_has_its_own_expiration_price():
    prose = "These apply to today's expiration. OCC will value ALDR1 at 7.15. It will value ALDR2 at 3.40."

    assert saying("ALDR1/ALDR2 Options - Expiration Pricing Consideration", prose) == [
        "expiration_price ALDR1 03-10..03-10 7.15",
        "expiration_price ALDR2 03-10..03-10 3.40",
    ]


@pytest.mark.parametrize(
    ("prose", "rest"),
    [
        (
            "Alder Co (ALDR) was halted on March 2, 2026, and it is not known when trading will resume. "
            "Series expiring March 13, 2026 will be removed from ex by ex processing.",
            "ALDR ?..03-13",
        ),
        (
            "Birch Co (BRCH) has resumed trading. Alder Co (ALDR) has not resumed trading, so there is no "
            "automatic exercise.",
            "ALDR ?..?",
        ),
        (
            "Alder Co (ALDR) is removed from normal ex by ex. Birch Co (BRCH) resumed on March 9, 2026. "
            "BRCH options will be subject to normal ex by ex.",
            "ALDR ?..?",
        ),
        ("Birch Co (BRCH) has resumed trading, but Alder Co (ALDR) remains halted.", "ALDR ?..?"),
        (
            "OCC will tell its members upon any resumption of trading in a class.\n"
            "Symbol Name\nALDR Alder Co 3/2/26",
            "ALDR ?..?",
        ),
        (
            "The classes in the list below remain halted for the March 20, 2026 expiration.\n"
            "Symbol Name\nALDR/2ALDR Alder Co 3/2/26\n"
            "Trading has resumed in these, which are back in ex by ex processing:\n"
            "Symbol Name\nBRCH Birch Co 3/9/26",
            "2ALDR/ALDR ?..03-20",
        ),
    ],
)
def test_a_halt_has_the_roots_that_are_still_halted(prose, rest):
    assert saying(HALTS, prose) == [f"no_automatic_exercise {rest}"]


def test_a_halt_whose_only_root_trades_again_gives_no_condition():
    assert saying(HALTS, "Trading in Alder Co (ALDR) resumed this morning.") == []


@pytest.mark.parametrize(
    ("prose", "conditions"),
    [
        ("ALDR1 exercises will be subject to broker to broker settlement.", ["broker_to_broker ALDR1 ?..?"]),
        ("ALDR1 options will not be subject to automatic exercise.", ["no_automatic_exercise ALDR1 ?..?"]),
        ("The shares will settle through NSCC.", []),
        ("Exercises may later be subject to broker to broker settlement.", []),
    ],
)
def test_an_adjustment_may_set_a_condition_in_passing(prose, conditions):
    assert told(split_saying(prose)) == conditions


def test_cash_is_owed_for_the_period_that_the_memo_gives():
    memo = read(example("cash-in-lieu-options-and-futures"))

    assert told(memo) == ["cash_owed MPL1/MPL2D 06-01..07-06 9.16"]
    assert "between June 1 and July 6" in memo.conditions[0].text


def test_other_cash_is_owed_with_the_cash_in_lieu_only_when_the_memo_says_so():
    name = "cash-in-lieu-added-to-cash"

    assert told(read(example(name))) == ["cash_owed DSK1 11-12..11-17 622.98"]
    assert told(edited(name, "OCC will settle the $622.98 cash amount.", "")) == [
        "cash_owed DSK1 11-12..11-17 2.98"
    ]
