"""Memos for a page, which asks for the history of many, and must not pay a request for each.

The index takes one query for each ticker, and DynamoDB cannot batch queries. So each ticker's rows are
copied into one record, and a hundred of those come in one request. The copy follows the log of changes.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import islice

from occwatch.ledger.catalog import MOST_ADJUSTMENTS, search_keys, tickers_in
from occwatch.model.settlement import ReportComparison
from occwatch.model.symbols import ticker_of
from occwatch.store.archive import Archive
from occwatch.store.memos import Memos
from occwatch.store.partition import Partition, number_key
from occwatch.store.records import MemoFile
from occwatch.store.snapshot import Expected, Snapshot
from occwatch.store.table import MAX_WRITES, ConflictError, Table

_NOT_TICKERS = ("word#", "flexword#", "name#", "cusip#")  # these are searched for one at a time
_ONLY = "only"
_STEP = 1000  # changes
# DynamoDB can show a change a moment before its memo, so the last few are always gone over again.
_OVERLAP = 5


class TickerLists:
    def __init__(self, table: Table, archive: Archive) -> None:
        self._table = table
        self._memos = Memos(table, archive)
        self.lists = Partition(table, archive, "ticker_list", frozenset[int])  # a search key
        self.cursor = Partition(table, archive, "ticker_list_cursor", int)  # the last change copied

    def catch_up(self, has_time: Callable[[], bool]) -> bool:
        """False if time ran out first, or another run is at it."""
        with suppress(ConflictError):
            while has_time():
                if self._copy_some() >= self._memos.cursor():
                    return True
        return False

    def _copy_some(self) -> int:
        cursor = self.cursor.get(_ONLY)
        reached, news = self._after(cursor.value if cursor else 0, limit=_STEP)
        stored = {each.key: each for each in self.lists.many(news)}
        writes = []
        for key, numbers in news.items():
            known = stored[key].value if key in stored else frozenset()
            if not known >= numbers:
                writes.append(self.lists.write(key, known | numbers, over=stored.get(key)))
        writes.append(self.cursor.write(_ONLY, reached, over=cursor))
        for first in range(0, len(writes), MAX_WRITES):
            self._table.transact(writes[first : first + MAX_WRITES])
        return reached

    def not_yet_copied(self) -> dict[str, set[int]] | None:
        """What the lists lack, or None if they are too far behind to be of use."""
        cursor = self.cursor.value(_ONLY) or 0
        return self._after(cursor)[1] if self._memos.cursor() - cursor <= _STEP else None

    def _after(self, cursor: int, limit: int | None = None) -> tuple[int, dict[str, set[int]]]:
        changes = self._memos.changes_after(max(cursor - _OVERLAP, 0), limit)
        numbers: dict[str, set[int]] = defaultdict(set)
        for file in self._memos.files({change.number for _, change in changes}):
            for key in search_keys(file.memo):
                if not key.startswith(_NOT_TICKERS):
                    numbers[key].add(file.memo.number)
        return changes[-1][0] if changes else cursor, numbers


class ReadAhead(Memos):
    """Asked about one ticker, it fetches the lists of those in the other memos that it has given out."""

    def __init__(self, table: Snapshot, archive: Archive) -> None:
        super().__init__(table, archive)
        self._snapshot = table
        self._ticker_lists = TickerLists(table, archive)
        self._tickers: dict[str, None] = {}
        self._expected: dict[str, Expected] = defaultdict(Expected)  # by the kind of key
        self._taken_in: Counter[str] = Counter()  # how many of the tickers each kind expects
        self._found: dict[str, list[int]] = {}

    def file(self, number: int) -> MemoFile | None:
        if file := super().file(number):
            self._giving([file])
        return file

    def files(self, numbers: Collection[int]) -> list[MemoFile]:
        return self._giving(super().files(numbers))

    def newest(self, limit: int, *, below: int | None = None) -> list[MemoFile]:
        return self._giving(super().newest(limit, below=below))

    def reported(self, roots: Collection[str]) -> list[ReportComparison]:
        self.report.expect(roots)
        return list(filter(None, map(self.report.value, roots)))

    def expect_tickers(self, tickers: Iterable[str]) -> None:
        self._tickers.update(dict.fromkeys(tickers))

    def read_roots(self, roots: Iterable[str]) -> None:
        self.expect_tickers(tickers := sorted(set(map(ticker_of, roots))))
        if tickers and self._not_yet_copied is not None:
            self._look_up(keys := [f"root#{ticker}" for ticker in tickers])
            numbers = {number for key in keys for number in self._found[key][:MOST_ADJUSTMENTS]}
            self._snapshot.get_many("memo", list(map(number_key, numbers)))

    def find(self, key: str, limit: int) -> list[int]:
        if key.startswith(_NOT_TICKERS) or self._not_yet_copied is None:
            return super().find(key, limit)
        if key not in self._found:
            kind = key.partition("#")[0]
            new = islice(self._tickers, self._taken_in[kind], None)
            self._expected[kind].add(f"{kind}#{ticker}" for ticker in new)
            self._taken_in[kind] = len(self._tickers)
            self._look_up(batch := self._expected[kind].batch_with(key))
            for each in batch:
                self._files.expect(map(number_key, self._found[each][:limit]))
        return self._found[key][:limit]

    def _look_up(self, keys: list[str]) -> None:
        keys, latest = [key for key in keys if key not in self._found], self._not_yet_copied or {}
        listed = {each.key: each.value for each in self._ticker_lists.lists.many(keys)}
        for key in keys:
            self._found[key] = sorted({*listed.get(key, ()), *latest.get(key, ())}, reverse=True)

    @cached_property
    def _not_yet_copied(self) -> dict[str, set[int]] | None:
        return self._ticker_lists.not_yet_copied()

    def _giving(self, files: list[MemoFile]) -> list[MemoFile]:
        self.expect_tickers(ticker for file in files for ticker in tickers_in(file.memo))
        self.report.expect(each.new or each.old for file in files for each in file.memo.symbols)
        return files
