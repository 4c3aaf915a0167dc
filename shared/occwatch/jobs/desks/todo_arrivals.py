"""Which memos are on a desk's list, once it has caught up with the memos and the desk's book.

Each memo is judged as of its arrival or the book's loading, never as of now, so the list comes out the
same whether it catches up at every poll or once in a year.
"""

import hashlib
from collections.abc import Collection, Iterator
from datetime import date, datetime

import msgspec
from msgspec.structs import replace

from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.instructions import to_instruct
from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.desks.todo_rules import (
    ANTICIPATED_FOR,
    RECENT,
    is_anticipated,
    is_current,
    need_of_reading,
)
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import is_consolidation
from occwatch.ledger.history import History
from occwatch.model.days import new_york_date
from occwatch.model.desk import Desk
from occwatch.model.todo import OWN_TIES
from occwatch.store.records import MemoFile
from occwatch.store.store import ONLY
from occwatch.store.todo import TodoEntry, TodoList

_LARGE_BACKLOG = 300  # changes; past this, the diaries find the current memos sooner than reading each


def fingerprint(*desks: Desk) -> str:
    filters = [replace(desk, destinations=()) for desk in desks]
    return hashlib.sha256(msgspec.json.encode(filters)).hexdigest()[:16]


class Arrivals:
    """Remembers what it has read, so make one for each run."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self._store = services.store
        self._memos = services.store.memos
        self._plans = Plans(services)
        self._cursor = self._plans.cursor
        self._audience = Audience(services)
        self._timeline = self._plans.timeline
        self._files: dict[int, MemoFile | None] = {}
        self._heirs: dict[int, int | None] = {}
        self._anticipations: dict[date, set[int]] = {}

    def file(self, number: int) -> MemoFile | None:
        if number not in self._files:
            self._files[number] = self._memos.file(number)
        return self._files[number]

    def files(self, numbers: Collection[int]) -> list[MemoFile]:
        if unread := {number for number in numbers if number not in self._files}:
            self._files |= dict.fromkeys(unread)
            self._files |= {file.memo.number: file for file in self._memos.files(unread)}
        return [file for number in numbers if (file := self._files[number])]

    def caught_up(self, desk: Desk, old: TodoList) -> TodoList:
        """If a later run saved `old`, the cursor goes back, and some changes are merely seen twice."""
        version = self._store.books.version(desk.name) if desk.name else None
        new = replace(old, cursor=self._cursor, filters=fingerprint(desk), book_version=version)
        if new == old:
            return old
        book = self._audience.book(desk)
        new = replace(new, book_loaded_at=book.loaded_at if book else None)
        entries = {entry.number: entry for entry in old.entries}
        closed = {number: TodoEntry(number=number, tie=tie) for number, tie in old.finished.items()}
        judged, kept = {*entries, *self._arrivals(desk, old, new)}, {}
        self._memos.read_histories(self.files(judged - self._heirs.keys()))
        waiting = {number: entries.get(number) or closed.get(number) for number in judged}
        finished = {number: tie for number, tie in old.finished.items() if number not in judged}
        while waiting:
            number = min(waiting)  # oldest first, since a memo passes its place to a later one
            entry = self._entry(desk, number, waiting.pop(number))
            if entry is None:
                continue
            if (heir := self._heir(number)) is None:
                kept[number] = entry
            elif entry.is_own:
                finished[number], waiting[heir] = entry.tie, entry
                judged.add(heir)
                finished.pop(heir, None)
        return replace(
            new,
            entries=tuple(kept.values()),
            to_instruct=to_instruct(self._services, desk.name, book, self._plans) if book else (),
            lapsed=old.lapsed - judged,
            finished=finished,
            inherited=self._inherited(desk, old, kept),
        )

    def _inherited(self, desk: Desk, old: TodoList, numbers: Collection[int]) -> frozenset[int]:
        """What was on file before the desk was added stays so, until there is news of it."""
        if old.filters:
            news = self._memos.news_between(old.cursor, self._cursor) if old.inherited else []
            return old.inherited.difference(change.number for change in news)
        desks = self._store.desks.value(ONLY)
        if not (began := desks.began.get(desk.name) if desks else None):
            return frozenset()
        return frozenset(numbers).difference(change.number for _, change in self._memos.changes_after(began))

    def _arrivals(self, desk: Desk, old: TodoList, new: TodoList) -> Iterator[int]:
        """The memos that are new to the list, or have changed since they left it."""
        since = self._interested_since(desk, old, new)
        if since and not old.filters:
            # There is nothing to reopen yet, so the many changes before its interest need not be read.
            yield from self._current(desk, new_york_date(since))
            news = self._memos.news_between(0, new.cursor, _LARGE_BACKLOG)
            yield from (change.number for change in news if change.at >= since)
            changes = self._memos.changes_after(max(new.cursor - _LARGE_BACKLOG, 0))
        else:
            changes = self._memos.changes_after(old.cursor)
            yield from (each.number for _, each in changes if each.number in old.finished)
            yield from old.lapsed.intersection(each.number for _, each in changes)
            yield from (each.number for each in self._memos.news_between(old.cursor, new.cursor))
            if since:
                yield from self._current(desk, new_york_date(since))
            elif len(changes) > _LARGE_BACKLOG:
                yield from self._current(desk, new_york_date(changes[0][1].at))
        self.files({change.number for _, change in changes[-_LARGE_BACKLOG:]})
        for _, change in changes[-_LARGE_BACKLOG:]:
            if file := self.file(change.number):
                day = new_york_date(max(change.at, since or change.at))
                if self._is_current(desk, file, day) or need_of_reading(file.memo) == "approval":
                    yield change.number

    def _interested_since(self, desk: Desk, old: TodoList, new: TodoList) -> datetime | None:
        """When the desk came by its book or its filters, if the list has yet to take them in."""
        if new.book_version != old.book_version and new.book_loaded_at:
            return new.book_loaded_at
        if new.filters == old.filters:
            return None
        applied = self._store.desks.value(ONLY) if desk.watchlist else None
        return applied.applied_at if applied else self._services.clock.now()

    def _current(self, desk: Desk, since: date) -> Iterator[int]:
        """Those that were current on that day, or on their arrival after it."""
        numbers = {
            *self._memos.numbers("posted", since - RECENT),
            *self._memos.numbers("effective", since),
            *self._memos.numbers("deadline", since),
        }
        if desk.watchlist or self._audience.book(desk):
            numbers |= self._anticipated(since)
        for file in self.files(numbers):
            if self._is_current(desk, file, max(since, new_york_date(file.first_seen))):
                yield file.memo.number

    def _is_current(self, desk: Desk, file: MemoFile, day: date) -> bool:
        """An older anticipated memo counts on the desk's own roots, until another follows it."""
        if is_current(file, day):
            return True
        memo = file.memo
        if not is_anticipated(file, day) or self._audience.tie(desk, memo) not in OWN_TIES:
            return False
        history = History(memo, self._timeline)
        link = history.revised_by(memo.number)
        return not ((link and link.certain) or history.called_off_by(memo.number))

    def _anticipated(self, since: date) -> set[int]:
        if since not in self._anticipations:
            older = self._memos.adjusting(since - ANTICIPATED_FOR, since)
            self._anticipations[since] = {memo.number for memo in older if memo.anticipated}
        return self._anticipations[since]

    def _entry(self, desk: Desk, number: int, before: TodoEntry | None) -> TodoEntry | None:
        """`before` is the place that it had, or inherits. A place among the desk's own is never lost."""
        file = self.file(number)
        if file is None:  # DynamoDB can show one item of a transaction a moment before another
            return TodoEntry(number=number, tie=before.tie if before else "followed")
        tie = self._audience.tie(desk, file.memo)
        entry = tie and TodoEntry(number=number, tie=tie, held=self._audience.held(desk, file.memo))
        if before and before.is_own and not (entry and entry.is_own):
            return TodoEntry(number=number, tie=before.tie, former=True)
        return entry

    def _heir(self, number: int) -> int | None:
        if (file := self.file(number)) is None or is_consolidation(file.memo):
            return None
        if number not in self._heirs:
            self._heirs[number] = History(file.memo, self._timeline).heir(number)
        return self._heirs[number]
