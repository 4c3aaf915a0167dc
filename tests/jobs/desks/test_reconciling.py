import json
from datetime import date

import pytest

from occwatch.jobs import intake
from occwatch.jobs.desks.breaks import Breaks, settle_breaks
from tests.support.memos import reverse_split

BEFORE = "account,symbol,qty\nA,.QLN260918C20,-3\nB,.QLN260918P5,2\n"
AFTER = BEFORE.replace("QLN", "QLN1")
HALF_DONE = BEFORE.replace("QLN", "QLN1", 1)


@pytest.fixture
def load(office, tmp_path):
    def load(book, **later):
        office.clock.advance(**later or {"minutes": 1})
        (path := tmp_path / "book.csv").write_text(book)
        result = office.run("positions", path)
        assert result.exit_code == 0
        return result.output

    return load


@pytest.fixture
def split(office, load):
    """It takes effect on the day after the first book."""
    office.take(reverse_split(70001, "QLN", effective=date(2026, 3, 11)))
    load(BEFORE)


def to_do(office):
    items = json.loads(office.run("todo", "--json").stdout)["items"]
    return [(item["memo"], item["need"], item["held"]) for item in items]


def test_an_adjusted_book_reconciles(office, load, split):
    assert "just what OCC 70001 should have made" in load(AFTER, days=1)
    assert to_do(office) == []


def test_a_book_loaded_before_the_day_is_not_held_to_the_memo(office, load, split):
    load(BEFORE)
    assert to_do(office) == []


def test_an_unadjusted_series_stays_on_the_list_until_a_book_shows_it_adjusted(office, load, split):
    assert "Trades" in load(BEFORE, days=2)
    assert to_do(office) == [(70001, "review", 5)]
    load(HALF_DONE, days=1)
    load(HALF_DONE, days=60)
    assert to_do(office) == [(70001, "review", 2)]
    load(AFTER, days=1)
    assert to_do(office) == []


def test_what_a_person_settles_stays_settled(office, load, split):
    load(BEFORE, days=2)
    settle_breaks(office.services, "default", 70001, person="clerk", note="")
    load(BEFORE)
    assert to_do(office) == []


def test_a_split_that_keeps_its_root_is_not_expected_twice(office, load):
    text = reverse_split(70001, "QLN", ratio=1).replace("QLN1", "QLN").replace("changes to", "remains")
    office.take(text.replace("Multiplier: 1\n", "Multiplier: 2\n").replace("Divisor: 1", "Divisor: 2"))
    doubled = "account,symbol,qty\nA,.QLN260918C10,-6\nB,.QLN260918P2.5,4\n"
    load(BEFORE)
    said = [load(doubled, days=1), load(doubled), load(doubled, days=1)]
    assert ["just what" in each for each in said] == [True, True, False]
    assert not any("difference" in each for each in said)
    assert Breaks(office.services, ["default"]).open("default") == []


def test_a_desk_is_sent_the_differences_in_a_book_from_the_bucket(office, split):
    office.clock.advance(days=1)
    intake.take_in(office.services, "inbox/positions/default.csv", HALF_DONE.encode())
    office.poll()
    assert "2 differences in the book for Wed Mar 11" in office.subjects()
    assert to_do(office) == [(70001, "review", 2)]
