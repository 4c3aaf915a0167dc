"""The rows that a desk has to book: counted, held against its newest book, and as CSV or a workbook."""

import io
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from occwatch.book.booking import Booking
from occwatch.book.holdings import Holdings
from occwatch.book.reading import Position
from occwatch.book.restate import NEW_COLUMNS, Exposure, Restating, restated, write_csv
from occwatch.jobs.desks.book_history import open_stored
from occwatch.jobs.desks.row_sources import RowSources, Source
from occwatch.jobs.services import Services
from occwatch.ledger.plan import Omission, Plan
from occwatch.messages.books import named
from occwatch.model import words
from occwatch.model.loads import Load

# A part must fit, as either kind of file, in a reply from Lambda (6 MB) and both together in an email.
ROWS_IN_A_PART = 10_000
_BYTES_IN_A_PART = 2_500_000
_ROWS_SHOWN = 100
_ADDED_COLUMNS = [*NEW_COLUMNS, "book_day", "in_newest_book"]


class Row(NamedTuple):
    position: Position
    booking: Booking
    load: Load
    header: list[str]  # of the position's own cells


def rows_to_book(
    services: Services, desk: str, plan: Plan, title: str, day: date | None = None, part: int = 1
) -> "Rows | None":
    """None when the desk has no book. `day` is the first that is asked about, if days are."""
    sources = RowSources(services, desk)
    return Rows(services, sources, plan, title, day, part) if sources else None


class Rows:
    """Counts every row, and keeps those of one part. No file is read unless the plan touches it."""

    def __init__(
        self, services: Services, sources: RowSources, plan: Plan, title: str, day: date | None, part: int
    ) -> None:
        self.title, self.part, self.parts = title, part, 0
        self.first: list[Row] = []  # a few, to show
        self.exposure, self.by_memo = Exposure(), defaultdict[int, Exposure](Exposure)
        self.omitted: list[Omission] = []
        self.warnings: list[str] = []
        self.cautions: list[str] = []  # about the books that they come from
        self.is_touched = False  # by a memo, whether or not it could be applied
        self.loads: list[Load] = []
        self._sources, self.newest = sources, sources.newest
        self._name = ""
        self._own_columns: list[str] = []
        self._kept: list[Row] = []
        self._due: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        self._roots_due: set[str] = set()
        self._fill(row for each in sources.split(plan, day) for row in self._restate(services, each))
        self._found = Holdings(sources.history.positions(self.newest.load, self._roots_due)).quantities()

    @property
    def origin(self) -> str:
        if self.loads[1:]:
            days = ", ".join(words.day(load.day) for load in self.loads)
            return f"Each root's rows come from the last book before its change: those of {days}."
        return f"The rows come from {self._name}."

    def in_newest_book(self, row: Row) -> str:
        if not self._is_due(row):
            return "no later book" if row.booking.symbol else "not known"
        series, _ = self._sources.as_of_newest(row.booking)
        if not series.lives_on(self.newest.day):
            return "expired"
        key = row.position.account, str(series)
        found = self._found.get(key, 0)
        return "yes" if found == self._due[key] else "another quantity" if found else "no"

    def as_csv(self) -> str:
        write_csv(self._own_columns + _ADDED_COLUMNS, map(self._cells, self._kept), text := io.StringIO())
        return text.getvalue()

    def as_workbook(self) -> bytes:
        from occwatch.book.workbook import as_workbook  # slow to load, and seldom needed

        about = [
            *([f"This is part {self.part} of {self.parts}."] if self.parts > 1 else []),
            *self.warnings,
            *self.cautions,
            self.origin,
            f"The newest is {named(self.newest.load)}.",
            *(f"OCC {number} touches {exposure}." for number, exposure in self.by_memo.items()),
            "The book's own columns are white, and what to book is blue. A row is orange where its status "
            "is anything but verified: read its status and note first.",
            "Terms are read by a program. OCC's memo is the authority.",
        ]
        cells = list(map(self._cells, self._kept))
        return as_workbook(self.title, about, self._own_columns, _ADDED_COLUMNS, cells)

    def _restate(self, services: Services, source: Source) -> Iterator[Row]:
        book, plan = source.book, source.plan
        omitted = plan.omitted(set(book.by_root))
        warnings = [each.text for each in omitted]
        if not plan.roots.isdisjoint(book.by_root):
            with open_stored(services, book) as opened:
                restating = Restating(opened, plan, source.day)
                for position, booking in restating.bookings():
                    if booking:
                        yield Row(position, booking, source.load, opened.header)
            self.is_touched, omitted = True, restating.omitted
            warnings = [*restating.warnings, *(f"Left out: {fault}." for fault in restating.first_faults)]
            if more := restating.failed - len(restating.first_faults):
                warnings.append(f"{words.count(more, 'more row')} could not be restated.")
            self._own_columns += [name for name in opened.header if name not in self._own_columns]
        if book.unread_rows:
            warnings.append(
                f"{words.count(book.unread_rows, 'row')} of your positions file could not be read."
            )
        self.loads.append(source.load)
        self._name = source.name
        self.omitted += [each for each in omitted if each not in self.omitted]
        self.warnings += [each for each in warnings if each not in self.warnings]
        self.cautions += [each for each in source.cautions if each not in self.cautions]

    def _fill(self, rows: Iterator[Row]) -> None:
        count = size = 0
        for row in rows:
            position, booking = row.position, row.booking
            if not self.parts or count == ROWS_IN_A_PART or size > _BYTES_IN_A_PART:
                self.parts, count, size = self.parts + 1, 0, 0
            count, size = count + 1, size + len(",".join(restated(position, booking)).encode())
            if self.parts == self.part:
                self._kept.append(row)
            if len(self.first) < _ROWS_SHOWN:
                self.first.append(row)
            self.exposure.add(position)
            for number in booking.memos:
                self.by_memo[number].add(position)
            if self._is_due(row):
                series, contracts = self._sources.as_of_newest(booking)
                self._due[position.account, str(series)] += position.held * contracts
                self._roots_due.add(series.root)

    def _is_due(self, row: Row) -> bool:
        return bool(row.booking.symbol) and row.booking.steps[-1].starts <= self.newest.day

    def _cells(self, row: Row) -> list[str]:
        position = row.position
        if row.header != self._own_columns:  # the books of a span of days may differ in form
            by_name = dict(zip(row.header, position.cells, strict=True))
            position = position._replace(cells=[by_name.get(name, "") for name in self._own_columns])
        return [*restated(position, row.booking), str(row.load.day), self.in_newest_book(row)]
