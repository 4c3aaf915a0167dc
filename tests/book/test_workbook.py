import io
import zipfile
from datetime import date

from python_calamine import CalamineWorkbook

from occwatch.book.restate import NEW_COLUMNS
from occwatch.book.workbook import as_workbook

NEW = [
    "QLN1  260918C00020000",
    "-3",
    "20.00",
    "100",
    "“one right” → cash",
    "2026-03-09",
    "1",
    "verified",
    "",
    "-3",
    "2026-09-18",
    "0.333333333333",
]


def test_figures_are_numbers_and_text_stays_as_it_was_written():
    rows = [["00123", "=1+1", "-3", *NEW], ["456", "{=A1}", "7", *NEW]]
    data = as_workbook("Rows", ["=2+2"], ["account", "@name", "qty"], NEW_COLUMNS, rows)
    header, first, second = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    assert (header[1], second[:2]) == ("@name", ["456", "{=A1}"])
    assert first[:9] == ["00123", "=1+1", -3, NEW[0], -3, 20, 100, NEW[4], date(2026, 3, 9)]
    assert first[-2:] == [date(2026, 9, 18), 0.333333333333]
    with zipfile.ZipFile(io.BytesIO(data)) as file:
        assert not any(b"<f" in file.read(f"xl/worksheets/sheet{n}.xml") for n in (1, 2))
