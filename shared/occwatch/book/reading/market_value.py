"""Holds a position's quantity, and its sign, against the price and the market value in its row."""

import re
from itertools import product
from math import isclose

from occwatch.book.bad_cell import BadCellError
from occwatch.book.reading.cells import PADDED_STRIKE, CellCache, Notation, says_short
from occwatch.book.reading.columns import LOOSE_VALUE_NAMES, PRICE_NAMES, VALUE_NAMES, Columns
from occwatch.book.reading.rows import RowSeries, Sampled, Sides
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import is_adjusted

# A value may then be in another money than the price: "Value (CAD)"
OTHER_CURRENCY = re.compile(r"\b(?:CAD|EUR|GBP|CHF|JPY|AUD|HKD|SGD)\b")
STANDARD = 100  # the multiplier
LEEWAY = 0.02  # a value may be struck a moment after its price
STALE, SPREAD = (
    0.3,
    0.05,
)  # a value struck at the mark may be this share, and these cents, from the last trade
HALF_CENT, HALF_DOLLAR = 0.005, 0.5  # by which a price and a value may have been rounded


class MarketValue:
    """`has_sides` says that the rows can show a short."""

    def __init__(
        self,
        header: list[str],
        names: list[str],
        columns: Columns,
        sample: list[Sampled],
        notation: Notation,
        has_sides: bool,
    ) -> None:
        self._header, self._columns, self._has_sides = header, columns, has_sides
        self._amount, self._figures = notation.amount, CellCache(notation.amount)
        sums = [(place, name) for place, name in enumerate(names) if "%" not in header[place]]
        self._prices = [place for place, name in sums if name in PRICE_NAMES]
        is_last_trade = all(names[place].startswith("last") for place in self._prices)
        self._leeway, self._cents = (STALE, SPREAD) if is_last_trade else (LEEWAY, HALF_CENT)
        values = [place for place, name in sums if name in VALUE_NAMES]
        values += [place for place, name in sums if name in LOOSE_VALUE_NAMES and self._prices]
        self.is_given, self._at = bool(values), next(iter(values), 0)
        figures = [row.cells[place] for row in sample for place in (self._at, *self._prices)]
        codes = [header[self._at], *(cell for row in sample for cell in row.cells if len(cell) == len("CAD"))]
        if any(map(PADDED_STRIKE.fullmatch, figures)) or any(map(OTHER_CURRENCY.search, codes)):
            self._prices = []  # their scales are not known
        self._is_signed = self.is_given and any(self._amount(row.cells[self._at]) < 0 for row in sample)
        # A file's prices may be of whole contracts. Among round hundreds, shares were likelier counted.
        worth = (
            (abs(self._amount(row.cells[self._at])), abs(row.quantity * self._figures[row.cells[place]]))
            for row in sample
            for place in self._prices
        )
        is_by_share = any(
            value and isclose(value, STANDARD * cost, rel_tol=self._leeway) for value, cost in worth
        )
        is_by_contract = not is_by_share and any(row.quantity % 100 for row in sample)
        self._multipliers = [STANDARD, 1] if is_by_contract else [STANDARD]

    def check(self, cells: list[str], series: RowSeries, sides: Sides, is_titled_short: bool) -> None:
        value, (written, held) = self._amount(cells[self._at]), sides[0]
        if self._prices and -1 < value - held * STANDARD * abs(self._figures[cells[self._prices[0]]]) < 1:
            return
        if not (value and series[3]) or len(sides) > 1:
            return  # a future's value may be its gain, and two sides' may be their sum
        if value < 0 <= held and not is_titled_short:
            fault = self._conflict(cells, held)
            raise (
                fault
                if self._has_sides
                else OccwatchError(f"{fault}: sign the quantities, or add a Side column")
            )
        # Where shorts are told by a word or a column of their own, values may have no signs at all.
        if held < 0 < value and (self._is_signed or (written < 0 and not self._is_told_short(cells))):
            raise self._conflict(cells, held)
        self._check_size(cells, series[0], held, abs(value))

    def _is_told_short(self, cells: list[str]) -> bool:
        places = (self._columns.side, self._columns.perhaps_side, self._columns.quantity)
        words = (word for at in places if at is not None for word in cells[at].split())
        return self._columns.short is not None or any(map(says_short, words))

    def _check_size(self, cells: list[str], root: str, held: int, value: float) -> None:
        stated = 0 if self._columns.multiplier is None else self._figures[cells[self._columns.multiplier]]
        prices = {place: price for place in self._prices if (price := abs(self._figures[cells[place]]))}
        if not prices or (is_adjusted(root) and not stated):  # whose multiplier may be anything
            return
        for price, multiplier in product(prices.values(), [stated, *self._multipliers]):
            shares = abs(held) * multiplier
            if abs(value - shares * price) <= value * self._leeway + shares * self._cents + HALF_DOLLAR:
                return
        place = next(iter(prices))
        raise self._conflict(cells, held, f" at the {self._header[place]} {cells[place].strip()!r}")

    def _conflict(self, cells: list[str], held: int, price: str = "") -> BadCellError:
        at = self._columns.short if held < 0 and self._columns.short is not None else self._columns.quantity
        quantity = f"the {self._header[at]} {cells[at].strip()!r}{' (short)' if held < 0 else ''}"
        return BadCellError(self._header[self._at], cells[self._at], f"disagrees with {quantity}{price}")
