"""CSV that a spreadsheet opens as it was meant: no text runs as a formula, and no accent is garbled."""

import re
from collections.abc import Iterable
from decimal import Decimal

FORMULA_STARTS = frozenset("=+-@\t\r\n")
# "-5", "+1,250.50", "-$2.75", "-1.5E+03", "-3%"
SIGNED_NUMBER = re.compile(r"[+-]\$?(?:[0-9][0-9,]*\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?%?")
# 'Smith, J.', 'the "B" book'
NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would run it. Negative numbers stay numbers."""
    risky = cell[:1] in FORMULA_STARTS or cell.lstrip()[:1] in FORMULA_STARTS
    return f"'{cell}" if risky and not SIGNED_NUMBER.fullmatch(cell.strip(" ")) else cell


def as_line(cells: Iterable[str]) -> str:
    """One line of CSV, without its ending, in which no cell is a formula."""
    return ",".join(map(_field, cells))


def csv_line(values: Iterable[object]) -> str:
    cells = (
        "" if each is None else f"{each:f}" if isinstance(each, Decimal) else str(each) for each in values
    )
    return as_line(cells) + "\r\n"


def _field(cell: str) -> str:
    cell = as_text(cell)
    return '"' + cell.replace('"', '""') + '"' if NEEDS_QUOTES.search(cell) else cell


def for_excel(csv: str) -> bytes:
    """Without a byte-order mark, Excel does not take a CSV for UTF-8, and garbles its accents and quotes."""
    return csv.encode("utf-8-sig")
