from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Response
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.reading.contents import Contents
from occwatch.sandbox import readers
from occwatch.sandbox.pipe import ReadResult
from tests.support import hostile
from tests.support.memos import reverse_split
from tests.support.site import CHALLENGE, CHALLENGE_PAGE, DOCUMENT

HEADLINE = "[No terms yet] ALDR → ALDR1: reverse split (OCC 91001)"
ALERT = "ALDR → ALDR1: 1-for-4 reverse split, effective Wed Mar 11 (OCC 91001)"


@pytest.mark.parametrize(
    ("refusal", "why"),
    [
        (CHALLENGE, "browser challenge"),
        (Response(200, CHALLENGE_PAGE), "a web page instead of the memo"),
        (Response(404), "HTTP 404"),
        (Response(200, as_pdf(reverse_split(91001, "ALDR"))[:400]), "could not be read"),
        (Response(200, as_pdf(reverse_split(91777, "OTHR"))), "sent memo 91777 in its place"),
    ],
)
def test_a_refused_document_gives_the_headline_at_once_and_the_terms_when_they_come(
    office, site, refusal, why
):
    office.publish(91001, "ALDR")
    site.faults[DOCUMENT] = refusal
    office.poll()
    assert office.subjects() == [HEADLINE]
    assert why in office.slack_text()
    assert office.store.memos.file(91001).documents == ()

    site.faults.clear()
    office.poll()
    office.poll()
    assert office.subjects() == [HEADLINE, f"[Terms] {ALERT}"]
    assert "25 ALDR" in office.slack_text()


def test_a_quiet_import_of_the_document_sends_the_follow_up_once(any_office, tmp_path):
    (tmp_path / "memo.pdf").write_bytes(any_office.publish(91001, "ALDR", refused=True))
    any_office.poll()
    any_office.run("import", tmp_path / "memo.pdf")
    assert any_office.subjects() == [HEADLINE, f"[Terms] {ALERT}"]

    any_office.run("import", tmp_path / "memo.pdf", "--alert")
    any_office.poll(hours=1)
    assert (len(any_office.slack()), any_office.site.documents_asked()) == (2, [91001])


def test_a_refused_document_is_asked_for_less_and_less_often(office, site):
    office.publish(91001, refused=True)
    asked_at = []
    for minute in range(0, 130, 2):
        before = len(site.asked(DOCUMENT))
        office.poll()
        asked_at += [minute] * (len(site.asked(DOCUMENT)) - before)
    assert asked_at == [0, 2, 6, 14, 30, 62, 126]


def test_while_all_are_refused_a_poll_retries_only_a_few(office, site):
    for number in range(91001, 91009):
        office.publish(number, refused=True)
    office.poll()
    office.poll()
    assert len(site.documents_asked()) == 8 + 3


def test_when_the_site_is_down_every_headline_still_goes_out_at_once(office, site):
    for number in range(91001, 91009):
        office.publish(number)
    site.faults[DOCUMENT] = Response(503)
    office.poll()
    assert (len(office.slack()), len(set(site.documents_asked()))) == (8, 3)


def test_a_memo_that_crashes_the_reader_holds_up_no_other_and_comes_as_a_headline(office, monkeypatch):
    poison, read = office.publish(91001, "ALDR"), readers.read_apart
    office.publish(91002, "BRCH")
    monkeypatch.setattr(
        readers,
        "read_apart",
        lambda data, expected: read(hostile.swollen_font() if data == poison else data, expected),
    )
    office.poll()
    assert sorted(office.subjects()) == [
        "BRCH → BRCH1: 1-for-4 reverse split, effective Wed Mar 11 (OCC 91002)",
        HEADLINE,
    ]

    monkeypatch.undo()
    assert "91001: " in office.run("reparse").stdout
    assert office.subjects()[-1] == f"[Terms] {ALERT}"


def test_changed_bytes_are_both_kept_and_alert_only_if_the_terms_changed(office):
    office.publish(91001, "ALDR")
    office.poll()
    office.take(reverse_split(91001, "ALDR"))
    office.poll()
    assert office.subjects() == [ALERT]

    office.take(reverse_split(91001, "ALDR", ratio=5))
    office.poll()
    assert office.subjects() == [ALERT, f"[Changed] [Needs review] {ALERT}"]
    assert "from 25 ALDR to 20 ALDR" in office.slack_text()
    assert len(office.store.memos.file(91001).documents) == 3


def test_a_cut_copy_never_replaces_a_whole_one(office):
    office.take(whole := reverse_split(91001, "ALDR"), alert=True)
    office.take(whole.partition("CUSIP")[0])
    office.poll()
    file = office.store.memos.file(91001)
    assert (file.memo.status, len(file.documents), office.subjects()) == ("verified", 2, [ALERT])


def test_a_title_that_changes_under_its_number_fetches_the_document_again(office, site):
    office.publish(91001, "ALDR")
    office.poll()
    site.feed.clear()
    office.publish(91001, "ALDR", effective=date(2026, 3, 18), mark="*** Correction ***")
    office.poll()
    assert "effective date moved from Mar 11 to Mar 18" in office.slack_text()


def test_a_run_short_of_time_sends_headlines_and_leaves_documents_to_the_next(office, site, clock):
    office.publish(91001, "ALDR")
    poll(office.services, Deadline(clock, clock.now() + timedelta(seconds=80)))
    assert (office.subjects(), site.documents_asked()) == ([HEADLINE], [])
    office.poll()
    assert office.subjects() == [HEADLINE, f"[Terms] {ALERT}"]


def test_reparse_reports_what_changed_and_alerts_when_asked(office, monkeypatch):
    office.publish(91001, "ALDR")
    office.poll()
    assert office.run("reparse").stdout == "1 document read again: 0 changed, 0 unreadable.\n"

    doubted = replace(office.store.memos.memo(91001), status="needs_review")
    monkeypatch.setattr(readers, "read_apart", lambda *_: ReadResult(Contents((doubted,))))
    assert "91001: status was verified, now needs_review" in office.run("reparse", "--alert").stdout
    assert office.subjects() == [ALERT, f"[Changed] [Needs review] {ALERT}"]


def test_a_cut_copy_handed_in_does_not_stop_us_asking_for_the_whole(office):
    cut = reverse_split(91001, "ALDR").partition("CUSIP")[0]
    office.take(cut)
    pdf = office.publish(91001, "ALDR", refused=True)
    office.poll()
    office.take(cut + " ")
    office.site.documents[91001] = pdf
    office.poll()
    assert office.store.memos.memo(91001).status == "verified"


def test_a_command_typed_without_the_polls_variables_costs_that_desk_nothing(office, site, tmp_path):
    office.set_desks(ops="")
    office.configure(SLACK_WEBHOOK=site.hook("default"))
    (tmp_path / "memo.pdf").write_bytes(office.publish(91001, "ALDR", refused=True))
    office.poll()
    office.configure(SLACK_WEBHOOK="")
    office.run("import", tmp_path / "memo.pdf")
    office.configure(SLACK_WEBHOOK=site.hook("default"))
    office.poll()
    assert office.subjects() == office.subjects("ops") == [HEADLINE, f"[Terms] {ALERT}"]


def test_reparse_goes_on_past_a_document_lost_from_the_archive(office, tmp_path):
    for number in (91001, 91002):
        office.take(reverse_split(number, "ALDR"))
    [lost] = (tmp_path / "home").rglob(office.store.memos.file(91002).documents[0].sha256)
    lost.unlink()
    result = office.run("reparse")
    assert result.stderr.startswith("91002: kept as it was: cannot read")
    assert result.stdout == "2 documents read again: 0 changed, 1 unreadable.\n"


def test_a_command_typed_without_the_polls_mail_server_leaves_email_to_the_poll(
    office, mail_server, tmp_path
):
    office.configure(SMTP_URL=mail_server.url)
    (tmp_path / "memo.pdf").write_bytes(office.publish(91001, "ALDR", refused=True))
    office.poll()
    office.configure(SMTP_URL="")
    assert "Email waits for the next poll" in office.run("import", tmp_path / "memo.pdf").stderr
    office.configure(SMTP_URL=mail_server.url)
    office.poll()
    assert [mail["Subject"] for mail in mail_server.mails] == [HEADLINE, f"[Terms] {ALERT}"]
