"""Turns a file of any format into sheets of rows."""

import re
from typing import BinaryIO

from msgspec.structs import replace

from occwatch.book.reading.archives import ZIP_MARK
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.rows import Sheet
from occwatch.book.reading.text_file import BYTE_ORDER_MARK, SAMPLE_BYTES, text_sheet
from occwatch.book.reading.xml_file import xml_sheets
from occwatch.model.errors import OccwatchError
from occwatch.reading.decoding import decode

OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
# "<?xml version=", "<Statement>", but not the header "<Symbol>,<Quantity>"
XML_START = re.compile(r"\s*<(?:[?!]|[A-Za-z][\w:.-]*(?:\s[^<>]*)?>\s*<)")


def sheets_in(source: BinaryIO, layout: Layout) -> tuple[list[Sheet], Layout]:
    """And the layout, with columns that it numbers moved to where their names stand in this file."""
    sheets = _by_format(source, layout)
    if not layout.numbers:
        return sheets, layout
    kept = {field: layout.header[at] for field, at in layout.numbers.items() if at < len(layout.header)}
    for row in (
        row for sheet in sheets for row in sheet.sample if len(set(layout.header)) == len(layout.header)
    ):
        if len(kept) == len(layout.numbers) and set(kept.values()) <= set(names := [*map(str.strip, row)]):
            layout = replace(layout, columns=layout.columns | {it: names.index(kept[it]) + 1 for it in kept})
            break
    return [replace(sheet, header=_numbered_header(sheet, layout)) for sheet in sheets], layout


def _by_format(source: BinaryIO, layout: Layout) -> list[Sheet]:
    source.seek(0)
    head = source.read(SAMPLE_BYTES)
    if head.startswith(ZIP_MARK):
        from occwatch.book.reading.workbook import workbook_sheets  # most runs never need its library

        return workbook_sheets(source, layout)
    if head.startswith(OLD_OFFICE_MARK):
        raise OccwatchError(
            "the positions file is an .xls workbook, or has a password: save it as .xlsx or CSV"
        )
    sample = decode(head).lstrip(BYTE_ORDER_MARK)
    if not sample.strip():
        raise OccwatchError("the positions file is empty")
    if sample.startswith("%PDF") or sample.count("\0") > len(sample) / 10:
        raise OccwatchError("the positions file is neither text nor a workbook: save it as .xlsx or CSV")
    if XML_START.match(sample):
        return xml_sheets(source)
    return [text_sheet(source, head, sample, layout)]


def _numbered_header(sheet: Sheet, layout: Layout) -> list[str]:
    """Where columns go by number, the file's own header if it has one, or else names made from the layout."""
    fields = {place: field for field, place in layout.numbers.items()}
    wide = [row for row in sheet.sample if len(row) > max(fields)]
    if not wide:
        raise OccwatchError(f"the layout names column {max(fields) + 1}, and the file has fewer")
    if all(wide[0][place].strip() and not any(map(str.isdigit, wide[0][place])) for place in fields):
        return wide[0]
    return [fields.get(place, f"column {place + 1}") for place in range(max(map(len, wide)))]
