import contextlib
import re
import textwrap
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from occwatch.model.errors import UnreadableError
from occwatch.reading.files import read_file
from tests.reading.records import EXAMPLES, example, facts, read

ticker = st.text("BCDFGHJKLMPQRSVWXZ", min_size=2, max_size=4)
name = st.sampled_from(
    ["Acme Corp.", "3Q Metals & Mining, Inc.", "Hi-Line (Holdings) S.A.", "Cash Rights Trust"]
)


@st.composite
def mergers(draw):
    """A merger in any of many layouts, the facts that it states, and the figures that it states twice."""
    old, new = draw(st.lists(ticker, min_size=2, max_size=2, unique=True))
    whole, fraction = draw(st.integers(1, 400)), Decimal(draw(st.integers(1, 99))) / 100
    per_share = Decimal(draw(st.integers(1, 20000))).scaleb(-2)
    ratio, cash = f"{(whole + fraction) / 100:.4f}", per_share * 100
    marker = draw(st.sampled_from(["{}) ", "({}) ", "{}. ", "- {}) ", "• "]))
    items = [
        f"{whole} {draw(name)} ({new}) Common Shares",
        f"Cash in lieu of {fraction} fractional {new} shares",
        f"${cash:,} Cash",
    ]
    fields = [
        (["Date", "Effective Date"], draw(st.sampled_from(["June 5, 2026", "6/5/26"]))),
        (["Option Symbol", "Option Symbols"], f"{old} changes to {new}1"),
        *draw(
            st.permutations(
                [
                    (["Strike Divisor"], "1"),
                    (["Contract Multiplier", "Contracts Multiplier", "Number of Contracts"], "1"),
                    (["New Multiplier", "Multiplier"], "100 (e.g., 1.00 equals $100)"),
                    (
                        ["New Deliverable Per Contract", "Deliverable per Contract"],
                        " ".join(marker.format(place) + item for place, item in enumerate(items, 1)),
                    ),
                    (["CUSIP", "CUSIPs"], draw(st.sampled_from(["17899Z100", f"{new}: 17899Z100"]))),
                ]
            )
        ),
    ]
    case, style = (
        draw(st.sampled_from([str, str.upper])),
        draw(st.sampled_from(["{}:", "**{}:**", "<b>{}</b>:"])),
    )
    labels = [style.format(case(draw(st.sampled_from(spellings)))) for spellings, _ in fields]
    values = [value for _, value in fields]
    stacked = draw(st.booleans())
    terms = (
        labels + values if stacked else [part for pair in zip(labels, values, strict=True) for part in pair]
    )
    text = (
        f"#81234 Date: June 4, 2026 Subject: {draw(name)} - Contract Adjustment Option Symbol: {old} "
        f"New Symbol: {new}1 Date: 6/5/26 Each share receives {ratio} {new} shares and ${per_share} in cash. "
        f"{case('Contract Adjustment')} {' '.join(terms)} "
        f"{case('Pricing')} {new}1 = {ratio} ({new}) + {per_share} "
        f"{case('Disclaimer')}"
    )
    stated = {
        "product": "option",
        "symbols": [{"old": old, "new": f"{new}1"}],
        "effective_date": "2026-06-05",
        "multiplier": "100",
        "contract_multiplier": "1",
        "strike_divisor": "1",
        "strike_reduction": "0",
        "pricing": {"shares": {new: ratio}, "cash": str(per_share)},
        "deliverable": [
            {"kind": "security", "symbol": new, "quantity": str(whole), "cusip": "17899Z100"},
            {"kind": "cash_in_lieu", "symbol": new, "quantity": str(fraction)},
            {"kind": "cash", "amount": str(cash)},
        ],
    }
    return textwrap.fill(text, draw(st.integers(15, 2000)), break_long_words=False), stated


@given(mergers())
def test_terms_in_any_layout_read_back_the_same(merger):
    text, stated = merger
    record = facts(read(text))

    assert (record["status"], record["adjustments"]) == ("verified", [stated])


@given(mergers(), st.data())
def test_a_changed_digit_is_never_verified_as_a_term(merger, data):
    text, stated = merger
    places = [digit.start() for digit in re.finditer(r"\d", text)]
    for place in data.draw(st.lists(st.sampled_from(places), min_size=8, max_size=8)):
        digit = (int(text[place]) + data.draw(st.integers(1, 9))) % 10
        record = facts(read(f"{text[:place]}{digit}{text[place + 1 :]}"))

        assert record["status"] == "needs_review" or record["adjustments"] == [stated]


@given(st.data())
def test_a_memo_cut_before_its_disclaimer_is_never_verified(data):
    text = example("spin-off-options-and-futures")
    cut = data.draw(st.integers(text.index("OPTION SYMBOLS"), text.index("Disclaimer")))

    assert read(text[:cut]).status == "needs_review"


OPENINGS = [b"", b"%PDF-1.4\n", b"<rss><item>", b"number,post date,ex/eff date,title\n", b"#12345 Subject: "]


@given(st.sampled_from(OPENINGS), st.binary(max_size=300), st.sampled_from([b"", b"</rss>", b"%%EOF"]))
def test_any_bytes_give_records_or_one_line(opening, middle, ending):
    message = "read"
    try:
        read_file(opening + middle + ending)
    except UnreadableError as error:
        message = str(error)

    assert message.isprintable()


@given(st.sampled_from(EXAMPLES), st.sampled_from(EXAMPLES), st.randoms())
def test_memos_spliced_together_never_crash_the_reader(first, second, random):
    words, others = first.read_bytes().split(), second.read_bytes().split()
    for _ in range(5):
        place, start = random.randrange(len(words)), random.randrange(len(others))
        words[place : place + random.randrange(4)] = others[start : start + random.randrange(12)]
        with contextlib.suppress(UnreadableError):
            assert read_file(b" ".join(words)).memos
