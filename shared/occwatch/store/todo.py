"""What is stored of a desk's to-do list: which memos are on it. What each needs is read from the memo."""

from datetime import datetime

from msgspec import Struct

from occwatch.model.todo import OWN_TIES, Tie
from occwatch.store.records import ToInstruct


class TodoEntry(Struct, frozen=True, kw_only=True):
    number: int
    tie: Tie
    held: dict[str, int] = {}  # contracts by root, so that showing the list never reads the book
    former: bool = False  # the tie was to an earlier book or watchlist, or to a memo that this one replaces

    @property
    def is_own(self) -> bool:
        return self.tie in OWN_TIES

    @property
    def is_on_other_roots(self) -> bool:
        """A halt or a list of accelerations is neither: it may name any root."""
        return self.tie in ("flex", "followed")


class TodoList(Struct, frozen=True, kw_only=True):
    cursor: int = 0  # the last change to memos that it has seen
    filters: str = ""  # a fingerprint of the desk's
    book_version: str | None = None
    book_loaded_at: datetime | None = None
    entries: tuple[TodoEntry, ...] = ()
    to_instruct: tuple[ToInstruct, ...] = ()
    lapsed: frozenset[int] = frozenset()
    finished: dict[int, Tie] = {}  # on the desk's own roots, which come back if the memo changes
    inherited: frozenset[int] = frozenset()  # from before the desk was added, so it does not answer for them
    asked: frozenset[int] | None = None  # the open and lapsed that it answers for; each has its `Ask`


def list_key(desk: str) -> str:
    """Never empty, though the desk that stands for every memo has no name."""
    return f"{desk}#list"
