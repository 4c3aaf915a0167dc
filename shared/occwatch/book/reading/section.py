"""Reads the rows under one header of open positions."""

import re
from collections.abc import Callable
from contextlib import suppress

from msgspec.structs import asdict

from occwatch.book.bad_cell import BadCellError
from occwatch.book.reading.cell_cache import CellCache
from occwatch.book.reading.cells import COMMODITY, Notation, bare, is_blank, says_short
from occwatch.book.reading.columns import NAMES, Columns, find_columns, plain, plain_names
from occwatch.book.reading.doubts import Sampled, Suspects, require_one_day
from occwatch.book.reading.kinds import asset_named, kind_of, looks_like_option
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.root_above import RootAbove
from occwatch.book.reading.rows import Kind
from occwatch.book.reading.scaled_strikes import check_strikes
from occwatch.book.reading.series_in_row import RowSeries, series_reader, spelled_reader
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import parse_osi

# For each side that a row holds, the quantity as written and as signed
Sides = tuple[tuple[int, int], ...]

LEVELS: dict[str, Kind] = {
    **dict.fromkeys(("summary", "position"), "position"),
    **dict.fromkeys(("lot", "lots", "taxlot", "openlot"), "lot"),
    **dict.fromkeys(("total", "subtotal", "grandtotal"), "total"),
    **dict.fromkeys(("execution", "order", "trade", "closedlot"), "trade"),
}
TOTAL_ACCOUNTS = frozenset(
    spell(name)
    for name in ("total", "totals", "subtotal", "grand total")
    for spell in (str, str.title, str.upper)
)
# A column about some other series than the one held: "new_symbol", "Previous OSI", "Hedge"
OTHER_SERIES = re.compile(r"new|old|prev|prior|orig|hedge|roll|note|comment")
# "Strike Fraction", "opt_strike_decimal"
STRIKE_PART = re.compile(r"strike.*(?:frac|dec|cents|scale|divisor)", re.IGNORECASE)


class BookSection:
    """Its first rows settle what each column holds. It refuses those that leave a doubt."""

    def __init__(
        self,
        header: list[str],
        columns: Columns,
        sample: list[list[str]],
        notation: Notation,
        layout: Layout,
        lots_repeat: bool,
    ) -> None:
        columns = _without_house_codes(header, columns, sample, layout)
        self.header, self.width, self.columns = header, len(header), columns
        self._quantities = CellCache(notation.quantity)
        self._side_at = columns.perhaps_side if columns.side is None else columns.side
        self._assets = CellCache(asset_named)
        self._levels = CellCache[str, Kind | None](lambda cell: LEVELS.get(plain(cell)))
        # Lots repeat their summary row. In a file that has no summaries, they are the positions.
        levels = () if columns.level is None else {self._levels[row[columns.level]] for row in sample}
        self.lots_repeat = lots_repeat or "position" in levels
        self._lots_taken = False
        self._above = RootAbove()
        names = plain_names(header, layout)
        self.spelled_in = _spelled_in(names, columns, sample, layout)
        self._series = series_reader(columns, self.spelled_in, notation)
        self.sampled = self._positions_in(sample)
        is_signed = any(row.is_negative for row in self.sampled)
        self._is_short = CellCache(_side_reader(names, columns, sample, notation, layout, is_signed))
        self._remarks = [place for place, name in enumerate(names) if OTHER_SERIES.match(name)]
        placed = {*asdict(columns).values(), *self.spelled_in}
        ignored = {name.strip().lower() for name in layout.ignore}
        unknown = [
            place
            for place in range(self.width)
            if place not in placed and place not in self._remarks and header[place].lower() not in ignored
        ]
        has_side = columns.side is not None or columns.short is not None or _has_gross_columns(names)
        self.gives_sides = has_side or is_signed
        self._suspects = Suspects(header, unknown, self.sampled, has_side)
        if columns.strike is not None and layout.strike_decimals is None and columns.strike_fraction is None:
            warning = self._check_strikes(columns.strike, [header[place] for place in unknown], sample)
            notation.assume(warning)
        if columns.as_of is not None and names[columns.as_of] != "positiondate":  # which may be a lot's own
            require_one_day(header[columns.as_of], columns.as_of, columns.account, self.sampled)
        for row in sample if self._suspects.any else ():
            with suppress(BadCellError):
                self.read(row)

    @property
    def places(self) -> dict[str, int]:
        """Where the fields that make a position are read from."""
        columns, spelled = self.columns, spelled_reader()
        places = {"account": columns.account}
        whole = [at for at in self.spelled_in if any(spelled(row.cells[at]) for row in self.sampled)]
        if whole or columns.strike is None:
            places["series"] = (whole or self.spelled_in)[0]
        else:
            places["root"] = columns.symbol if columns.root is None else columns.root
            terms = ("expiration", "year", "month", "day", "right", "strike", "strike_fraction")
            places |= {field: getattr(columns, field) for field in terms}
        places["quantity" if columns.short is None else "long"] = columns.quantity
        side_at = self._side_at
        if side_at is not None and columns.side is None:
            side_at = side_at if any(self._is_short[row.cells[side_at]] for row in self.sampled) else None
        places |= {"short": columns.short, "side": side_at}
        return {field: place for field, place in places.items() if place is not None}

    def read(self, cells: list[str]) -> tuple[RowSeries, Sides] | Kind:
        """The position in a row, or the kind that the row says it is. Any other row raises BadCellError."""
        columns = self.columns
        if columns.level is not None and (kind := self._level(cells[columns.level])):
            return kind
        if columns.asset is not None and self._assets[cells[columns.asset]] == "derivative":
            return "other"
        if columns.account is not None and cells[columns.account] in TOTAL_ACCOUNTS:
            return "total"
        if columns.short is None:
            quantity = self._quantities[cells[columns.quantity]]
            is_short = self._side_at is not None and self._is_short[cells[self._side_at]]
            sides: Sides = ((quantity, -abs(quantity) if is_short else quantity),)
        else:
            long, short = (self._gross(cells[place]) for place in (columns.quantity, columns.short))
            sides = tuple((each, each) for each in (long, -abs(short)) if each) or ((0, 0),)
        series = (self._above.root and self._above.series(cells[columns.symbol])) or self._series(cells)
        if self._suspects.any:
            self._suspects.check(cells, series[0], sides[0][1])
        return series, sides

    def other_kind(self, cells: list[str]) -> Kind | None:
        """What a row is that `read` could not read. None when it may be a position."""
        columns, symbol = self.columns, bare(cells[self.columns.symbol])
        cells = ["" if place in self._remarks else cell for place, cell in enumerate(cells)]
        if columns.strike is not None or not is_blank(cells[columns.quantity]):
            return kind_of(cells, columns, has_name=self._above.is_its_stock(symbol))
        self._above.start(symbol)
        kind = kind_of(cells, columns)
        return "text" if kind == "stock" or COMMODITY.match(symbol) else kind

    def pass_title(self) -> None:
        """What was taken for a title may be the next root, such as EOS, so the last one is over."""
        self._above.start("")

    def _level(self, cell: str) -> Kind | None:
        level = self._levels[cell]
        if level == "lot" and not self.lots_repeat:
            self._lots_taken = True
            return None
        if level == "position" and self._lots_taken:
            raise OccwatchError("summary rows come far below their lots: export one or the other")
        return None if level == "position" else level

    def _gross(self, cell: str) -> int:
        return 0 if is_blank(cell) else self._quantities[cell]

    def _positions_in(self, sample: list[list[str]]) -> list[Sampled]:
        sampled = []
        for cells in sample:
            with suppress(BadCellError):
                series = self._series(cells)
                sampled.append(Sampled(cells, series, self._gross(cells[self.columns.quantity]) < 0))
        return sampled

    def _check_strikes(self, strike_at: int, unknown: list[str], sample: list[list[str]]) -> str | None:
        spelled = spelled_reader()
        rows = [row for row in sample if not any(spelled(row[place]) for place in self.spelled_in)]
        rows = [row for row in rows if not (is_blank(row[strike_at]) or kind_of(row, self.columns))]
        root_at = self.columns.symbol if self.columns.root is None else self.columns.root
        warning = check_strikes(self.header[strike_at], [(row[root_at], row[strike_at]) for row in rows])
        if rows and (parts := [name for name in unknown if STRIKE_PART.search(name)]):
            raise OccwatchError(
                f"the column {parts[0]!r} looks like part of the strike: say what it is in a layout"
            )
        return warning


def _without_house_codes(
    header: list[str], columns: Columns, sample: list[list[str]], layout: Layout
) -> Columns:
    """A column headed "Option Code" may hold a firm's own numbers, and no symbols."""
    at = columns.symbol
    if plain(header[at]) != "optioncode" or any(looks_like_option(row[at]) for row in sample):
        return columns
    return find_columns([*header[:at], "", *header[at + 1 :]], layout) or columns


def _spelled_in(names: list[str], columns: Columns, sample: list[list[str]], layout: Layout) -> list[int]:
    """The columns that spell whole series. OSI's comes first, as only it is sure to have the root."""
    if "symbol" in layout.columns or "root" in layout.columns:
        return [columns.symbol]
    spelled = spelled_reader()
    others = [
        place
        for place, name in enumerate(names)
        if name and place != columns.symbol and not OTHER_SERIES.match(name)
        if name in NAMES["symbol"].split() or any(spelled(row[place]) for row in sample)
    ]
    return sorted(
        [columns.symbol, *others],
        key=lambda place: not any(parse_osi(bare(row[place])) for row in sample if spelled(row[place])),
    )


def _side_reader(
    names: list[str],
    columns: Columns,
    sample: list[list[str]],
    notation: Notation,
    layout: Layout,
    is_signed: bool,
) -> Callable[[str], bool]:
    """Whether a cell of the side's column says short."""
    if (place := columns.side) is None:
        # Beside signed quantities, a type of "S" is some other code.
        is_code = is_signed and columns.perhaps_side is not None and names[columns.perhaps_side] == "type"
        return (lambda cell: bare(cell).upper() == "SHORT") if is_code else says_short
    if layout.sides:
        return notation.is_short
    # A dash is a minus only in a column of signs. Among other sides it may stand for nothing.
    has_signs = "sign" in names[place] or any(bare(row[place]) == "+" for row in sample)

    def is_short(cell: str) -> bool:
        if bare(cell) == "-" and not has_signs:
            raise BadCellError("side", cell, "could be a minus or a blank")
        return notation.is_short(cell)

    return is_short


def _has_gross_columns(names: list[str]) -> bool:
    """Long and short quantities, beside the net one that is read."""
    return all(not set(NAMES[field].split()).isdisjoint(names) for field in ("long", "short"))
