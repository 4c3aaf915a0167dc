import re
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from occwatch.ledger.contracts import Contract
from occwatch.ledger.value import worth
from occwatch.messages.customer_letter.letter import write_letter
from occwatch.model.deliverable import Other
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import AcceleratedExpiration, Check, Ratio, Remark, Review
from tests.invented import (
    MemoryCatalog,
    cash,
    day,
    headline,
    in_lieu,
    memo,
    reverse_split_story,
    shares,
    terms,
)

# "If QLN is at $24.00, the contract delivers ... That is $100.00 more than the exercise amount, so a call is"
OUTCOME = re.compile(
    r"If QLN is at \$([\d,.]+), .* That is \$([\d,.]+) (more|less) .*, so a (call|put) is in"
)
COST = re.compile(r"amount is \$([\d,.]+) × (\d+) = \$([\d,.]+)\.")  # "amount is $5.00 × 100 = $500.00."


def told(events, *adjustments, effective="03-09", **fields):
    return memo(70010, "03-02", events, *adjustments, effective=effective, **fields)


def text(subject, *others):
    return write_letter(subject, MemoryCatalog(*others)).text


def review(state, at="03-03"):
    return Review(state=state, by="clerk", at=datetime.combine(day(at), datetime.max.time(), UTC))


SPLIT = told("reverse_split", terms("QLN>QLN1 2QLN>2QLN1", shares(25)), ratio=Ratio(Decimal(1), Decimal(4)))
FAMILIES = {
    "reverse split": (
        SPLIT,
        "its 1-for-4 reverse split|takes effect on Monday, March 9, 2026|The symbol QLN becomes QLN1."
        "|$5.00 × 100 = $500.00|does not shrink|at $24.00, the contract delivers $600.00|QLN is above $20.00",
    ),
    "whole split": (
        told("split", terms("QLN", shares(100), contract_multiplier=4, strike_divisor=4)),
        "Each contract becomes 4 contracts|$30.00 becomes $7.50|$7.50 × 100 = $750.00|above $7.50",
    ),
    "odd split": (
        told("split", terms("QLN>QLN1", shares(150), multiplier=150, strike_divisor="1.5")),
        "times 150 (it was 100)|$20.00 × 150 = $3,000.00|above $20.00",
    ),
    "distribution": (
        told("distribution", terms("QLN>QLN1", shares(100), shares(12, "SPUN"), in_lieu("0.5", "SPUN"))),
        "0.5 of one SPUN share (the amount is not yet fixed)|SPUN is at $5.00|above about $29.38",
    ),
    "cash in lieu, fixed": (
        told("cash_in_lieu", terms("QLN1", shares(12), cash("3.20")), effective=None),
        "gave no separate effective date|$3.20 Cash|above $41.40",
    ),
    "stages": (
        told(
            "cash_distribution",
            terms("QLN", shares(100), cash(250), effective="03-09"),
            terms("QLN", shares(100), strike_reduction="2.5", effective="03-10"),
        ),
        "delivers from Monday, March 9, 2026\n- 100 QLN Shares\n- $250 Cash|on Tuesday, March 10"
        "|$30.00 becomes $27.50|$27.50 × 100 = $2,750.00",
    ),
    "cash merger": (
        told(
            "cash_settlement acceleration",
            terms("QLN", cash(2500), multiplier=None),
            accelerated_expiration=AcceleratedExpiration(day("03-20"), stated=False),
        ),
        "expected to expire then. The date is not confirmed|No shares change hands|÷ 100 = $25.00"
        "|$500.00 more than the exercise amount, so a call|$500.00 less than the exercise amount, so a put",
    ),
    "futures": (
        told("split", terms("QLN1D", shares(100), contract_multiplier=2, settlement_divisor=2)),
        "your QLN1D futures|settlement price is divided by 2|is not exercised|futures price of about $40.00",
    ),
    "anticipated": (
        told("cash_settlement acceleration", terms("QLN", cash(900)), effective=None, anticipated=True),
        "An expected change|not final|No date has been set|would deliver|If the change happens",
    ),
}


@pytest.mark.parametrize(("subject", "phrases"), FAMILIES.values(), ids=FAMILIES)
def test_each_family_is_explained_with_the_right_figures(subject, phrases):
    assert [phrase for phrase in phrases.split("|") if phrase not in text(subject)] == []


@given(
    held=st.integers(1, 400),
    fraction=st.decimals("0.01", "0.99", places=4),
    spun=st.integers(1, 900),
    paid=st.decimals(0, 30_000, places=2),
    multiplier=st.sampled_from([10, 100, 105, 150]),
    divisor=st.sampled_from(["1", "1.05", "3", "50"]),
    reduction=st.decimals(0, 60, places=4),
)
def test_an_example_agrees_with_the_ledger(held, fraction, spun, paid, multiplier, divisor, reduction):
    def number(written):
        return Decimal(written.replace(",", ""))

    parts = (shares(held), in_lieu(fraction), shares(spun, "SPUN"), cash(paid))
    new = terms("QLN>QLN1", *parts, multiplier=multiplier, strike_divisor=divisor, strike_reduction=reduction)
    notice = text(told("distribution", new))
    strike, times, cost = map(number, COST.search(notice).groups())
    assert (times, cost) == (multiplier, strike * multiplier)

    contract = Contract(root="QLN1", product="option", memo=1, multiplier=times, deliverable=parts)
    outcomes = OUTCOME.findall(notice)
    assert [outcome[2:] for outcome in outcomes] == [("more", "call"), ("less", "put")]
    for price, gap, than, _ in outcomes:
        total = worth(contract, {"QLN": number(price), "SPUN": Decimal(5)}).total
        assert total - cost == (number(gap) if than == "more" else -number(gap))


def test_a_multiplier_that_a_memo_leaves_out_comes_from_the_ledger_or_is_not_guessed():
    odd = memo(70001, "01-05", "split", terms("QLN>QLN1", shares(150), multiplier=150), effective="01-12")
    merger = told("cash_settlement", terms("QLN1", cash(3000), multiplier=None))
    assert "$3,000.00 ÷ 150 = $20.00" in text(merger, odd)
    assert "cannot yet give an example" in text(merger)
    assert "100" not in text(merger).replace("70010", "")


def test_what_no_term_holds_is_quoted_and_never_valued():
    left_out = Remark("", "A value right is not delivered.", "deliverable")
    members = Remark("", "Members settle through NSCC.", "settlement")
    odd = Remark("", "The whole thing is on ice.", "other")
    subject = told("distribution", terms("QLN>QLN1", shares(100), Other(text="One escrow unit")))
    notice = write_letter(replace(subject, remarks=(left_out, members, odd)), MemoryCatalog())
    assert all(
        each in notice.text for each in ("- One escrow unit", left_out.text, "cannot yet give an example")
    )
    assert members.text not in notice.text
    assert odd.text not in notice.text
    assert notice.to_read == (
        f"Quoted in the notice: “{left_out.text}”",
        f"Left out of the notice: “{members.text}”",
        f"Left out of the notice: “{odd.text}”",
    )


def test_a_notice_says_when_a_follow_up_has_overtaken_it():
    story = reverse_split_story()
    assert "since updated these terms in memo 70003" in text(story[1], *story)


DOUBT = replace(SPLIT, status="needs_review", checks=(Check("cusip", False, "The check digit is wrong."),))
CALL_OFF = memo(70011, "03-04", "reverse_split", roots=("QLN",), called_off=True)


@pytest.mark.parametrize(
    ("subject", "later", "cause"),
    [
        (headline(70010, "03-02", "reverse_split", "QLN>QLN1"), [], "only its headline is known"),
        (told("reverse_split", terms("QLN>QLN1")), [], "what QLN will deliver is missing"),
        (told("distribution", status="needs_review"), [], "none could be read"),
        (told("trading_halt", status="notice"), [], "changes no contract's terms"),
        (replace(SPLIT, called_off=True), [], "its event is called off"),
        (replace(SPLIT, review=review("confirmed")), [CALL_OFF], "called off or postponed by memo 70011"),
        (SPLIT, [replace(SPLIT, number=70011, revision="revised")], "replaced by memo 70011"),
        (SPLIT, [headline(70011, "03-04", "reverse_split", "QLN>QLN1")], "revised by memo 70011"),
        (DOUBT, [], "nobody has confirmed or corrected it. The check digit is wrong"),
        (replace(SPLIT, review=review("proposed")), [], "a correction awaits approval"),
    ],
)
def test_a_refusal_names_its_cause(subject, later, cause):
    with pytest.raises(OccwatchError, match=cause):
        text(subject, *later)


def test_only_a_review_made_since_a_doubtful_call_off_answers_it():
    late = replace(CALL_OFF, date=day("03-12"))
    with pytest.raises(OccwatchError, match="may be called off by memo 70011"):
        text(replace(SPLIT, review=review("confirmed")), late)
    assert "as our staff read it" in text(replace(SPLIT, review=review("corrected", "03-13")), late)


def test_every_reference_memo_gets_a_notice_or_a_reason(reference, office):
    for path in [*reference.glob("memos/*/*.txt"), *reference.glob("cases/9*.txt")]:
        office.take(path.read_bytes())
    whole = [file.memo for file in office.store.memos.every() if file.memo.status == "verified"]
    plain = [each for each in whole if "flex_consolidation" not in each.events and not each.called_off]
    assert len(plain) > 20
    for each in plain:
        assert re.search(r"so a call is in the money|matches a futures price", text(each)), each.number


def test_a_component_that_a_person_typed_is_worded_from_its_figures():
    typed = [replace(part, text="") for part in (shares(25), shares(1, "SPUN"), cash("4.5"))]
    left_out = Remark("", "A value right is not delivered.", "deliverable")
    letter = text(told("distribution", terms("QLN>QLN1", *typed), remarks=(left_out,)))
    assert "- 25 QLN shares\n- 1 SPUN share\n- $4.50 in cash\n" in letter
    assert left_out.text in letter


SKYWARD = replace(shares(75, "SKW"), text="75 (New) Skyward Corp. (SKW) Common Shares")


@pytest.mark.parametrize(
    ("event", "part", "story", "said"),
    [
        (
            "contract_adjustment",
            SKYWARD,
            "The merger closed.",
            "because of a merger with Skyward Corp. (SKW).",
        ),
        (
            "contract_adjustment",
            SKYWARD,
            "It closed.",
            "exchange of its shares for those of Skyward Corp. (SKW).",
        ),
        ("contract_adjustment", shares(75), "It closed.", "because of a corporate action."),
        (
            "cash_settlement",
            cash(410),
            "Quill Inc. (QLN) has merged with Sub One, a subsidiary of Skyward (Holdings) plc (SKW).",
            "part of a merger with Skyward (Holdings) plc (SKW).",
        ),
    ],
)
def test_a_merger_is_called_one_and_the_acquirer_is_named(event, part, story, said):
    assert said in text(told(event, terms("QLN>QLN1", part), remarks=(Remark("", story),)))
