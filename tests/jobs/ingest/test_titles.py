"""A memo whose title in OCC's listing does not fit the copy that we hold."""

from dataclasses import replace

import pytest

from occwatch.demo.pdf import as_pdf
from tests.support.memos import notice, reverse_split, reverse_split_title

ALERT = "ALDR → ALDR1: 1-for-4 reverse split, effective Wed Mar 11 (OCC 91001)"
IN_DOUBT = f"[Changed] [Needs review] {ALERT}"
CORRECTION = "*** Correction ***"


def retitle(office, mark="", new_root="ALDR1", document=None):
    title = reverse_split_title("ALDR", mark=mark).replace("ALDR1", new_root)
    office.site.feed[0] = replace(office.site.feed[0], title=title)
    office.site.documents = {91001: as_pdf(document)} if document else {}
    office.poll()


@pytest.fixture
def told(office):
    office.publish(91001, "ALDR")
    office.poll()
    return office


@pytest.mark.parametrize(("ratio", "lead"), [(4, "read it again"), (5, "from 25 ALDR to 20 ALDR")])
def test_a_new_title_whose_document_is_refused_puts_the_terms_in_doubt_until_it_comes(told, ratio, lead):
    retitle(told, CORRECTION)
    told.run("reparse")
    assert told.subjects() == [ALERT, IN_DOUBT]
    assert CORRECTION in told.store.memos.memo(91001).doubts[0].quote

    told.site.documents[91001] = as_pdf(reverse_split(91001, "ALDR", ratio=ratio))
    told.poll()
    assert told.subjects()[2:] == [f"[Changed] {ALERT}".replace("1-for-4", f"1-for-{ratio}")]
    assert lead in told.slack_text()


def test_each_new_title_is_told_once(told):
    for mark in ("*** Update ***", "*** Cancelled ***"):
        retitle(told, mark)
        told.poll()
    assert told.subjects() == [ALERT, IN_DOUBT, IN_DOUBT]
    assert "Cancelled" in told.slack_text()


@pytest.mark.parametrize(("mark", "status"), [("", "needs_review"), (CORRECTION, "verified")])
def test_only_a_copy_that_fits_the_new_title_ends_the_doubt(told, mark, status):
    retitle(told, CORRECTION)
    told.take(reverse_split(91001, "ALDR", mark=mark))
    assert told.store.memos.memo(91001).status == status


def test_a_copy_that_already_fits_the_new_title_is_not_doubted(told):
    told.take(reverse_split(91001, "ALDR", mark=CORRECTION))
    retitle(told, CORRECTION)
    assert told.subjects() == [ALERT]


def test_what_occ_sends_under_a_new_title_is_believed_even_when_it_is_not_whole(told):
    retitle(told, CORRECTION, document=reverse_split(91001, "ALDR", ratio=5).partition("Disclaimer")[0])
    assert told.subjects() == [ALERT, IN_DOUBT.replace("1-for-4", "1-for-5")]
    assert "from 25 ALDR to 20 ALDR" in told.slack_text()


@pytest.mark.parametrize("handed_in_first", [True, False])
def test_a_document_that_its_own_title_contradicts_needs_review(office, handed_in_first):
    office.publish(91001, "ALDR")
    if handed_in_first:
        office.take(reverse_split(91001, "ALDR"))
    retitle(office, new_root="ALDR2", document=reverse_split(91001, "ALDR"))
    assert office.subjects() == [f"[Needs review] {ALERT}"]
    assert "makes ALDR ALDR2" in office.slack_text()


def test_a_memo_that_calls_an_event_off_says_so_and_is_not_verified_by_repeating_its_terms(told):
    told.take(reverse_split(91002, "ALDR").replace("Reverse Split", "Reverse Split Cancelled"), alert=True)
    told.poll()
    assert (
        told.subjects()[1]
        == "[Revised] [Needs review] ALDR → ALDR1: 1-for-4 reverse split, cancelled (OCC 91002)"
    )


@pytest.mark.parametrize(
    "document",
    [
        reverse_split(91001, "ALDR").replace("Reverse Split", "Reverse Split Cancelled"),
        notice(91001, "Aldr Works Inc. - Reverse Split Cancelled\nOption Symbol: ALDR"),
    ],
    ids=["with the terms", "without them"],
)
def test_a_whole_copy_that_calls_the_event_off_is_not_set_aside_as_a_cut_one(told, document):
    told.take(document)
    told.poll()
    assert told.store.memos.memo(91001).status == "needs_review"
    assert told.subjects()[1].endswith("reverse split, cancelled (OCC 91001)")
