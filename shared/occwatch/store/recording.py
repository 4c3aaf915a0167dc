"""What a run last read, so that summing the run up does not read it all again."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from copy import copy
from typing import Any, TypeVar

from occwatch.store.table import FIRST_KEY, LAST_KEY, Table, TableItem, Write

T = TypeVar("T")


class Recording:
    """Every call goes through to the table. Only `replay` answers from memory, which any write empties."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._answers: dict[tuple[object, ...], Any] = {}
        self._replays = False

    def replay(self) -> "Recording":
        twin = copy(self)
        twin._replays = True
        return twin

    def get(self, partition: str, key: str) -> TableItem | None:
        return self._read((partition, key), lambda: self._table.get(partition, key))

    def get_many(self, partition: str, keys: Collection[str]) -> list[TableItem]:
        return self._table.get_many(partition, keys)

    def query(
        self,
        partition: str,
        first: str = FIRST_KEY,
        last: str = LAST_KEY,
        *,
        descending: bool = False,
        limit: int | None = None,
    ) -> list[TableItem]:
        return self._read(
            (partition, first, last, descending, limit),
            lambda: self._table.query(partition, first, last, descending=descending, limit=limit),
        )

    def transact(self, writes: Sequence[Write]) -> None:
        try:
            self._table.transact(writes)
        finally:
            self._answers.clear()

    def bulk(self) -> AbstractContextManager[None]:
        return self._table.bulk()

    def _read(self, question: tuple[object, ...], ask: Callable[[], T]) -> T:
        remembered: tuple[T] | None = self._answers.get(question) if self._replays else None
        self._answers[question] = remembered = remembered or (ask(),)
        return remembered[0]
