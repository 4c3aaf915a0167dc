import re
from datetime import date

import pytest
from icalendar import Calendar

from occwatch.demo.inventions import invented
from occwatch.jobs.run import one_round
from occwatch.model.clock import Deadline
from tests.jobs.desks.test_todo import hold
from tests.support.memos import cash_in_lieu, export_csv, notice, reverse_split, reverse_split_title, ticker
from tests.support.office import text_of

# A heading of the text form, and all down to the next
SECTION = re.compile(r"^(.+)\n-+\n((?:  .*\n)+)", re.MULTILINE)


def march(day):
    return date(2026, 3, day)


def sections(office, *options):
    text = office.run("digest", "--print", *options).stdout
    return [
        (title, [int(n) for n in re.findall(r"^  OCC (\d+)", body, re.MULTILINE)])
        for title, body in SECTION.findall(text)
    ]


def test_the_digest_runs_in_order_of_urgency_on_the_exchanges_calendar(office, clock):
    clock.move_to(2026, 4, 2, 6)  # the day before Good Friday
    election = "Elm Co - Anticipated Adjustment Option Symbol: ELM Date: ??? (Election Deadline: 4/9/26)"
    for memo in (
        reverse_split(91001, "LATR", effective=date(2026, 4, 7)),
        reverse_split(91002, "NEXT", effective=date(2026, 4, 6)),
        reverse_split(91003, "TDAY", effective=date(2026, 4, 2)),
        export_csv((91004, march(30), None, election)),
        reverse_split(91005, "DOUB", effective=march(31)).replace("96199Y203", "96199Y204"),
        reverse_split(91006, "CASH", ratio=8),
        reverse_split(91007, "PAST"),
    ):
        office.take(memo)
    office.take(notice(91008, "Holiday Schedule"), alert=True)
    assert sections(office) == [
        ("To do", []),  # it counts the two that need a person, which are listed below
        ("Effective today", [91003]),
        ("Effective the next business day, Mon Apr 6", [91002]),
        ("Effective later", [91001]),
        ("Election deadlines", [91004]),
        ("Readings that need review", [91005]),
        ("Cash in lieu still awaited", [91006]),
        ("Other new memos", [91008]),
        ("Health", []),
    ]


def test_replaced_memos_and_settled_cash_drop_out(office):
    office.take(reverse_split(91001, "ALDR", ratio=8), alert=True)
    office.take(reverse_split(91002, "ALDR", ratio=8, effective=march(16), mark="*** Revised ***"))
    assert sections(office, "--date", "2026-03-11") == [("Effective later", [91002]), ("Health", [])]
    assert sections(office, "--date", "2026-03-18") == [
        ("Cash in lieu still awaited", [91002]),
        ("Health", []),
    ]
    office.take(cash_in_lieu(91003, "ALDR", cites=91002, posted=march(18)))
    assert sections(office, "--date", "2026-03-19") == [("Health", [])]


def test_each_desk_gets_it_once_a_day_even_when_empty(any_office, mail_server):
    any_office.set_desks(all="", none='watchlist = ["NONE"]')
    any_office.take(invented("flex.txt", march(10), number=91001), alert=True)
    any_office.poll()
    assert "queued for 2 desks" in any_office.run("digest").stdout
    assert "goes only once" in any_office.run("digest").stdout
    assert any_office.subjects("all") == ["OCC digest for Tue Mar 10: 1 on Wed Mar 11, 1 new"]
    assert any_office.subjects("none") == ["OCC digest for Tue Mar 10: nothing new or due"]
    assert len(mail_server.mails) == 2


def test_a_memo_is_new_in_exactly_one_digest_even_after_days_without_one(office):
    office.take(notice(91001, "First"), alert=True)
    office.run("digest")
    office.take(notice(91002, "Second"), alert=True)
    assert sections(office)[0] == ("Other new memos", [91001])
    office.clock.advance(days=20)
    office.run("digest")
    assert sections(office)[0] == ("Other new memos", [91002])
    assert sections(office, "--date", "2026-03-31") == [("Health", [])]


def test_an_unhealthy_watch_shows_in_the_subject(office):
    office.run("digest")
    assert office.subjects()[0].startswith("[Unhealthy] ")
    assert "No listing was ever read" in office.slack_text()


def test_a_heavy_day_is_not_clipped_and_loses_no_memo(office):
    rows = [(90000 + n, march(9), march(10 + n % 4), reverse_split_title(ticker(n))) for n in range(400)]
    office.take(export_csv(*rows))
    office.run("digest")
    [mail] = office.mails()
    assert len(mail.get_body(("html",)).as_bytes()) < 102_000
    assert "Health" in text_of(mail)
    whole = next(each for each in mail.iter_attachments() if each.get_filename().endswith(".txt"))
    assert whole.get_content().count("OCC 90") == 400


def test_the_dates_come_as_a_calendar(office):
    office.take(reverse_split(91001, "ALDR", issuer="Alder, Birch; & Co"))
    office.run("digest")
    [attached] = office.mails()[0].iter_attachments()
    for text in (attached.get_content(), office.run("calendar").stdout_bytes):
        [event] = Calendar.from_ical(text).events
        assert (event.start, event["summary"][:27]) == (march(11), "[Needs review] ALDR → ALDR1")
        assert event["description"].startswith("Alder, Birch; & Co")


@pytest.mark.parametrize(
    ("moment", "digests"), [((2026, 3, 10, 6, 29), 0), ((2026, 3, 10, 6, 31), 1), ((2026, 3, 14, 9), 0)]
)
def test_a_laptop_sends_it_from_half_past_six_on_weekdays(office, clock, moment, digests):
    clock.move_to(*moment)
    for _ in range(2):
        one_round(office.services, Deadline(clock))
    assert len(office.slack()) == digests


def test_a_digest_sent_ahead_of_its_day_goes_once_and_leaves_that_mornings_to_go(office, clock):
    for _ in range(2):
        office.run("digest", "--date", "2026-03-12")
    assert len(office.slack()) == 1
    office.take(reverse_split(91001, "ALDR"), alert=True)
    clock.move_to(2026, 3, 12, 7)
    office.run("digest")
    assert office.subjects()[-1] == "[Unhealthy] OCC digest for Thu Mar 12: 1 new"


def test_a_line_says_what_it_revises_and_what_happens_to_strikes_and_counts(office):
    office.take(invented("split.txt", march(10), number=91001))
    office.take(invented("split.txt", march(10), number=91002))
    text = " ".join(office.run("digest", "--print").stdout.split())
    assert "Strikes divided by 1.5" in text
    assert "Revises OCC 91001" in text


def test_the_calendar_warns_of_an_event_that_was_called_off(office):
    office.take(reverse_split(91001, "ALDR"))
    title = "Aldr Works Inc. - Reverse Split Cancelled Option Symbol: ALDR"
    office.take(export_csv((91002, march(10), None, title)))
    [event] = Calendar.from_ical(office.run("calendar").stdout).walk("VEVENT")
    assert event["summary"].startswith("[Cancelled by OCC 91002] ALDR → ALDR1")
    assert "Verified" not in event["description"]


def test_a_past_days_digest_knows_nothing_posted_later_and_uses_up_no_news(office, clock):
    office.take(reverse_split(91001, "ALDR", posted=march(2), effective=march(4)))
    office.take(reverse_split(91002, "ALDR", posted=march(4), effective=march(12), mark="*** Revised ***"))
    office.take(export_csv((91003, march(9), None, reverse_split_title("BRCH"))))
    office.take(notice(91004, "Holiday Schedule"), alert=True)
    assert sections(office, "--date", "2026-03-03") == [
        ("Effective the next business day, Wed Mar 4", [91001]),
        ("Health", []),
    ]
    assert "91002" not in office.run("digest", "--print", "--date", "2026-03-03").stdout
    for _ in range(2):
        office.run("digest", "--date", "2026-03-03")
    assert len([subject for subject in office.subjects() if "digest" in subject]) == 1
    assert ("Other new memos", [91004]) in sections(office)


def test_each_memo_is_named_once_with_held_roots_first_and_other_items_counted(office):
    hold(office, HELD=4, LATE=1)
    office.poll()
    office.publish(91001, "ELM", effective=march(10))
    office.publish(91002, "FIR", refused=True)
    office.publish(91003, "HELD", refused=True)
    office.publish(91004, "LATE", effective=march(20), ratio=8)
    office.poll()
    office.take(export_csv((91003, march(10), march(10), reverse_split_title("HELD"))))
    assert sections(office)[:4] == [
        ("To do", [91003]),
        ("Effective later", [91004]),
        ("Effective today, on other roots", [91001]),
        ("New on other roots", [91002]),
    ]
    text = office.run("digest", "--print").stdout
    assert text.startswith("OCC digest for Tue Mar 10: 2 effective today, 4 new, 1 to do")
    assert "1 item on no root that you are known to hold" in text
    assert text.count("Open the PDF") == 1
    assert [text.count(f"OCC {number}") for number in (91001, 91002, 91004)] == [1, 1, 1]
