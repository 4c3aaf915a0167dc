"""Typed records in one partition of the table."""

import secrets
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from heapq import nlargest
from itertools import pairwise
from typing import Generic, TypeVar

import msgspec

from occwatch.model.errors import StoreError
from occwatch.store.archive import Archive
from occwatch.store.snapshot import Snapshot
from occwatch.store.table import ABSENT, FIRST_KEY, LAST_KEY, Delete, Put, Table, TableItem

FORMAT = 3
# DynamoDB takes 400 KB an item. A larger record goes to the archive, and the item names it.
_INLINE_BYTES = 300_000
_ARCHIVED = "sha256:"
_NEAR = 5  # it is cheaper to read over so few memos than to make another request

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Stored(Generic[T]):
    key: str
    value: T
    version: str


class Partition(Generic[T]):
    """Reads happen at once. `write`, `overwrite`, `keep` and `remove` only make writes for a transaction."""

    def __init__(
        self,
        table: Table,
        archive: Archive,
        partition: str,
        kind: type[T],
        migrate: Callable[[T, int], T] | None = None,
    ) -> None:
        """`migrate` completes a record of the earlier format that it is given, where defaults will not do."""
        self._migrate = migrate
        self._table = table
        self._archive = archive
        self._partition = partition
        self._kind = kind

    def get(self, key: str) -> Stored[T] | None:
        item = self._table.get(self._partition, key)
        return self._stored(item) if item else None

    def value(self, key: str) -> T | None:
        stored = self.get(key)
        return stored.value if stored else None

    def values(self, keys: Collection[str]) -> list[T]:
        return [stored.value for stored in self.many(keys)]

    def many(self, keys: Collection[str]) -> list[Stored[T]]:
        """Those that exist, in order of key, in few trips."""
        return [self._stored(item) for item in self._table.get_many(self._partition, keys)]

    def version(self, key: str) -> str | None:
        """Tells whether a record has changed, without decoding it."""
        item = self._table.get(self._partition, key)
        return item.version if item else None

    def between(
        self,
        first: str = FIRST_KEY,
        last: str = LAST_KEY,
        *,
        descending: bool = False,
        limit: int | None = None,
    ) -> list[Stored[T]]:
        items = self._table.query(self._partition, first, last, descending=descending, limit=limit)
        return [self._stored(item) for item in items]

    def all(self, prefix: str = "") -> list[Stored[T]]:
        return self.between(prefix or FIRST_KEY, prefix + LAST_KEY)

    def of_memos(self, numbers: Collection[int], trips: int = 4) -> list[Stored[T]]:
        """The records whose keys start with these numbers. It reads over the smaller gaps between them."""
        wanted = set(map(number_key, numbers))
        return [
            self._stored(item)
            for run in _clusters(numbers, most=trips)
            for item in self._table.query(self._partition, number_key(run[0]), number_key(run[-1]) + LAST_KEY)
            if item.key.partition("#")[0] in wanted
        ]

    def expect(self, keys: Iterable[str]) -> None:
        """Lets a snapshot fetch these together, once one of them is asked for."""
        if isinstance(self._table, Snapshot):
            self._table.expect(self._partition, keys)

    def write(self, key: str, value: T, *, over: Stored[T] | None) -> Put:
        """Conflicts unless the key still holds `over`; None expects it to hold nothing."""
        return Put(self._item(key, value, _new_version()), over.version if over else ABSENT)

    def overwrite(self, key: str, value: T) -> Put:
        return Put(self._item(key, value, _new_version()))

    def keep(self, stored: Stored[T]) -> Put:
        """Changes nothing, but conflicts if someone else has."""
        return Put(self._item(stored.key, stored.value, stored.version), stored.version)

    def remove(self, key: str, *, over: Stored[T] | None = None) -> Delete:
        return Delete(self._partition, key, over.version if over else None)

    def _item(self, key: str, value: T, version: str) -> TableItem:
        encoded = msgspec.json.encode(value)
        body = encoded.decode() if len(encoded) <= _INLINE_BYTES else _ARCHIVED + self._archive.put(encoded)
        return TableItem(self._partition, key, body, FORMAT, version)

    def _stored(self, item: TableItem) -> Stored[T]:
        if item.format > FORMAT:
            raise StoreError(f"a newer occwatch wrote this store (format {item.format}): upgrade to open it")
        body: str | bytes = item.body
        if item.body.startswith(_ARCHIVED):
            body = self._archive.get(item.body.removeprefix(_ARCHIVED))
        value = msgspec.json.decode(body, type=self._kind)
        if self._migrate and item.format < FORMAT:
            value = self._migrate(value, item.format)
        return Stored(item.key, value, item.version)


def number_key(number: int) -> str:
    """Keys sort as text."""
    return f"{number:010}"


def _clusters(numbers: Collection[int], most: int) -> list[list[int]]:
    """The numbers in order, parted at the widest gaps."""
    ordered = sorted(set(numbers))
    gaps = [(above - below, place) for place, (below, above) in enumerate(pairwise(ordered), 1)]
    cuts = sorted(place for width, place in nlargest(most - 1, gaps) if width > _NEAR)
    return [ordered[start:end] for start, end in pairwise([0, *cuts, len(ordered)]) if ordered]


def _new_version() -> str:
    return secrets.token_hex(8)
