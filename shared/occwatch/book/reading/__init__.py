"""Reads a file of positions, as a firm exports it, and accounts for every row.

`positions.py` opens a book. `sheets.py` turns any file into rows, `walk.py` follows them from section to
section, and `section.py` reads the rows under one header. Column names are in `columns.py`.
The file checks itself in `series_in_row.py`, `market_value.py` and `repeats.py`.
The rest of the program, but for `book/teaching.py`, needs only the names below.
"""

from occwatch.book.reading.archives import LARGEST_BOOK, unpacked
from occwatch.book.reading.layout import LARGEST_LAYOUT, Layout, read_layout
from occwatch.book.reading.positions import OpenBook, open_book
from occwatch.book.reading.rows import Position, Report, tally
from occwatch.book.reading.totals import MOST_ACCOUNTS, totals

__all__ = [
    "LARGEST_BOOK",
    "LARGEST_LAYOUT",
    "MOST_ACCOUNTS",
    "Layout",
    "OpenBook",
    "Position",
    "Report",
    "open_book",
    "read_layout",
    "tally",
    "totals",
    "unpacked",
]
