"""Opens a book: finds its open positions, or says why there are none to be had."""

import hashlib
import io
from collections import Counter
from collections.abc import Container, Iterator
from contextlib import contextmanager
from statistics import geometric_mean
from typing import BinaryIO

from msgspec.structs import asdict, replace

from occwatch.book.bad_cell import LONGEST_SHOWN
from occwatch.book.reading.archives import unpacked
from occwatch.book.reading.columns import plain
from occwatch.book.reading.dating import file_date
from occwatch.book.reading.layout import NOTHING_TO_ADD, Layout
from occwatch.book.reading.refusal import why_no_positions
from occwatch.book.reading.rows import Position, Report, Sheet
from occwatch.book.reading.section import BookSection
from occwatch.book.reading.sheets import sheets_in
from occwatch.book.reading.walk import Walk
from occwatch.model.errors import OccwatchError

MOST_KEPT = 200  # names of a header
MOST_DRIFT = 4  # times, in the typical strike. One more implied decimal makes it ten.


@contextmanager
def open_book(source: BinaryIO, report: Report, layout: Layout | None = None) -> Iterator["OpenBook"]:
    """Refuses, with an OccwatchError, a file that holds no positions or cannot be read without guessing."""
    content = unpacked(source)
    yield OpenBook(source if content is None else io.BytesIO(content), report, layout or Layout())


class OpenBook:
    """A file being read. Its counts are complete once `positions` has run to its end."""

    def __init__(self, source: BinaryIO, report: Report, layout: Layout) -> None:
        self._report = report
        self._sheets, self._layout = sheets_in(source, layout)
        self._walks: list[Walk] = []
        self._rejected: tuple[int, int] | None = None
        self.counts: Counter[str] = Counter()  # rows, by kind
        self._notes: list[str] = []
        walk, self._section = self._find_positions()
        self._widths = walk.notation.widths | walk.sheet.widths
        self._typical_strike = (
            round(geometric_mean(strikes)) if (strikes := walk.notation.scaled_strikes) else 0
        )
        self.header, self.places, self.sheet_name = (
            self._section.header,
            self._section.places,
            walk.sheet.name,
        )
        self._require_fit()
        self.as_of = file_date(self._section, walk.sheet.margins, walk.notation)  # the file's own date

    @property
    def unread(self) -> int:
        return self.counts["unread"]

    @property
    def assumption(self) -> str | None:
        """What was assumed or chosen, where the file could be read either way."""
        made = [each for walk in self._walks for each in walk.notation.assumptions]
        return " ".join(dict.fromkeys([*self._notes, *made])) or None

    @property
    def shape(self) -> str:
        """The same for all files with these columns."""
        return hashlib.sha256(" ".join(sorted(map(plain, self.header))).encode()).hexdigest()[:12]

    @property
    def layout_to_keep(self) -> Layout:
        """The layout, with what a later file must have in common with this one."""
        layout = self._layout
        if not layout.toml:
            return layout
        used = {"strike": layout.strike_decimals is not None, "quantity": layout.quantity_decimals > 0}
        widths = {field: sorted(found) for field, found in self._widths.items() if used.get(field, True)}
        header = [] if layout.spans else [name[:LONGEST_SHOWN] for name in self.header[:MOST_KEPT]]
        return layout.kept_with(header=header, widths=widths, typical_strike=self._typical_strike)

    @property
    def understood(self) -> dict[str, str]:
        """The name of the column from which each field is read."""
        return {field: self.header[place][:LONGEST_SHOWN] for field, place in self.places.items()}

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

    def _require_fit(self) -> None:
        names = {plain(name[:LONGEST_SHOWN]) for name in self.header}  # less figures, which may be a date
        if gone := [
            repr(name) for name in self._layout.header if plain(name[:LONGEST_SHOWN]) not in {"", *names}
        ]:
            if not self._layout.adds_nothing:
                raise OccwatchError(
                    f"the file does not fit the layout: it has no column {' or '.join(gone[:5])}"
                )
            self._layout = NOTHING_TO_ADD
        for field in ("strike", "quantity"):
            kept, found = self._layout.widths.get(field), self._widths[field]
            if kept is not None and found and found.isdisjoint(kept):
                raise OccwatchError(self._layout.misfit(field, found))
        # Strikes that are not padded have several widths, and most of those outlast a change of scale.
        low, high = sorted((self._layout.typical_strike, self._typical_strike))
        new = self._widths["strike"].difference(self._layout.widths.get("strike", self._widths["strike"]))
        if new and 0 < low * MOST_DRIFT < high:
            raise OccwatchError(self._layout.misfit("strike", new))

    def _find_positions(self) -> tuple[Walk, BookSection]:
        """Reads as far as the first position of each sheet."""
        walks = [self._quiet_walk(sheet) for sheet in self._sheets]
        found = [(walk, walk.section) for walk in walks if next(walk.positions(), None) and walk.section]
        if len(found) > 1 and not self._layout.sheets:
            names = " and ".join(repr(walk.sheet.name) for walk, _ in found)
            first, *others = (walk.sheet for walk, _ in found)
            if any(self._holdings(other) != self._holdings(first) for other in others):
                raise OccwatchError(
                    f"the sheets {names} each hold positions, and one may partly repeat another:"
                    " keep one, or list those to read under sheets in a layout"
                )
            self._notes.append(f"The sheets {names} hold the same positions, so {first.name!r} was read.")
            self._sheets = [replace(each, is_aside=True) if each in others else each for each in self._sheets]
        if found:
            return found[0]
        if not self._layout.checked and not all(sheet.is_taken_on_trust for sheet in self._sheets):
            self._sheets = [replace(sheet, is_taken_on_trust=True) for sheet in self._sheets]
            return self._find_positions()
        if self.unread and any(walk.last_section for walk in walks):
            list(self.positions())  # to report them
        raise OccwatchError(why_no_positions(walks, self.counts, self._layout))

    def _holdings(self, sheet: Sheet) -> Counter[object]:
        held = Counter[object]()
        for each in self._quiet_walk(sheet).positions():
            held[each.key] += each.held
        return held

    def _quiet_walk(self, sheet: Sheet) -> Walk:
        return Walk(sheet, self._layout, self.counts, lambda line, cause: None)

    def _under_header(self, cells: list[str], section: BookSection) -> list[str]:
        """The cells of a later section, moved under the first one's header by name or else by meaning."""
        by_name = dict(zip(section.header, cells, strict=True))
        theirs, ours = asdict(section.columns), asdict(self._section.columns)
        by_meaning = {ours[field]: cells[place] for field, place in theirs.items() if place is not None}
        return [by_name.get(name, by_meaning.get(place, "")) for place, name in enumerate(self.header)]
