"""What reconciling has worked out for a desk. All of it is a cache, and each part names its inputs."""

from datetime import date
from typing import Generic, TypeVar

import msgspec
from msgspec import Struct

from occwatch.model.loads import Load
from occwatch.model.reconciliation import Expectation, Side, Unadjusted
from occwatch.store.archive import sha256_of

T = TypeVar("T")


def digest_of(*inputs: object) -> str:
    return sha256_of(msgspec.json.encode(inputs, order="deterministic"))[:16]


class Answer(Struct, Generic[T], frozen=True, array_like=True):
    """It is filed under the books that it rests on, and says here what it took from the ledger."""

    value: T
    first: date
    last: date
    memos: tuple[int, ...]
    terms: str  # a digest of what those memos do on those days


class Placement(Struct, frozen=True, array_like=True):
    """Of an undated book, by what it holds."""

    side: Side
    memo: int = 0  # one that changes its series that day, if any does
    contracts: int = 0  # under the roots that such memos change


class Pairing(Struct, frozen=True, array_like=True):
    """In brief, one book against the one before it."""

    key: str = ""  # of the whole `Reconciliation`; empty when that would say nothing
    has_news: bool = False  # of memos between the two books, and not only of earlier breaks
    differences: int = 0
    is_watching: bool = False


class Workings(Struct, frozen=True, kw_only=True):
    sides: dict[str, Answer[Placement]] = {}
    pairings: dict[str, Answer[Pairing]] = {}
    outlived: dict[str, Answer[list[Expectation]]] = {}
    inherited: list[Unadjusted] = []  # from release 0.2.0, which did not keep the books behind them


class Findings(Struct, frozen=True, kw_only=True):
    """The little that a to-do list needs."""

    cursor: int = 0  # the last change to memos that it has seen
    loads: str = ""  # the version of the desk's loads
    workings: str = ""  # and of its workings
    breaks: list[Expectation] = []  # settled or not
    unclear: list[tuple[Load, Placement]] = []  # books that may be on either side of a memo
    settled_before: list[Unadjusted] = []  # under release 0.2.0
