from datetime import date

import pytest

from occwatch.jobs.desks.book_history import BookHistory
from occwatch.jobs.desks.books import redate_load, withdraw_load
from occwatch.jobs.desks.roster import desk_named
from occwatch.model.desk import Holding
from occwatch.store.records import Book
from tests.compatibility.samples import SAMPLES, upgrade_to

QLN = "account,symbol,qty\nA,.QLN260918C20,-3\nB,.QLN260918P5,2\n"
ALD = "account,symbol,qty\nC,.ALD260918C20,1\n"


@pytest.fixture
def load(office, tmp_path):
    def load(book, *options):
        (path := tmp_path / "book.csv").write_text(book)
        result = office.run("positions", path, *options)
        assert result.exit_code == 0
        return result.output

    return load


def history(office, desk="default"):
    return BookHistory(office.services, desk)


def days(office):
    return [(load.day.day, load.dating) for load in history(office).loads.every]


def test_a_book_is_of_the_day_given_or_its_own_or_that_of_its_loading(office, load):
    load(f"Positions as of 03/02/2026\n{QLN}")
    load(f"Positions as of 03/02/2026\n{ALD}", "--as-of", "2026-03-03")
    load(QLN)
    assert days(office) == [(2, "file"), (3, "person"), (10, "loading")]


def test_a_desk_says_once_that_its_undated_files_are_last_nights(office, load):
    load(QLN, "--undated", "last-night")
    office.clock.move_to(2026, 3, 16, 7)
    assert "the book of Fri Mar 13, 2026" in load(QLN)
    load(f"Positions as of 03/16/2026\n{ALD}")
    assert days(office) == [(9, "last night"), (13, "last night"), (16, "file")]


def test_the_same_file_twice_is_one_book_and_the_second_time_may_give_its_day(office, load):
    load(QLN)
    load(QLN)
    load(QLN, "--as-of", "2026-03-06")
    load(QLN)
    assert days(office) == [(6, "person")]
    load(QLN, "--as-of", "2026-03-09")
    assert days(office) == [(6, "person"), (9, "person")]


def test_the_file_loaded_last_is_current_with_a_warning_if_a_later_day_is_on_file(office, load):
    load(QLN)
    assert "a later day, Tue Mar 10, 2026, is on file" in load(ALD, "--as-of", "2026-03-09")
    assert list(office.store.books.value("default").by_root) == ["ALD"]


def test_withdrawing_brings_back_the_book_before(office, load):
    load(QLN)
    load(ALD)
    desk, (first, second) = desk_named(office.services, None), history(office).loads.every
    withdraw_load(office.services, desk, second.id, by="clerk")
    assert list(office.store.books.value("default").by_root) == ["QLN"]
    withdraw_load(office.services, desk, first.id, by="clerk")
    assert (office.store.books.value("default"), history(office).loads.current) == (None, None)


def test_what_was_held_on_a_day_and_in_a_period(office, load):
    load(ALD, "--as-of", "2026-03-06")
    load(QLN, "--as-of", "2026-03-03")
    books, march = history(office), lambda day: date(2026, 3, day)
    assert books.loads.on(march(2)) is None
    assert [len(books.positions(books.loads.on(march(day)), {"QLN"})) for day in (3, 5, 6)] == [2, 2, 0]


def test_the_book_of_an_earlier_release_is_the_first_of_the_history(office):
    upgrade_to(office, SAMPLES[1])
    [first] = history(office, "ops").loads.every
    redate_load(office.services, desk_named(office.services, "ops"), first.id, date(2026, 3, 9), by="clerk")
    books = history(office, "ops")
    assert len(books.positions(books.loads.on(date(2026, 3, 9)), {"ALDR"})) == 2


@pytest.mark.parametrize(
    ("text", "layout", "held"),
    [
        ("Symbol,Qty,Mark,Market Value\n{},2,1,900", "", [2]),
        ("Symbol,Description,Qty\n{},QLN 17APR26 25 C,2", "", [2]),
        ("Symbol,Side,Qty\n{},Long,-2", "", [-2]),
        ("Symbol,Qty\n{0},2\n\nTicker,Position\n{0},3", "", [2, 3]),
        ("Exercise Report\nSymbol,Qty\n{},2", "", [2]),
        ("Symbol,Qty,Assigned\n{},2,0", "", [2]),
        ("Symbol,Qty\n{},2", 'sides = { long = ["1"], short = ["2"] }', [2]),
        ("Symbol,Qty\n{},2", "strike_decimals = 4", [2]),
    ],
)
def test_a_book_that_an_earlier_release_stored_gives_its_rows_whatever_the_checks_say(
    office, text, layout, held
):
    sha256 = office.store.archive.put(text.format("QLN260417C20").encode())
    book = Book(sha256=sha256, loaded_at=office.clock.now(), by_root={"QLN": Holding(2, 1)}, layout=layout)
    office.store.commit(office.store.books.overwrite("default", book))
    books = history(office)
    positions = books.positions(books.loads.current, {"QLN"})
    assert [(each.strike, each.held) for each in positions] == [(20, each) for each in held]
