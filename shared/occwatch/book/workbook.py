"""Restated rows as a workbook, for people. Import it only to write one: XlsxWriter is slow to load."""

import io
import re
from collections.abc import Sequence
from datetime import date
from math import ceil
from typing import Any

from xlsxwriter import Workbook

# "120", "-45", "36.67", but not "00123", nor more digits than Excel keeps
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,10})(?:\.[0-9]{1,4})?")
_WIDEST = 70  # digits, beyond which a cell wraps
_CAPITAL = 1.25  # its width, in digits
_LINE = 15  # its height, in points
_NEW, _DOUBT = "#E7F0FA", "#FFF1DC"
_DATES = ("effective_date", "new_expiration", "book_day")
_NUMBER_FORMATS = {"new_strike": "0.00#", **dict.fromkeys(_DATES, "yyyy-mm-dd")}


def as_workbook(
    title: str, about: Sequence[str], own: list[str], added: list[str], rows: Sequence[list[str]]
) -> bytes:
    """The rows fill the first sheet from its top, to sort and filter. `about` goes on the second."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": title})
        _write_rows(workbook, own + added, len(own), rows)
        _write_about(workbook, title, about)
    return file.getvalue()


def _write_rows(workbook: Any, header: list[str], own: int, rows: Sequence[list[str]]) -> None:
    sheet = workbook.add_worksheet("Rows to book")
    heading = workbook.add_format({"bold": True, "font_color": "white", "bg_color": "#14283C", "indent": 1})
    status_at = header.index("status", own)
    for column, name in enumerate(header):
        cells, is_new = [row[column] for row in rows], column >= own
        is_factor = is_new and name == "price_factor"
        are_numbers = is_factor or all(_NUMBER.fullmatch(cell) for cell in cells if cell)
        width = max(map(len, [name, *cells])) * _CAPITAL + 3  # with room for the filter's button
        look = {
            "valign": "top",
            "text_wrap": width > _WIDEST,
            "align": "right" if are_numbers else "left",
            "indent": 1,
        }
        look |= {"num_format": _NUMBER_FORMATS.get(name, "General"), "bg_color": _NEW} if is_new else {}
        usual, doubtful = workbook.add_format(look), workbook.add_format(look | {"bg_color": _DOUBT})
        sheet.set_column(column, column, min(width, _WIDEST))
        sheet.write_string(0, column, name, heading)
        for line, (cell, row) in enumerate(zip(cells, rows, strict=True), 1):
            style = doubtful if is_new and row[status_at] != "verified" else usual
            if not cell:
                sheet.write_blank(line, column, None, style)
            elif is_new and name in _DATES:
                sheet.write_datetime(line, column, date.fromisoformat(cell), style)
            elif are_numbers:
                sheet.write_number(line, column, float(cell), style)
            else:
                sheet.write_string(line, column, cell, style)  # never a formula, whatever it starts with
    for line, row in enumerate(rows, 1):
        # Not every program makes room for a wrapped cell.
        if (longest := max(map(len, row))) * _CAPITAL > _WIDEST:
            sheet.set_row(line, _LINE * min(ceil(longest * _CAPITAL / _WIDEST), 10))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _write_about(workbook: Any, title: str, about: Sequence[str]) -> None:
    sheet = workbook.add_worksheet("About")
    sheet.set_column(0, 0, 110, workbook.add_format({"text_wrap": True, "valign": "top"}))
    sheet.write_string(0, 0, title, workbook.add_format({"bold": True, "font_size": 14}))
    for line, text in enumerate(about, 2):
        sheet.write_string(line, 0, text)
    sheet.fit_to_pages(1, 0)
