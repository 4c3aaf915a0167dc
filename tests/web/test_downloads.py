import csv
import io
from codecs import BOM_UTF8
from datetime import date

from icalendar import Calendar

from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from tests.support import memos


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def document_of(visitor, number):
    return visitor.open(
        visitor.soup(f"/memos/{number}").find("a", string="Download the copy that was handed in")["href"]
    )


def test_a_document_comes_back_byte_for_byte(office, clerk):
    office.take(pdf := office.publish(70001))
    response = document_of(clerk, 70001)
    assert (response.data, response.mimetype) == (pdf, "application/pdf")
    assert response.headers["Content-Disposition"] == 'attachment; filename="occ-70001.pdf"'


def test_a_document_in_html_can_never_run(office, clerk):
    lines = memos.reverse_split(70001, "QLN").replace("\n", "<br>")
    office.take(f"<!DOCTYPE html><html><body><script>alert(1)</script>{lines}</body></html>")
    response = document_of(clerk, 70001)
    assert response.mimetype == "application/octet-stream"
    assert response.headers["Content-Disposition"] == 'attachment; filename="occ-70001.txt"'
    assert response.headers["Content-Security-Policy"] == "default-src 'none'; sandbox"


def test_positions_cannot_be_fetched_as_a_memos_document(office, story, clerk):
    desk = desk_named(office.services, "default")
    loaded = load_positions(office.services, desk, b"account,symbol,quantity\nA-1,QLN260619C00020000,7\n")
    assert clerk.open(f"/memos/70001/documents/{loaded.book.sha256}").status_code == 404


def test_the_csv_has_the_terms_and_is_the_same_as_the_commands(office, story, clerk):
    text = clerk.open("/memos.csv").text
    expected = {
        "memo": "70002",
        "status": "verified",
        "revision": "revised",
        "effective_date": "2026-03-16",
        "old_symbols": "QLN",
        "new_symbols": "QLN1",
        "multiplier": "100",
        "deliverable": "12 QLN + cash in lieu of 0.5 QLN",
        "cusips": "QLN 96199Y203",
        "pricing": "0.125 × QLN",
    }
    assert {name: rows_of(text)[1][name] for name in expected} == expected
    assert BOM_UTF8 + office.run("export").stdout_bytes == text.encode()


def test_text_never_becomes_a_formula(office, story, clerk):
    office.take(memos.export_csv((80000, date(2026, 3, 10), None, "=SUM(A1:A9)")))
    (row, *_) = rows_of(clerk.open("/memos.csv").text)
    assert (row["subject"], row["pricing"]) == ("'=SUM(A1:A9)", "")
    clerk.submit("/memos/70003", "/memos/70003/sign-off", desk="default", note="=1+1")
    (row,) = rows_of(audit := clerk.open("/sign-offs.csv").text)
    assert (row["memo"], row["person"], row["note"]) == ("70003", "clerk", "'=1+1")
    assert BOM_UTF8 + office.run("export", "sign-offs").stdout_bytes == audit.encode()


def test_a_long_csv_comes_in_parts_that_say_what_they_hold(story, program, monkeypatch):
    monkeypatch.setattr("occwatch.web.downloads.MEMOS_IN_A_CSV", 2)
    first, second = program.open("/memos.csv"), program.open("/memos.csv?before=70002")
    assert first.headers["Content-Disposition"] == 'attachment; filename="occ-memos-70002-to-70003.csv"'
    assert first.headers["Link"] == '</memos.csv?before=70002>; rel="next"'
    assert ([row["memo"] for row in rows_of(second.text)], second.headers.get("Link")) == (["70001"], None)


def test_the_calendar_has_the_dates_that_stand(story, clerk):
    response = clerk.open("/calendar.ics")
    (event,) = Calendar.from_ical(response.text).walk("VEVENT")
    assert (response.mimetype, event["dtstart"].dt) == ("text/calendar", date(2026, 3, 16))
    assert event["url"] == "https://pages.example/memos/70002"
