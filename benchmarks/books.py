"""A load, the Day page and an idle poll, with 250 books on file and two: `python -m benchmarks.books`.

Both stores have the same year of memos. One in each week changes a held root, and the back office books it.
The book is small, so that reading it hides nothing.
"""

import sys
import tempfile
from collections.abc import Iterator
from datetime import date
from itertools import count
from pathlib import Path

from benchmarks.measure import Result, report, time_ratio
from occwatch.jobs.access.people import add_person
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.ingest.documents import READER
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.model.days import next_business_day
from occwatch.store.records import MemoFile
from occwatch.web.app import create_app
from occwatch.wiring import wire
from tests.invented import memo, shares, terms
from tests.support.clock import FakeClock
from tests.support.memos import ticker

FEW, MANY = 2, 250
ROWS, ROOTS = 200, 100
MEMOS_A_DAY = 9
MOST_TIMES = 1.5
DAYS = [date(2026, 1, 5)]
while len(DAYS) < MANY:
    DAYS.append(next_business_day(DAYS[-1]))
# The last day is among them, so that the Day page has rows and a load has something to compare.
HELD_CHANGES = {ticker(place): day for place, day in enumerate(DAYS[::-5])}


class Desk:
    def __init__(self, home: Path, books: int) -> None:
        unused = "http://127.0.0.1:9"
        settings = {"HOME": str(home), "SITE_URL": unused, "REPORTS_URL": unused, "FETCH": "off"}
        settings["EMAIL_TO"] = "desk@example.com"
        self._clock, self._serial = FakeClock(), count(1)
        self._services = services = wire({f"OCCWATCH_{k}": v for k, v in settings.items()}, self._clock)
        with services.store.table.bulk():
            for day in DAYS[-books:]:
                self._clock.move_to(day.year, day.month, day.day, 19)
                self.load()
            self._file_memos()  # last, which is quicker and comes to the same
        self.idle_poll()
        self._client = create_app(lambda: services).test_client()
        self._headers = {"Authorization": f"Bearer {add_person(services, 'reader')}"}

    @property
    def bytes_in_table(self) -> int:
        store, names = self._services.store, ("loads", "kept_book", "workings", "reconciliation", "journal")
        return sum(len(item.body) for name in names for item in store.table.query(name))

    def load(self) -> None:
        """With no date in it, which costs the most, and never the same file twice."""
        today = self._services.today()
        roots = [ticker(place) for place in range(ROOTS)]
        roots = [f"{root}1" if HELD_CHANGES.get(root, date.max) <= today else root for root in roots]
        lines = [f"A{row % 997},{roots[row % ROOTS]:<6}271217C00020000,3\n" for row in range(ROWS)]
        lines.append(f"B,ZED   271217C00020000,{next(self._serial)}\n")
        data = "".join(["account,symbol,quantity\n", *lines]).encode()
        load_positions(self._services, desk_named(self._services, None), data)

    def day_page(self) -> None:
        assert f"{ROWS // ROOTS} rows to book" in self._client.get("/rows", headers=self._headers).text

    def idle_poll(self) -> None:
        poll(self._services, Deadline(self._clock))

    def _file_memos(self) -> None:
        changes = [(ticker(1000 + place), DAYS[place // MEMOS_A_DAY]) for place in range(MANY * MEMOS_A_DAY)]
        changes = sorted([*changes, *HELD_CHANGES.items()], key=lambda change: change[1])
        for number, (root, day) in enumerate(changes, 50_000):
            split = terms(f"{root}>{root}1", shares(25, root))
            record = memo(number, str(day), "reverse_split", split, effective=str(day), issuer=f"{root} Inc.")
            now = self._clock.now()
            self._services.store.memos.save(
                MemoFile(memo=record, first_seen=now, reader=READER), None, now, []
            )


def results(folder: Path) -> Iterator[Result]:
    few, many = Desk(folder / "few", FEW), Desk(folder / "many", MANY)
    added = (many.bytes_in_table - few.bytes_in_table) / (MANY - FEW) / 1000
    for name, work in (("The Day page", "day_page"), ("An idle poll", "idle_poll"), ("A load", "load")):
        title = f"{name}, {MANY} books on file / {FEW}"
        yield time_ratio(title, getattr(many, work), getattr(few, work), MOST_TIMES, rounds=9)
    yield Result(f"KB in the table for each book of {ROOTS} roots", added, None)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        sys.exit(report(results(Path(temporary))))
