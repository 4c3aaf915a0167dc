"""Each desk's to-do list. Reading one writes nothing; `keep_lists` saves what a reader would work out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

from msgspec.structs import replace

from occwatch.jobs.desks.asks import recording_asks
from occwatch.jobs.desks.breaks import Breaks
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.sign_offs import read_sign_offs
from occwatch.jobs.desks.todo_arrivals import Arrivals, fingerprint
from occwatch.jobs.desks.todo_items import HaltsSigned, ItemMaker
from occwatch.jobs.desks.todo_rules import due_date, has_lapsed, is_to_come, need_of
from occwatch.jobs.services import Services
from occwatch.messages import todo as wording
from occwatch.model.clock import Deadline
from occwatch.model.desk import Desk
from occwatch.model.memo import Memo
from occwatch.model.person import Person
from occwatch.model.todo import Item, Need, most_pressing_first
from occwatch.store.partition import FORMAT
from occwatch.store.store import ONLY
from occwatch.store.table import MAX_WRITES
from occwatch.store.todo import TodoList, list_key

FEW_DESKS = 5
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
    answers_for: frozenset[int]  # the open and lapsed memos, but for those from before the desk was added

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


def todo_lists(services: Services, desks: Sequence[Desk], reader: Person | None = None) -> list[Todo]:
    lists = Lists(services, desks, reader)
    return [lists.of(desk) for desk in desks]


def lists_at_a_glance(services: Services, desks: Sequence[Desk], reader: Person | None = None) -> list[Todo]:
    """For a page on many desks, which leaves it to the sender to take in the latest memos."""
    lists = Lists(services, desks, reader, as_saved=changes_left_out(services, desks) > 0)
    return [lists.of(desk) for desk in desks]


def changes_left_out(services: Services, desks: Sequence[Desk]) -> int:
    """By `lists_at_a_glance`."""
    if len(desks) <= FEW_DESKS:
        return 0
    saved = services.store.todo.values([list_key(desk.name) for desk in desks])
    return max((services.store.memos.cursor() - kept.cursor for kept in saved), default=0)


def open_items(services: Services, desks: Sequence[Desk]) -> list[Item]:
    return most_pressing_first([item for todo in todo_lists(services, desks) for item in todo.items])


def needed_by_a_desk(services: Services, numbers: Sequence[int]) -> list[int]:
    """Those of the memos that some desk is asked to act on, by the lists as they were last saved."""
    if not (numbers and (desks := all_desks(services))):
        return list(numbers)
    lists = {each.key: each.value for each in services.store.todo.many([list_key(d.name) for d in desks])}
    needed = set()
    for desk in desks:
        kept = lists.get(list_key(desk.name), TodoList())
        own_only = _has_own_roots(desk, kept)
        needed |= {entry.number for entry in kept.entries if not (own_only and entry.is_on_other_roots)}
    return [number for number in numbers if number in needed]


def _is_same(one: Item, other: Item) -> bool:
    return (one.memo, one.need) == (other.memo, other.need)


def _has_own_roots(desk: Desk, kept: TodoList) -> bool:
    return bool(kept.book_loaded_at or desk.watchlist)


def keep_lists(
    services: Services, desks: Sequence[Desk], deadline: Deadline, keep_breaks: Callable[[Desk], bool]
) -> bool:
    """Whether a memo, desk or book had changed. It costs two reads when none has."""
    store = services.store
    mark = f"{FORMAT}#{store.memos.cursor()}#{fingerprint(*desks)}"
    if (stored := store.todo_kept.get(ONLY)) and stored.value == mark:
        return False
    copied = store.ticker_lists.catch_up(lambda: deadline.allows(_DESK_TIME))
    lists = Lists(services, desks)
    if (
        all(deadline.allows(_DESK_TIME) and lists.keep(desk) and keep_breaks(desk) for desk in desks)
        and copied
    ):
        store.try_commit(store.todo_kept.write(ONLY, mark, over=stored))  # unless a book has come meanwhile
    return True


def keep_list(services: Services, desk: Desk) -> None:
    """For before a book is replaced, so that what came on its roots stays, and again afterwards."""
    while not Lists(services, [desk]).keep(desk):
        continue


class Lists:
    """Remembers what it has read, so make one for each run."""

    def __init__(
        self,
        services: Services,
        desks: Sequence[Desk],
        reader: Person | None = None,
        *,
        as_saved: bool = False,
    ) -> None:
        """`desks` are those that it will be asked about, whose records it reads together."""
        self._commit = services.store.try_commit  # past the snapshot, which a write would empty
        self._services = services.snapshot()
        self._store = self._services.store
        self._today = services.today()
        self._arrivals = Arrivals(self._services)
        self._breaks = Breaks(self._services, [desk.name for desk in desks], as_saved=as_saved)
        self._desks = desks
        self._as_saved = as_saved
        self._items = ItemMaker(self._services, self._arrivals, reader)

    def of(self, desk: Desk) -> Todo:
        kept, needs = self._up_to_date(desk)
        items, memos, coming = [], [], []
        for entry in kept.entries:
            if file := self._arrivals.file(entry.number):
                memo, why = file.memo, wording.why(entry.tie, entry.held, former=entry.former)
                if need := needs.get(entry.number):
                    items.append(self._items.on_memo(desk, entry, file, need, why))
                    memos.append(memo)
                elif day := due_date(memo, self._today):
                    coming.append((day, memo, why))
        instructing = list(self._items.on_halts(desk, kept.to_instruct, self._halts_signed))
        items = [item for item in items if not any(_is_same(item, each) for each in instructing)]
        on_books = [
            *instructing,
            *(self._items.on_break(desk, record) for record in self._breaks.open(desk.name)),
            *(
                self._items.on_undated_book(desk, *unclear)
                for unclear in self._breaks.findings(desk.name).unclear
            ),
        ]
        items += on_books
        coming = [each for each in coming if all(item.memo != each[1].number for item in on_books)]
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
            kept.asked or frozenset(),
        )

    def keep(self, desk: Desk) -> bool:
        """False when another run saved it first."""
        kept, needs = self._up_to_date(desk)
        stored = self._store.todo.get(key := list_key(desk.name))
        old = stored.value if stored else TodoList(asked=frozenset())
        if old == kept:
            return True
        asks = recording_asks(self._services, desk, old, kept, needs)  # first, so that a crash loses none
        recorded = all(self._commit(*asks[at : at + MAX_WRITES]) for at in range(0, len(asks), MAX_WRITES))
        return recorded and self._commit(self._store.todo.write(key, kept, over=stored))

    @cached_property
    def _caught_up(self) -> dict[str, TodoList]:
        """Every desk's list, once what it takes to judge them has been read in a few requests."""
        store, names = self._store, [desk.name for desk in self._desks]
        store.books.expect(filter(None, names))
        stored = {each.key: each.value for each in store.todo.many(list(map(list_key, names)))}
        self._arrivals.files({entry.number for kept in stored.values() for entry in kept.entries})
        lists = {}
        for desk in self._desks:
            kept = stored.get(list_key(desk.name))
            if not (kept and self._as_saved):
                kept = self._arrivals.caught_up(desk, kept or TodoList())
            lists[desk.name] = kept
        numbers = {entry.number for kept in lists.values() for entry in kept.entries}
        read_sign_offs(self._services, self._arrivals.files(numbers), names)
        return lists

    def _up_to_date(self, desk: Desk) -> tuple[TodoList, dict[int, Need]]:
        """Without what is finished or has lapsed, and with what the rest, and the newly lapsed, need."""
        kept = self._caught_up[desk.name]
        entries, needs, lapsed, finished = [], {}, set(kept.lapsed), dict(kept.finished)
        for entry in kept.entries:
            if (file := self._arrivals.file(entry.number)) is None:
                entries.append(entry)
            elif need := need_of(self._services, desk, file):
                needs[entry.number] = need
                if has_lapsed(entry, need, file, self._today):
                    lapsed.add(entry.number)
                else:
                    entries.append(entry)
            elif entry.is_own and is_to_come(file.memo, self._today):
                entries.append(entry)
            elif entry.is_own:
                finished[entry.number] = entry.tie
        asked = frozenset({*needs, *lapsed}) - kept.inherited
        kept = replace(kept, entries=tuple(entries), lapsed=frozenset(lapsed), finished=finished, asked=asked)
        return kept, needs

    @cached_property
    def _halts_signed(self) -> HaltsSigned:
        numbers = {each.memo for kept in self._caught_up.values() for each in kept.to_instruct}
        signed = defaultdict(list)
        for stored in self._store.sign_offs.of_memos(numbers):
            if not (word := stored.value).of_former_desk:
                signed[word.number, word.reading, word.desk].append(word)
        return signed
