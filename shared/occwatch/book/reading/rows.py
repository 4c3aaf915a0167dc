"""The rows of a book: what they come as, and what each of them ends as."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from msgspec import Struct

from occwatch.model import words
from occwatch.model.adjustment import Right

Report = Callable[[str], None]
Kind = Literal["position", "repeat", "stock", "cash", "lot", "total", "trade", "other", "text", "unread"]
# A plain tuple, because a million are made. A future has no right or strike, and may have no expiration.
RowSeries = tuple[str, date | None, Right | None, Decimal | None]
# For each side that a row holds, the quantity as written and as signed
Sides = tuple[tuple[int, int], ...]

KIND_NAMES: dict[str, str] = {
    "position": "position",
    "repeat": "repeated position",
    "stock": "stock row",
    "cash": "cash row",
    "lot": "lot",
    "total": "total",
    "trade": "trade or order row",
    "other": "other row",
    "text": "heading or blank line",
    "unread": "unreadable row",
}


class Position(NamedTuple):
    """A future has no right or strike, and may have no expiration."""

    cells: list[str]  # the row's own, one under each name in the book's header
    root: str
    expiration: date | None
    right: Right | None
    strike: Decimal | None
    quantity: int  # as written, so a short may be positive where a column gives the side
    held: int  # negative when short
    account: str  # empty when the file names none
    multiplier: str  # as written; empty when the file gives none
    line: int

    @property
    def key(self) -> tuple[str, RowSeries]:
        return self.account, (self.root, self.expiration, self.right, self.strike)


class Sampled(Struct, frozen=True):
    """A position among a section's first rows."""

    cells: list[str]
    series: RowSeries
    quantity: int  # as written


class NoCells(Struct, frozen=True):
    """Stands for a line that is not to be split into cells, or cannot be."""

    kind: Kind
    fault: str = ""


Row = tuple[int, list[str] | NoCells]  # with the line on which it starts


class Sheet(Struct, frozen=True, kw_only=True):
    """A text file, one sheet of a workbook, or the elements of one name in XML."""

    rows: Callable[[], Iterator[Row]]  # from the top, each time
    sample: list[list[str]]  # the first rows
    margins: list[list[str]]  # the rows at either end, where a date may stand
    name: str = ""
    delimiter: str = ""
    header: list[str] | None = None  # when the rows do not bring one
    is_aside: bool = False  # known to hold no open positions
    is_taken_on_trust: bool = False  # read whatever its titles say
    widths: dict[str, set[int]] = {}  # of a fixed-width file's records
    has_errors: bool = False  # some cell of a workbook holds an error, such as #N/A


def tally(counts: Mapping[str, int]) -> str:
    """Such as "4 positions, 2 stock rows, 1 total"."""
    return ", ".join(
        words.count(counts[kind], name)
        for kind, name in KIND_NAMES.items()
        if counts.get(kind) and kind != "text"
    )
