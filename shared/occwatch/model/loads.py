"""Every book that a desk has loaded, each with the day whose positions it holds."""

from datetime import date, datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from occwatch.model import words

# What gave a book its day: its own date, a person, the desk's word on undated files, or nothing at all.
Dating = Literal["file", "person", "last night", "loading"]


class Load(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: str  # its place among the desk's loads, and the start of the file's SHA-256: "12-3fa9c1d20b7e"
    at: datetime
    day: date
    dating: Dating
    contracts: int
    unread_rows: int = 0
    name: str = ""  # of the file
    shape: str = ""  # the same for all files with its columns
    unattended: bool = False  # nobody saw how it went, so the desk is sent its differences
    withdrawn: bool = False

    def __str__(self) -> str:
        return f"the book of {words.full_day(self.day)}" + (f" ({self.name})" if self.name else "")


class Loads(Struct, frozen=True):
    """One small record for a desk, so that choosing among its books takes a single read."""

    every: tuple[Load, ...] = ()  # in order of loading
    undated_is_last_nights: bool = False

    @property
    def current(self) -> Load | None:
        """The one loaded last, whatever its day."""
        return next((load for load in reversed(self.every) if not load.withdrawn), None)

    @property
    def by_day(self) -> list[Load]:
        """Those that are not withdrawn. Within a day, they are in order of loading."""
        return sorted((load for load in self.every if not load.withdrawn), key=lambda load: load.day)

    @property
    def later_day(self) -> date | None:
        """The newest day on file, if the current book is of an earlier one."""
        if (current := self.current) and (newest := self.by_day[-1].day) > current.day:
            return newest
        return None

    def amended(self, load: Load) -> "Loads":
        return replace(self, every=tuple(load if each.id == load.id else each for each in self.every))

    def on(self, day: date) -> Load | None:
        """The book that says what was held on a day: the last of that day, or else of an earlier one."""
        return next((load for load in reversed(self.by_day) if load.day <= day), None)

    def during(self, first: date, last: date) -> list[Load]:
        """The last book of each of these days, after the one whose positions were carried into the first."""
        earlier = [load for load in self.by_day if load.day < first]
        within = {load.day: load for load in self.by_day if first <= load.day <= last}
        return [*earlier[-1:], *within.values()]
