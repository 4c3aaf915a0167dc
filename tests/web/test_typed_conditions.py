"""Typing and correcting conditions, on the page and by command."""

import json
from datetime import date

import pytest

from occwatch.jobs.ingest.memos import file_headline
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.roots import roots_on
from occwatch.ledger.timeline import Timeline
from occwatch.reading.listings.headline import read_headline
from tests.support.memos import notice, reverse_split
from tests.web.test_corrections import FIVE, FORM, PAGE, send
from tests.web.visitor import soup_of, text_of

HALT = "Trading Halts Weekly Update - Removal from Ex by Ex Processing"
PRICED = notice(
    91001,
    "ALDR1 Options - Expiration Pricing Consideration\n"
    "For the March 20, 2026 expiration, OCC will use a price of 7.15.",
)
EXPIRATION = date(2026, 3, 20)


def on(office, root):
    return roots_on([root], EXPIRATION, Timeline(CachedCatalog(office.store.memos)))[root].conditions


def test_the_roots_of_a_halt_are_typed_while_its_document_is_missing(office, clerk):
    file_headline(office.services, read_headline(91001, HALT, date(2026, 3, 10)), news=False)
    typed = {"condition0.roots": "aldr, 2aldr", "condition0.end": "2026-03-20", "note": "From OCC's site"}

    assert send(clerk, clerk.soup(FORM), typed).status_code == 303

    assert [(each.kind, each.end) for each in on(office, "ALDR")] == [("no_automatic_exercise", EXPIRATION)]
    assert office.store.memos.memo(91001).status == "notice"
    assert "holders must instruct. As typed by clerk" in text_of(clerk.open(PAGE))

    office.take(notice(91001, f"{HALT}\nBirch Co (BRCH) is halted."))
    assert office.store.memos.memo(91001).status == "needs_review"
    assert on(office, "ALDR")


def test_a_corrected_price_is_told_and_can_be_withdrawn(office, clerk):
    office.take(PRICED, alert=True)
    assert "use a price of 7.15" in clerk.soup(PAGE).select_one("table.readings q").text

    send(clerk, clerk.soup(FORM), {"condition0.figure": "$7.51", "note": "Transposed"})
    assert [(str(each.price), each.text) for each in on(office, "ALDR1")] == [("7.51", "")]
    assert "at $7.51" in office.store.memos.file(91001).acts[-1].changes[0]

    clerk.submit(PAGE, f"{PAGE}/retract", note="It was right")
    assert [str(each.price) for each in on(office, "ALDR1")] == ["7.15"]


def test_choosing_no_kind_takes_a_condition_away(office, clerk):
    office.take(PRICED)

    send(clerk, clerk.soup(FORM), {"condition0.kind": "", "note": "Not meant for us"})

    assert not on(office, "ALDR1")


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"condition0.roots": ""}, "needs the roots"),
        ({"condition0.roots": "A$B"}, "is not a root"),
        ({"condition0.figure": "-1"}, "zero or more"),
        ({"condition0.end": "2026-03-19"}, "before it starts"),
        ({"condition0.figure": "7", "condition0.kind": "broker_to_broker"}, "has a figure"),
        ({"condition1.kind": "", "condition1.roots": "ALDR2"}, "what kind"),
    ],
)
def test_an_impossible_condition_is_refused_beside_its_field(office, clerk, slip, cause):
    office.take(PRICED)

    answer = send(clerk, clerk.soup(FORM), {"note": "Why"} | slip)

    assert (answer.status_code, cause in text_of(answer)) == (400, True)
    assert soup_of(answer).select_one("[aria-invalid]")["name"] == next(iter(slip))


def test_a_correction_of_the_terms_leaves_the_conditions_to_the_reader(office, clerk):
    said = "ALDR1 exercises will settle broker to broker.\nContract Adjustment"
    office.take(reverse_split(91001, "ALDR").replace("Contract Adjustment", said))

    send(clerk, clerk.soup(FORM), FIVE)

    file = office.store.memos.file(91001)
    assert file.acts[-1].typed.conditions is None
    assert file.memo.conditions == file.occ_memo.conditions != ()


def test_a_condition_is_added_by_command(office, tmp_path):
    office.take(notice(91001, "Alder - Settlement Update\nOption Symbol: ALDR"))
    condition = {"kind": "broker_to_broker", "roots": ["aldr"], "start": "2026-03-11", "text": "Forged"}
    (path := tmp_path / "terms.json").write_text(json.dumps({"number": 91001, "conditions": [condition]}))

    result = office.run("correct", "91001", str(path), "--by", "Ann", "--note", "OCC told us")

    assert "condition set on ALDR (Exercises settle broker to broker" in result.output
    assert [(each.kind, each.text) for each in on(office, "ALDR")] == [("broker_to_broker", "")]
