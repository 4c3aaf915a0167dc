import csv
import io
import json
from datetime import date

import pytest

from occwatch.book.reading import walk
from tests.support.memos import cash_merger, export_csv, reverse_split, reverse_split_title

DAY = "2026-03-11"
BOOK = "account,symbol,qty\nA,.QLN260918C20,-3\nB,.ALD260918P5,2\n"


@pytest.fixture
def book(office, tmp_path):
    office.take(reverse_split(70001, "QLN"))
    office.take(reverse_split(70002, "ALD"))
    (path := tmp_path / "book.csv").write_text(BOOK)
    return path


@pytest.mark.parametrize("asked", [("--date", DAY), ("--memo", 70002, "--memo", 70001)])
def test_a_day_or_several_memos_are_restated_at_once(office, book, asked):
    result = office.run("restate", book, *asked)
    rows = [(row["new_symbol"], row["memo"]) for row in csv.DictReader(io.StringIO(result.stdout))]
    assert rows == [("QLN1  260918C00020000", "70001"), ("ALD1  260918P00005000", "70002")]
    assert (result.exit_code, result.stderr) == (0, "")


@pytest.mark.parametrize("asked", [(), ("--date", DAY, "--memo", 70001)])
def test_it_wants_a_day_or_memos(office, book, asked):
    assert "either --date or --memo" in office.run("restate", book, *asked).stderr


@pytest.mark.parametrize(("effective", "status"), [(date(2026, 3, 11), 1), (None, 0)])
def test_a_held_memo_without_terms_is_named(office, book, effective, status):
    titles = {70003: "BRM", 70004: "CEDR"}
    listed = [
        (number, date(2026, 3, 9), effective, reverse_split_title(root)) for number, root in titles.items()
    ]
    office.take(export_csv(*listed))
    book.write_text(BOOK + "B,.BRM260918P5,2\n")
    result = office.run("restate", book, "--date", DAY)
    assert (result.exit_code, "70003" in result.stderr, "70004" in result.stderr) == (status, True, False)
    assert len(result.stdout.splitlines()) == 3


def test_a_book_dated_after_the_memo_is_restated_with_a_warning(office, book):
    book.write_text(f"Positions as of 03/12/2026\n{BOOK}")
    result = office.run("restate", book, "--memo", 70001)
    assert (result.exit_code, "perhaps already adjusted" in result.stdout) == (0, True)
    assert "1 row may have been adjusted already" in result.stderr


def test_reconcile_lists_each_difference(office, book, tmp_path):
    (after := tmp_path / "after.csv").write_text(BOOK.replace("QLN", "QLN1"))
    result = office.run("reconcile", book, after, "--date", DAY)
    assert result.stdout.splitlines() == [
        "account,symbol,expected,found",
        "B,ALD   260918P00005000,0,2",
        "B,ALD1  260918P00005000,2,0",
    ]
    assert (result.exit_code, "Trades" in result.stderr) == (1, True)
    after.write_text(BOOK.replace("QLN", "QLN1").replace("ALD", "ALD1"))
    assert office.run("reconcile", book, after, "--date", DAY).exit_code == 0


def test_a_lookup_says_what_a_series_has_become(office, book):
    asked = ("lookup", ".QLN260918C20", "--as-of", DAY)
    series = json.loads(office.run(*asked, "--json").stdout)["series"]
    assert (series["new_symbol"], series["contracts"]) == ("QLN1  260918C00020000", "1")
    assert "QLN1  260918C00020000" in office.run(*asked).stdout
    assert "series" not in json.loads(office.run("lookup", "QLN", "--json").stdout)


def test_a_file_that_is_refused_far_down_prints_no_rows(office, book, monkeypatch):
    monkeypatch.setattr(walk, "SAMPLE_ROWS", 2)
    book.write_text("symbol,qty,x\n" + ".QLN260918C20,1,L\n" * 5 + ".QLN260918C20,1,S\n")
    result = office.run("restate", book, "--date", DAY)
    assert (result.exit_code, result.stdout, "looks like a side" in result.stderr) == (1, "", True)


def test_an_odd_multiplier_under_a_standard_root_is_a_sign_of_an_adjusted_series(office, book):
    book.write_text("symbol,qty,multiplier\n.QLN260918C20,1,100.00\n.QLN260918C20,1,150\n.QLN260918C20,1,\n")
    rows = csv.DictReader(io.StringIO(office.run("restate", book, "--date", DAY).stdout))
    assert [row["status"] for row in rows] == ["verified", "perhaps already adjusted", "verified"]


def test_an_account_that_is_in_no_column_is_named_in_the_note(office, book):
    names = ("Day Trades ...604", "Roth IRA ...111")
    book.write_text("".join(f"{name}\nsymbol,qty\n.QLN260918C20,1\n\n" for name in names))
    rows = csv.DictReader(io.StringIO(office.run("restate", book, "--date", DAY).stdout))
    assert [row["note"].split(";")[0] for row in rows] == [f"in account {name}" for name in names]


def test_since_catches_up_over_several_days(office, book, tmp_path):
    office.take(reverse_split(70003, "BRM", effective=date(2026, 3, 13)))
    book.write_text(BOOK + "B,.BRM260918P5,2\n")
    span = ("--since", DAY, "--date", "2026-03-13")
    rows = csv.DictReader(io.StringIO(office.run("restate", book, *span).stdout))
    assert [row["memo"] for row in rows] == ["70001", "70002", "70003"]
    (after := tmp_path / "after.csv").write_text(
        book.read_text().replace("QLN", "QLN1").replace("BRM", "BRM1")
    )
    assert [line[2:6] for line in office.run("reconcile", book, after, *span).stdout.splitlines()[1:]] == [
        "ALD ",
        "ALD1",
    ]
    assert "is after --date" in office.run("restate", book, "--since", "2026-03-14", "--date", DAY).stderr


@pytest.mark.parametrize(("root", "is_warned"), [("BRM", False), ("2BRM", True)])
def test_an_unread_flex_consolidation_is_named_only_to_a_book_with_a_flex_root(office, book, root, is_warned):
    office.take(export_csv((70009, date(2026, 3, 10), None, "Multiple Flex Position Consolidations")))
    book.write_text(f"{BOOK}B,.{root}260918P5,2\n")
    assert ("70009" in office.run("restate", book, "--date", DAY).stderr) == is_warned


def test_reconcile_expects_nothing_after_an_accelerated_expiration(office, book, tmp_path):
    office.take(
        cash_merger(
            70003, "BRM", "Options that deliver only cash will be accelerated to expire on April 17, 2026."
        )
    )
    book.write_text("account,symbol,qty\nB,.BRM270115P5,2\nB,.ZED270115P5,1\n")
    after = tmp_path / "after.csv"
    for root, differences in (("BRM", ["B,BRM   270115P00005000,0,2"]), ("ELM", [])):
        after.write_text("Positions as of 04/20/2026\n" + book.read_text().replace("BRM", root))
        assert office.run("reconcile", book, after, "--date", DAY).stdout.splitlines()[1:] == differences
