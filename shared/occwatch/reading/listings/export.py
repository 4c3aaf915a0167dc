"""OCC's CSV export, as served or as saved again by a spreadsheet."""

import csv
import io
import re
from datetime import date
from typing import NamedTuple

from occwatch.model.errors import UnreadableError
from occwatch.model.memo import Memo
from occwatch.reading.contents import Contents
from occwatch.reading.dates import read_date
from occwatch.reading.listings.headline import read_headline, read_number
from occwatch.reading.refusals import excerpt

_SEPARATORS = ",;\t|"
_LINES_ABOVE_HEADER = 30
_COLUMNS = ("number", "posted", "effective", "title")
# Each column by its name's letters alone: "ex/eff date" is "exeffdate".
_HEADING = re.compile(
    r"(?P<number>(?:info)?(?:memo)?(?:number|no))|(?P<posted>post(?:ed|ing)?date)"
    r"|(?P<effective>(?:ex)?(?:eff|effective)?date)|(?P<title>title|subject)"
)
_DAY_FIRST = re.compile(r"(?:1[3-9]|2[0-9]|3[01])([-/.])(?:0?[1-9]|1[0-2])\1[0-9]{2,4}\b")  # "16/06/2025"


class ExportLayout(NamedTuple):
    header_line: int  # counted from 0
    separator: str
    places: list[int]  # of the number, the posting date, the effective date and the title
    width: int


def find_layout(text: str) -> ExportLayout | None:
    """None when the text is not an export."""
    for line_number, line in enumerate(text[:5000].splitlines()[:_LINES_ABOVE_HEADER]):
        for separator in _SEPARATORS:
            if line.count(separator) < len(_COLUMNS) - 1:
                continue
            names = ["".join(filter(str.isalpha, cell)).lower() for cell in line.split(separator)]
            columns = [found and found.lastgroup for found in map(_HEADING.fullmatch, names)]
            if all(column in columns for column in _COLUMNS):
                return ExportLayout(line_number, separator, list(map(columns.index, _COLUMNS)), len(names))
    return None


def read_export(text: str, layout: ExportLayout) -> Contents:
    memos, problems = [], []
    rows = _rows(text, layout)
    _refuse_day_first(rows, layout)
    # A cut inside the last title would leave half a symbol, which reads as a whole one.
    if rows and text.rstrip().rpartition("\n")[2].count('"') % 2 and not text.rstrip().endswith('"'):
        problems.append(f"line {rows.pop()[0]} is cut short")
    for line_number, cells in rows:
        try:
            memos.append(_headline(cells, layout))
        except UnreadableError as error:
            problems.append(f"line {line_number} {error}: {excerpt(layout.separator.join(cells))}")
    if problems and not memos:
        raise UnreadableError(f"no row of the export could be read; {problems[0]}")
    return Contents(tuple(memos), tuple(problems))


def _rows(text: str, layout: ExportLayout) -> list[tuple[int, list[str]]]:
    """Rows that hold something, with their line numbers. A repeated header holds nothing."""
    above = sum(map(len, text[:5000].splitlines(keepends=True)[: layout.header_line]))
    reader = csv.reader(
        io.StringIO(text[above:], newline=None), delimiter=layout.separator, skipinitialspace=True
    )
    try:
        header = next(reader)
        return [
            (layout.header_line + reader.line_num, [cell.strip() for cell in cells])
            for cells in reader
            if cells != header and "".join(cells).strip()
        ]
    except csv.Error as error:
        raise UnreadableError(
            f"line {layout.header_line + reader.line_num} is not valid CSV: {error}"
        ) from error


def _refuse_day_first(rows: list[tuple[int, list[str]]], layout: ExportLayout) -> None:
    """One date that is plainly day first puts every other date of the file in doubt."""
    for line_number, cells in rows:
        for place in layout.places[1:3]:
            if place < len(cells) and _DAY_FIRST.match(cells[place]):
                raise UnreadableError(
                    f"line {line_number} has the day before the month ({excerpt(cells[place])}); "
                    "save the dates as YYYY-MM-DD or month first"
                )


def _headline(cells: list[str], layout: ExportLayout) -> Memo:
    if len(cells) <= max(layout.places):
        raise UnreadableError("has too few columns")
    number, posted, effective, title = (cells[place] for place in layout.places)
    if any(cells[layout.width :]):
        raise UnreadableError("has too many columns")
    memo_number = read_number(number)
    if not memo_number or not title:
        raise UnreadableError("has no memo number or no title")
    return read_headline(memo_number, title, _date(posted), _date(effective))


def _date(cell: str) -> date | None:
    day = read_date(cell)
    if not day and any(map(str.isdigit, cell)):
        raise UnreadableError("has a date that cannot be read")
    return day
