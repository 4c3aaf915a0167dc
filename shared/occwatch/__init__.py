"""Reads OCC's contract adjustment memos and tells the desks that they touch.

`read` is the one function that is public. The modules are not.
"""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from occwatch.model.memo import Memo

__version__ = "0.3.0"
USER_AGENT = f"occwatch/{__version__} (automated reader of OCC information memos)"


def read(source: str | PathLike[str] | bytes) -> "list[Memo]":
    """The memo records in a file, given its path or its bytes: a memo in any form, or a listing of OCC's.

    A file that cannot be read whole raises ValueError, which names the cause.
    """
    # Every command imports this module, and most read nothing.
    from pathlib import Path

    from occwatch.model.errors import ReaderError, UnreadableError
    from occwatch.reading.decoding import MAX_BYTES
    from occwatch.sandbox.readers import read_apart

    if isinstance(source, str | PathLike):
        with Path(source).open("rb") as file:
            source = file.read(MAX_BYTES + 1)  # enough for the reader to see that it is too large
    try:
        contents = read_apart(source, "memos or a listing").contents
    except (UnreadableError, ReaderError) as error:
        raise ValueError(str(error)) from None
    if contents.report:
        raise ValueError("this is a settlements report, not a memo")
    if contents.problems:
        raise ValueError("; ".join(contents.problems))
    return list(contents.memos)
