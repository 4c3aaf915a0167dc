"""One thing that a desk has to do. Its JSON form is the public one."""

from datetime import date
from typing import Literal

from msgspec import Struct

Need = Literal["document", "review", "approval", "sign_off"]
# Why a memo is a desk's business. A "related" root has the same ticker, or once had, or is delivered.
Tie = Literal["held", "related", "named", "halt", "accelerations", "flex", "followed"]
OWN_TIES: frozenset[Tie] = frozenset({"held", "related", "named"})


class Item(Struct, frozen=True, kw_only=True):
    memo: int
    desk: str
    need: Need
    held: int  # contracts under the memo's roots, long and short together
    due: date
    due_known: bool  # false when the memo's date is unknown, and `due` is worked out from its posting
    may_lapse: bool  # false when only a person or a later memo can close it
    summary: str
    what: str
    why: str
    url: str  # the place to do it
    document_url: str  # the PDF on OCC's site
    reading: int | None = None  # what a sign-off must name; None where signing off would not close it
    reprint: str | None = None  # when an exchange's reprint can be expected, which never moves `due`


class Items(Struct, frozen=True):
    items: list[Item]
    next: str | None = None  # the address of more desks' items, when all would not fit in one answer


def most_pressing_first(items: list[Item]) -> list[Item]:
    return sorted(items, key=lambda item: (not item.held, item.due, item.may_lapse, -item.held, item.memo))
