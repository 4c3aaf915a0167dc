from datetime import date, timedelta

import pytest

from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Response
from occwatch.jobs.intake import take_in
from tests.support.files import mailed, zipped
from tests.support.memos import export_csv, reverse_split, reverse_split_title
from tests.support.site import CHALLENGE, DOCUMENT, FEED, SEARCH

OLD_LISTING = export_csv((80001, date(2024, 5, 1), date(2024, 5, 2), reverse_split_title("OLDR")))


def pdf(number, root):
    return as_pdf(reverse_split(number, root))


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "saved"
    (folder / "deeper").mkdir(parents=True)
    (folder / "misnamed.txt").write_bytes(pdf(91001, "ALDR"))
    (folder / "deeper" / "memos.zip").write_bytes(
        zipped({"b.pdf": pdf(91002, "BRCH"), "export.csv": OLD_LISTING})
    )
    (folder / "forward.eml").write_bytes(mailed({"c.pdf": pdf(91003, "CEDR")}).as_bytes())
    (folder / ".DS_Store").write_bytes(b"\0")
    return folder


def test_files_folders_zips_and_mail_are_stored_quietly_and_twice_changes_nothing(any_office, folder):
    assert any_office.run("import", folder).output == "Memos: 4 new, 0 updated, 0 unchanged.\n"
    cursor = any_office.store.memos.cursor()
    assert any_office.run("import", folder).output == "Memos: 0 new, 0 updated, 4 unchanged.\n"
    any_office.poll()
    assert (any_office.store.memos.cursor(), any_office.slack(), any_office.site.documents_asked()) == (
        cursor,
        [],
        [],
    )


def test_alert_tells_of_each_once_and_an_old_listing_still_starts_no_download(office, folder):
    office.run("import", folder)
    for _ in range(2):
        office.run("import", folder, "--alert")
    office.poll()
    assert (len(office.slack()), office.site.documents_asked()) == (4, [])


def test_a_bad_file_gets_one_line_and_the_rest_go_on(office, folder):
    (folder / "bad.zip").write_bytes(zipped({"empty.pdf": b""}))
    result = office.run("import", folder, folder / "absent.pdf")
    assert (result.exit_code, result.stdout) == (1, "Memos: 4 new, 0 updated, 0 unchanged.\n")
    first, second = result.stderr.splitlines()
    assert first.startswith(f"{folder}/bad.zip/empty.pdf: ")
    assert "empty" in first.partition(": ")[2]
    assert second == f"{folder}/absent.pdf: No such file or directory"


def test_a_headline_never_replaces_a_document_but_may_gain_a_date(office):
    office.take(pdf(91001, "ALDR"))
    office.publish(91002, "BRCH", refused=True)
    office.poll()
    rows = [
        (n, date(2026, 3, 10), date(2026, 3, 12), reverse_split_title(r))
        for n, r in ((91001, "ALDR"), (91002, "BRCH"))
    ]
    office.take(export_csv(*rows))
    memos = map(office.store.memos.memo, (91001, 91002))
    assert [(memo.status, memo.effective_date.day) for memo in memos] == [("verified", 11), ("headline", 12)]


def test_the_inbox_alerts_on_documents_but_not_on_history(office):
    take_in(office.services, "inbox/a.zip", zipped({"a.pdf": pdf(91001, "ALDR"), "export.csv": OLD_LISTING}))
    take_in(office.services, "inbox/quiet/b.pdf", pdf(91002, "BRCH"))
    office.poll()
    assert [subject[:4] for subject in office.subjects()] == ["ALDR"]
    assert len(list(office.store.memos.every())) == 3


def test_a_file_that_the_inbox_cannot_read_is_told_once(office):
    for _ in range(2):
        take_in(office.services, "inbox/scan.pdf", b"%PDF-1.4 cut")
    office.poll()
    assert office.subjects() == ["A file could not be taken in whole: inbox/scan.pdf"]


def test_mail_from_a_stranger_is_left_out_and_noted(office):
    office.configure(MAIL_SENDERS="ops@example.com")
    take_in(
        office.services,
        "inbox/mail/1",
        mailed({"a.pdf": pdf(91001, "ALDR")}, sender="x@example.net").as_bytes(),
    )
    take_in(office.services, "inbox/mail/2", pdf(91002, "BRCH"))
    take_in(office.services, "inbox/mail/3", mailed({"c.pdf": pdf(91003, "CEDR")}).as_bytes())
    assert "the sender is not listed" in str(office.poll().health.notes)
    assert [subject[:4] for subject in office.subjects()] == ["CEDR"]


@pytest.fixture
def past(office, clock):
    """A memo a month, for three months, that the feed no longer lists."""
    for number, days in ((90001, 75), (90002, 45), (90003, 5)):
        posted = clock.now() - timedelta(days=days)
        office.publish(number, posted=posted)
    office.site.roll_off(3)
    return office


def test_a_backfill_is_quiet_and_leaves_a_second_between_requests(past, site, clock):
    started = clock.now()
    assert past.run("backfill", "--since", "2025-12-20").exit_code == 0
    assert clock.now() - started >= timedelta(seconds=len(site.asked(SEARCH)) + len(site.asked(DOCUMENT)))
    past.poll()
    assert ([file.memo.status for file in past.store.memos.every()], past.slack()) == (["verified"] * 3, [])


def test_a_backfill_carries_on_from_where_it_was_stopped(past, site):
    site.faults[SEARCH] = lambda request: (
        CHALLENGE if len(site.asked(SEARCH)) == 3 else site.answer_well(request)
    )
    result = past.run("backfill", "--since", "2025-12-20")
    assert result.exit_code == 1
    assert "stopped at 2026-02-14: OCC answered with a browser challenge" in result.stderr

    site.faults, site.requests = {DOCUMENT: CHALLENGE}, []
    assert past.run("backfill", "--since", "2025-12-20").exit_code == 1
    assert len(site.asked(SEARCH)) == 1

    waits = iter([Response(429, headers={"Retry-After": "30"})])
    site.faults = {DOCUMENT: lambda request: next(waits, None) or site.answer_well(request)}
    assert past.run("backfill", "--since", "2025-12-20").exit_code == 0
    assert [file.memo.status for file in past.store.memos.every()] == ["verified"] * 3


def test_documents_that_never_come_do_not_bar_a_backfill_from_older_ones(office, site, clock):
    for number in range(90001, 90007):
        office.publish(number, posted=clock.now() - timedelta(days=9), refused=number > 90002)
    for _ in range(2):
        office.run("backfill", "--since", "2026-02-20")
    assert [office.store.memos.memo(number).status for number in (90001, 90002)] == ["verified"] * 2


def test_a_retry_after_met_by_a_backfill_holds_back_the_next_and_the_poll(past, site):
    site.faults[DOCUMENT] = Response(429, headers={"Retry-After": "3600"})
    past.run("backfill", "--since", "2025-12-20")
    site.requests.clear()
    assert "asked us to wait" in past.run("backfill", "--since", "2025-12-20").stderr
    past.poll()
    assert (site.asked(FEED), site.asked(DOCUMENT)) == ([], [])


def test_a_name_that_is_not_unicode_costs_nothing(office):
    assert office.take(pdf(91001, "ALDR"), name="m\udce9mo.pdf").problems == []
    assert office.store.memos.file(91001).documents[0].source == "m?mo.pdf"


@pytest.mark.parametrize(
    "kind",
    [
        "application/pdf; name*",
        "text/plain; charset=idna",
        "message/rfc822\n\nContent-Type: " * 1500 + "text/plain",
    ],
    ids=["broken parameter", "strange character set", "endless nesting"],
)
def test_a_damaged_mail_gets_one_line(office, kind):
    [problem] = office.take(f"From: a@example.com\nContent-Type: {kind}\n\nwords", name="a.eml").problems
    assert problem.startswith("a.eml")


def test_a_memo_pasted_beside_a_pdf_is_taken_unless_it_is_a_copy_of_that_pdf(office):
    mail = mailed({"a.pdf": pdf(91001, "ALDR")}, text=reverse_split(91001, "ALDR", ratio=5))
    mail.add_attachment(mailed({}, text=reverse_split(91002, "BRCH")))
    assert office.take(mail.as_bytes()).numbers == [91001, 91002]
    assert office.store.memos.memo(91001).adjustments[0].deliverable[0].quantity == 25


@pytest.mark.parametrize("number", ["#91002", "Memo No. 91002", "Memo 91002", "Number: 91002", "91002"])
def test_a_memo_pasted_beside_a_pdf_is_found_however_its_number_is_written(office, number):
    text = reverse_split(91002, "BRCH").replace("#91002", number)
    taken = office.take(mailed({"a.pdf": pdf(91001, "ALDR")}, text=text).as_bytes())
    assert (taken.numbers, taken.problems) == ([91001, 91002], [])


@pytest.mark.parametrize(("number", "problems"), [(91002, 1), (91001, 0)])
def test_an_unreadable_memo_pasted_beside_a_pdf_is_reported_unless_that_pdf_is_the_memo(
    office, number, problems
):
    text = reverse_split(number, "ALDR").partition("Subject")[0]
    taken = office.take(mailed({"a.pdf": pdf(91001, "ALDR")}, text=text).as_bytes())
    assert taken.numbers == [91001]
    assert ["text: no memo was found" in problem for problem in taken.problems] == [True] * problems
