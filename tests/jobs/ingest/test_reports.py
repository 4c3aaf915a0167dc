"""The settlements report as a source of terms, and handing it in."""

import csv
import io
import json
from datetime import date
from itertools import permutations

import pytest

from occwatch.jobs.intake import take_in
from tests.support.files import mailed, report, shares, zipped
from tests.support.memos import export_csv, reverse_split, reverse_split_title
from tests.web.visitor import signed_in, text_of, upload

FRIDAY, MONDAY = date(2026, 3, 6), date(2026, 3, 9)
LAST_WEEK = {"posted": date(2026, 3, 2), "effective": date(2026, 3, 3)}
REPORT = report(
    MONDAY,
    ("ALDR1", 2, 1, "ALDR", 12, "CNS", "0"),
    ("ALDR1", 2, 2, "USD", 100, "MON", "0.04"),
    ("PART1", 2, 1, "PART", 100, "CNS", "0"),
    shares("PLAIN", "PLAIN", 100),
)


def contracts(office, *query, keys="root trust source reported_on"):
    answer = json.loads(office.run("lookup", *query, "--json").stdout)
    return [tuple(each[key] for key in keys.split()) for each in answer["contracts"]]


def daily_file(office):
    rows = csv.DictReader(io.StringIO(office.run("export", "deliverables").stdout))
    return [
        tuple(row[name] for name in ("root", "text", "multiplier", "trust", "reported_on")) for row in rows
    ]


@pytest.mark.parametrize("listed", [False, True])
def test_where_no_memo_has_been_read_the_report_is_the_answer(office, listed):
    if listed:
        office.take(export_csv((91001, *LAST_WEEK.values(), reverse_split_title("ALDR"))))
    office.take(REPORT)
    for query in ("ALDR1", "ALDR", ".ALDR1260918C5"):
        assert contracts(office, query) == [("ALDR1", "reported", "report", "2026-03-09")]
    assert daily_file(office) == [
        ("ALDR1", text, "", "reported", "2026-03-09") for text in ("12 ALDR", "$4.00 cash")
    ]
    assert "Nothing found" not in office.run("lookup", "ALDR1").stdout
    assert "report" not in [
        source for (source,) in contracts(office, "ALDR1", "--as-of", FRIDAY, keys="source")
    ]


def test_it_makes_no_row_to_book_and_no_letter(office, tmp_path):
    office.take(export_csv((91001, *LAST_WEEK.values(), reverse_split_title("ALDR"))))
    office.take(REPORT)
    (book := tmp_path / "book.csv").write_text("symbol,quantity\n.ALDR260918C5,1\n.ALDR1260918C5,1\n")
    assert len(office.run("restate", book, "--date", LAST_WEEK["effective"]).stdout.splitlines()) == 1
    assert "only its headline is known" in office.run("notice", 91001).output


def test_an_incomplete_entry_stays_unknown(office):
    office.take(REPORT)
    assert contracts(office, "PART1") == []
    assert "components that the report lacks" in office.run("lookup", "PART1").stdout


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_memo_outranks_the_latest_report_in_any_order(office, order):
    files = reverse_split(91001, "ALDR", **LAST_WEEK), REPORT, report(FRIDAY, shares("ALDR1", "ALDR", 25))
    for place in order:
        office.take(files[place])
    assert daily_file(office) == [
        ("ALDR1", "25 (New) Aldr Works Inc. (ALDR) Common Shares", "100", "caution", "")
    ]
    assert (
        "Mar 9 has ALDR1 delivering 12 ALDR + $4.00 cash. This DISAGREES"
        in office.run("lookup", "ALDR1", "--json").stdout
    )


def test_a_root_that_a_memo_has_since_taken_away_is_not_reported(office):
    office.take(REPORT)
    title = "Aldr Works Inc. - Symbol Change Option Symbol: ALDR1 New Symbol: NOVA1"
    office.take(export_csv((91002, MONDAY, date(2026, 3, 10), title)))
    assert contracts(office, "ALDR1") == [("NOVA1", "headline", "memo", None)]


@pytest.mark.parametrize(
    ("key", "data"),
    [
        ("inbox/report.txt", REPORT),
        ("inbox/report.txt", REPORT.decode().replace("\n", "\r\n").encode("utf-16")),
        ("inbox/report.html", b"<html><body><pre>" + REPORT + b"</pre></body></html>"),
        ("inbox/files.zip", zipped({"ess-reports": REPORT})),
        ("inbox/mail/1", mailed({"report.txt": REPORT}).as_bytes()),
        ("inbox/mail/2", mailed({}, text=REPORT.decode()).as_bytes()),
    ],
    ids=["text", "saved on Windows", "page", "zip", "attached", "pasted"],
)
def test_one_that_is_handed_in_is_compared_and_a_disagreement_told_once(office, key, data):
    office.configure(MAIL_SENDERS="ops@example.com", FETCH="off")
    office.take(reverse_split(91001, "ALDR", **LAST_WEEK))
    for _ in range(2):
        take_in(office.services, key, data)
        office.poll()
    assert office.subjects() == ["ALDR1: OCC's settlements report disagrees with our reading (OCC 91001)"]
    assert office.store.announcements.all() == []


def test_the_command_says_what_became_of_it(office, tmp_path):
    def said(data):
        (path := tmp_path / "report").write_bytes(data)
        result = office.run("import", path)
        return result.exit_code, result.output

    assert said(REPORT) == (0, "The settlements report of Mon Mar 9, 2026 is filed.\n")
    assert said(REPORT) == (0, "The settlements report of Mon Mar 9, 2026 adds nothing new.\n")
    for data, cause in ((REPORT[:-60], "cut short"), (report(date(2027, 3, 9)), "still to come")):
        status, output = said(data)
        assert status == 1
        assert cause in output


def test_the_page_takes_one(office):
    page = signed_in(office, "clerk").submit("/upload", "/upload", file=upload(REPORT, "report.txt"))
    assert "The settlements report of Mon Mar 9, 2026 is filed." in text_of(page)
    assert contracts(office, "ALDR1", keys="trust") == [("reported",)]
