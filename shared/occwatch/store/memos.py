"""Memos, and the index rows that find them without a scan."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Literal

from msgspec.structs import replace

from occwatch.ledger.catalog import filed_words, index_kind, roots_in, search_keys
from occwatch.ledger.titles import RETITLED, title_doubt
from occwatch.model.deliverable import CashInLieu
from occwatch.model.memo import Memo
from occwatch.model.settlement import ReportComparison
from occwatch.store import issuer_words
from occwatch.store.activity import ACTIVITY, activity_key, moments_in
from occwatch.store.archive import Archive
from occwatch.store.partition import FORMAT, Partition, Stored, number_key
from occwatch.store.records import MemoChange, MemoFile
from occwatch.store.table import LAST_KEY, MAX_WRITES, Put, Table, TableItem, Write

Diary = Literal["posted", "effective", "deadline", "expiration", "review", "cash_in_lieu", "adjusting"]
_PAGE = 200


class Memos:
    """The ledger's catalog. An index row is a hint: readers check it against the memo that it names."""

    def __init__(self, table: Table, archive: Archive) -> None:
        self._table = table
        self._files = Partition(table, archive, "memo", MemoFile, _migrate)
        self._changes = Partition(table, archive, "change", MemoChange)
        self._news = Partition(table, archive, "news", MemoChange)
        self.report = Partition(table, archive, "testimony", ReportComparison)
        self.words = issuer_words.IssuerWords(
            table, lambda limit, below: [file.memo for file in self.newest(limit, below=below)]
        )

    def stored(self, number: int) -> Stored[MemoFile] | None:
        return self._files.get(number_key(number))

    def file(self, number: int) -> MemoFile | None:
        return self._files.value(number_key(number))

    def files(self, numbers: Collection[int]) -> list[MemoFile]:
        """Those that exist, lowest first, in few trips."""
        return self._files.values(set(map(number_key, numbers)))

    def expect_tickers(self, tickers: Iterable[str]) -> None:
        """Says that `find` will be asked about each, for a catalog that can read ahead."""

    def read_roots(self, roots: Iterable[str]) -> None:
        """Says that the memos on every one of these roots will be read, for a catalog that can read ahead."""

    def read_histories(self, files: Iterable[MemoFile]) -> None:
        self.read_roots(root for file in files for root in roots_in(file.memo))

    def memo(self, number: int) -> Memo | None:
        file = self.file(number)
        return file.memo if file else None

    def find(self, key: str, limit: int) -> list[int]:
        return [int(item.key) for item in self._table.query(f"find#{key}", descending=True, limit=limit)]

    def reported(self, roots: Collection[str]) -> list[ReportComparison]:
        return self.report.values(roots)

    def words_starting(self, start: str, limit: int) -> list[str]:
        return self.words.starting(start, limit)

    def newest(self, limit: int, *, below: int | None = None) -> list[MemoFile]:
        last = LAST_KEY if below is None else number_key(below - 1)
        return [stored.value for stored in self._files.between(last=last, descending=True, limit=limit)]

    def between(self, first: int, last: int) -> list[MemoFile]:
        return [stored.value for stored in self._files.between(number_key(first), number_key(last))]

    def every(self) -> Iterator[MemoFile]:
        """Newest first, a page at a time."""
        below = None
        while page := self.newest(_PAGE, below=below):
            yield from page
            below = page[-1].memo.number

    def dated(
        self, diary: Diary, first: date, last: date = date.max, *, limit: int | None = None
    ) -> list[tuple[date, Memo]]:
        entries = list(map(_diary_entry, self._diary(diary, first, last, limit)))
        memos = {file.memo.number: file.memo for file in self.files({number for _, number in entries})}
        return [
            (day, memo)
            for day, number in entries
            if (memo := memos.get(number)) and (diary, day) in _diary_entries(memo)
        ]

    def adjusting(self, first: date, last: date) -> list[Memo]:
        """The memos that may change a contract, by the last of their dates. Undated ones are at date.max."""
        rows = self._diary("adjusting", first, last)
        # Format 1 kept no such diary. Its rows in the others stand in, until the upgrade writes them anew.
        if self.first_format() == 1:
            others: tuple[Diary, ...] = ("posted", "effective", "review")
            rows += (row for diary in others for row in self._diary(diary, first, last) if row.format == 1)
        files = self.files({_diary_entry(row)[1] for row in rows})
        return [file.memo for file in files if index_kind(file.memo) == "root"]

    def numbers(self, diary: Diary, first: date, last: date = date.max) -> set[int]:
        """Without reading the memos, so some may have other dates by now."""
        items = self._table.query(f"diary#{diary}", str(first), f"{last}{LAST_KEY}")
        return {_diary_entry(item)[1] for item in items}

    def coverage(self) -> tuple[date, date] | None:
        """The dates of the oldest memo and the newest."""
        oldest = self._table.query("diary#posted", limit=1)
        newest = self._table.query("diary#posted", descending=True, limit=1)
        return (_diary_entry(oldest[0])[0], _diary_entry(newest[0])[0]) if oldest else None

    def first_format(self) -> int:
        """That in which the store got its first memo."""
        first = self._table.query("change", limit=1)
        return first[0].format if first else FORMAT

    def cursor(self) -> int:
        last = self._table.query("change", descending=True, limit=1)
        return int(last[0].key) if last else 0

    def changes_after(self, cursor: int, limit: int | None = None) -> list[tuple[int, MemoChange]]:
        found = self._changes.between(number_key(cursor + 1), limit=limit)
        return [(int(stored.key), stored.value) for stored in found]

    def news_between(self, after: int, until: int, limit: int | None = None) -> list[MemoChange]:
        """The changes that gave a memo a new edition, newest first."""
        found = self._news.between(number_key(after + 1), number_key(until), descending=True, limit=limit)
        return [stored.value for stored in found]

    def save(
        self, file: MemoFile, over: Stored[MemoFile] | None, at: datetime, also: Sequence[Write]
    ) -> None:
        """Makes the memo, its index rows and `also` visible together, or raises ConflictError."""
        memo, old = file.memo, over.value if over else None
        # Each change takes the next free number, so a cursor can never step over one still being written.
        sequence, change = number_key(self.cursor() + 1), MemoChange(memo.number, at)
        writes = [
            self._files.write(number_key(memo.number), file, over=over),
            self._changes.write(sequence, change, over=None),
            *also,
        ]
        if file.edition > (old.edition if old else 0):
            writes.append(self._news.overwrite(sequence, change))
        if int(sequence) == 1:
            writes.append(issuer_words.progress(0))  # a new store has no older memos to catch up with
        # An earlier reader may have filed the same record under other keys.
        rows = _index_rows(file) - (_index_rows(old) if old and old.reader == file.reader else set())
        index = [Put(TableItem(partition, key, "", FORMAT, "index")) for partition, key in rows]
        # A FLEX memo has more rows than a transaction takes. They go first, and mean nothing until it lands.
        while len(index) + len(writes) > MAX_WRITES:
            self._table.transact(index[:MAX_WRITES])
            del index[:MAX_WRITES]
        self._table.transact([*writes, *index])

    def _diary(self, diary: Diary, first: date, last: date, limit: int | None = None) -> list[TableItem]:
        return self._table.query(f"diary#{diary}", str(first), f"{last}{LAST_KEY}", limit=limit)


def _index_rows(file: MemoFile) -> set[tuple[str, str]]:
    memo, number = file.memo, number_key(file.memo.number)
    found_by = {(f"find#{key}", number) for key in search_keys(memo)}
    found_by |= {(issuer_words.WORDS, word) for word in filed_words(memo)}
    found_by |= {(ACTIVITY, activity_key(number, at)) for at in moments_in(file)}
    return found_by | {(f"diary#{diary}", f"{day}#{number}") for diary, day in _diary_entries(memo)}


def _diary_entries(memo: Memo) -> set[tuple[Diary, date]]:
    effective = {memo.effective_date, *(terms.effective_date for terms in memo.adjustments)}
    latest = max(filter(None, (memo.date, *effective)), default=None)
    entries: list[tuple[Diary, date | None]] = [("posted", memo.date), ("deadline", memo.election_deadline)]
    entries += [("effective", day) for day in effective]
    if memo.accelerated_expiration:
        entries.append(("expiration", memo.accelerated_expiration.date))
    if index_kind(memo) == "root":
        entries.append(("adjusting", latest or date.max))
    if memo.status == "needs_review":
        entries.append(("review", latest or date.max))
    if any(isinstance(part, CashInLieu) for terms in memo.adjustments for part in terms.deliverable):
        entries.append(("cash_in_lieu", latest))
    return {(diary, day) for diary, day in entries if day}


def _diary_entry(item: TableItem) -> tuple[date, int]:
    day, _, number = item.key.partition("#")
    return date.fromisoformat(day), int(number)


def _migrate(file: MemoFile, stored_format: int) -> MemoFile:
    """Gives each record what its title says of a call-off. The rest comes when the memo is read again."""
    from occwatch.reading.revisions import call_off_in_title  # a store with no old record never needs it

    def with_call_off(memo: Memo) -> Memo:
        if stored_format > 1 and not memo.called_off:
            return memo
        kind = call_off_in_title(memo.subject)
        return replace(memo, called_off=memo.called_off or bool(kind), call_off=kind)

    listed = file.listed_as and with_call_off(file.listed_as)
    return _with_causes_of_doubt(replace(file, memo=with_call_off(file.memo), listed_as=listed))


def _with_causes_of_doubt(file: MemoFile) -> MemoFile:
    """Formats 1 and 2 kept a listing's doubt about a copy, and not the times from which it follows."""
    if not file.documents:
        return file
    *others, in_use = file.documents
    doubt = title_doubt(file.occ_memo)
    if doubt and doubt.detail == RETITLED:
        return replace(file, retitled_at=in_use.received_at + timedelta.resolution)
    if not doubt and file.outdated_at and in_use.received_at < file.outdated_at:  # it was fetched again
        return replace(file, documents=(*others, replace(in_use, current_at=file.outdated_at)))
    return file
