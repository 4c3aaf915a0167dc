"""A book that waits for a person to say how it is read. It stays out of the archive, which is for ever."""

from datetime import date

from msgspec import Struct

from occwatch.model.grid import Grid
from occwatch.store.records import Book


class WaitingBook(Struct, frozen=True, kw_only=True):
    sha256: str
    name: str
    as_of: date | None
    why: str = ""  # it was refused on arrival, if it was
    layout: str = ""  # TOML, as it stands
    grid: Grid = Grid()
    book: Book | None = None  # as that layout reads it
    refusal: str = ""  # or why it does not
