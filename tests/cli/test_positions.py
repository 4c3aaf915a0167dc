import csv
import json

import pytest

from occwatch.jobs.desks.book_history import open_stored
from occwatch.jobs.desks.books import LARGEST_BOOK
from occwatch.jobs.intake import take_in

SCALED = "Account,Root,Expiry,Right,Strike,Qty\nA-1,QLN,20260417,P,22500,{}\nA-1,QLN,,,,100\n"
EXPORTS_LAYOUTS = {
    "implied_unpadded.csv": "strike_decimals = 3",
    "implied_9_digits.csv": "strike_decimals = 4",
    "clearing_split_fields.csv": """strike_decimals = 4
        columns = { root = "trade_sym", strike = "opt_strike_decimal", quantity = "td_pos" }""",
    "clearing_fixed_width.txt": """records = "POS"\nstrike_decimals = 4\n[columns]
        account = [9, 18]\nright = [19, 19]\nyear = [30, 33]\nmonth = [34, 35]\nside = [43, 43]
        quantity = [62, 71]\nroot = [87, 92]\nday = [97, 98]\nstrike = [99, 107]""",
}


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_loading_shows_what_was_understood(office, saved):
    book, layout = (
        saved("book.csv", "As of 3/6/26\n" + SCALED.format(-3)),
        saved("a.toml", "strike_decimals=3"),
    )
    result = office.run("positions", book, "--layout", layout)
    assert result.stdout == "The default desk now holds 3 contracts under 1 root.\n"
    assert result.stderr.splitlines() == [
        "Rows: 1 position, 1 stock row.",
        "Columns, by the layout: account from 'Account', root from 'Root', expiration from 'Expiry',"
        " right from 'Right', strike from 'Strike', quantity from 'Qty'.",
        "Layout, as given: strike_decimals = 3.",
        "The file is dated Fri Mar 6, 2026.",
        "The first positions, as read:",
        "  short 3 QLN 2026-04-17 22.50 put in 'A-1' (line 3)",
        "To leave memos on other roots to the digest, give this desk own_roots_only = true.",
    ]


def test_a_desk_keeps_its_layout_for_later_files_until_told_to_forget_it(office, saved):
    book = saved("book.csv", SCALED.format(1))
    office.run("positions", book, "--layout", saved("a.toml", "strike_decimals = 3"))
    take_in(office.services, "inbox/positions/default.csv", SCALED.format(8).encode())
    with open_stored(office.services, office.store.books.value("default"), pytest.fail) as opened:
        assert [(str(it.strike), it.held) for it in opened.positions()] == [("22.500", 8)]

    assert "load it with no layout" in office.run("positions", saved("other.csv", "Colour\nred")).stderr
    assert "look scaled" in office.run("positions", book, "--no-layout").stderr
    office.run("positions", saved("plain.csv", "Symbol,Qty\nQLN260417C20,1"), "--no-layout")
    assert office.store.books.value("default").layout == ""


def test_a_log_of_trades_and_a_file_past_the_limit_leave_the_book_alone(office, saved):
    office.run("positions", saved("book.csv", "Symbol,Qty\nQLN260417C20,1"))
    before = office.store.books.value("default")
    with (huge := saved("huge.csv", "")).open("wb") as file:
        file.truncate(LARGEST_BOOK + 1)
    trades = saved("trades.csv", "Symbol,Trans Code,Qty\nORV260417C20,BTO,1")
    for file, cause in ((huge, "larger than 200 MB"), (trades, "a log of trades")):
        result = office.run("positions", file)
        assert (result.exit_code, cause in result.stderr) == (1, True)
    assert office.store.books.value("default") == before


def test_a_stored_book_does_not_grow_with_its_rows(office, saved):
    office.run("positions", saved("book.csv", "Symbol,Qty\n" + "QLN260417C20,1\n???,1\n" * 1500))
    assert office.store.books.value("default").unread_rows == 1500
    assert len(office.store.table.get("book", "default").body) < 3000


def test_firms_exports_restate_as_expected(office, reference, saved, request):
    office.take((reference / "memos" / "real" / "40929.txt").read_bytes())
    office.take((request.config.rootpath / "examples" / "split.txt").read_bytes())
    for name, expected in json.loads((reference / "positions" / "expected.json").read_text()).items():
        command = ("restate", reference / "positions" / name, "--memo", expected["memo"])
        result = office.run(*command)
        if expected.get("refusal") == "required" or name in EXPORTS_LAYOUTS:
            assert (name, result.exit_code, result.stdout) == (name, 1, "")
        if name in EXPORTS_LAYOUTS:
            result = office.run(*command, "--layout", saved("layout.toml", EXPORTS_LAYOUTS[name]))
        rows = [
            [row["new_symbol"], int(row["new_position"])]
            for row in csv.DictReader(result.stdout.splitlines())
        ]
        assert (name, rows, result.exit_code) == (name, expected["rows"], 0 if rows else 1)
