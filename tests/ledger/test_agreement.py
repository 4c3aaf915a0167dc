"""A lookup, the rows to book and the customer letter tell one story."""

import re
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from occwatch.book.restate import Restating
from occwatch.book.series import follow
from occwatch.ledger.lookup import look_up
from occwatch.messages.customer_letter.accounts import account_rows
from occwatch.messages.customer_letter.letter import write_letter
from occwatch.model import words
from tests.invented import MemoryCatalog, cash, day, memo, shares, terms
from tests.support.books import book_of, plan_of, plan_on, restate_by

# "That becomes 6 QLN1 calls with a $20.00 strike."
TOLD = re.compile(r"That (?:becomes|stays) (\d+) (\w+) calls? with a \$([\d.]+) strike\.")
STRIKES = [{"strike_divisor": 1}, {"strike_divisor": 3}, {"strike_reduction": "2.5"}]


@st.composite
def versions(draw):
    """One event, told up to three times, on a standard root or on one that was adjusted before."""
    old, new = draw(st.sampled_from([("QLN", "QLN"), ("QLN", "QLN1"), ("QLN1", "QLN1"), ("QLN1", "QLN2")]))
    odd = memo(1, "01-05", "split", terms("QLN>QLN1", shares(150), multiplier=150), effective="01-12")
    story = [odd] if old == "QLN1" else []
    for number in range(2, draw(st.integers(3, 5))):
        figures = {
            "multiplier": draw(st.sampled_from([100, 125])),
            "contract_multiplier": draw(st.sampled_from([1, 2, 3])),
            **draw(
                st.sampled_from([{"strike_divisor": 1}, {"strike_divisor": 3}, {"strike_reduction": "2.5"}])
            ),
        }
        parts = [shares(draw(st.integers(1, 200))), *draw(st.sampled_from([(), (cash(40),)]))]
        effective = draw(st.sampled_from(["03-09", "03-16"]))
        marks = {"revision": "correction", "references": (number - 1,)} if number > 2 else {}
        if number > 2 or old == "QLN1":  # so there are terms to leave in force
            figures = {name: draw(st.sampled_from([figure, None])) for name, figure in figures.items()}
            parts = draw(st.sampled_from([parts, []]))
        told = terms(f"{old}>{new}", *parts, **figures)
        story.append(memo(number, f"03-0{number}", "distribution", told, effective=effective, **marks))
    return old, story


@given(versions(), st.sampled_from(["20", "42.5", "95"]))
def test_a_lookup_the_rows_and_the_letter_agree(drawn, strike):
    root, story = drawn
    catalog, last, series = MemoryCatalog(*story), story[-1], f".{root}260918C{strike}"
    answer = look_up(series, day("03-20"), catalog, follow)
    (contract,) = answer.contracts
    held = f"A,{series},2"

    (row,), *_ = restate_by(plan_on(str(contract.effective_date), *story), held)
    assert restate_by(plan_of(last, *story), held)[0] == [row]
    assert (row["new_symbol"], Decimal(row["new_position"])) == (
        answer.series.new_symbol,
        2 * answer.series.contracts,
    )
    assert (row["memo"], row["new_multiplier"], row["new_deliverable"]) == (
        str(contract.memo),
        str(contract.multiplier),
        words.deliverable(contract.deliverable),
    )

    assert (row["status"] == "verified") == (contract.trust == "verified")

    letter = write_letter(last, catalog)
    assert letter.cautions == contract.caveats
    assert f"the strike price times {contract.multiplier}" in letter.text
    assert all(f"- {part.text}\n" in letter.text for part in contract.deliverable)
    with book_of(held) as book:
        (merged,) = account_rows(letter, Restating(book, letter.plan, None), day("03-01"))
    assert TOLD.search(merged[3]).groups() == (row["new_position"], contract.root, row["new_strike"])


def dividend(number, reduction, *deliverable, **fields):
    told = terms("QLN1D", *deliverable, settlement_reduction=reduction)
    return memo(number, f"03-0{number}", "cash_distribution", told, effective="03-20", **fields)


def test_a_correction_that_gives_only_its_new_figure_is_applied_by_day_as_by_memo():
    story = dividend(1, "2.50", shares(100)), dividend(2, "3.50", revision="correction")
    for plan in (plan_on("03-20", *story), plan_of(story[1], *story)):
        (row,), *_ = restate_by(plan, "QLN1D,2026-06-18,3", header="symbol,expiry,qty")
        assert (row["memo"], row["new_deliverable"], row["status"], row["note"]) == (
            "2",
            "100 QLN",
            "verified",
            "reduce the settlement price by 3.50",
        )


def test_a_change_that_a_revision_leaves_out_is_kept_and_never_in_silence():
    story = dividend(1, "2.50", shares(100)), dividend(2, None, shares(50), revision="correction")
    (step,) = plan_on("03-20", *story).steps
    assert step.terms.settlement_reduction == Decimal("2.50")
    assert step.assessment.caveats == ("#2 gives no change of settlement prices; that of #1 is shown.",)


@pytest.mark.parametrize(
    ("told", "factor"),
    [
        (terms("QLN", contract_multiplier=3, strike_divisor=3), Fraction(1, 3)),
        (terms("QLN>QLN1", multiplier=150, strike_divisor="1.5"), Fraction(2, 3)),
        (terms("QLN>QLN1", shares(10)), 1),
        (terms("QLN", strike_reduction=2, multiplier=None), 1),
        (terms("QLN1>QLN2", multiplier=225, strike_divisor="1.5"), Fraction(2, 3)),
    ],
)
def test_the_price_factor_keeps_a_positions_cost(told, factor):
    (step,) = plan_of(memo(1, "03-02", "split", told, effective="03-09")).steps
    assert step.price_factor == factor
