"""The first rows of a file of positions, as a person is shown them to say what each column holds."""

from msgspec import Struct

IGNORED = "ignore"  # in place of a field


class Grid(Struct, frozen=True, kw_only=True):
    header: tuple[str, ...] = ()  # empty when the file has none
    rows: tuple[tuple[int, tuple[str, ...]], ...] = ()  # each with its line
    fields: tuple[str, ...] = ()  # what each column is read as, or nothing
    lines: tuple[str, ...] = ()  # of a text file, uncut
    sheets: tuple[str, ...] = ()  # of a workbook that has several
    is_fixed_width: bool = False
