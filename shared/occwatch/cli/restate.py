import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import BinaryIO, TextIO

import click

from occwatch.book import breaks, reconcile
from occwatch.book.holdings import Holdings
from occwatch.book.reading import Layout, OpenBook, open_book
from occwatch.book.restate import Restating, with_flex, write_csv
from occwatch.cli.context import DAY, FILE, MEMO_NUMBER, naming, open_services, say, stored_memo
from occwatch.cli.positions import layout_option
from occwatch.jobs.desks.plans import Plans, plan_for_days
from occwatch.ledger.history import assess
from occwatch.ledger.plan import Plan, plan_for_memos
from occwatch.ledger.schedule import led_in
from occwatch.model import words
from occwatch.model.reconciliation import TRADES_TOO

since_option = click.option(
    "--since", type=DAY, help="To catch up, apply every memo that took effect from this day to --date."
)


@click.command("restate")
@click.argument("file", type=FILE)
@click.option("--date", "day", type=DAY, help="Apply every memo that takes effect on this day.")
@since_option
@click.option("--memo", "numbers", multiple=True, type=MEMO_NUMBER, help="Apply this memo; may be repeated.")
@layout_option
def restate_command(
    file: Path, day: date | None, since: date | None, numbers: tuple[int, ...], layout: Layout | None
) -> None:
    """Print the rows to book for a day or for memos, from a file of positions.

    The exit status is 1 when a row could not be read, or a memo on a held root takes effect that day
    and its terms are missing.

    \b
    Example:
      occwatch restate positions.csv --date 2026-03-17 > to-book.csv
    """
    if since and not (day or numbers):
        day = open_services().today()
    if bool(day) == bool(numbers) or (since and numbers):
        raise click.UsageError("Give either --date or --memo. --since goes with --date.")
    plan = _plan_since(since, day) if day else _plan_for(numbers)
    with naming(file), _opened(file, layout) as book, _held_back() as out:
        restating = Restating(book, _for_book(plan, book), book.as_of)
        write_csv(restating.header, restating.rows(), out)
    for warning in restating.warnings:
        say(f"Warning: {warning}")
    if not restating.exposure.rows:
        which = "positions that could be read" if book.unread else "positions"
        say(_no_change(plan, since, day, f"the {which} in {file}"))
    lacks_terms = any(each.cause == "no terms" and each.roots for each in restating.omitted)
    raise SystemExit(1 if book.unread or lacks_terms else 0)


@click.command("reconcile")
@click.argument("before", type=FILE)
@click.argument("after", type=FILE)
@click.option("--date", "day", type=DAY, required=True, help="The day whose memos lie between the two.")
@since_option
@layout_option
def reconcile_command(
    before: Path, after: Path, day: date, since: date | None, layout: Layout | None
) -> None:
    """Compare a book with what a day's memos should have made of the one before it.

    Each difference on the roots that those memos touch is printed as CSV. Trades also make differences.
    The exit status is 1 when there is any, or a row could not be read.

    \b
    Example:
      occwatch reconcile monday.csv tuesday.csv --date 2026-03-17
    """
    plan = _plan_since(since, day)
    roots = reconcile.roots_to_read(plan)
    with naming(before), _opened(before, layout) as earlier:
        held = Holdings(earlier.positions(with_flex(roots, plan)), earlier.as_of)
    with naming(after), _opened(after, layout) as later:
        last = max(day, later.as_of or day)
        endings = Plans(open_services()).ended(last).endings
        found = Holdings(later.positions(roots | {each.root for each in endings}))
    outlived = list(breaks.outlived(found, endings, last))
    comparison = reconcile.with_outlived(reconcile.compare(held, found, plan, last), outlived)
    write_csv(reconcile.COLUMNS, reconcile.as_rows(comparison.differences), sys.stdout)
    warnings = [*comparison.warnings, *filter(None, [earlier.assumption])]
    if comparison.memos and later.as_of and later.as_of < day:
        warnings.append(
            f"The later book is dated {words.full_day(later.as_of)}, before the memos took effect."
        )
    for warning in warnings:
        say(f"Warning: {warning}")
    if comparison.differences:
        wrong = len(breaks.open_breaks(comparison.watched))
        seem = f"{wrong:,} series {'seems' if wrong == 1 else 'seem'} not to have been adjusted as due"
        say(f"{words.count(len(comparison.differences), 'difference')}; {seem}. {TRADES_TOO}")
    elif comparison.memos:
        say(f"No differences after {', '.join(f'OCC {number}' for number in comparison.memos)}.")
    else:
        say(_no_change(plan, since, day, f"the positions in {before}"))
    is_whole = not (earlier.unread or later.unread or comparison.failed)
    raise SystemExit(0 if is_whole and not comparison.differences else 1)


def _plan_since(since: date | None, day: date) -> Plan:
    if since and since > day:
        raise click.UsageError(f"--since {since} is after --date {day}.")
    return plan_for_days(open_services(), since or day, day)


def _for_book(plan: Plan, book: OpenBook) -> Plan:
    """Only a file's own date tells that it lacks an earlier adjustment."""
    return led_in(plan, book.as_of, Plans(open_services()).timeline) if book.as_of else plan


def _plan_for(numbers: tuple[int, ...]) -> Plan:
    memos, catalog = (
        [stored_memo(number).memo for number in dict.fromkeys(numbers)],
        open_services().store.memos,
    )
    plan = plan_for_memos(memos, catalog)
    for memo in memos:
        assessment = assess(memo, catalog)
        if call_off := assessment.own("called_off", "calls_off", "perhaps_called_off"):
            say(f"Warning: {call_off.caveat}")
        if revision := assessment.own("replaced", "revised", "perhaps_revised"):
            verb = "may revise" if revision.kind == "perhaps_revised" else "revises"
            which = f"OCC {memo.number}" if len(memos) > 1 else "this memo"
            left_out = "" if memo in plan.memos else ", which is therefore not applied"
            say(f"Warning: OCC {revision.other} {verb} {which}{left_out}.")
    return plan


def _no_change(plan: Plan, since: date | None, day: date | None, positions: str) -> str:
    if not plan.memos:
        when = f"from {since} to {day}" if since else f"on {day}"
        return f"No memo on file has terms that take effect {when}, so none of {positions} change."
    numbers = ", ".join(str(memo.number) for memo in plan.memos)
    memos = f"Memo {numbers} changes" if len(plan.memos) == 1 else f"Memos {numbers} change"
    return f"{memos} none of {positions}."


@contextmanager
def _held_back() -> Iterator[TextIO]:
    """Prints what was written only if all went well, since a file can be refused at its last line."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as out:
        yield out
        out.seek(0)
        shutil.copyfileobj(out, sys.stdout)


@contextmanager
def _opened(file: Path, layout: Layout | None) -> Iterator[OpenBook]:
    with (
        _seekable(file) as source,
        open_book(source, lambda problem: say(f"{file}: {problem}"), layout) as book,
    ):
        yield book


@contextmanager
def _seekable(file: Path) -> Iterator[BinaryIO]:
    """The file is sampled before it is read, which a pipe does not allow."""
    with file.open("rb") as source:
        if source.seekable():
            yield source
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(source, copy)
            copy.seek(0)
            yield copy
