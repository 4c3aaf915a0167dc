"""Refuses a file in which something unexplained might change a sign, a root or a strike."""

import re

from occwatch.book.reading.cells import LONG_SIDES, SHORT_SIDES, bare
from occwatch.book.reading.columns import NAMES, plain
from occwatch.book.reading.rows import RowSeries, Sampled
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import is_adjusted, normal, ticker_of

SHORT_WORDS = SHORT_SIDES | {
    "SH",
    "SHT",
    "SHRT",
    "SLD",
    "SS",
    "SELL SHORT",
    "W",
    "WRITTEN",
    "WRITER",
    "CREDIT",
}
LONG_WORDS = LONG_SIDES | {"LG", "LNG", "BOT", "H", "HELD", "HOLDER", "OWNED", "PURCHASED", "DEBIT"}
# "Side Code", "PosSign", "DR/CR", "Is Short", "L/S Flag", but not "Design" or "Short Name"
SIDE_NAME = re.compile(
    r"(?:\b|_|(?<=[a-z])(?=[A-Z]))(?i:side|sign|long.?short|l/s|dr.?cr|debit.?credit|is.?short|short.?(?:flag|ind\w*))(?![a-z])"
)
# A kind of position, as a strategy is named: "SHORT PUT", "COVERED CALL"
SHORT_OPTIONS = frozenset({"SHORT CALL", "SHORT PUT", "COVERED CALL", "NAKED CALL", "NAKED PUT"})


class Suspects:
    """The unexplained columns that, going by the first positions, could hold a side or a root."""

    def __init__(self, header: list[str], unknown: list[int], sample: list[Sampled], has_side: bool) -> None:
        self._header = header
        is_signed = any(row.quantity < 0 for row in sample)
        self._short_words: dict[int, frozenset[str]] = {}
        for place in () if has_side else unknown:
            values = {bare(row.cells[place]).upper() for row in sample}
            if short_words := _short_words(header[place], values, is_signed):
                self._short_words[place] = short_words
        self._roots = [
            place
            for place in unknown
            if any(ticker_of(row.cells[place]) == ticker_of(row.series[0]) for row in sample)
        ]
        self.any = bool(self._short_words or self._roots)

    def check(self, cells: list[str], root: str, held: int) -> None:
        for place, short_words in self._short_words.items():
            if held > 0 and cells[place] and bare(cells[place]).upper() in short_words:
                raise self._refusal(place, cells[place], "side")
        for place in self._roots:
            other = cells[place] != root and normal(cells[place])
            if other and other != root and is_adjusted(other) and ticker_of(other) == ticker_of(root):
                raise self._refusal(place, cells[place], "root")

    def _refusal(self, place: int, cell: str, field: str) -> OccwatchError:
        name = repr(self._header[place]) if self._header[place] else f"number {place + 1}"
        return OccwatchError(
            f"the column {name} looks like a {field}, as it holds {cell.strip()!r}:"
            f" name it {field.capitalize()} if it is one, or say what it is in a layout"
        )


def _short_words(name: str, values: set[str], is_signed: bool) -> frozenset[str]:
    """What would mean short in this column, if it were a side. Signed quantities leave little to doubt."""
    if is_signed:
        return frozenset({"S"} if values == {"L", "S"} else {"SHORT"})
    if SIDE_NAME.search(name) or plain(name) in NAMES["short"].split():
        return SHORT_WORDS | frozenset(values - LONG_WORDS - {"0", "N", "NO", "FALSE"})
    if values <= SHORT_WORDS | LONG_WORDS:
        return SHORT_WORDS - ({"-"} if values in ({"-"}, {""}, set()) else set())  # alone, a dash is a blank
    has_both = values & (SHORT_WORDS - {"-"}) and values & (LONG_WORDS - {""})
    return SHORT_WORDS - {"-"} if has_both and len(values) <= 4 else SHORT_OPTIONS | {"SHORT"}


def require_one_day(name: str, place: int, account_at: int | None, sample: list[Sampled]) -> None:
    """A report that covers several days repeats each position. `place` is the column of dates."""
    days: dict[tuple[str, RowSeries], str] = {}
    for row in sample:
        account, day = "" if account_at is None else row.cells[account_at], row.cells[place].strip()
        if day and (other := days.setdefault((account, row.series), day)) != day:
            raise OccwatchError(
                f"the column {name!r} gives one position for both {other} and {day}:"
                " export a single day, or list the column under ignore in a layout"
            )
