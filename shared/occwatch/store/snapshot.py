"""The table as one page or digest sees it: nothing is read twice, and what is expected comes in batches."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager
from operator import attrgetter
from typing import NamedTuple

from occwatch.store.table import FIRST_KEY, LAST_KEY, MAX_READS, Table, TableItem, Write

_KEY = attrgetter("key")
# These hold a megabyte or two in all. After so many requests, it is quicker to read one whole.
_WHOLE_AFTER = {"testimony": 1, "ticker_list": 3}
_MEMOS_IN_A_QUERY = 800  # about as many headlines as fit in the megabyte that one request gives


class Expected:
    """Keys that will probably be asked for, in the order in which they came up."""

    def __init__(self) -> None:
        self._waiting: dict[str, None] = {}
        self._read: set[str] = set()

    def add(self, keys: Iterable[str]) -> None:
        self._waiting.update(dict.fromkeys(key for key in keys if key not in self._read))

    def drop(self, keys: Collection[str]) -> None:
        self._read.update(keys)
        for key in keys:
            self._waiting.pop(key, None)

    def batch_with(self, key: str) -> list[str]:
        """A request's worth, from this key onwards, since a loop is likely to go on that way."""
        self._waiting[key] = None
        keys = list(self._waiting)
        place = keys.index(key)
        self.drop(batch := (keys[place:] + keys[:place][::-1])[:MAX_READS])
        return batch


class _Range(NamedTuple):
    first: str
    last: str
    items: list[TableItem]


class Snapshot:
    """A write goes through, and makes it forget all that it has read. It is for one thread."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._items: dict[str, dict[str, TableItem | None]] = defaultdict(dict)
        self._ranges: dict[str, list[_Range]] = defaultdict(list)
        self._limited: dict[tuple[object, ...], list[TableItem]] = {}
        self._expected: dict[str, Expected] = defaultdict(Expected)
        self._requests: Counter[str] = Counter()

    def expect(self, partition: str, keys: Iterable[str]) -> None:
        self._expected[partition].add(key for key in keys if key not in self._items[partition])

    def get(self, partition: str, key: str) -> TableItem | None:
        if not self._knows(partition, key):
            self._fetch(partition, self._expected[partition].batch_with(key))
        return self._items[partition].get(key)

    def get_many(self, partition: str, keys: Collection[str]) -> list[TableItem]:
        if unknown := [key for key in set(keys) if not self._knows(partition, key)]:
            self._fetch(partition, unknown)
        return [item for key in sorted(set(keys)) if (item := self._items[partition].get(key))]

    def query(
        self,
        partition: str,
        first: str = FIRST_KEY,
        last: str = LAST_KEY,
        *,
        descending: bool = False,
        limit: int | None = None,
    ) -> list[TableItem]:
        known = self._range_around(partition, first, last)
        if known is None and limit:
            if (asked := (partition, first, last, descending, limit)) not in self._limited:
                found = self._table.query(partition, first, last, descending=descending, limit=limit)
                self._limited[asked] = self._remember(partition, found)
            return list(self._limited[asked])
        if known is None:
            known = _Range(first, last, self._remember(partition, self._table.query(partition, first, last)))
            self._ranges[partition].append(known)
        start, end = bisect_left(known.items, first, key=_KEY), bisect_right(known.items, last, key=_KEY)
        within = known.items[start:end]
        return (within[::-1] if descending else within)[:limit]

    def transact(self, writes: Sequence[Write]) -> None:
        for memory in (self._items, self._ranges, self._limited, self._expected, self._requests):
            memory.clear()
        self._table.transact(writes)

    def bulk(self) -> AbstractContextManager[None]:
        return self._table.bulk()

    def _fetch(self, partition: str, keys: list[str]) -> None:
        self._requests[partition] += 1
        for first, last in self._cheaper_spans(partition, keys):
            self.query(partition, first, last)
        if not (keys := [key for key in keys if not self._knows(partition, key)]):
            return
        if len(keys) > 1:
            found = self._table.get_many(partition, keys)
        else:
            found = list(filter(None, [self._table.get(partition, keys[0])]))
        self._items[partition].update(dict.fromkeys(keys))
        self._expected[partition].drop(keys)
        self._remember(partition, found)

    def _cheaper_spans(self, partition: str, keys: list[str]) -> list[tuple[str, str]]:
        """Those that take fewer requests to read right through than the keys in them would by name."""
        if partition == "memo":
            return _crowded(sorted(keys))
        most = _WHOLE_AFTER.get(partition)
        is_much_asked = most and (self._requests[partition] > most or len(keys) > MAX_READS)
        return [(FIRST_KEY, LAST_KEY)] if is_much_asked else []

    def _knows(self, partition: str, key: str) -> bool:
        return key in self._items[partition] or self._range_around(partition, key, key) is not None

    def _range_around(self, partition: str, first: str, last: str) -> _Range | None:
        return next(
            (each for each in self._ranges[partition] if each.first <= first and last <= each.last), None
        )

    def _remember(self, partition: str, found: list[TableItem]) -> list[TableItem]:
        self._items[partition].update((item.key, item) for item in found)
        self._expected[partition].drop([item.key for item in found])
        return found


def _crowded(numbers: list[str]) -> list[tuple[str, str]]:
    """Where one query would bring more of these memos than one batch holds."""
    spans: list[tuple[str, str]] = []
    for first, last in zip(numbers, numbers[MAX_READS:], strict=False):
        if int(last) - int(first) < _MEMOS_IN_A_QUERY:
            overlaps = spans and first <= spans[-1][1]
            spans.append((spans.pop()[0] if overlaps else first, last))
    return spans
