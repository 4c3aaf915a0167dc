"""Opens a book: finds its open positions, or says why there are none to be had."""

from collections import Counter
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from msgspec.structs import asdict

from occwatch.book.bad_cell import LONGEST_SHOWN
from occwatch.book.reading.dating import file_date
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.refusal import why_no_positions
from occwatch.book.reading.rows import Position, Report, Sheet
from occwatch.book.reading.section import BookSection
from occwatch.book.reading.sheets import sheets_in
from occwatch.book.reading.walk import Walk
from occwatch.model.errors import OccwatchError


@contextmanager
def open_book(source: BinaryIO, report: Report, layout: Layout | None = None) -> Iterator["OpenBook"]:
    """Refuses, with an OccwatchError, a file that holds no positions or cannot be read without guessing."""
    yield OpenBook(source, report, layout or Layout())


class OpenBook:
    """A file being read. Its counts are complete once `positions` has run to its end."""

    def __init__(self, source: BinaryIO, report: Report, layout: Layout) -> None:
        self._report, self._layout = report, layout
        self._sheets = sheets_in(source, layout)
        self._walks: list[Walk] = []
        self._rejected: tuple[int, int] | None = None
        self.counts: Counter[str] = Counter()  # rows, by kind
        walk, self._section = self._find_positions()
        self.header = self._section.header
        margins = [row for sheet in (walk.sheet, *self._sheets) for row in sheet.margins]
        self.as_of = file_date(self._section, margins, walk.notation)  # the file's own date

    @property
    def unread(self) -> int:
        return self.counts["unread"]

    @property
    def assumption(self) -> str | None:
        """What was assumed, where the file could be read either way."""
        made = dict.fromkeys(each for walk in self._walks for each in walk.notation.assumptions)
        return " ".join(made) or None

    @property
    def understood(self) -> dict[str, str]:
        """The name of the column from which each field is read."""
        return {field: self.header[place][:LONGEST_SHOWN] for field, place in self._section.places.items()}

    def positions(self, roots: Container[str] | None = None) -> Iterator[Position]:
        """Those under `roots`, or all. Every row is checked and counted either way."""
        self.counts.clear()
        self._walks = []
        for sheet in self._sheets:
            self._walks.append(walk := Walk(sheet, self._layout, self.counts, self._tell))
            for position in walk.positions(roots):
                if walk.section and walk.section.header != self.header:
                    position = position._replace(cells=self._under_header(position.cells, walk.section))
                yield position

    def reject(self, position: Position, cause: str) -> None:
        """Reports the position at hand, when the caller can make nothing of it, and counts it as unread."""
        if self._rejected != (row := (len(self._walks), position.line)):  # one row may hold both sides
            self._rejected = row
            self.counts.update(position=-1, unread=1)
            self._tell(position.line, cause)

    def _tell(self, line: int, cause: str) -> None:
        sheet = f"{self._walks[-1].sheet.name}, " if len(self._sheets) > 1 else ""
        self._report(f"{sheet}line {line}: {cause}")

    def _find_positions(self) -> tuple[Walk, BookSection]:
        """Reads as far as the first position of each sheet."""
        walks = [self._quiet_walk(sheet) for sheet in self._sheets]
        found = [(walk, walk.section) for walk in walks if next(walk.positions(), None) and walk.section]
        if len(found) > 1 and not self._layout.sheets:
            names = " and ".join(repr(walk.sheet.name) for walk, _ in found)
            raise OccwatchError(
                f"the sheets {names} each hold positions, and one may repeat another:"
                " keep one, or list those to read under sheets in a layout"
            )
        if found:
            return found[0]
        if self.unread and any(walk.last_section for walk in walks):
            list(self.positions())  # to report them
        raise OccwatchError(why_no_positions(walks, self.counts, self._layout))

    def _quiet_walk(self, sheet: Sheet) -> Walk:
        return Walk(sheet, self._layout, self.counts, lambda line, cause: None)

    def _under_header(self, cells: list[str], section: BookSection) -> list[str]:
        """The cells of a later section, moved under the first one's header by name or else by meaning."""
        by_name = dict(zip(section.header, cells, strict=True))
        theirs, ours = asdict(section.columns), asdict(self._section.columns)
        by_meaning = {ours[field]: cells[place] for field, place in theirs.items() if place is not None}
        return [by_name.get(name, by_meaning.get(place, "")) for place, name in enumerate(self.header)]
