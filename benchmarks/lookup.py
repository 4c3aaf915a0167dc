"""Importing headlines, and looking up among few memos and many: `python -m benchmarks.lookup`.

The larger store has ten times the issuers, each with as long a history. Their names share words,
so a common word matches ten times the memos.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from benchmarks.measure import Result, report, side_by_side
from occwatch.jobs.ingest.importing import Importer
from occwatch.jobs.lookup import lookup
from occwatch.jobs.services import Services
from occwatch.wiring import wire
from tests.support import memos

FEW, MANY = 6_000, 60_000
DOCUMENTS = 250  # the newest memos have their terms too
ISSUERS_ASKED = 50
MOST_TIMES = 1.5
MOST_MILLISECONDS = 1.0  # for a headline: 1,000 a second
MEMOS_A_DAY = 9
FIRST_DAY = date(2005, 1, 3)
TRADES = ("Robotics", "Energy", "Bancorp", "Pharmaceuticals", "Foods", "Mining", "Realty")
# Each issuer's history. The last memo is the one that may have a document.
TITLES = (
    "{issuer} - Cash Distribution Option Symbol: {root}",
    "{issuer} - Broker-To-Broker Settlement Option Symbol: {root}",
    "{issuer} - 2 For 1 Stock Split Option Symbols: {root}/2{root} Futures Symbol: {root}1D",
    "{issuer} - Reverse Split Option Symbol: {root} New Symbol: {root}1",
)


def results(folder: Path) -> Iterator[Result]:
    stores = {size: _empty_store(folder / str(size)) for size in (FEW, MANY)}
    for size, services in stores.items():
        seconds = _import_headlines(services, size)
        name = f"Milliseconds to import a headline, of {size:,}"
        yield Result(name, 1000 * seconds / size, MOST_MILLISECONDS, f"{size / seconds:,.0f} a second")
        _import_documents(services, size)
    pairs = zip(_queries(FEW), _queries(MANY), strict=True)
    times = [
        side_by_side(partial(lookup, stores[FEW], few), partial(lookup, stores[MANY], many), rounds=3)
        for few, many in pairs
    ]
    percentiles = [statistics.quantiles(each, n=100) for each in zip(*times, strict=True)]
    for rank, most in ((50, None), (95, MOST_TIMES)):
        few, many = (1000 * each[rank - 1] for each in percentiles)
        name = f"Lookup's {rank}th percentile, {MANY:,} memos / {FEW:,}"
        yield Result(name, many / few, most, f"{many:.2f} ms / {few:.2f} ms")


def _empty_store(home: Path) -> Services:
    unused = "http://127.0.0.1:9"
    return wire({"OCCWATCH_HOME": str(home), "OCCWATCH_SITE_URL": unused, "OCCWATCH_REPORTS_URL": unused})


def _import_headlines(services: Services, size: int) -> float:
    """Seconds by the clock, since waiting for the disk counts."""
    rows = []
    for number in range(1, size + 1):
        root, issuer = _company(number, size)
        title = TITLES[(number - 1) * len(TITLES) // size].format(issuer=issuer, root=root)
        rows.append((number, _posted(number), _posted(number) + timedelta(days=2), title))
    export, importer = memos.export_csv(*rows), Importer(services, alert=False)
    start = time.perf_counter()
    importer.take("export.csv", export)
    seconds = time.perf_counter() - start
    assert importer.outcomes == {"new": size}, importer.problems
    return seconds


def _import_documents(services: Services, size: int) -> None:
    importer = Importer(services, alert=False)
    for number in range(size - DOCUMENTS + 1, size + 1):
        (root, issuer), posted = _company(number, size), _posted(number)
        text = memos.reverse_split(
            number, root, issuer=issuer, posted=posted, effective=posted + timedelta(2)
        )
        importer.take("memo.txt", text.encode())
    assert importer.outcomes == {"updated": DOCUMENTS}, importer.problems


def _queries(size: int) -> Iterator[str]:
    """Each kind of query, about the same mix of issuers in either store."""
    for place in range(ISSUERS_ASKED):
        number = size - place * 2 * DOCUMENTS // ISSUERS_ASKED
        root, issuer = _company(number, size)
        yield from (root, f"{root}1", f"{root}1 991217C00020000", f"#{number}", issuer, f"NO{root}")
        yield TRADES[place % len(TRADES)]


def _company(number: int, size: int) -> tuple[str, str]:
    place = (number - 1) % (size // len(TITLES))
    root = memos.ticker(place)
    return root, f"{root.title()}ford {TRADES[place % len(TRADES)]}, Inc."


def _posted(number: int) -> date:
    return FIRST_DAY + timedelta(days=number // MEMOS_A_DAY)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        sys.exit(report(results(Path(temporary))))
