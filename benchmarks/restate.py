"""Restating a million positions, against a bare csv.reader pass: `python -m benchmarks.restate`.

The promise is at most ten times the bare pass, or twelve where a row's cells check each other, in memory
that does not grow with the file. Twenty memos take little longer than one, and reconciling keeps only the
rows that the memos touch.
"""

import csv
import os
import random
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from string import ascii_uppercase

from benchmarks.measure import Result, peak_memory, report, side_by_side, time_ratio
from occwatch.book.holdings import Holdings
from occwatch.book.reading import open_book
from occwatch.book.reconcile import compare, roots_to_read
from occwatch.book.restate import Restating, write_csv
from occwatch.ledger.plan import Plan
from occwatch.model.symbols import OptionSymbol
from tests.invented import day, memo, shares, terms
from tests.support.books import plan_on

ROWS = 1_000_000
AFFECTED = 0.01
ROUNDS = 3
MOST_TIMES, MOST_WITH_WITNESSES = 10, 12
MOST_GROWTH = 1.5
MOST_FOR_TWENTY = 1.5
DAY = "03-09"
SPLIT_ROOTS = [f"QLN{letter}X" for letter in ascii_uppercase[:20]]

WITNESSED = "OSI symbols, descriptions and values"

Spelling = Callable[[OptionSymbol, int], str]
LAYOUTS: dict[str, tuple[str, Spelling]] = {
    "OSI symbols": ("symbol", lambda it, _: str(it)),
    "short symbols": ("symbol", lambda it, _: f".{it.root}{it.expiration:%y%m%d}{it.right}{it.strike}"),
    "four columns": (
        "root,expiration,right,strike",
        lambda it, _: f"{it.root},{it.expiration:%m/%d/%Y},{it.right},{it.strike}",
    ),
    WITNESSED: (
        "symbol,description,price,market value",
        lambda it, held: (
            f"{it},{it.root} {it.expiration:%d%b%y} {it.strike} {it.right},1.25,{held * 125:.2f}"
        ),
    ),
}


def write_positions(path: Path, rows: int, layout: str, touched: float = AFFECTED) -> None:
    """The rows that are touched are spread over the twenty roots that split."""
    pick = random.Random(1)
    roots = ["".join(pick.choices(ascii_uppercase, k=4)) for _ in range(3000)]
    expirations = [date(2026, 3, 13) + timedelta(weeks=week) for week in range(50)]
    strikes = [Decimal(step) / 2 for step in range(1, 1001)]
    columns, spell = LAYOUTS[layout]
    with path.open("w") as file:
        file.write(f"account,{columns},quantity\n")
        for _ in range(rows):
            root = pick.choice(SPLIT_ROOTS if pick.random() < touched else roots)
            option = OptionSymbol(
                root, pick.choice(expirations), pick.choice(("C", "P")), pick.choice(strikes)
            )
            account, held = pick.randrange(20_000), pick.randint(-500, 500)
            file.write(f"A{account:05},{spell(option, held)},{held}\n")


def bare_passes(path: Path) -> None:
    for _ in range(MOST_TIMES):
        with path.open(newline="") as file:
            for _ in csv.reader(file):
                pass


def splits(*groups: str) -> Plan:
    """A memo for each group of roots."""
    stages = (terms(roots, shares(100), contract_multiplier=3, strike_divisor=3) for roots in groups)
    return plan_on(DAY, *(memo(n, "03-02", "split", each, effective=DAY) for n, each in enumerate(stages, 1)))


def restate(path: Path, groups: Sequence[str] = (" ".join(SPLIT_ROOTS),)) -> None:
    with path.open("rb") as source, open_book(source, sys.exit) as book, Path(os.devnull).open("w") as out:
        restating = Restating(book, splits(*groups), None)
        write_csv(restating.header, restating.rows(), out)


def reconcile(path: Path) -> None:
    """Against itself, so that every row touched is a difference."""
    plan = splits(*SPLIT_ROOTS)
    with path.open("rb") as source, open_book(source, sys.exit) as book:
        before, after = (Holdings(book.positions(roots_to_read(plan))) for _ in range(2))
    compare(before, after, plan, day(DAY))


def results(path: Path) -> Iterator[Result]:
    for layout in LAYOUTS:
        write_positions(path, ROWS, layout)
        # Ten bare passes a round: one alone is short enough to catch a lull that restating never gets.
        ours, bare = side_by_side(partial(restate, path), partial(bare_passes, path), rounds=ROUNDS)
        bare /= MOST_TIMES
        most = MOST_WITH_WITNESSES if layout == WITNESSED else MOST_TIMES
        yield Result(f"{layout} / csv.reader", ours / bare, most, f"{ours:.2f} s / {bare:.2f} s")
    write_positions(path, ROWS, "four columns")
    twenty, one = partial(restate, path, SPLIT_ROOTS), partial(restate, path, SPLIT_ROOTS[:1])
    yield time_ratio("20 memos / one of them", twenty, one, MOST_FOR_TWENTY, ROUNDS)
    works = {"restating": partial(restate, path), "reconciling": partial(reconcile, path)}
    large = {name: peak_memory(work) for name, work in works.items()}
    write_positions(path, ROWS // 10, "four columns", AFFECTED * 10)  # as many rows are touched as before
    for name, work in works.items():
        growth = large[name] / peak_memory(work)
        yield Result(
            f"{name}, peak memory: all rows / a tenth", growth, MOST_GROWTH, f"{large[name] / 1e6:.1f} MB"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(report(results(Path(folder, "positions.csv"))))
