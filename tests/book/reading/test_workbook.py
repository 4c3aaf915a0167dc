from datetime import date

import pytest

from occwatch.book.reading import workbook_size
from occwatch.model.errors import OccwatchError
from tests.support.book_files import read_book, workbook

HEADER = ["Account", "Root", "Expiry", "Right", "Strike", "Qty"]
ROW = [10417, "QLN", date(2026, 4, 17), "C", 1.125, -5]
SHEET = [HEADER, ROW]


def test_cells_are_read_as_they_would_be_typed():
    read = read_book(workbook(Book={1: ["As of", date(2026, 3, 6)], 3: HEADER, 4: ROW, 5: [*ROW[:5], "x"]}))
    assert read.positions[0].cells == ["10417", "QLN", "2026-04-17", "C", "1.125", "-5"]
    assert (read.held, read.book.as_of) == (["QLN 260417C1.125 -5"], date(2026, 3, 6))
    assert read.problems == ["line 6: the quantity 'x' is not a number"]


def test_sheets_of_trades_and_hidden_sheets_are_counted_and_not_booked():
    read = read_book(workbook(Notes=[], Trades=SHEET, Book=SHEET, Old=SHEET, hidden=["Old"]))
    assert read.counts == {"trade": 1, "position": 1, "other": 1}


def test_two_sheets_of_positions_need_a_layout_that_names_those_to_read():
    data = workbook(East=SHEET, West=[HEADER, [*ROW[:5], 7]])
    with pytest.raises(OccwatchError, match="'East' and 'West' each hold positions"):
        read_book(data)
    assert [len(read_book(data, f"sheets = {names}").held) for names in (["West"], ["East", "West"])] == [
        1,
        2,
    ]


def test_one_far_cell_is_refused_before_room_is_made_for_all_between():
    with pytest.raises(OccwatchError, match="spans more than 3,000,000 cells"):
        read_book(workbook(Book={0: HEADER, 1_000_000: ROW}))


@pytest.mark.parametrize("texts", [[f"{n}" * 30_000 for n in range(5)], ["one shared string" * 1500] * 5])
def test_a_workbook_that_unpacks_past_the_limit_is_refused(texts, monkeypatch):
    monkeypatch.setattr(workbook_size, "MOST_UNPACKED", 100_000)
    with pytest.raises(OccwatchError, match="unpacks to more than"):
        read_book(workbook(Book=[HEADER, ROW, texts]))


def test_a_workbook_that_is_cut_short_is_refused():
    with pytest.raises(OccwatchError, match="damaged"):
        read_book(workbook(Book=SHEET)[:-200])
