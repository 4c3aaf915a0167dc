"""Reads which contract a row of positions holds. Every cell that speaks of it must agree."""

from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from operator import itemgetter

from occwatch.book.bad_cell import BadCellError
from occwatch.book.reading.cells import (
    ASSET_CLASSES,
    RIGHTS,
    CellCache,
    Notation,
    bare,
    read_right,
    read_root,
)
from occwatch.book.reading.columns import Columns, plain
from occwatch.book.reading.rows import RowSeries
from occwatch.ledger.spellings import Spelled, find_series, looks_like_series
from occwatch.model.symbols import class_of, is_adjusted, is_future, is_root, normal, ticker_of

Spelling = Callable[[str], RowSeries | None]
Parts = CellCache[str, Spelled | None]

SHORTEST_SERIES = len("F260417C5")
DATE_AND_RIGHT = len("260417C")
CENT = Decimal("0.01")  # a description may round a strike by less than this
SCALES = (100, 1000, 10**4, 10**5, 10**6)


def _part(made_up: str, decimals: int | None = None) -> Parts:
    """A part is read inside a made-up series of X, so that `find_series` alone says what is valid."""

    def read(part: str) -> Spelled | None:
        found = find_series(made_up.format(part), decimals)
        return found if found and found.root == "X" else None

    return CellCache(read)


@cache
def spelling(decimals: int | None = None) -> Spelling:
    """`find_series`, by parts: a file has too many symbols to remember, but few roots, dates and strikes."""
    roots, packed = CellCache(_root_in_front), _part("X260417C{}", decimals)
    middles = Parts(lambda text: find_series(f"X{text}1") if text[:-1].isdecimal() else None)
    days, ends = _part("X {} $1 C"), _part("X 4/17/26 {}")
    names = Parts(lambda text: find_series(f"{text} $1 1/2/06"))
    wholes = Parts(lambda text: find_series(bare(text), decimals))
    first_words = CellCache[str, bool](lambda word: is_root(word) and word not in RIGHTS)

    def read(cell: str) -> RowSeries | None:
        if len(cell) < SHORTEST_SERIES:
            return None
        front = cell.rstrip("0123456789. ")  # "QLN260417P" and "22.5"
        if (
            (middle := middles[front[-DATE_AND_RIGHT:]])
            and (root := roots[front[:-DATE_AND_RIGHT]])
            and (strike := packed[cell[len(front) :]])
        ):
            return root, middle[1], middle[2], strike[3]
        first, _, rest = cell.partition(" ")  # "QLN", "17APR26", and "22.5 P" or "P22.5"
        for words in (2, 1) if first_words[first] else ():
            dated = rest.rsplit(" ", words)[0]
            if (day := days[dated]) and (end := ends[rest[len(dated) :]]):
                return first, day[1], end[2], end[3]
        name, _, rest = cell.partition(" $")  # "PUT QUILLON INC", "22.5" and "EXP 04/17/26"
        figure, _, dated = rest.partition(" ")
        if (day := days[dated]) and (named := names[name]) and (end := ends[f"${figure} C"]):
            return named[0], day[1], named[2], end[3]
        return wholes[cell]

    return read


def _root_in_front(text: str) -> str | None:
    if is_root(root := text.strip(" .-")):
        return root
    found = None if "_" in text else find_series(f"{bare(text)}260417C1")
    return found and found.root


class SeriesReader:
    """`spellings` are the columns that may spell a whole series, the most telling first."""

    def __init__(
        self,
        header: list[str],
        columns: Columns,
        spellings: Mapping[int, Spelling],
        notation: Notation,
        checked: bool,
    ) -> None:
        self._is_checked = checked
        self._header, self._columns, self._spellings = header, columns, list(spellings.items())
        self._root_at = columns.symbol if columns.root is None else columns.root
        self._expiration_in, self._strike_in = _expiration_cell(columns), _strike_cell(columns)
        self._roots, self._bare_roots = CellCache(read_root), CellCache(_bare_root)
        self._rights, self._futures = CellCache(read_right), CellCache(is_future)
        self._expirations = CellCache(notation.expiration if columns.year is None else notation.any_date)
        self._strikes, self._maturities = CellCache(notation.strike), CellCache(notation.maturity)
        self._figures, self._days = CellCache(notation.exact), CellCache(self._day_if_any)
        self._has_terms = self._strike_in is not None or columns.expiration is not None
        self.read: Callable[[list[str]], RowSeries] = self._by_all
        if list(spellings) == [at := self._root_at]:  # the usual books, with no second cell to consult
            spelled, by_all, by_terms = spellings[at], self._by_all, self._by_terms
            if not self._has_terms:
                self.read = lambda cells: it if (it := spelled(cells[at])) and it[0] else by_all(cells)
            else:
                self.read = lambda cells: by_all(cells) if spelled(cells[at]) else by_terms(cells)

    def _by_all(self, cells: list[str]) -> RowSeries:
        first, at = None, 0
        for place, spelled in self._spellings:
            if not (series := spelled(cells[place])):
                continue
            if first is None or not first[0]:
                first, series, at, place = series, first or series, place, at
            if series is not first and series != first and not _agrees(series, first, cells[place]):
                self._disagree(cells, at, place)
        if first is None:
            return self._by_terms(cells)
        root = first[0] if at == self._root_at else self._root(cells, at, first[0])
        if not root:
            raise BadCellError("symbol", cells[at], "names no root")
        return (
            root,
            first[1],
            first[2],
            self._checked_strike(cells, at, first) if self._has_terms else first[3],
        )

    def _root(self, cells: list[str], at: int, spelled: str) -> str:
        """A description may name the stock where the root's column has the adjusted root, or the reverse."""
        cell = cells[self._root_at]
        if not (named := self._bare_roots[cell]):
            # A description stands in for a symbol that was not read, unless that starts some other way.
            if looks_like_series(cell) and not self._is_spelled(cell) and _first_word(cell) != spelled:
                raise BadCellError("symbol", cell, "is not in a known spelling")
            return spelled or self._bare_roots[normal(cell)] or ""
        if _stands_for(named, spelled) or (is_adjusted(spelled) and not is_adjusted(named)):
            return spelled
        if not spelled or (at == self._columns.description and _stands_for(spelled, named, cells[at])):
            return named
        if plain(self._header[self._root_at]) != "class":  # which may be any kind of class
            self._disagree(cells, at, self._root_at)
        return spelled

    def _is_spelled(self, cell: str) -> bool:
        return any(spelled(cell) for _, spelled in self._spellings)

    def _checked_strike(self, cells: list[str], at: int, series: RowSeries) -> Decimal | None:
        """Holds the columns of terms against a spelled series. One that cannot be read says nothing."""
        columns, (_, expiration, right, strike) = self._columns, series
        day_at = columns.day if columns.expiration is None else columns.expiration
        if day_at is not None and self._days[self._expiration_in(cells)] not in (None, expiration):
            self._disagree(cells, at, day_at)
        if columns.strike is None or self._strike_in is None or strike is None:
            return strike
        if columns.right is not None and RIGHTS.get(cells[columns.right].strip().upper(), right) != right:
            self._disagree(cells, at, columns.right)
        stated = self._figures[cell := self._strike_in(cells)]
        if not stated or stated == strike or ("." not in cell and stated / strike in SCALES):
            return strike
        if abs(stated - strike) >= CENT:
            self._disagree(cells, at, columns.strike)
        return stated if at == columns.description and not stated * 1000 % 1 else strike

    def _day_if_any(self, cell: str) -> date | None:
        try:
            return self._expirations[cell]
        except BadCellError:
            return None

    def _by_terms(self, cells: list[str]) -> RowSeries:
        columns, cell = self._columns, cells[self._root_at]
        root = self._bare_roots[cell] or self._roots[cells[columns.symbol] if _is_no_root(cell) else cell]
        expiration = self._expiration_in(cells)
        if self._futures[root]:
            return root, self._maturities[expiration] if expiration.strip() else None, None, None
        if columns.right is None or self._strike_in is None:
            raise BadCellError("symbol", cells[columns.symbol], "has no expiration, right and strike")
        day, right = self._expirations[expiration], self._rights[cells[columns.right]]
        return root, day, right, self._strikes[self._strike_in(cells)]

    def _disagree(self, cells: list[str], one: int, other: int) -> None:
        if self._is_checked:
            name, other_name = (self._header[place] or "cell" for place in (one, other))
            raise BadCellError(name, cells[one], f"and the {other_name} {cells[other].strip()!r} disagree")


def _agrees(other: RowSeries, series: RowSeries, cell: str) -> bool:
    if other[1:3] != series[1:3] or abs(Decimal(other[3] or 0) - Decimal(series[3] or 0)) >= CENT:
        return False
    return not other[0] or _stands_for(other[0], series[0], cell)


def _stands_for(word: str, root: str, description: str = "") -> bool:
    """Whether a word is the root, its stock (QLN for QLN1, SPX for SPXW), or its issuer: "CALL QUILL $20"."""
    if word == root or not root or is_adjusted(word):
        return class_of(word) == class_of(root)
    ticker, stock = ticker_of(root), ticker_of(word)
    is_name = stock[0] == ticker[0] and description.lstrip().upper().startswith(("CALL", "PUT"))
    return is_name or stock in (ticker, ticker[:-1]) or (is_adjusted(root) and stock.startswith(ticker))


def _first_word(cell: str) -> str:
    return next(iter("".join(each if each.isalnum() else " " for each in cell.upper()).split()), "")


def _is_no_root(cell: str) -> bool:
    """A column headed "Class" may give the kind of asset."""
    return normal(bare(cell)) in ASSET_CLASSES


def _bare_root(cell: str) -> str | None:
    root = bare(cell).upper()
    return root if is_root(root) and not _is_no_root(root) else None


def _expiration_cell(columns: Columns) -> Callable[[list[str]], str]:
    year, month, day = columns.year, columns.month, columns.day
    if year is not None and month is not None and day is not None:
        return lambda cells: _joined_date(bare(cells[year]), bare(cells[month]), bare(cells[day]))
    return (lambda _: "") if columns.expiration is None else itemgetter(columns.expiration)


def _joined_date(year: str, month: str, day: str) -> str:
    if not (year or month or day):
        return ""
    return (
        f"{year.rjust(3, '0').rjust(4, '2')}-{month}-{day}" if month.isdecimal() else f"{day}-{month}-{year}"
    )


def _strike_cell(columns: Columns) -> Callable[[list[str]], str] | None:
    dollars, fraction = columns.strike, columns.strike_fraction
    if dollars is not None and fraction is not None:
        return lambda cells: f"{bare(cells[dollars])}.{bare(cells[fraction]):0<4}"
    return None if dollars is None else itemgetter(dollars)
