"""Shows a file as a grid with our best guess at its columns, and makes a layout of what a person picks.

A guess is only ever shown. Nothing is loaded by one until a person accepts it.
"""

import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice, takewhile

from msgspec.structs import replace

from occwatch.book.reading import Layout, OpenBook, read_layout, unpacked
from occwatch.book.reading.cells import RIGHTS, is_blank, is_number
from occwatch.book.reading.columns import find_columns, placed_by_name, plain_names
from occwatch.book.reading.doubts import LONG_WORDS, SHORT_WORDS, SIDE_NAME
from occwatch.book.reading.headings import FRAMES, has_figures, header_words
from occwatch.book.reading.layout import FIELDS, NOTHING_TO_ADD, written
from occwatch.book.reading.rows import Sheet
from occwatch.book.reading.sheets import sheets_in
from occwatch.ledger.spellings import find_series, looks_like_series
from occwatch.model.errors import OccwatchError
from occwatch.model.grid import IGNORED, Grid
from occwatch.model.symbols import is_root
from occwatch.reading.dates import read_date
from occwatch.reading.decoding import decode

ROWS_SEEN, ROWS_SHOWN = 1000, 8
MOST_COLUMNS = 150
LONGEST_CELL, LONGEST_LINE = 60, 400
# A whole symbol in a fixed-width record: "QLN   260417P00022500"
PADDED_OSI = re.compile(r"[A-Z][A-Z0-9 ]{5}[0-9]{6}[CP][0-9]{8}")
# "pos_code", "Position Type"
SIDE_CODE_NAME = re.compile(r"pos\w*.?(?:code|type|ind)", re.IGNORECASE)

Rows = list[tuple[int, list[str]]]


def is_book(data: bytes) -> bool:
    """Whether a file has the header of a book, even if it would be refused."""
    with suppress(OccwatchError):
        sheets, _ = sheets_in(io.BytesIO(unpacked(io.BytesIO(data)) or data), Layout())
        headers = (row for sheet in sheets for row in (sheet.header or [], *sheet.sample[:ROWS_SEEN]))
        return any(find_columns(row, Layout()) for row in headers)
    return False


def grid_of(data: bytes, layout: Layout) -> Grid:
    """Raises OccwatchError for a file that has no rows to show, such as a PDF."""
    cutting = Layout(delimiter=layout.delimiter, columns=layout.columns if layout.spans else {})
    sheets, _ = sheets_in(
        io.BytesIO(data), replace(cutting, skip=layout.skip, records=layout.records if layout.spans else "")
    )
    book = _opened(data, layout)
    sheet = _sheet_of(sheets, book, layout)
    rows = [
        (line, row) for line, row in islice(sheet.rows(), ROWS_SEEN) if isinstance(row, list) and any(row)
    ]
    is_text = bool(sheet.delimiter or layout.spans)
    lines = _lines(data, layout) if is_text else ()
    if is_text and not layout.spans and not layout.delimiter and _usual_width(rows) <= 1:
        return Grid(lines=lines, is_fixed_width=True)
    header, rows = (sheet.header, rows) if sheet.header else _header_and_rest(rows, book, layout)
    width = min(len(header) or _usual_width(rows), MOST_COLUMNS)
    rows = [(line, (row + [""] * width)[:width]) for line, row in rows if sum(map(bool, row)) > 1]
    return Grid(
        header=tuple(header[:width]),
        rows=tuple((line, tuple(cell[:LONGEST_CELL] for cell in row)) for line, row in _shown(rows)),
        fields=_fields(header[:width] or [""] * width, [row for _, row in rows], book, layout),
        lines=lines,
        sheets=tuple(each.name for each in sheets if len(sheets) > 1 and each.sample and not each.header),
        is_fixed_width=bool(layout.spans),
    )


def columns_picked(grid: Grid, fields: Sequence[str]) -> dict[str, object]:
    """A layout's `columns` and `ignore`. Columns go by name, unless one has none of its own."""
    picked = {field: place for place, field in enumerate(fields) if field in FIELDS}
    names = [name.lower() for name in grid.header]
    by_name = bool(names) and all(
        names[place] and names.count(names[place]) == 1 for place in picked.values()
    )
    # Left unpicked, a column with a usual name would be found again.
    found = set(placed_by_name(plain_names(list(grid.header), Layout())).values())
    ignore = [
        name
        for place, (name, was, field) in enumerate(zip(grid.header, grid.fields, fields, strict=False))
        if name and (field == IGNORED or (was and not field and was != IGNORED and place in found))
    ]
    columns = {field: grid.header[place] if by_name else place + 1 for field, place in picked.items()}
    return {"columns": columns, "ignore": ignore}


def layout_from(**keys: object) -> Layout:
    """Keys that say nothing are left out."""
    return read_layout(
        written(**{key: it for key, it in keys.items() if it not in (None, "", [], {})}).encode()
    )


def confirming(columns: dict[str, str]) -> Layout:
    """For a file that was read rightly with no help. It notes what was found, and changes nothing."""
    found = "".join(f"#   {field} from {name!r}\n" for field, name in columns.items())
    return read_layout((NOTHING_TO_ADD.toml + found).encode())


def guessed_record(grid: Grid) -> tuple[str, dict[str, tuple[int, int]]]:
    """What a fixed-width record starts with, and where its symbol is, as far as can be told."""
    records = [line for line in grid.lines if line[:3] not in FRAMES]
    starts = Counter(line[:3] if line[:3].isalpha() and line[3:4] == " " else line[:1] for line in records)
    start = starts.most_common(1)[0][0] if starts else ""
    is_marked = len(records) < len(grid.lines) and len(starts) == 1
    symbol = next(filter(None, map(PADDED_OSI.search, records)), None)
    return start if is_marked else "", {"symbol": (symbol.start() + 1, symbol.end())} if symbol else {}


def _opened(data: bytes, layout: Layout) -> OpenBook | None:
    with suppress(OccwatchError):
        return OpenBook(io.BytesIO(data), lambda problem: None, layout)
    return None


def _sheet_of(sheets: list[Sheet], book: OpenBook | None, layout: Layout) -> Sheet:
    if not sheets:
        raise OccwatchError("the workbook has no sheet")
    wanted = (book.sheet_name,) if book else layout.sheets
    return max(sheets, key=lambda sheet: (sheet.name in wanted, not sheet.is_aside, len(sheet.sample)))


def _lines(data: bytes, layout: Layout) -> tuple[str, ...]:
    lines = decode(data[: 2**16]).splitlines()[layout.skip :]
    return tuple(line[:LONGEST_LINE] for line in islice(filter(str.strip, lines), ROWS_SHOWN))


def _usual_width(rows: Rows) -> int:
    widths = Counter(len(row) for _, row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _header_and_rest(rows: Rows, book: OpenBook | None, layout: Layout) -> tuple[list[str], Rows]:
    """The header that was read, or else the likeliest; and the rows below it."""
    rows, usual = [(line, [cell.strip() for cell in row]) for line, row in rows], _usual_width(rows)

    def likelihood(place: int) -> tuple[bool, bool, int]:
        row = rows[place][1]
        is_read = book is not None and row[: len(book.header)] == book.header
        return is_read, bool(find_columns(row, replace(layout, columns={}))), header_words(row)

    wordy = [
        place
        for place, (_, row) in enumerate(rows)
        if not has_figures(row) and (any(likelihood(place)[:2]) or sum(map(bool, row)) > max(usual / 2, 1))
    ]
    if not wordy:
        return [], rows
    best = max(wordy, key=likelihood)
    header = rows[best][1]
    while not header[-1]:
        header.pop()

    def is_in_table(row: list[str]) -> bool:
        return row[: len(header)] == header or has_figures(row) or header_words(row) < 2

    return header, list(takewhile(lambda each: is_in_table(each[1]), rows[best + 1 :]))


def _shown(rows: Rows) -> Rows:
    """The first rows. Options are among them, even if a long run of stock comes first."""
    options = [
        each for each in rows if any(cell.upper() in RIGHTS or looks_like_series(cell) for cell in each[1])
    ]
    return sorted(
        dict(islice([*rows[:3], *options[:ROWS_SHOWN]] if options else rows, ROWS_SHOWN + 3)).items()
    )[:ROWS_SHOWN]


def _fields(
    header: list[str], rows: list[list[str]], book: OpenBook | None, layout: Layout
) -> tuple[str, ...]:
    """As the file was read, or else by the layout, the columns' names and their cells."""
    names = [name.lower() for name in header]
    if layout.spans:
        return tuple(layout.spans)
    if book:
        places = {"symbol" if field == "series" else field: place for field, place in book.places.items()}
    else:
        places = {it: at for it, at in placed_by_name(plain_names(header, layout)).items() if it in FIELDS}
    given = {
        it: names.index(at.lower())
        for it, at in layout.columns.items()
        if isinstance(at, str) and at.lower() in names
    }
    places = {field: at for field, at in places.items() if at not in (given | layout.numbers).values()}
    places |= given | layout.numbers
    if not (book or layout.columns):
        _guess(places, header, rows)
    fields = {place: field for field, place in places.items()}
    ignored = {name.lower() for name in layout.ignore}
    return tuple(fields.get(place, IGNORED if name in ignored else "") for place, name in enumerate(names))


def _guess(places: dict[str, int], header: list[str], rows: list[list[str]]) -> None:
    values = [[row[at] for row in rows if not is_blank(row[at])] for at in range(len(header))]

    def look_for(field: str, is_one: Callable[[str], object], name: str = "", share: float = 0.8) -> None:
        """The first free column most of whose cells fit. One that is named so comes first."""
        free = [at for at, cells in enumerate(values) if cells and at not in places.values()]
        fitting = [at for at in free if sum(map(bool, map(is_one, values[at]))) >= share * len(values[at])]
        named = [at for at in fitting if name and re.search(name, header[at], re.IGNORECASE)]
        if field not in places and fitting:
            places[field] = (named or fitting)[0]

    look_for("symbol", find_series, share=0.2)
    look_for("right", lambda cell: cell.upper() in RIGHTS)
    if "long" not in places:
        look_for("side", lambda cell: cell.upper() in SHORT_WORDS | LONG_WORDS, "side|short")
        coded = [
            at for at, name in enumerate(header) if SIDE_NAME.search(name) or SIDE_CODE_NAME.search(name)
        ]
        if coded and len(set(values[coded[0]])) <= 2:
            places.setdefault("side", coded[0])
    if "right" in places:
        if "symbol" not in places:
            look_for("root", is_root, "root|class|trade|option")
        if "year" not in places:
            look_for("expiration", lambda cell: read_date(cell) or read_date(f"20{cell}"), "exp|mat")
        look_for("strike", is_number, "str|stk")
    if "long" not in places:
        look_for("quantity", is_number, "pos|qty|quant|contract|lots|held")
