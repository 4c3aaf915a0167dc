"""Confirming and correcting a reading with the commands, and what every answer then says."""

import json
from datetime import date

import pytest

from occwatch.demo.pdf import as_pdf
from occwatch.jobs.ingest.memos import file_replaced
from occwatch.model.person import is_same_person
from tests.support.memos import reverse_split

SUBJECT = "ALDR → ALDR1: 1-for-4 reverse split, effective Wed Mar 11 (OCC 91001)"
CORRECTED = "[Changed] [Corrected by Ann] " + SUBJECT.replace("1-for-4", "1-for-5")
DOUBTFUL = reverse_split(91001, "ALDR").replace("96199Y203", "96199Y204")


def record(office, text):
    path = office.services.settings.home.parent / "memo.txt"
    path.write_text(text)
    return json.loads(office.run("parse", "--json", path).stdout)


def correct(office, terms, *flags, by="Ann", note="Five, not four"):
    path = office.services.settings.home.parent / "terms.json"
    path.write_text(json.dumps(terms))
    return office.run("correct", 91001, path, "--by", by, "--note", note, *flags)


def five(office):
    return record(office, reverse_split(91001, "ALDR", ratio=5))


def contract(office):
    return json.loads(office.run("lookup", "ALDR1", "--as-of", "2026-04-01", "--json").stdout)["contracts"][0]


def shares(office):
    return contract(office)["deliverable"][0]["quantity"]


def memo(office):
    return office.store.memos.memo(91001)


@pytest.fixture
def told(office):
    office.publish(91001, "ALDR")
    office.poll()
    return office


@pytest.fixture
def refused(office):
    office.publish(91001, "ALDR", refused=True)
    office.poll()
    return office


def test_a_correction_reaches_every_answer_under_the_name_with_one_alert(told):
    cursor = told.store.memos.cursor()
    assert "from 25 ALDR to 20 ALDR" in correct(told, five(told)).stdout
    told.poll()
    told.run("reparse", "--alert")
    told.poll()
    assert told.subjects() == [SUBJECT, CORRECTED]
    assert "Ann corrected this memo's terms" in told.slack_text()
    assert "Verified" not in told.slack_text()
    assert (shares(told), contract(told)["review"]["by"]) == ("20", "Ann")
    assert "Corrected by Ann" in told.run("lookup", "ALDR1").stdout
    told.run("digest", "--date", "2026-03-11")
    assert "Corrected by Ann" in told.slack_text()
    assert [change.number for _, change in told.store.memos.changes_after(cursor)] == [91001]


def test_restated_rows_name_the_person_and_say_when_occ_has_changed_the_memo_since(told, tmp_path):
    (book := tmp_path / "book.csv").write_text("account,symbol,quantity\nA1,ALDR  260619C00010000,3\n")
    correct(told, five(told))
    rows = told.run("restate", book, "--memo", 91001).stdout
    assert ("corrected by Ann" in rows, "verified" in rows) == (True, False)
    told.poll()
    file_replaced(told.services, 91001, told.clock.now())
    assert "needs review; corrected by Ann" in told.run("restate", book, "--memo", 91001).stdout


def test_withdrawing_brings_back_what_stood_before(told):
    reading = memo(told)
    correct(told, five(told))
    correct(told, record(told, reverse_split(91001, "ALDR", ratio=10)), by="Ben")
    told.poll()
    told.run("retract", 91001, "--by", "Cy", "--note", "No")
    told.poll()
    assert (shares(told), memo(told).review.by) == ("20", "Ann")
    assert "The correction by Ben was withdrawn" in told.slack_text()
    told.run("retract", 91001, "--by", "Cy", "--note", "Nor that")
    assert memo(told) == reading
    assert "no correction to withdraw" in told.run("retract", 91001, "--by", "Cy", "--note", "x").stderr


def slip(terms, **changes):
    terms["adjustments"][0] |= changes


@pytest.mark.parametrize(
    ("check", "spoil"),
    [
        ("cusip", lambda terms: terms["adjustments"][0]["deliverable"][0].update(cusip="96199Y204")),
        ("allocation", lambda terms: terms["adjustments"][0]["deliverable"][0].update(allocation="90")),
        ("pricing", lambda terms: slip(terms, pricing={"shares": {"ALDR": "0.3"}})),
        ("strikes", lambda terms: slip(terms, strikes=[{"old": "50", "new": "25"}])),
        ("ratio", lambda terms: terms.update(ratio={"new": "1", "old": "8"})),
        ("symbols", lambda terms: terms.update(adjustments=terms["adjustments"] * 2)),
        ("dates", lambda terms: terms.update(effective_date="2026-03-12")),
        ("complete", lambda terms: slip(terms, deliverable=[], pricing=None)),
    ],
)
def test_typed_terms_must_pass_each_check_or_be_overruled_with_a_reason(told, check, spoil):
    spoil(terms := five(told))
    assert f"The {check} check failed" in correct(told, terms).stderr
    assert "give your reason" in correct(told, terms, "--overrule", note=" ").stderr
    assert memo(told).review is None
    assert correct(told, terms, "--overrule").exit_code == 0
    assert [each.name for each in memo(told).overruled] == [check]


@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("record of memo 91002", lambda terms: terms.update(number=91002)),
        ("effective_date", lambda terms: terms.update(effective_date="soon")),
        ("cannot be NaN", lambda terms: slip(terms, multiplier="NaN")),
        ("more than zero", lambda terms: slip(terms, strike_divisor="0")),
        ("not a root", lambda terms: slip(terms, symbols=[{"old": "ALDR", "new": "a b"}])),
        ("in the note", lambda terms: slip(terms, deliverable=[{"kind": "other", "text": "OCC says so"}])),
    ],
)
def test_what_is_impossible_cannot_be_overruled(told, cause, spoil):
    spoil(terms := five(told))
    assert cause in correct(told, terms, "--overrule").stderr
    assert memo(told).review is None


def test_a_component_that_is_added_by_hand_needs_no_text(told):
    terms = five(told)
    terms["adjustments"][0]["deliverable"].append({"kind": "cash", "amount": 12.1})
    terms["adjustments"][0]["pricing"]["cash"] = "0.121"
    assert "20 ALDR + $12.10 cash" in correct(told, terms).stdout


def test_a_note_alone_is_not_taken_for_a_correction(told):
    assert "nothing differs" in correct(told, record(told, reverse_split(91001, "ALDR"))).stderr


def test_a_confirmed_reading_needs_no_review_until_its_document_changes(office):
    office.take(DOUBTFUL, alert=True)
    office.poll()
    office.run("confirm", 91001, "--by", "Ann")
    office.run("reparse")
    office.poll()
    assert (memo(office).status, memo(office).review.state, len(office.slack())) == (
        "verified",
        "confirmed",
        1,
    )
    office.take(reverse_split(91001, "ALDR", ratio=5))
    office.poll()
    assert (memo(office).status, memo(office).review, len(office.slack())) == ("needs_review", None, 2)
    assert "since Ann confirmed" in office.slack_text()


def test_typed_terms_are_questioned_once_when_the_document_comes(refused):
    assert "no reading to confirm" in refused.run("confirm", 91001, "--by", "Ann").stderr
    correct(refused, five(refused))
    refused.poll()
    refused.site.documents[91001] = as_pdf(reverse_split(91001, "ALDR"))
    refused.poll(hours=1)
    refused.poll(hours=1)
    assert len(refused.slack()) == 3
    assert "[Needs review]" in refused.subjects()[-1]
    assert "from 20 ALDR to 25 ALDR" in refused.slack_text()
    assert shares(refused) == "20"
    refused.run("confirm", 91001, "--by", "Ben")
    assert (memo(refused).status, str(memo(refused).review)) == ("verified", "corrected by Ann")


def test_a_correction_is_questioned_when_occ_replaces_a_document_that_it_withholds(told):
    correct(told, five(told))
    told.poll()
    file_replaced(told.services, 91001, told.clock.now())
    assert (memo(told).status, shares(told)) == ("needs_review", "20")


@pytest.mark.parametrize(("day", "status"), [(11, "verified"), (12, "needs_review")])
def test_a_typed_date_leaves_a_memo_without_terms_and_gives_way_to_its_document(refused, day, status):
    correct(refused, {"number": 91001, "effective_date": f"2026-03-{day}"})
    assert (memo(refused).status, memo(refused).effective_date) == ("headline", date(2026, 3, day))
    refused.take(reverse_split(91001, "ALDR"))
    assert (memo(refused).status, memo(refused).review, shares(refused)) == (status, None, "25")


def test_a_second_person_must_approve_even_where_the_variable_is_missing(told):
    told.configure(SECOND_PERSON="on")
    told.poll()
    told.configure(SECOND_PERSON="")
    told.poll()
    correct(told, five(told), by="Ann Lee")
    told.poll()
    assert (shares(told), memo(told).review.state, told.subjects()) == ("25", "proposed", [SUBJECT])
    assert "someone else" in told.run("approve", 91001, "--by", " ann  LEE").stderr
    assert (
        "Ann Lee waits" in correct(told, record(told, reverse_split(91001, "ALDR", ratio=10)), by="Cy").stderr
    )
    told.run("approve", 91001, "--by", "Ben")
    told.poll()
    assert (shares(told), memo(told).review.approved_by, len(told.slack())) == ("20", "Ben", 2)


@pytest.mark.parametrize(
    "spelling", ["zoe lee", "Lee, Zoë", "zoe.lee", "ZoeLee", "Zoë Lee (2)", "Zoe\u0308 Lee."]
)
def test_another_spelling_of_a_name_is_no_second_person(spelling):
    assert is_same_person("Zoë Lee", spelling)


@pytest.mark.parametrize(
    ("one", "other"), [("Ann Lee", "Ann Leek"), ("clerk 1", "clerk 2"), ("李明", "王芳")]
)
def test_names_that_differ_are_two_people(one, other):
    assert not is_same_person(one, other)


def test_a_proposal_is_approved_and_withdrawn_on_each_store(any_office):
    any_office.configure(SECOND_PERSON="on")
    any_office.take(reverse_split(91001, "ALDR"), alert=True)
    correct(any_office, five(any_office))
    assert "someone else" in any_office.run("approve", 91001, "--by", "Ann.").stderr
    assert shares(any_office) == "25"
    any_office.run("approve", 91001, "--by", "Ben")
    assert (shares(any_office), memo(any_office).review.approved_by) == ("20", "Ben")
    any_office.run("retract", 91001, "--by", "Cy", "--note", "OCC was right")
    assert (shares(any_office), memo(any_office).review) == ("25", None)
    assert [act.by for act in any_office.store.memos.file(91001).acts] == ["Ann", "Ben", "Cy"]


def test_the_digest_names_whoever_confirmed_a_reading(office):
    office.take(DOUBTFUL, alert=True)
    office.run("confirm", 91001, "--by", "Ann")
    assert "Confirmed by Ann" in office.run("digest", "--print").stdout


def test_a_call_off_that_a_person_typed_is_shown_as_theirs(told):
    correct(told, {"number": 91001, "called_off": True}, note="The issuer rang")
    told.poll()
    assert "do not act" in told.slack_text()
    assert "typed by a person, and are not OCC's words" in told.slack_text()


def test_the_audit_gives_the_dates_that_were_typed_for_a_headline(refused):
    correct(refused, {"number": 91001, "effective_date": "2026-03-20", "election_deadline": "2026-03-18"})
    said = "effective date typed as Fri Mar 20, 2026; election deadline typed as Wed Mar 18, 2026"
    assert said in refused.run("export", "audit").stdout


@pytest.mark.parametrize("title", ["Broker-To-Broker Settlement", "Tender Offer"])
def test_a_notice_that_was_cut_short_is_a_notice_once_confirmed(office, title):
    heading = f"#91001\nDate: March 10, 2026\nSubject: Alder Inc. - {title}\nOption Symbol: ALDR\n"
    office.take(f"{heading}Members who cannot deliver the shares are to")
    assert memo(office).status == "needs_review"
    office.run("confirm", 91001, "--by", "Ann")
    assert (memo(office).status, memo(office).review.state) == ("notice", "confirmed")
