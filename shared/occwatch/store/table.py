"""The one interface behind which SQLite and DynamoDB differ."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

MAX_WRITES = 100  # DynamoDB's limit for a transaction; SQLite is held to it too
MAX_READS = 100  # and for a batch of reads, which is one request
FIRST_KEY = " "
LAST_KEY = "\uffff"
ABSENT = ""  # as `expect`: no item has this key


class ConflictError(Exception):
    """An item was not as a write expected, so nothing in the transaction was written."""


@dataclass(frozen=True, slots=True)
class TableItem:
    partition: str
    key: str
    body: str
    format: int
    version: str  # random, so that an item deleted and made again never looks unchanged


@dataclass(frozen=True, slots=True)
class Put:
    item: TableItem
    expect: str | None = None  # the stored version, ABSENT, or None for no condition


@dataclass(frozen=True, slots=True)
class Delete:
    partition: str
    key: str
    expect: str | None = None


Write = Put | Delete


class Table(Protocol):
    def get(self, partition: str, key: str) -> TableItem | None: ...

    def get_many(self, partition: str, keys: Collection[str]) -> list[TableItem]:
        """Those that exist, in order of key, in few trips."""

    def query(
        self,
        partition: str,
        first: str = FIRST_KEY,
        last: str = LAST_KEY,
        *,
        descending: bool = False,
        limit: int | None = None,
    ) -> list[TableItem]:
        """The items whose keys lie from `first` to `last`, both included."""

    def transact(self, writes: Sequence[Write]) -> None:
        """Makes all of the writes, or raises ConflictError and makes none."""

    def bulk(self) -> AbstractContextManager[None]:
        """Lets the transactions inside share one trip to the disk, where that helps."""


def check_size(writes: Sequence[Write]) -> None:
    if len(writes) > MAX_WRITES:
        raise ValueError(f"a transaction holds at most {MAX_WRITES} writes, not {len(writes)}")
