"""Goes through a workbook before it is opened.

A few kilobytes can unpack to more than any memory holds. And the library gives an error cell as a blank.
"""

import re
import zlib
from collections import Counter
from contextlib import suppress
from typing import IO, BinaryIO
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from occwatch.book.reading.cells import ERROR_VALUE
from occwatch.book.reading.xml_file import plain_parser
from occwatch.model.errors import OccwatchError

MOST_UNPACKED = 100 * 2**20  # bytes; the text of all its cells is held to this too
MOST_CELLS = 3_000_000  # from A1 to each sheet's last row and column, empty ones included
# "AB12"
CELL_NAME = re.compile(r"([A-Za-z]*)([0-9]*)")


Errors = dict[tuple[int, int], str]  # by row and column, counted from 1


def inspect_workbook(source: BinaryIO) -> dict[str, Errors]:
    """Refuses one that is too large. Returns each sheet's error cells."""
    gauge, errors = _Gauge(), dict[str, Errors]()
    try:
        with ZipFile(source) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise OccwatchError("the positions file is no .xlsx workbook: save it as one, or as CSV")
            _require_within(sum(part.file_size for part in archive.infolist()))
            for part in archive.infolist():
                # Reading to the end proves the size that a part declares. Pictures and the like are no XML.
                with archive.open(part) as content:
                    with suppress(*(() if part.filename.endswith(".xml") else (ExpatError,))):
                        errors[part.filename.rpartition("/")[2]] = gauge.measure(content)
                    content.read()
    except (BadZipFile, ExpatError, zlib.error, EOFError, RuntimeError, ValueError, LookupError) as error:
        raise OccwatchError(f"the workbook is damaged ({error}): save it again, or as CSV") from error
    _require_within(gauge.shared_text())
    return {name: errors.get(gauge.parts.get(key, ""), {}) for name, key in gauge.sheets.items()}


def _require_within(size: int) -> None:
    if size > MOST_UNPACKED:
        raise OccwatchError(f"the workbook unpacks to more than {MOST_UNPACKED // 2**20} MB: save it as CSV")


class _Gauge:
    """Follows the cells of each sheet, and the strings that they share."""

    def __init__(self) -> None:
        self._cells_before = 0
        self._row = self._column = self._height = self._width = 0
        self._lengths: list[int] = []
        self._uses: Counter[str] = Counter()
        self._inside = ""  # "si" for a shared string, "s" for a cell that uses one, "e" for an error
        self._errors: Errors = {}
        self.sheets: dict[str, str] = {}  # each name's key
        self.parts: dict[str, str] = {}  # each key's file

    def measure(self, part: IO[bytes]) -> Errors:
        self._errors = {}
        self._cells_before += self._height * self._width
        self._row = self._column = self._height = self._width = 0
        self._inside = ""
        parser = plain_parser()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        parser.ParseFile(part)
        return self._errors

    def shared_text(self) -> int:
        return sum(length * self._uses[str(index)] for index, length in enumerate(self._lengths))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "sheet":
                keys = (value for name, value in attributes.items() if name.endswith(":id"))
                self.sheets[attributes.get("name", "")] = next(keys, "")
            case "Relationship" if attributes.get("Type", "").endswith("/worksheet"):
                self.parts[attributes["Id"]] = attributes["Target"].rpartition("/")[2]
            case "f" if self._inside in ("n", "e"):  # a formula is an error until its result follows
                self._errors[self._row, self._column] = "#NO RESULT!"
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            case "c":
                self._inside = attributes.get("t", "n")
                self._move_to(attributes.get("r", ""))
            case "v" | "is":  # a cell that is only formatted takes no room
                self._inside = self._inside if self._inside in ("s", "e", "si") else "v"
                self._height, self._width = max(self._height, self._row), max(self._width, self._column)
                if self._cells_before + self._height * self._width > MOST_CELLS:
                    raise OccwatchError(f"the workbook spans more than {MOST_CELLS:,} cells: save it as CSV")
            case "si":
                self._inside = "si"
                self._lengths.append(0)

    def _move_to(self, name: str) -> None:
        if not (found := CELL_NAME.fullmatch(name)):
            raise ValueError(f"{name[:20]!r} is no cell")
        column = sum(
            (ord(letter) - ord("@")) * 26**power for power, letter in enumerate(found[1].upper()[::-1])
        )
        self._row, self._column = int(found[2] or self._row), column or self._column + 1

    def _text(self, text: str) -> None:
        if self._inside == "si":
            self._lengths[-1] += len(text)
        elif self._inside == "s":
            self._uses[text.strip()] += 1
        elif self._inside == "v" and text.strip():
            self._errors.pop((self._row, self._column), None)
        elif self._inside == "e" and ERROR_VALUE.fullmatch(text):
            self._errors[self._row, self._column] = text
