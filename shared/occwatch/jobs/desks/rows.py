"""The rows that a desk has to book, from its stored book: counted, and as CSV or a workbook."""

import io
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from occwatch.book.booking import Booking
from occwatch.book.reading import Position
from occwatch.book.restate import NEW_COLUMNS, Exposure, Restating, restated, write_csv
from occwatch.jobs.desks.books import open_stored, staleness
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.plan import Omission, Plan
from occwatch.ledger.schedule import UNDATED_WAIT, plan_between
from occwatch.ledger.timeline import Timeline
from occwatch.model import words
from occwatch.store.records import Book

# A part must fit, as either kind of file, in a reply from Lambda (6 MB) and both together in an email.
ROWS_IN_A_PART = 10_000
_BYTES_IN_A_PART = 2_500_000
_ROWS_SHOWN = 100


@dataclass(kw_only=True)
class Rows:
    title: str
    book: Book
    header: list[str] = field(default_factory=NEW_COLUMNS.copy)
    cells: list[list[str]] = field(default_factory=list)  # of one part
    part: int = 1
    parts: int = 0
    first: list[tuple[Position, Booking]] = field(default_factory=list)  # a few, to show
    exposure: Exposure = field(default_factory=Exposure)
    by_memo: dict[int, Exposure] = field(default_factory=lambda: defaultdict(Exposure))
    omitted: list[Omission] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    stale: str | None = None

    def as_csv(self) -> str:
        write_csv(self.header, self.cells, text := io.StringIO())
        return text.getvalue()

    def as_workbook(self) -> bytes:
        from occwatch.book.workbook import as_workbook  # slow to load, and seldom needed

        about = [
            *([f"This is part {self.part} of {self.parts}."] if self.parts > 1 else []),
            *self.warnings,
            *filter(None, [self.stale]),
            f"The rows come from the book that was loaded on {words.moment(self.book.loaded_at)}.",
            *(f"OCC {number} touches {exposure}." for number, exposure in self.by_memo.items()),
            "The book's own columns are white, and what to book is blue. A row is orange where its status "
            "is anything but verified: read its status and note first.",
            "Terms are read by a program. OCC's memo is the authority.",
        ]
        return as_workbook(self.title, about, self.header, self.cells)


def plan_for_days(services: Services, first: date, last: date) -> Plan:
    memos = services.store.memos
    dated = [memo for _, memo in memos.dated("effective", first, last)]
    undated = [
        memo for _, memo in memos.dated("posted", first - UNDATED_WAIT, last) if not memo.effective_date
    ]
    return plan_between(first, last, dated + undated, Timeline(CachedCatalog(memos)))


def rows_to_book(services: Services, book: Book, plan: Plan, title: str, part: int = 1) -> Rows:
    """Counts every row, and keeps those of one part. The file is not read unless the plan touches it."""
    rows = Rows(title=title, book=book, part=part)
    if plan.roots.isdisjoint(book.by_root):
        rows.omitted = plan.omitted(set())
        rows.warnings = [each.text for each in rows.omitted]
    else:
        with open_stored(services, book, lambda _: None) as opened:
            restating = Restating(opened, plan)
            _fill(rows, restating)
        rows.omitted, rows.warnings = restating.omitted, restating.warnings
        rows.warnings += (f"Left out: {fault}." for fault in restating.first_faults)
        if more := restating.failed - len(restating.first_faults):
            rows.warnings.append(f"{words.count(more, 'more row')} could not be restated.")
    if book.unread_rows:
        rows.warnings.append(
            f"{words.count(book.unread_rows, 'row')} of your positions file could not be read."
        )
    rows.stale = staleness(services, book)
    return rows


def _fill(rows: Rows, restating: Restating) -> None:
    rows.header, rows.exposure = restating.header, restating.exposure
    count = size = 0
    for position, booking in restating.bookings():
        if booking:
            cells = restated(position, booking)
            if not rows.parts or count == ROWS_IN_A_PART or size > _BYTES_IN_A_PART:
                rows.parts, count, size = rows.parts + 1, 0, 0
            count, size = count + 1, size + len(",".join(cells).encode())
            if rows.parts == rows.part:
                rows.cells.append(cells)
            if len(rows.first) < _ROWS_SHOWN:
                rows.first.append((position, booking))
            for number in booking.memos:
                rows.by_memo[number].add(position)
