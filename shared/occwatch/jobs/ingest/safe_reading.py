"""Calling the reader so that a fault in it, or in a file, costs that file and never the run."""

from typing import TYPE_CHECKING

from occwatch.model.memo import Memo
from occwatch.reading.contents import Contents

if TYPE_CHECKING:
    from occwatch.sandbox.pipe import Expected, ReadResult


def read_safely(data: bytes) -> Memo:
    """The document of exactly one memo."""
    return _read(data, "one memo").contents.memos[0]


def read_file_safely(data: bytes) -> Contents:
    return _read(data, "memos or a listing").contents


def text_safely(data: bytes) -> str:
    return _read(data, "text").text


def _read(data: bytes, expected: "Expected") -> "ReadResult":
    from occwatch.sandbox.readers import read_apart  # an idle poll reads nothing

    return read_apart(data, expected)
