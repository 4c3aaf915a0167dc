"""The home page, among few memos and many, and for a small book and a large: `python -m benchmarks.home`.

Every store has the same last month, with no documents, and every book holds the same roots in it.
So the list is the same, and only what it should not depend on differs.
"""

import sys
import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks.measure import Result, Work, report, time_ratio
from occwatch.jobs.access.people import add_person
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.ingest.importing import Importer
from occwatch.web.app import create_app
from occwatch.wiring import wire
from tests.support import memos

FEW, MANY = 6_000, 60_000
SMALL, LARGE = 1_000, 1_000_000
MOST_TIMES = 1.5
MEMOS_A_DAY = 9
HELD_MEMOS = 25
YEAR_AHEAD = datetime.now(UTC) + timedelta(days=365)
ROWS_A_ROOT = 200  # so the large book has 5,000 more roots, about as many as have options


def results(folder: Path) -> Iterator[Result]:
    base = _home_page(folder / "base", FEW, SMALL)
    for name, page in (
        (f"Home page, {MANY:,} memos / {FEW:,}", _home_page(folder / "many", MANY, SMALL)),
        (f"Home page, a book of {LARGE:,} rows / {SMALL:,}", _home_page(folder / "large", FEW, LARGE)),
    ):
        yield time_ratio(name, page, base, MOST_TIMES, rounds=15)


def _home_page(home: Path, memo_count: int, rows: int) -> Work:
    unused = "http://127.0.0.1:9"
    settings = {"HOME": str(home), "SITE_URL": unused, "REPORTS_URL": unused, "EMAIL_TO": "desk@example.com"}
    services = wire({f"OCCWATCH_{name}": value for name, value in settings.items()})
    listing = []
    for age in range(memo_count):
        posted = services.today() - timedelta(days=age // MEMOS_A_DAY)
        title = memos.reverse_split_title(memos.ticker(age))
        listing.append((memo_count - age, posted, posted + timedelta(days=2), title))
    Importer(services, alert=False).take("export.csv", memos.export_csv(*listing))
    load_positions(services, desk_named(services, None), _book(rows))
    client = create_app(lambda: services).test_client()
    headers = {"Authorization": f"Bearer {add_person(services, 'reader')}"}

    def page() -> None:
        assert client.get("/", headers=headers).text.count("You hold") == HELD_MEMOS

    return page


def _book(rows: int) -> bytes:
    roots = [memos.ticker(10 * place) for place in range(HELD_MEMOS)]
    roots += (memos.ticker(1000 + place) for place in range(rows // ROWS_A_ROOT))
    lines = (
        f"A{row % 997},{roots[row % len(roots)]:<6}{YEAR_AHEAD:%y%m%d}C00020000,3\n" for row in range(rows)
    )
    return ("account,symbol,quantity\n" + "".join(lines)).encode()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        sys.exit(report(results(Path(temporary))))
