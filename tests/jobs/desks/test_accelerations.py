"""Rows to book from OCC's monthly list of accelerated expirations."""

import csv
import io

import pytest

from tests.support.memos import CLOSING, cash_merger

BOOK = "account,symbol,quantity\nA,ALDR260320C00010000,1\nA,ALDR260918C00010000,2\nA,BRCH260918C00010000,3\n"
STATED = "Series expiring after March 20, 2026 will have their expiration dates advanced to March 20, 2026."


def monthly_list(number=91005, day=20):
    return f"""#{number}
Date: March 16, 2026
Subject: Acceleration of Expirations/March 2026 Expiration
{STATED.replace("March 20", f"March {day}")}
Option Symbol Company Memo
ALDR Aldr Works Inc. 91001
{CLOSING}"""


@pytest.fixture
def rows(office, tmp_path):
    (book := tmp_path / "book.csv").write_text(BOOK)
    office.clock.move_to(2026, 3, 16, 9, 0)
    office.run("positions", book)

    def restate(*arguments):
        found = csv.DictReader(io.StringIO(office.run("restate", book, *arguments).stdout))
        return [
            (row["new_symbol"], row["new_quantity"], row["new_deliverable"], row["status"]) for row in found
        ]

    return restate


@pytest.mark.parametrize(
    "asked", [("--memo", 91005), ("--date", "2026-03-20"), ("--since", "2026-03-16", "--date", "2026-03-23")]
)
def test_the_list_alone_moves_only_the_series_that_outlive_it(office, rows, asked):
    office.take(monthly_list())
    assert rows(*asked) == [("ALDR  260320C00010000", "2", "", "caution")]


def test_the_lists_alert_has_the_rows_attached(office, rows):
    office.take(monthly_list(), alert=True)
    office.poll()
    attached = {part.get_filename(): part.get_content() for part in office.mails()[0].iter_attachments()}
    assert "ALDR  260320C00010000" in attached["restated-91005.csv"]


def test_the_row_has_the_mergers_cash_where_only_the_list_states_the_day(office, rows):
    office.take(cash_merger(91001, "ALDR", "Outstanding series will be subject to an acceleration."))
    office.take(monthly_list())
    assert rows("--date", "2026-03-20") == [("ALDR  260320C00010000", "2", "$1,200.00 cash", "verified")]


def test_a_day_that_the_merger_stated_is_not_booked_again(office, rows):
    office.take(cash_merger(91001, "ALDR", STATED))
    office.take(monthly_list())
    assert rows("--date", "2026-03-20") == []


def test_a_later_list_takes_the_place_of_an_earlier(office, rows):
    office.take(monthly_list())
    office.take(monthly_list(91006, day=27))
    assert (rows("--date", "2026-03-20"), len(rows("--date", "2026-03-27"))) == ([], 1)
