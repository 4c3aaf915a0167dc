"""Some statements give a root a line of its own, and list its stock and its series below it:

QLN
QUILLON ROBOTICS INC,+500
100 17 APR 26 22.5 PUT,-8
"""

from occwatch.book.reading.cells import COMMODITY
from occwatch.book.reading.rows import RowSeries
from occwatch.ledger.spellings import looks_like_series, read_series
from occwatch.model.symbols import is_root, normal


class RootAbove:
    def __init__(self) -> None:
        self.root: str | None = None
        self._is_next_row = False

    def series(self, symbol: str) -> RowSeries | None:
        option = read_series(f"{self.root} {symbol}")
        if option is None or option.root != self.root:
            return None
        self._is_next_row = False
        return option.root, option.expiration, option.right, option.strike

    def start(self, symbol: str) -> None:
        """At a line with no quantity. Whatever it says, the last root is over."""
        is_listed = is_root(normal(symbol)) and not COMMODITY.match(symbol)
        self.root, self._is_next_row = normal(symbol) if is_listed else None, True

    def is_its_stock(self, symbol: str) -> bool:
        """Only the row right below can be. Any later one that is no series ends the group."""
        is_stock, self._is_next_row = self.root is not None and self._is_next_row, False
        if not (is_stock or looks_like_series(symbol)):
            self.root = None
        return is_stock
