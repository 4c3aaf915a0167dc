"""Reads delimited or fixed-width text, however it was saved, without holding it in memory."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO

from occwatch.book.reading.columns import find_columns
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.rows import NoCells, Row, Sheet
from occwatch.model.errors import OccwatchError

SAMPLE_BYTES = 65536
LONGEST_LINE = 2**20
MARGIN_LINES = 30
DELIMITERS = ",;\t|"
WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
BYTE_ORDER_MARK = "\ufeff"
# A closing quotation mark with a space after it, which some brokers write: "Symbol" ,"Quantity"
PADDED_QUOTE = re.compile(r'" (?=,"|,?[\r\n])')


def text_sheet(source: BinaryIO, head: bytes, sample: str, layout: Layout) -> Sheet:
    encoding, lines = _encoding(source, head, sample), PADDED_QUOTE.sub('"', sample).splitlines()
    records = [line for line in lines[layout.skip :] if line.lstrip('"').startswith(layout.records)]
    ends = lines[:MARGIN_LINES] + _last_lines(source, encoding)
    if spans := layout.spans:
        return Sheet(
            rows=lambda: _fixed_width(_lines(source, encoding), layout),
            sample=[[line[span] for span in spans.values()] for line in records],
            margins=[[line] for line in ends if not layout.records or not line.startswith(layout.records)],
            header=list(spans),
            widths={"record": {max(map(len, records), default=0)}},
        )
    delimiter = layout.delimiter or _delimiter(lines, layout)

    def rows() -> Iterator[Row]:
        lines = _lines(source, encoding)
        if PADDED_QUOTE.search(sample):
            lines = (PADDED_QUOTE.sub('"', line) for line in lines)
        delimited = _delimited(lines, delimiter)
        return only_records(delimited, layout) if layout.skip or layout.records else delimited

    return Sheet(
        rows=rows,
        sample=[_cells(line, delimiter) for line in records],
        margins=[_cells(line, delimiter) for line in ends],
        delimiter=delimiter,
    )


def only_records(rows: Iterator[Row], layout: Layout) -> Iterator[Row]:
    """Leaves unread the lines that the layout says are no positions. A header is still needed."""
    for line, row in rows:
        if line <= layout.skip:
            yield line, NoCells("text")
        elif isinstance(row, list) and row and not row[0].startswith(layout.records):
            yield line, row if not layout.numbers and find_columns(row, layout) else NoCells("other")
        else:
            yield line, row


def _delimited(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    # Strict, or an unclosed quote would swallow the rows below it in silence.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    while True:
        try:
            for cells in reader:
                yield line, cells
                line = reader.line_num + 1
            return
        except csv.Error:
            last = reader.line_num
            lost = f", so nothing was read from here to line {last}" if last > line else ""
            yield line, NoCells("unread", f"a quotation mark is out of place or a cell is too long{lost}")
            line = reader.line_num + 1


def _fixed_width(lines: Iterator[str], layout: Layout) -> Iterator[Row]:
    spans = layout.spans
    # A number that is cut short is still a number, and the wrong one.
    figures = {"quantity", "long", "short", "strike", "strike_fraction"} & spans.keys()
    ends = [spans[field].stop for field in figures if spans[field].stop in layout.widths.get("record", ())]
    for number, line in enumerate((line.rstrip("\r\n") for line in lines), start=1):
        if number <= layout.skip or not line.strip():
            yield number, NoCells("text")
        elif not line.startswith(layout.records):
            yield number, NoCells("other")
        elif any(line[end : end + 1].isdigit() for end in ends):
            raise OccwatchError(
                f"the file does not fit the layout: the last number on line {number} has grown"
            )
        elif any(len(line) < spans[field].stop and line[spans[field]].startswith("0") for field in figures):
            yield number, NoCells("unread", f"the record is cut short, at {len(line)} characters")
        else:
            yield number, [line[span].strip() for span in spans.values()]


def _lines(source: BinaryIO, encoding: str) -> Iterator[str]:
    return chain.from_iterable(_blocks_of_lines(source, encoding))


def _blocks_of_lines(source: BinaryIO, encoding: str) -> Iterator[Iterator[str]]:
    """Each ends with a whole line. A line of more than a megabyte is cut, so it cannot fill the memory."""
    source.seek(0)
    text = io.TextIOWrapper(source, encoding, errors="replace", newline="")
    try:
        block = text.read(SAMPLE_BYTES).lstrip(BYTE_ORDER_MARK)
        while block:
            lines, place = io.StringIO(block + text.readline(LONGEST_LINE), newline=""), source.tell()
            yield lines
            source.seek(place)  # another pass may have run meanwhile
            block = text.read(SAMPLE_BYTES)
    finally:
        if not source.closed:
            text.detach()  # the file is the caller's to close


def _last_lines(source: BinaryIO, encoding: str) -> list[str]:
    size = source.seek(0, io.SEEK_END)
    source.seek(max(size - SAMPLE_BYTES, 0) // 4 * 4)  # at the start of a wide character
    return source.read().decode(encoding, errors="replace").splitlines()[1:][-MARGIN_LINES:]


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _delimiter(lines: list[str], layout: Layout) -> str:
    """The one that makes a header of some line, or else the commonest."""
    for line in () if layout.numbers else lines:
        for delimiter in DELIMITERS:
            if delimiter in line and find_columns(_cells(line, delimiter), layout):
                return delimiter
    return max(DELIMITERS, key=lambda delimiter: sum(line.count(delimiter) for line in lines))


def _encoding(source: BinaryIO, head: bytes, sample: str) -> str:
    for encoding in WIDE_ENCODINGS:
        if head.decode(encoding, errors="replace").lstrip(BYTE_ORDER_MARK) == sample:
            return encoding
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8"
    # The first accented letter may be far down the file.
    decoder = codecs.getincrementaldecoder("utf-8")()
    source.seek(0)
    try:
        while chunk := source.read(SAMPLE_BYTES):
            decoder.decode(chunk)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
