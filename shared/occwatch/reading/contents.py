from datetime import datetime

from msgspec import Struct

from occwatch.model.memo import Memo
from occwatch.model.settlement import SettlementsReport

ABOVE_THE_MEMO = "Above the memo"  # the section of remarks that stand above its number, and may not be OCC's


class Stamp(Struct, frozen=True):
    """When the feed says that a memo last changed, and when it was published."""

    number: int
    modified: datetime | None
    published: datetime | None


class Contents(Struct, frozen=True):
    """What one file held."""

    memos: tuple[Memo, ...]
    problems: tuple[str, ...] = ()  # one line for each part of the file that could not be read
    stamps: tuple[Stamp, ...] = ()
    is_export: bool = False
    signed: bool = False  # it gives OCC's own address, as every memo does at its foot
    report: SettlementsReport | None = None  # in place of memos
