"""Reads one cell of a positions file. Each reader raises BadCellError, naming the value and its fault."""

import re
from calendar import monthrange
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import TypeVar

from occwatch.book.bad_cell import BadCellError
from occwatch.book.reading.layout import Layout
from occwatch.ledger.spellings import doubt_about
from occwatch.model.adjustment import Right
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import STRIKE_LIMIT, is_root, normal
from occwatch.reading.dates import read_date

# "4/17/2026", "17.04.26"
FIGURES_DATE = re.compile(r"(?<![0-9./-])([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])")
# "260417"
OSI_DATE = re.compile(r"[0-9]{6}")
MONTH_SPELLINGS = ("%Y%m", "%Y-%m", "%m/%Y", "%b %Y", "%B %Y", "%b-%y", "%b%y", "%b-%Y")
# "00020000"
OSI_STRIKE = re.compile(r"[0-9]{8}")
# Padded to some other width, and so with decimals that only its owner knows: "000200000"
PADDED_STRIKE = re.compile(r"0[0-9]{5,}")
# A number in anyone's notation: "-5", "($1,250.50)", "1.250,5", "2E+01"
ANY_NUMBER = re.compile(r"[-+−($ ]*[.,]?[0-9][0-9.,'’\s]*(?:[Ee][+-]?[0-9]+)?[-)%]?")
# What stands for nothing: "", "--", "N/A"
BLANK = re.compile(r"[\s–—-]*|n/?a|null|none", re.IGNORECASE)
# What a spreadsheet shows where a formula failed: "#N/A", "#DIV/0!"
ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0_ ]+[!?])")
# "1,250.5", "20", ".5", "2E+01"
POINT_NUMBER = re.compile(
    r"(?:(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]*)?|\.[0-9]+)(?:[Ee][+-]?[0-9]{1,2})?"
)
# "1.250,5", "42,5"
COMMA_NUMBER = re.compile(r"(?:[1-9][0-9]{0,2}(?:\.[0-9]{3})+|[0-9]+),[0-9]+")
# Either a thousand and more, or one and a bit: "1,250", "1.250"
TWO_WAY_NUMBER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# A number whose decimal mark is beyond doubt: "42,5", "1,020.50"
TELLING_NUMBER = re.compile(r"-?(?:[0-9]{1,3}(?:[., ]?[0-9]{3})*)([.,])[0-9]{1,2}")
# "-5", "5-", "(5)"
NEGATIVE = re.compile(r"-(.+)|(.+)-|\((.+)\)")
# A quantity that says its side: "6 Short"
WORDED_QUANTITY = re.compile(r"([0-9][0-9,.]*) ?(long|short)", re.IGNORECASE)
# A commodity's future, or an option on one: "/CL", "/ESM26", "./ESM6 EW3K6", but not the RIC "/QLNP1726.U"
COMMODITY = re.compile(r"\.?/\w(?!.*\.U$)")
# Currency signs, and the spaces and apostrophes that group digits: "$1 250", "1'250"
DECORATION = re.compile(r"[\s$'’]+")

RIGHTS: dict[str, Right] = {"C": "C", "CALL": "C", "CALLS": "C", "P": "P", "PUT": "P", "PUTS": "P"}
ASSET_CLASSES = frozenset(
    {"", "OPT", "OPTION", "OPTIONS", "EQUITYOPTION", "INDEXOPTION", "FUT", "FUTURE", "FUTURES"}
    | {"EQUITY", "INDEX", "STK", "STOCK", "ETF", "FLEXOPTION", *RIGHTS.keys() - {"C", "P"}}
)
SHORT_SIDES = frozenset({"S", "SHORT", "SELL", "SOLD", "-"})
LONG_SIDES = frozenset({"", "L", "LONG", "B", "BUY", "BOUGHT", "+"})
QUANTITY_LIMIT = 10**12
LONGEST_NUMBER = 30  # digits
MOST_CACHED = 16384

Key = TypeVar("Key")
Value = TypeVar("Value")


class CellCache(dict[Key, Value]):
    """`cache[key]` is `work(key)`. A hit costs half of lru_cache's, which tells over a million rows."""

    def __init__(self, work: Callable[[Key], Value]) -> None:
        self._work = work

    def __missing__(self, key: Key) -> Value:
        if len(self) >= MOST_CACHED:
            self.clear()
        value = self[key] = self._work(key)
        return value


def bare(cell: str) -> str:
    """A cell less the ="..." or apostrophe with which spreadsheets mark text."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def is_blank(cell: str) -> bool:
    return BLANK.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return ANY_NUMBER.fullmatch(bare(cell)) is not None


def read_root(cell: str) -> str:
    if two_ways := doubt_about(bare(cell)):
        raise BadCellError("symbol", cell, two_ways)
    if COMMODITY.match(bare(cell)) or not is_root(root := normal(bare(cell).upper())):
        raise BadCellError("symbol", cell, "is neither an OSI symbol nor a root")
    return root


def read_right(cell: str) -> Right:
    if not (right := RIGHTS.get(bare(cell).upper())):
        raise BadCellError("right", cell, "is neither call nor put")
    return right


def says_short(cell: str) -> bool:
    """For a column that may hold something else than sides, where a dash stands for nothing."""
    if ERROR_VALUE.match(cell):
        raise BadCellError("side", cell, "is an error")
    return not is_blank(cell) and bare(cell).upper() in SHORT_SIDES


class Notation:
    """How one file writes dates and numbers: the American way, unless its first rows show otherwise."""

    def __init__(self, sample: list[list[str]], delimiter: str, layout: Layout) -> None:
        self._layout = layout
        # Spreadsheets save with semicolons where the comma is the decimal mark and the day comes first.
        self._foreign = delimiter == ";"
        cells = [cell for row in sample for cell in row]
        marks = {found[1] for cell in cells if (found := TELLING_NUMBER.fullmatch(cell.strip()))}
        dates = [found for cell in cells if (found := FIGURES_DATE.search(cell))]
        self._month_first = any(int(found[3]) > 12 >= int(found[1]) for found in dates)
        telling = (found[0] for found in dates if int(found[1]) > 12 >= int(found[3]))
        self._day_first = None if self._month_first else next(telling, None)
        self._decimal_mark = marks.pop() if len(marks) == 1 else None if self._foreign else "."
        # In a file that is otherwise American, a decimal comma may be one person's slip.
        if self._decimal_mark == "," and not self._foreign and (delimiter == "," or self._month_first):
            self._decimal_mark = None
        self.assumptions: list[str] = []  # made in reading what could go either way
        self._has_turned_a_date = False
        self.widths: dict[str, set[int]] = {"strike": set(), "quantity": set()}  # of the scaled numbers read
        self.scaled_strikes: set[int] = set()  # as they are written

    def assume(self, assumption: str | None) -> None:
        if assumption and assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def expiration(self, cell: str) -> date:
        if self._layout.date_format is None:
            return self.any_date(cell)
        try:
            return datetime.strptime(bare(cell), self._layout.date_format).date()  # noqa: DTZ007 - only the date is kept
        except (ValueError, re.error):
            raise BadCellError("expiration", cell, f"is not written as {self._layout.date_format}") from None

    def any_date(self, cell: str) -> date:
        text = bare(cell)
        if OSI_DATE.fullmatch(text):
            text = f"20{text}"
        elif (found := FIGURES_DATE.match(text)) and not self._month_first:
            first, mark, second, year = found.groups()
            if self._day_first:
                text = f"{second}/{first}/{year}"
                if not (self._foreign or self._has_turned_a_date) and int(second) != int(first) <= 12:
                    self._has_turned_a_date = True
                    self.assume(f"Dates such as {found[0]} were read day first, to match {self._day_first}.")
            elif (self._foreign or mark == ".") and int(first) != int(second) <= 12:
                raise BadCellError("expiration", cell, "could be day or month first: write it as YYYY-MM-DD")
        if not (day := read_date(text)):
            raise BadCellError("expiration", cell, "is not a date")
        return day

    def maturity(self, cell: str) -> date:
        """A future's expiration, which may be just its month. That counts as the month's last day."""
        for spelling in MONTH_SPELLINGS:
            with suppress(ValueError):
                first = datetime.strptime(bare(cell), spelling).date()  # noqa: DTZ007 - only the date is kept
                # Six digits may be YYMMDD too, but no listed future expires as late as 2101.
                if 2000 <= first.year <= 2100:
                    return first.replace(day=monthrange(first.year, first.month)[1])
        return self.expiration(cell)

    def strike(self, cell: str) -> Decimal:
        text = bare(cell)
        decimals = self._layout.strike_decimals
        if decimals is None and OSI_STRIKE.fullmatch(text):
            decimals = 3
        elif decimals is None and PADDED_STRIKE.fullmatch(text):
            raise BadCellError("strike", cell, "may have implied decimals: give strike_decimals in a layout")
        strike = self._number("strike", cell, decimals or 0)
        if self._layout.strike_decimals is not None:
            self.measure("strike", text)
        if not 0 < strike < STRIKE_LIMIT or strike * 1000 % 1:
            raise BadCellError("strike", cell, "is not a possible strike")
        return strike

    def quantity(self, cell: str) -> int:
        if worded := WORDED_QUANTITY.fullmatch(bare(cell)):
            return self.quantity(worded[1]) * (-1 if worded[2].upper() == "SHORT" else 1)
        quantity = self._number("quantity", cell, self._layout.quantity_decimals)
        if self._layout.quantity_decimals:
            self.measure("quantity", bare(cell).strip("+-()"))
        if abs(quantity) >= QUANTITY_LIMIT or quantity % 1:
            raise BadCellError("quantity", cell, "is not a whole number of contracts")
        return int(quantity)

    def measure(self, field: str, digits: str) -> None:
        """Notes the width of a scaled number. Zeros that pad it to a new width mean a new scale."""
        if digits.isdecimal() and len(digits) < LONGEST_NUMBER and int(digits):
            self.widths[field].add(len(digits))
            if field == "strike":
                self.scaled_strikes.add(int(digits))
            kept = self._layout.widths.get(field)
            if digits.startswith("0") and kept is not None and len(digits) not in kept:
                raise OccwatchError(self._layout.misfit(field, {len(digits)}))

    def exact(self, cell: str) -> Decimal | None:
        with suppress(BadCellError):
            return self._number("figure", cell, 0)
        return None

    def amount(self, cell: str) -> float:
        """A price or a value, which only checks a quantity. It is 0 for what is no number."""
        try:
            if self._decimal_mark == "." and "," not in cell[-3:] and cell[-1:] not in "Nnf":  # "NaN", "inf"
                return float(cell.replace(",", "").replace("$", ""))
        except ValueError:
            pass
        return float(self.exact(cell) or 0)

    def is_short(self, cell: str) -> bool:
        sides, side = self._layout.sides, bare(cell).upper()
        if side in ({*map(str.upper, sides.short)} if sides else SHORT_SIDES):
            return True
        if side in ({*map(str.upper, sides.long)} if sides else LONG_SIDES):
            return False
        raise BadCellError("side", cell, "is neither long nor short")

    def _number(self, column: str, cell: str, implied_decimals: int) -> Decimal:
        """Decimals are implied only where none are written."""
        text = DECORATION.sub("", bare(cell)).replace("−", "-")
        negative = NEGATIVE.fullmatch(text)
        text = "".join(negative.groups("")) if negative else text.removeprefix("+")
        if implied_decimals and text.isdecimal():
            number = Decimal(text).scaleb(-implied_decimals)
        elif TWO_WAY_NUMBER.fullmatch(text):
            if self._decimal_mark is None:
                raise BadCellError(column, cell, "could hold thousands or decimals, and no other row tells")
            number = Decimal(text[:-4] + ("." if self._decimal_mark in text else "") + text[-3:])
        elif POINT_NUMBER.fullmatch(text):
            number = Decimal(text.replace(",", ""))
        elif COMMA_NUMBER.fullmatch(text):
            number = Decimal(text.replace(".", "").replace(",", "."))
        else:
            raise BadCellError(column, cell, "is not a number")
        return -number if negative else number
