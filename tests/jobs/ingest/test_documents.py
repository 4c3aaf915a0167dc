"""Which document is believed, when a copy that was handed in is not what OCC published."""

from datetime import date

import pytest

from occwatch.demo.pdf import as_pdf
from occwatch.jobs.ingest.importing import handed_in
from tests.support.memos import export_csv, reverse_split, reverse_split_title

LISTING = export_csv((91001, date(2026, 3, 10), None, reverse_split_title("ALDR")))


@pytest.mark.parametrize("name", ["edited.txt", "OCC"])
def test_an_edit_over_the_fetched_copy_needs_review_and_changes_no_term(office, name):
    office.publish(91001, "ALDR")
    office.poll()
    fetched = office.store.memos.file(91001)
    office.take(reverse_split(91001, "ALDR", ratio=5), name=name)
    office.run("reparse")
    office.poll()
    file = office.store.memos.file(91001)
    assert (file.memo.status, file.memo.adjustments) == ("needs_review", fetched.memo.adjustments)
    assert [each.fetched for each in file.documents] == [False, True]
    assert "from 25 ALDR to 20 ALDR" in office.slack_text()


def test_a_copy_becomes_the_original_when_occ_sends_the_same_bytes(office):
    office.publish(91001, "ALDR", mark="*** Correction ***")  # a title that our copy does not fit
    office.site.documents[91001] = pdf = as_pdf(reverse_split(91001, "ALDR"))
    office.take(pdf)
    office.poll()
    documents = office.store.memos.file(91001).documents
    assert [(office.store.archive.get(each.sha256), each.fetched) for each in documents] == [
        (pdf, False),
        (pdf, True),
    ]


@pytest.mark.parametrize("order", [1, -1], ids=["listing first", "document first"])
def test_a_document_about_another_company_needs_review_and_the_listed_root_is_still_told(office, order):
    office.set_desks(ops='watchlist = ["ALDR"]')
    for data in [LISTING, reverse_split(91001, "BRCH")][::order]:
        office.take(data, alert=True)
    office.run("reparse")
    office.poll()
    assert "[Needs review]" in office.subjects("ops")[0]
    assert "Aldr Works" in office.slack_text(desk="ops")
    assert "91001" in office.run("lookup", "ALDR").stdout
    office.take(reverse_split(91001, "ALDR"))
    assert office.store.memos.memo(91001).status == "verified"


def test_text_over_a_pdf_that_was_handed_in_needs_review_until_a_revised_pdf_comes(office):
    office.take(as_pdf(reverse_split(91001, "ALDR")), alert=True)
    pdf = office.store.memos.memo(91001)
    for ratio in (5, 10):
        office.take(reverse_split(91001, "ALDR", ratio=ratio))
        office.run("reparse")
        memo = office.store.memos.memo(91001)
        assert (memo.status, memo.adjustments) == ("needs_review", pdf.adjustments)
    office.poll()
    assert "contradicts the PDF" in office.slack_text()
    assert "from 25 ALDR to 10 ALDR" in office.slack_text()
    office.take(as_pdf(reverse_split(91001, "ALDR", ratio=2, mark="*** Revised ***")))
    memo = office.store.memos.memo(91001)
    assert (memo.status, memo.ratio.old) == ("verified", 2)


def test_text_takes_the_place_of_a_pdf_about_another_company(office):
    for data in (LISTING, as_pdf(reverse_split(91001, "BRCH")), reverse_split(91001, "ALDR")):
        office.take(data)
    assert office.store.memos.memo(91001).status == "verified"


@pytest.mark.parametrize(
    ("way", "by", "said"),
    [("page", "Ann", "by Ann on the upload page"), ("mail", "ann@example.com", "by mail")],
)
def test_an_alert_says_when_its_document_was_handed_in_and_does_not_quote_it_as_occ(office, way, by, said):
    office.publish(91002, "BRCH")
    office.poll()
    assert "handed in" not in office.slack_text()
    edited = reverse_split(91001, "ALDR").replace("25 (New)", "52 (New)")
    handed_in(office.services, way, by).take("edited.txt", edited.encode())
    office.poll()
    assert f"Copy handed in {said}." in office.slack_text()
    assert "52 (New)" in office.slack_text()
    assert "OCC's words" not in office.slack_text()
