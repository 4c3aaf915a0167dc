"""Kinds of memo that are whole and plain to a person, each beside a near miss that must still be doubted."""

from datetime import date

import pytest
from msgspec.structs import replace

from occwatch.model.deliverable import Cash
from occwatch.reading.checks.typed import check_typed
from tests.reading.prose import cash_merger
from tests.reading.records import edited, example, facts, read
from tests.support.memos import CLOSING, notice


def memo(subject, body, closing=CLOSING):
    return read(f"#91001\nDate: May 1, 2026\nSubject: {subject}\n{body}\n{closing}")


def failed(read_memo):
    return [check.name for check in read_memo.doubts]


@pytest.mark.parametrize(
    ("last_words", "is_cut"),
    [
        ("Members will settle with each other from", True),
        ("Members will settle with each other from May 4", True),
        ("MEMBERS WILL SETTLE WITH EACH OTHER UNTIL THE", True),
        ("These are the classes:", True),
        ("Members will settle with each other.", False),
        ("Please send any questions to desk@example.com", False),
        (
            "These are the classes that it touches, with the day when each began:\nALDR Alder Inc. 5/1/26",
            False,
        ),
    ],
)
def test_a_notice_that_stops_in_mid_sentence_needs_review(last_words, is_cut):
    found = memo("Alder Inc. - Broker-To-Broker Settlement\nOption Symbol: ALDR", last_words, closing="")

    assert (found.status, failed(found)) == (("needs_review", ["complete"]) if is_cut else ("notice", []))
    assert [each.kind for each in found.conditions] == ["broker_to_broker"]


BANKRUPT = "Alder Inc. - Contract Adjustment\nOption Symbol: ALDRQ\nDate: 5/4/26"
CANCELLED = "All Alder Inc. (ALDRQ) Common Shares were canceled under its plan."


@pytest.mark.parametrize(
    "body",
    [
        "Effective May 4, 2026, existing ALDRQ options will no longer require delivery of shares.",
        "Contract Adjustment\nALDRQ options will deliver nothing upon exercise. The symbol will not change.",
        "Contract Adjustment\nDate: May 4, 2026\nNew Deliverable Per Contract: None",
        "Contract Adjustment\nDate: 5/4/26\nDeliverable: None. ALDRQ options will no longer deliver shares.",
    ],
)
def test_options_that_no_longer_deliver_anything_deliver_no_cash(body):
    found = memo(BANKRUPT, f"{CANCELLED}\n{body}")

    (terms,) = found.adjustments
    assert (found.status, terms.effective_date) == ("verified", date(2026, 5, 4))
    assert [(type(part), part.amount) for part in terms.deliverable] == [(Cash, 0)]


@pytest.mark.parametrize(
    "body",
    [
        "ALDRQ options will no longer call for the delivery of shares. Each delivers $12.00 in cash.",
        "ALDRQ options will no longer call for the delivery of shares. Holders get warrants in exchange.",
        "If the plan stands, ALDRQ options will no longer call for the delivery of shares.",
    ],
)
def test_shares_that_may_give_way_to_something_are_not_read_as_nothing(body):
    found = memo(BANKRUPT, f"{CANCELLED}\nContract Adjustment\n{body}")

    assert (found.status, found.adjustments) == ("needs_review", ())


@pytest.mark.parametrize(
    "table",
    [
        "Flex Symbol Type Strike Price Expiration Date New Symbol\n1C Put 7.5 6/19/26 C\n1C Call 9 6/19/26 C",
        "Flex Option Symbol Expiry Strike Put or Call Standard Symbol\n"
        "1C June 19, 2026 $7.50 PUT C\n1C June 19, 2026 $9.00 CALL C",
        "Old Symbol New Symbol Expiration Strike Call/Put\n1C C 6/19/26 7.50 Puts\n1C C 6/19/26 9.00 Calls",
    ],
)
def test_a_flex_table_is_read_whatever_the_order_of_its_columns(table):
    found = memo("Cedar - Flex Position Consolidation\nOption Symbol: 1C\nNew Symbol: C\nDate: 5/4/26", table)

    assert found.status == "verified"
    assert [(each.right, each.strike) for each in found.adjustments[0].series] == [("P", 7.5), ("C", 9)]


@pytest.mark.parametrize(
    ("words", "undetermined"),
    [
        ("100 x the Cash Liquidation Amount Per Share.", True),
        (
            "ALDR options will deliver the consideration that accrues to non-electing holders.",
            True,
        ),
        ("Cash, in an amount to be determined.", True),
        ("The proceeds of 100 shares, once known, and 5 Birch warrants.", False),
        ("The proceeds of the sale and one warrant.", False),
        ("To be determined.", False),
        ("The usual basket.", False),
    ],
)
def test_a_deliverable_that_is_named_but_not_yet_fixed_is_no_doubt(words, undetermined):
    found = cash_merger(delivers=words)

    assert [part.undetermined for part in found.adjustments[0].deliverable] == [undetermined]
    assert failed(found) == ([] if undetermined else ["unread"])


def test_what_follows_an_undetermined_deliverable_is_not_part_of_it():
    found = cash_merger(
        delivers="100 x the liquidation proceeds\nNote: They may be subject to proration.\n"
        "Settlement in ALDR options will be delayed until they are known."
    )

    (part,) = found.adjustments[0].deliverable
    assert (found.status, part.text, part.delayed) == ("verified", "100 x the liquidation proceeds", True)


def split(strikes="Strike Divisor: 2", table=""):
    return memo(
        "Alder Inc. - 2 For 1 Stock Split\nOption Symbol: ALDR\nDate: 5/4/26",
        f"Contract Adjustment\nDate: May 4, 2026\nContract Multiplier: 2\n"
        f"New Deliverable Per Contract: 100 Alder Inc. (ALDR) Common Shares\n{strikes}\n{table}",
    )


@pytest.mark.parametrize(
    ("lead_in", "status"),
    [
        ("Strike Prices: Divided by 2, as shown in the table below.", "verified"),
        ("Strike Prices: Divided by 2 as follows:", "verified"),
        ("Strike Divisor: 2\nThe old and new strike prices are listed below:", "verified"),
        ("Strike Divisor: 2\nStrike Prices: Will be adjusted as follows:", "verified"),
        ("Strike Divisor: 2\nStrike Prices: See table", "verified"),
        ("Strike Divisor: 2\nEach of the 7 strikes is set beside its new value:", "verified"),
        ("Strike Prices: Divided by 2, except for the following:", "needs_review"),
    ],
)
def test_a_lead_in_to_a_table_is_no_term(lead_in, status):
    found = split(lead_in, "Old Strike New Strike\n20.00 10.00\n25.00 12.50")

    assert (found.status, len(found.adjustments[0].strikes)) == (status, 2)


def test_contracts_that_double_with_no_divisor_are_doubted():
    assert (failed(split()), failed(split(strikes=""))) == ([], ["ratio"])


def follow_up(history, shares=10):
    return memo(
        "Adjusted Alder Inc. - Further Adjustment\nAdjusted Option Symbol: ALDR1\nDate: 5/4/26",
        "Alder Inc. (ALDR) has announced a 1-for-4 reverse stock split.\nContract Adjustment\n"
        f"Date: May 4, 2026\nMultiplier: 100\n{history}\n"
        f"New Deliverable Per Contract: {shares} Alder Inc. (ALDR) Common Shares",
    )


@pytest.mark.parametrize(
    "history",
    [
        "On January 5, 2026, the options were adjusted to deliver 40 Alder Inc. (ALDR) Common Shares.",
        "ALDR1 was previously adjusted. Its deliverable became 40 Alder Inc. (ALDR) Common Shares.",
        "The current deliverable is 40 Alder Inc. (ALDR) Common Shares.",
    ],
)
def test_history_among_the_terms_is_no_term_but_must_lead_to_them(history):
    assert (failed(follow_up(history)), failed(follow_up(history, shares=12))) == ([], ["ratio"])


@pytest.mark.parametrize(
    "news",
    [
        "The deliverable was raised by 3 Birch Co. (BRCH) Common Shares.",
        "The deliverable in Memo #90001 was incorrect, and omitted $4.00 Cash.",
    ],
)
def test_news_in_the_past_tense_is_not_taken_for_history(news):
    assert "unread" in failed(follow_up(news))


@pytest.mark.parametrize(
    ("prose", "status"),
    [
        ("Should the merger close, ALDR options will be adjusted to call for $900.00 cash.", "notice"),
        ("A merger may follow. In that case the new deliverable will be $900.00 cash.", "notice"),
        ("Possible Contract Adjustment\nNew Deliverable Per Contract: $900.00 Cash", "notice"),
        ("Members may tender. ALDR options will be adjusted on May 4, 2026.", "needs_review"),
    ],
)
def test_an_offer_that_may_later_adjust_is_a_notice(prose, status):
    found = memo("Alder Inc. - Tender Offer\nOption Symbol: ALDR", prose)

    assert (found.status, found.adjustments) == (status, ())


@pytest.mark.parametrize(
    ("title", "prose", "day"),
    [
        ("Settlement Update", "Effective March 2, 2026, exercises settled broker to broker.", None),
        ("Broker-To-Broker Settlement", "Effective March 2, 2026, the options were adjusted.", None),
        ("Broker-To-Broker Settlement", "Effective March 9, 2026, NSCC stopped.", date(2026, 3, 9)),
    ],
)
def test_a_day_that_a_notice_only_recalls_is_not_its_effective_date(title, prose, day):
    assert read(notice(91001, f"Alder - {title}\nOption Symbol: ALDR\n{prose}")).effective_date == day


@pytest.mark.parametrize("ticker", ["TWO", "FIVE", "CASH", "PLUS", "FEE", "HALF"])
def test_a_ticker_that_is_also_a_word_changes_nothing(ticker):
    for name, root in (("liquidation", "MSG"), ("reverse-split-rounded-up", "ARDX")):
        text = example(name).replace("Exercises settle", f"Exercises of {root} options settle")

        assert facts(read(text.replace(root, ticker))).get("failed_checks") is None


def test_an_effective_date_in_the_wrong_year_is_doubted():
    assert (failed(cash_merger(day="5/4/26")), failed(cash_merger(day="5/4/25"))) == ([], ["dates"])


@pytest.mark.parametrize(("year", "doubted"), [(2026, False), (2025, True)])
def test_a_typed_election_deadline_in_the_wrong_year_is_doubted(year, doubted):
    typed = replace(cash_merger(day="5/4/26"), election_deadline=date(year, 5, 1))

    assert any("election deadline" in check.detail for check in check_typed(typed)) == doubted


def test_an_expiration_that_is_accelerated_to_before_the_event_is_doubted():
    found = edited("liquidation", "September 15, 2023", "August 18, 2023")

    assert failed(found) == ["dates"]


@pytest.mark.parametrize("root", ["BRCH", "CASH", "ONE"])
def test_a_root_that_is_also_a_word_may_head_its_own_deliverable(root):
    found = memo(
        f"Birch Inc. - Symbol Change\nOption Symbols: ALDR/ALDR1\nNew Symbols: {root}/{root}1\nDate: 5/4/26",
        f"Date: May 4, 2026\nOption Symbols: ALDR changes to {root}\nALDR1 changes to {root}1\n"
        f"Deliverable: {root}: 100 Birch Inc. ({root}) Shares\n{root}1: 20 Birch Inc. ({root}) Shares",
    )

    assert (found.status, [each.deliverable[0].quantity for each in found.adjustments]) == (
        "verified",
        [100, 20],
    )
