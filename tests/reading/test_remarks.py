"""Whatever a memo says beyond its terms is kept, in its own words, wherever it stands."""

import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from occwatch.ledger.changes import new_remarks
from occwatch.model.memo import Remark
from tests.reading.records import FOLDER, PLAIN_EXAMPLES, edited, example, read
from tests.support.memos import notice, reverse_split

# Shorter than OCC's closing sentences, but with their openings, endings and words.
CLOSING = [
    "This Information Memo provides an unofficial summary for market participants.",
    "OCC accepts no responsibility for investment decisions.",
    "The determination to adjust options is made by OCC pursuant to Sections 11 and 11A.",
    "ALL CLEARING MEMBERS ARE REQUESTED TO ADVISE CORRESPONDENTS ON THE ABOVE.",
    "For questions regarding this memo, call 1-800-555-0100.",
]
# Each begins as a label or a value may, or uses only the words of the closing sentences.
OPENINGS = [
    "Weekly series",
    "Note: holders",
    "For example, writers",
    "Settlement of puts",
    "No change to limits",
    "Pending review, firms",
    "Cash accounts",
    "Effective at once, members",
    "Adjustment decisions",
    "For questions of tax, members",
    "Exercise Style: holders",
    "25 accounts",
]
nonsense = st.lists(st.text("bcdfgkqvz", min_size=5, max_size=8), min_size=1, max_size=4).map(" ".join)
new_sentences = st.builds(
    lambda opening, words, case: case(f"{opening} will {words} today."),
    st.sampled_from(OPENINGS),
    nonsense,
    st.sampled_from([str, str.upper]),
)


def from_its_number(path):
    text = path.read_text(encoding="utf-8")
    return text[re.search(r"#\d{5}", text).start() :].rstrip() + "\n" + "\n".join(CLOSING)


def words_of(text):
    return Counter(re.findall(r"[A-Za-z0-9]+", text))


def shown(memo):
    return " ".join([memo.subject, *(remark.text for remark in memo.remarks)])


def texts(memo):
    return [remark.text for remark in memo.remarks]


@given(st.sampled_from(PLAIN_EXAMPLES), new_sentences, st.data())
def test_no_word_of_a_sentence_is_lost_between_any_two_lines(path, sentence, data):
    lines = from_its_number(path).splitlines()
    for place in data.draw(st.lists(st.integers(1, len(lines)), min_size=4, max_size=4)):
        memo = read("\n".join([*lines[:place], sentence, *lines[place:]]))

        assert not words_of(sentence) - words_of(shown(memo))


@given(st.sampled_from(PLAIN_EXAMPLES), new_sentences, st.data())
def test_no_word_of_a_sentence_is_lost_between_any_two_words(path, sentence, data):
    text = from_its_number(path)
    gaps = [gap.start() for gap in re.finditer(r"\s", text)]
    for place in data.draw(st.lists(st.sampled_from(gaps), min_size=4, max_size=4)):
        memo = read(f"{text[:place]} {sentence}{text[place:]}")

        assert not words_of(sentence) - words_of(shown(memo))


def test_terms_and_closing_sentences_are_no_remarks():
    memo = read(from_its_number(FOLDER / "staged-merger.txt"))

    assert [(remark.section, remark.text[:28]) for remark in memo.remarks] == [
        ("", "The merger with Civet Resour"),
        ("", "Each FOG Common Share became"),
        ("Option Symbol", "11/01/21 - FOG remains FOG ("),
        ("New Deliverable Per Contract", "Note: Once it is set, the ca"),
        ("Delayed Settlement", "Until the fraction has a pri"),
    ]


@pytest.mark.parametrize("joint", ["\n", " ", ""])
@pytest.mark.parametrize("place", range(len(CLOSING) + 1))
def test_a_sentence_in_the_words_of_the_disclaimer_is_kept(place, joint):
    sentence = "The adjustment is subject to change."
    closing = joint.join([*CLOSING[:place], sentence, *CLOSING[place:]])
    memo = read(reverse_split(91001, "ALDR") + closing)

    assert sentence in shown(memo)


def test_a_closing_sentence_that_gains_a_word_is_kept():
    changed = CLOSING[1].replace("for", "for late exercises or")

    assert changed in texts(read(reverse_split(91001, "ALDR") + changed))


@pytest.mark.parametrize(
    ("sentence", "topics"),
    [
        (
            "The determination to adjust options is made by OCC pursuant to Chapter XXVIII of its Rules.",
            [None],
        ),
        ("The determination to adjust options is made by OCC pursuant to OCC Rule 2803.", []),
        ("OCC accepts no responsibility for late exercises or investment decisions.", ["exercise"]),
    ],
)
def test_a_reworded_closing_sentence_stands_out_only_for_its_new_words(sentence, topics):
    memo = read(reverse_split(91001, "ALDR") + sentence)

    assert [remark.topic for remark in memo.remarks if remark.text == sentence] == topics


def test_a_note_above_the_number_is_kept_apart_and_changes_nothing():
    plain = reverse_split(91001, "ALDR")
    memo = read(f"From: Pat\nThe split has been cancelled.\n{plain}")

    assert memo.remarks[0] == Remark("Above the memo", "The split has been cancelled.", None)
    assert replace(memo, remarks=memo.remarks[1:]) == read(plain)
    assert not new_remarks(read(plain), memo)


@pytest.mark.parametrize(
    ("name", "before", "words"),
    [
        ("staged-merger", " 2) Cash in lieu", "Plus cash."),
        ("staged-merger", " Delayed Settlement", "+ FEES"),
        ("flex-consolidation", " Ninefold Logic", "Puts Stay Behind"),
    ],
)
def test_words_are_not_swallowed_by_an_item_a_formula_or_a_name(name, before, words):
    assert words in shown(edited(name, before, f" {words}{before}"))


def test_a_sentence_in_the_header_is_kept_and_does_not_date_the_memo():
    sentence = "This replaces the copy of March 2, 2026."
    memo = read(reverse_split(91001, "ALDR").replace("Subject:", f"{sentence}\nSubject:"))

    assert (texts(memo)[0], str(memo.date), memo.status) == (sentence, "2026-03-10", "verified")


def test_each_row_of_an_unknown_table_is_a_remark():
    rows = ["Symbol Name Price", "ALDR1 Alder Works 12.50", "BRCH2 Birch Mills 8.05"]
    lead = "These are the prices at which the classes below are judged on expiration day."
    memo = read(notice(91001, "\n".join(["Expiration Pricing Considerations", lead, *rows])))

    assert texts(memo)[:4] == [lead, *rows]
    assert all(remark.topic for remark in memo.remarks[:4])


def test_a_line_among_flex_series_is_kept_without_the_rows():
    text = (FOLDER / "flex-consolidation.txt").read_text(encoding="utf-8")
    memo = read(text.replace("Ninefold Logic Corporation", "PUTS MOVE TOMORROW\niShares Bank of Ohio"))

    assert texts(memo)[1:] == ["PUTS MOVE TOMORROW"]


def test_a_value_in_prose_is_a_remark_under_its_label():
    remarks = read(example("anticipated-stock-merger")).remarks

    assert ("DATE", "The first trading day after the merger closes.") in [
        (r.section, r.text) for r in remarks
    ]


def test_a_note_between_stacked_values_costs_no_value():
    note = "Note: Holders may sell their fractions."
    memo = edited("labels-before-values", "GRL (New): 366", f"{note} GRL (New): 366")

    assert (note in texts(memo), memo.adjustments[0].deliverable[0].cusip) == (True, "36699Z201")


def topic(sentence):
    memo = read(
        reverse_split(91001, "ALDR").replace("Contract Adjustment", f"{sentence}\nContract Adjustment")
    )
    return next(remark.topic for remark in memo.remarks if remark.text == sentence)


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The warrants lapse in June.", "expiration"),
        ("Puts may be exercised only by instruction.", "exercise"),
        ("The ALDR component will not settle through NSCC.", "settlement"),
        ("The ALDR component will settle through NSCC, but a day late.", "settlement"),
        ("Resting orders are purged overnight.", "trading"),
        ("The cash is paid in yen.", "deliverable"),
        ("Margin on short calls doubles.", "positions"),
        ("Holders vote in April.", "timing"),
        ("The ratio is an estimate.", "pricing"),
        ("All other terms except the multiplier remain as they are.", "terms"),
        ("The ALDR component of the ALDR1 deliverable will settle through NSCC.", None),
        ("For now, the underlying price for ALDR1 is worked out as follows:", None),
        ("Its option symbol changes on the same day.", "terms"),
        ("The record date is March 3, 2026.", None),
        ("The company makes garden tools.", "other"),
    ],
)
def test_a_sentence_has_a_topic_unless_it_is_recognised(sentence, expected):
    assert topic(sentence) == expected


def test_a_word_of_the_issuers_name_gives_no_topic():
    assert read(reverse_split(91001, "ALDR", issuer="Margin Trading Corp.")).remarks[0].topic is None


def test_a_memo_that_says_it_is_made_up_is_put_forward():
    memo = read(reverse_split(91001, "ALDR") + "This notice is fictitious.")

    assert [remark.text for remark in memo.notable_remarks] == ["This notice is fictitious."]
