import json
from datetime import date
from unittest.mock import Mock

import click
import pytest
from click.testing import CliRunner

from occwatch.cli.main import main
from tests.support.memos import reverse_split


def commands(group=main, path=()):
    yield path
    context = click.Context(group)
    for name in group.list_commands(context) if isinstance(group, click.Group) else ():
        yield from commands(group.get_command(context, name), (*path, name))


def test_each_help_has_an_example_of_its_own_command():
    for path in commands():
        example = CliRunner().invoke(main, [*path, "--help"]).stdout.partition("Example")[2]
        assert " ".join(path) in example.partition("occwatch ")[2] if path else "occwatch demo" in example


def test_a_lookup_takes_words_and_shows_terms_before_and_after_their_date(office):
    office.take(reverse_split(91001, "ALDR"))
    assert "To come: ALDR1 (from ALDR)" in office.run("lookup", "aldr", "works").stdout
    after = office.run("lookup", "#91001", "--as-of", "3/11/2026").stdout
    assert "In force: ALDR1 (from ALDR)" in after
    assert "25 ALDR · CUSIP 96199Y203" in after


def test_a_miss_says_which_dates_the_store_covers(office):
    assert "holds no memos yet" in office.run("lookup", "NONE").stdout
    office.take(reverse_split(91001, "ALDR", posted=date(2025, 1, 2)))
    office.take(reverse_split(91002, "BRCH"))
    answer = json.loads(office.run("lookup", "NONE", "--json").stdout)
    assert answer["contracts"] == []
    assert "dated from 2025-01-02 to 2026-03-10" in answer["notes"][0]


def test_restate_prints_rows_reports_the_unreadable_and_warns_of_a_revision(office, tmp_path):
    office.take(reverse_split(91001, "ALDR"))
    office.take(reverse_split(91002, "ALDR", ratio=5, mark="*** Correction ***"))
    book = tmp_path / "book.csv"
    book.write_text("symbol,qty\nALDR260619C00010000,-3\nALDR260619C00010000,many\n")
    result = office.run("restate", book, "--memo", 91001)
    assert result.stdout.splitlines()[1].startswith("ALDR260619C00010000,-3,ALDR1 260619C00010000,-3,")
    assert ",revised by 91002," in result.stdout
    warning, problem = result.stderr.splitlines()
    assert (result.exit_code, warning) == (1, "Warning: OCC 91002 revises this memo.")
    assert problem.startswith(f"{book}: line 3: ")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("lookup ALDR --as-of someday", "'someday' is not a date"),
        ("restate book.csv --memo 5", "memo 5 is not in the store"),
        ("restate book.csv --memo five", "'five' is not a memo number"),
        ("positions absent.csv", "absent.csv: No such file or directory"),
        ("positions absent.csv --desk nobody", "no desk named 'nobody': choose from default"),
        ("backfill --since 2030-01-01", "is in the future"),
        ("outbox withdraw ops/slack --yes", "nothing waits for ops/slack"),
        ("outbox resend ops/slack", "nothing waits for ops/slack"),
    ],
)
def test_bad_input_gets_its_cause(office, arguments, cause):
    result = office.run(*arguments.split())
    assert result.exit_code
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("file", "cause"), [("home", "cannot make the folder"), ("home/occwatch.db", "not a database")]
)
def test_a_store_that_cannot_be_opened_is_one_line(tmp_path, file, cause):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("something else entirely, " * 50)
    result = CliRunner().invoke(main, ["status"], catch_exceptions=False)
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert cause in result.stderr


def test_restate_warns_of_a_flex_twin_that_the_memo_does_not_name_and_notes_what_settles_late(
    office, tmp_path
):
    office.take(
        reverse_split(91001, "ALDR", ratio=8).replace("ALDR Shares", "ALDR Shares, less fees (delayed)")
    )
    (book := tmp_path / "book.csv").write_text("symbol,qty\n2ALDR260619C00010000,1\nALDR260619C00010000,1\n")
    result = office.run("restate", book, "--memo", 91001)
    assert (result.exit_code, result.stderr[:26]) == (0, "Warning: 2ALDR is left out")
    [row] = result.stdout.splitlines()[1:]
    assert ",cash is net of fees: see the memo; settles late: cash in lieu of 0.5 ALDR" in row
    assert row.endswith("; see the memo's remarks on settlement,1,2026-06-19,1")
    office.run("positions", book)
    assert "You also hold 2ALDR" in office.run("preview", 91001, "--desk", "default").stdout


def test_a_file_with_no_rows_keeps_the_positions_and_a_flat_one_clears_them(office, tmp_path):
    for rows, held in (("ALDR260619C00010000,1", ["ALDR"]), ("", ["ALDR"]), ("ALDR260619C00010000,0", [])):
        (tmp_path / "book.csv").write_text(f"symbol,qty\n{rows}")
        office.run("positions", tmp_path / "book.csv")
        assert list(office.store.books.value("default").by_root) == held


def test_an_import_that_is_stopped_says_how_far_it_got(office, tmp_path, monkeypatch):
    (tmp_path / "a.txt").write_text(reverse_split(91001, "ALDR"))
    monkeypatch.setattr("rich.progress.Progress.advance", Mock(side_effect=KeyboardInterrupt))
    result = office.run("import", tmp_path / "a.txt")
    assert (result.exit_code, result.stdout) == (1, "Memos: 1 new, 0 updated, 0 unchanged.\n")
    assert "Run it again" in result.stderr
