"""Reads the rows under one header of open positions."""

import re
from collections.abc import Callable
from contextlib import suppress

from msgspec.structs import asdict, replace

from occwatch.book.bad_cell import BadCellError
from occwatch.book.reading.cells import (
    COMMODITY,
    ERROR_VALUE,
    CellCache,
    Notation,
    bare,
    is_blank,
    says_short,
)
from occwatch.book.reading.columns import NAMES, Columns, find_columns, plain, plain_names
from occwatch.book.reading.doubts import Suspects, require_one_day
from occwatch.book.reading.kinds import STRATEGY, asset_named, kind_of
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.market_value import MarketValue
from occwatch.book.reading.root_above import RootAbove
from occwatch.book.reading.rows import Kind, RowSeries, Sampled, Sides
from occwatch.book.reading.scaled_strikes import check_strikes, packed_decimals
from occwatch.book.reading.series_in_row import SeriesReader, spelling
from occwatch.ledger.spellings import looks_like_series
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import parse_osi, ticker_of

LEVELS: dict[str, Kind] = {
    **dict.fromkeys(("summary", "position"), "position"),
    **dict.fromkeys(("lot", "lots", "taxlot", "openlot"), "lot"),
    **dict.fromkeys(("total", "subtotal", "grandtotal", "strategy", "spread", "combo"), "total"),
    **dict.fromkeys(("execution", "order", "trade", "closedlot"), "trade"),
}
TOTAL_ACCOUNTS = frozenset(
    spell(name)
    for name in ("total", "totals", "subtotal", "grand total")
    for spell in (str, str.title, str.upper)
)
# A column about some other series than the one held: "new_symbol", "Previous OSI", "Hedge"
OTHER_SERIES = re.compile(r"new|old|prev|prior|orig|.*(?:hedge|roll|note|comment|remark|memo|related|cover)")
# "Strike Fraction", "opt_strike_decimal"
STRIKE_PART = re.compile(r"strike.{0,40}(?:frac|dec|cents|scale|divisor)", re.IGNORECASE)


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
        columns = _with_sides(_without_house_codes(header, columns, sample, layout), sample, layout)
        self.header, self.width, self.columns = header, len(header), columns
        self._notation, self._quantities = notation, CellCache(notation.quantity)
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
        self._spellings = {
            at: spelling(
                packed_decimals(header[at], at, sample, columns.strike, self.spelled_in, layout, notation)
            )
            for at in self.spelled_in
        }
        self._series = SeriesReader(header, columns, self._spellings, notation, layout.checked).read
        self.spells_series = any(spell(row[at]) for at, spell in self._spellings.items() for row in sample)
        self.sampled = self._positions_in(sample)
        if self.sampled and layout.sides and columns.side is None and layout.checked:
            raise OccwatchError("the layout gives codes for sides, and no column has them: name it as side")
        is_signed = any(row.quantity < 0 for row in self.sampled)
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
        shows_shorts = self.gives_sides or self._side_at is not None
        self.value = MarketValue(header, names, columns, self.sampled, notation, shows_shorts)
        self.value.is_given &= layout.checked
        self._is_checked = layout.checked
        self._heeded = [place for place in range(self.width) if header[place].lower() not in ignored]
        self.names_strategies = any(self.may_sum_up(row.cells) for row in self.sampled)
        if columns.strike is not None and layout.strike_decimals is None and columns.strike_fraction is None:
            warning = self._check_strikes(columns.strike, [header[place] for place in unknown], sample)
            notation.assume(warning)
        if columns.as_of is not None and names[columns.as_of] != "positiondate":  # which may be a lot's own
            require_one_day(header[columns.as_of], columns.as_of, columns.account, self.sampled)
        for row in sample if self._suspects.any else ():
            with suppress(BadCellError):
                self.holding(row)

    @property
    def places(self) -> dict[str, int]:
        """Where the fields that make a position are read from."""
        columns = self.columns
        places = {"account": columns.account}
        whole = [
            at
            for at, spelled in self._spellings.items()
            if any(spelled(row.cells[at]) for row in self.sampled)
        ]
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

    def require_no_error(self, cells: list[str]) -> None:
        for place in self._heeded:
            if ERROR_VALUE.fullmatch(cells[place]):
                raise BadCellError(self.header[place] or "cell", cells[place], "is an error")

    def may_sum_up(self, cells: list[str]) -> bool:
        """Whether a row names a strategy, or has words where other rows describe their series."""
        at = self.columns.description
        is_odd = at is not None and at in self._spellings and cells[at] and not self._spellings[at](cells[at])
        return bool(is_odd or STRATEGY.search(" ".join(cells)))

    def sums_up(self, cells: list[str], below: list[list[str]]) -> bool:
        """Whether a leg of such a row's size follows. A summary that spells a series repeats that leg's."""
        columns, size = self.columns, abs(self._notation.exact(cells[self.columns.quantity]) or 0)
        legs = [
            leg.series
            for leg in self._positions_in(below)
            if size in (0, abs(leg.quantity)) and not self.may_sum_up(leg.cells)
            if columns.account is None or cells[columns.account] in ("", leg.cells[columns.account])
        ]
        own = {spell(cells[at]) for at, each in self._spellings.items() for spell in (each, spelling(0))}
        own |= {row.series for row in self._positions_in([cells])}
        if any(series and series[0] for series in own):
            return not own.isdisjoint(legs)
        name = " ".join(cells[at] for at in (columns.symbol, columns.description) if at is not None)
        return bool(STRATEGY.search(name)) and any(ticker_of(root) in name for root, *_ in legs)

    def holding(self, cells: list[str]) -> tuple[RowSeries, Sides] | Kind:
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
            if quantity < 0 and columns.side is not None and self._is_checked:
                _require_not_long(cells[columns.side], quantity)
            sides: Sides = ((quantity, -abs(quantity) if is_short else quantity),)
        else:
            long, short = (self._gross(cells[place]) for place in (columns.quantity, columns.short))
            sides = tuple((each, each) for each in (long, -abs(short)) if each) or ((0, 0),)
        series = (self._above.root and self._above.series(cells[columns.symbol])) or self._series(cells)
        if self._suspects.any:
            self._suspects.check(cells, series[0], sides[0][1])
        return series, sides

    def other_kind(self, cells: list[str]) -> Kind | None:
        """What a row is that `holding` could not read. None when it may be a position."""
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
                sampled.append(Sampled(cells, series, self._gross(cells[self.columns.quantity])))
        return sampled

    def _check_strikes(self, strike_at: int, unknown: list[str], sample: list[list[str]]) -> str | None:
        rows = [row for row in sample if not any(spell(row[at]) for at, spell in self._spellings.items())]
        rows = [row for row in rows if not (is_blank(row[strike_at]) or kind_of(row, self.columns))]
        root_at = self.columns.symbol if self.columns.root is None else self.columns.root
        warning = check_strikes(self.header[strike_at], [(row[root_at], row[strike_at]) for row in rows])
        if rows and (parts := [name for name in unknown if STRIKE_PART.search(name)]):
            raise OccwatchError(
                f"the column {parts[0]!r} looks like part of the strike: say what it is in a layout"
            )
        return warning


def _require_not_long(side: str, quantity: int) -> None:
    if side.upper() in ("L", "LONG"):
        raise BadCellError("side", side, f"and the quantity {quantity} disagree")


def _without_house_codes(
    header: list[str], columns: Columns, sample: list[list[str]], layout: Layout
) -> Columns:
    """A column headed "Option Code" may hold a firm's own numbers, and no symbols."""
    at = columns.symbol
    if plain(header[at]) != "optioncode" or any(looks_like_series(row[at]) for row in sample):
        return columns
    return find_columns([*header[:at], "", *header[at + 1 :]], layout) or columns


def _with_sides(columns: Columns, sample: list[list[str]], layout: Layout) -> Columns:
    """A column such as "Type" is the side if it holds the layout's codes for sides."""
    at, sides = columns.perhaps_side, layout.sides
    if sides and at is not None and any(bare(row[at]) in (*sides.long, *sides.short) for row in sample):
        return replace(columns, side=at, perhaps_side=None)
    return columns


def _spelled_in(names: list[str], columns: Columns, sample: list[list[str]], layout: Layout) -> list[int]:
    """The columns that spell whole series. OSI's comes first, as only it is sure to have the root."""
    spelled = spelling(0)
    places = [place for place, name in enumerate(names) if name and not OTHER_SERIES.match(name)]
    if "symbol" in layout.columns or "root" in layout.columns:
        places = [place for place in places if place == columns.description]
    times = {place: sum(bool(spelled(row[place])) for row in sample) for place in {columns.symbol, *places}}
    # A column of free text may mention a series now and then.
    often = max(1, max(times.values()) / 2)
    others = [
        place
        for place in places
        if names[place] in NAMES["symbol"].split()
        or times[place] >= (1 if place == columns.description else often)
    ]
    return sorted(
        dict.fromkeys([columns.symbol, *others]),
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
