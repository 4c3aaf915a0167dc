"""Each desk's to-do list. Reading one writes nothing; `keep_lists` saves what a reader would work out."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from msgspec.structs import replace

from occwatch.jobs.desks import unadjusted
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.todo_arrivals import Arrivals, fingerprint
from occwatch.jobs.desks.todo_rules import due_by, due_date, has_lapsed, is_to_come, may_lapse, need_of
from occwatch.jobs.services import Services
from occwatch.messages import todo as wording
from occwatch.messages.reviews import review_flag
from occwatch.messages.summary import summary
from occwatch.model.clock import Deadline
from occwatch.model.desk import Desk
from occwatch.model.memo import Memo
from occwatch.model.reconciliation import Unadjusted
from occwatch.model.todo import Item, Need, most_pressing_first
from occwatch.store.records import MemoFile
from occwatch.store.store import ONLY
from occwatch.store.todo import TodoEntry, TodoList, list_key

_DESK_TIME = timedelta(seconds=20)


@dataclass(frozen=True)
class Todo:
    desk: str
    items: list[Item]
    memos: list[Memo]  # that the items are about
    coming: list[tuple[date, Memo, str]]  # on its own roots and needing nothing, with why each matters
    lapsed: list[int]  # newest first
    book_loaded_at: datetime | None
    has_own_roots: bool  # by a book or a watchlist

    @property
    def asked(self) -> list[Item]:
        """Once a desk has roots of its own, the items on others are only counted."""
        return [item for item in self.items if not (self.has_own_roots and item.may_lapse)]

    @property
    def folded(self) -> list[Item]:
        return [item for item in self.items if self.has_own_roots and item.may_lapse]

    @property
    def memos_asked(self) -> list[Memo]:
        numbers = {item.memo for item in self.asked}
        return [memo for memo in self.memos if memo.number in numbers]


def todo_lists(services: Services, desks: Sequence[Desk]) -> list[Todo]:
    lists = Lists(services)
    return [lists.of(desk) for desk in desks]


def open_items(services: Services, desks: Sequence[Desk]) -> list[Item]:
    return most_pressing_first([item for todo in todo_lists(services, desks) for item in todo.items])


def needed_by_a_desk(services: Services, numbers: Sequence[int]) -> list[int]:
    """Those of the memos that some desk is asked to act on, by the lists as they were last saved."""
    if not (numbers and (desks := all_desks(services))):
        return list(numbers)
    lists = {stored.key: stored.value for stored in services.store.todo.all()}
    needed = set()
    for desk in desks:
        kept = lists.get(list_key(desk.name), TodoList())
        own_only = _has_own_roots(desk, kept)
        needed |= {entry.number for entry in kept.entries if not (own_only and entry.is_on_other_roots)}
    return [number for number in numbers if number in needed]


def _has_own_roots(desk: Desk, kept: TodoList) -> bool:
    return bool(kept.book_loaded_at or desk.watchlist)


def keep_lists(services: Services, desks: Sequence[Desk], deadline: Deadline) -> None:
    """Costs two reads when no memo or desk has changed."""
    store = services.store
    mark = f"{store.memos.cursor()}#{fingerprint(*desks)}"
    if store.todo_kept.value(ONLY) == mark:
        return
    lists = Lists(services)
    if all(deadline.allows(_DESK_TIME) and lists.keep(desk) for desk in desks):
        store.commit(store.todo_kept.overwrite(ONLY, mark))


def keep_list(services: Services, desk: Desk) -> None:
    """For before a book is replaced, so that what came on its roots stays, and again afterwards."""
    while not Lists(services).keep(desk):
        continue


class Lists:
    """Remembers what it has read, so make one for each run."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self._store = services.store
        self._today = services.today()
        self._arrivals = Arrivals(services)

    def of(self, desk: Desk) -> Todo:
        kept, needs = self._up_to_date(desk, self._store.todo.value(list_key(desk.name)))
        items, memos, coming = [], [], []
        for entry in kept.entries:
            if file := self._arrivals.file(entry.number):
                memo, why = file.memo, wording.why(entry.tie, entry.held, former=entry.former)
                if need := needs.get(entry.number):
                    items.append(self._item(desk, entry, file, need, why))
                    memos.append(memo)
                elif day := due_date(memo, self._today):
                    coming.append((day, memo, why))
        for record, memo in unadjusted.still_open(self._services, desk.name):
            items.append(self._unadjusted_item(desk, record, memo))
            coming = [each for each in coming if each[1].number != memo.number]
        coming.sort(key=lambda each: each[0])
        lapsed = sorted(kept.lapsed, reverse=True)
        return Todo(
            desk.name,
            most_pressing_first(items),
            memos,
            coming,
            lapsed,
            kept.book_loaded_at,
            _has_own_roots(desk, kept),
        )

    def keep(self, desk: Desk) -> bool:
        """False when another run saved it first."""
        stored = self._store.todo.get(key := list_key(desk.name))
        kept, _ = self._up_to_date(desk, stored.value if stored else None)
        if stored and stored.value == kept:
            return True
        return self._store.try_commit(self._store.todo.write(key, kept, over=stored))

    def _up_to_date(self, desk: Desk, stored: TodoList | None) -> tuple[TodoList, dict[int, Need]]:
        """Without what is finished or has lapsed, and with what the rest need."""
        kept = self._arrivals.caught_up(desk, stored or TodoList())
        entries, needs, lapsed, finished = [], {}, set(kept.lapsed), dict(kept.finished)
        for entry in kept.entries:
            if (file := self._arrivals.file(entry.number)) is None:
                entries.append(entry)
            elif need := need_of(self._services, desk, file):
                if has_lapsed(entry, need, file, self._today):
                    lapsed.add(entry.number)
                else:
                    entries.append(entry)
                    needs[entry.number] = need
            elif entry.is_own and is_to_come(file.memo, self._today):
                entries.append(entry)
            elif entry.is_own:
                finished[entry.number] = entry.tie
        return replace(kept, entries=tuple(entries), lapsed=frozenset(lapsed), finished=finished), needs

    def _item(self, desk: Desk, entry: TodoEntry, file: MemoFile, need: Need, why: str) -> Item:
        memo, addresses = file.memo, self._services.addresses
        due, due_known = due_by(file, self._today)
        return Item(
            memo=memo.number,
            desk=desk.name,
            need=need,
            held=sum(entry.held.values()),
            due=due,
            due_known=due_known,
            may_lapse=may_lapse(entry, need),
            summary=review_flag(memo) + summary(memo),
            what=wording.what(need, memo),
            why=why,
            url=wording.place(need, memo.number, addresses),
            document_url=addresses.document(memo.number),
        )

    def _unadjusted_item(self, desk: Desk, record: Unadjusted, memo: Memo) -> Item:
        addresses = self._services.addresses
        return Item(
            memo=memo.number,
            desk=desk.name,
            need="review",
            held=record.contracts,
            due=record.day,
            due_known=True,
            may_lapse=False,
            summary=summary(memo),
            what="Check the adjustment",
            why=str(record),
            url=f"{addresses.memo(memo.number)}#holdings",
            document_url=addresses.document(memo.number),
        )
