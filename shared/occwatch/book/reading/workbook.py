"""Reads an .xlsx workbook."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import islice
from typing import BinaryIO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from occwatch.book.reading.layout import Layout
from occwatch.book.reading.rows import Row, Sheet
from occwatch.book.reading.text_file import MARGIN_LINES, only_records
from occwatch.book.reading.workbook_size import Errors, inspect_workbook
from occwatch.model.errors import OccwatchError

SAMPLE_ROWS = 1000
EXCEL_DIGITS = 15


def workbook_sheets(source: BinaryIO, layout: Layout) -> list[Sheet]:
    if layout.spans:
        raise OccwatchError("the layout describes fixed-width text, and this file is a workbook")
    found = inspect_workbook(source)
    errors = found if layout.checked else {}
    source.seek(0)
    try:
        workbook = CalamineWorkbook.from_filelike(source)
        tabs = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        names = [tab.name for tab in tabs]
        if missing := [name for name in layout.sheets if name not in names]:
            raise OccwatchError(f"the workbook has no sheet named {missing[0]!r}, only {', '.join(names)}")
        wanted = layout.sheets or [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
        return [
            _sheet(workbook.get_sheet_by_name(name), errors.get(name, {}), layout, name in wanted)
            for name in names
        ]
    except CalamineError as error:
        raise OccwatchError(f"the workbook is damaged ({error}): save it again, or as CSV") from error


def _sheet(tab: CalamineSheet, errors: Errors, layout: Layout, is_wanted: bool) -> Sheet:
    values = tab.to_python(skip_empty_area=False)
    for (row, column), error in errors.items():
        if row <= len(values):  # a formula with no result may lie outside the cells that have one
            cells = values[row - 1]
            cells[column - 1 : column] = [error]  # or at its end
    rows = partial(_rows, values, layout)
    return Sheet(
        rows=rows,
        sample=[row for _, row in islice(rows(), SAMPLE_ROWS) if isinstance(row, list)],
        margins=[list(map(_text, row)) for row in values[:MARGIN_LINES] + values[-MARGIN_LINES:]],
        name=tab.name,
        is_aside=not is_wanted,
        has_errors=bool(errors),
    )


def _rows(values: Sequence[Sequence[object]], layout: Layout) -> Iterator[Row]:
    return only_records(enumerate((list(map(_text, row)) for row in values), start=1), layout)


def _text(value: object) -> str:
    """As it would be typed: 12 and not 12.0, and a date in ISO's order."""
    if isinstance(value, float):
        return f"{value:.{EXCEL_DIGITS}g}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return str(value)
