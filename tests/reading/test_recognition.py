"""Only recognition makes a sentence routine. Whatever else a memo says is put forward."""

import json
from pathlib import Path

import pytest

from occwatch.reading.files import read_file
from tests.reading.prose import cash_merger, split_saying
from tests.reading.records import read
from tests.support.memos import notice, reverse_split


def remark(memo, sentence):
    return next(each for each in memo.remarks if each.text == sentence)


@pytest.mark.parametrize(
    ("sentence", "kind"),
    [
        ("Each ALDR Common Share will be converted into 0.25 of a new share.", "retelling"),
        ("On March 2, 2026, the board of Aldr Works approved a one-for-four reverse split.", "retelling"),
        ("The reverse split takes effect before the open on March 11, 2026.", "retelling"),
        ("The record date is March 3, 2026; the ex-date is March 11, 2026.", "retelling"),
        ("Under Article VI, Section 11A, ALDR options will be adjusted as follows:", "standing"),
        ("Strike prices stay the same.", "standing"),
        ("Members should inform their customers.", "standing"),
    ],
)
def test_standing_wording_and_a_retelling_that_agrees_are_routine(sentence, kind):
    found = remark(split_saying(sentence), sentence)

    assert (found.kind, found.topic) == (kind, None)


@pytest.mark.parametrize(
    "sentence",
    [
        # A figure, a date or a name that the record lacks
        "Each ALDR Common Share will be converted into 0.2 of a new share.",
        "Holders will receive 100 shares.",
        "The company has announced a 25-for-1 reverse split.",
        "Holders will receive $2.00 per share.",
        "The reverse split takes effect before the open on March 12, 2026.",
        "The reverse split became effective on March 2, 2026.",
        "Holders will receive shares of Birch Mills.",
        "Holders will receive BRCH shares.",
        # Another event, or a standing sentence that is untrue of this one
        "The company has declared a dividend.",
        "Holders will receive cash.",
        "Exercises will settle in cash through OCC.",
        # Routine words, put to another use
        "The ratio will be announced.",
        "The reverse split is payable in units.",
        "The company will reverse the split.",
        "The board has set a new ex-date.",
        "The reverse split is for Class B holders.",
        "The reverse split is approved?",
        "Members should inform their customers that puts lapse.",
        "The record date is March 3, 2026, and nobody expects it to hold.",
        # No word that any list has
        "The whole thing is on ice.",
        "Split Shelved",
    ],
)
def test_any_other_sentence_has_a_topic(sentence):
    memo = read(reverse_split(91001, "ALDR").replace("Contract Adj", f"{sentence}\nContract Adj"))

    assert remark(memo, sentence).kind == "unrecognised"
    assert remark(memo, sentence).topic


def test_a_sentence_is_routine_only_where_the_record_bears_it_out():
    sentence = "Exercises will settle in cash through OCC."

    assert remark(cash_merger(sentence), sentence).kind == "standing"
    assert remark(cash_merger(sentence, delivers="10 Birch Co. (BRCH) Shares"), sentence).topic == "exercise"


def test_an_approval_is_news_while_the_event_is_only_anticipated():
    sentence = "The merger was approved."

    assert remark(cash_merger(sentence), sentence).kind == "retelling"
    assert remark(cash_merger(sentence, title="Anticipated Cash Settlement"), sentence).topic


def test_a_conditions_sentence_is_a_term_and_keeps_its_topic():
    sentence = "ALDR options that expire on March 20, 2026 will not be exercised automatically."
    found = remark(read(notice(91001, f"Trading Halts\n{sentence}")), sentence)

    assert (found.kind, found.topic) == ("term", "expiration")


def test_a_heading_is_the_section_of_what_follows():
    prose = "NSCC has stopped taking exercises of ALDR.\nNo Exercise Restrictions\nHolders may exercise."
    memo = read(notice(91001, f"Alder Co - Broker-To-Broker Settlement\nOption Symbol: ALDR\n{prose}"))

    assert [(each.section, each.text) for each in memo.remarks[:2]] == [
        ("", "NSCC has stopped taking exercises of ALDR."),
        ("No Exercise Restrictions", "Holders may exercise."),
    ]


@pytest.mark.parametrize(
    "lines",
    ["Each side must first tell\nOCC.", "These are halted.\nNEXT\nNOTE\nALDR", "Exercise Restrictions"],
)
def test_a_line_that_only_looks_like_a_heading_or_navigation_is_kept(lines):
    memo = read(reverse_split(91001, "ALDR").replace("Contract Adj", f"{lines}\nContract Adj"))

    assert " ".join(lines.split()) in " ".join(each.text for each in memo.remarks)


def test_a_pages_navigation_is_no_remark():
    plain = reverse_split(91001, "ALDR")
    page = (
        "<html><nav><a>Products</a></nav><p>Skip to main content</p><p>Home &gt; Infomemos</p>"
        f"<pre>{plain}</pre><p>Privacy Policy | Terms of Use</p>"
        "<p>© 2026 The Options Clearing Corporation. All rights reserved.</p>"
    )

    assert read(page).remarks == read(plain).remarks


def test_every_reference_call_off_is_doubted(reference):
    memo = (Path(__file__).parents[2] / "examples/split.txt").read_text(encoding="utf-8")
    for sentence in json.loads((reference / "forms/call-offs.json").read_text(encoding="utf-8")):
        found = read(memo.replace("Contract Adj", f"{sentence}\nContract Adj"))

        assert (found.status, remark(found, sentence).topic) == ("needs_review", "timing")


def test_few_sentences_of_real_memos_are_unrecognised(reference):
    paths = [path for path in (reference / "memos/real").iterdir() if path.suffix != ".json"]
    kinds = [each.kind for path in paths for each in read_file(path.read_bytes()).memos[0].remarks]

    assert kinds.count("unrecognised") <= 0.05 * len(kinds)
