from collections.abc import Callable, Collection
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from occwatch.model.errors import StoreError
from occwatch.model.loads import Loads
from occwatch.model.person import Person
from occwatch.model.reconciliation import Reconciliation, Unadjusted
from occwatch.store import records
from occwatch.store.archive import Archive
from occwatch.store.exchange import ExchangeWatch
from occwatch.store.findings import Findings, Workings
from occwatch.store.memos import Memos
from occwatch.store.partition import Partition, Stored
from occwatch.store.read_ahead import ReadAhead, TickerLists
from occwatch.store.records import Note
from occwatch.store.snapshot import Snapshot
from occwatch.store.table import ConflictError, Table, Write
from occwatch.store.todo import TodoList
from occwatch.store.waiting_book import WaitingBook

ONLY = "only"  # the key in a partition that holds one record
REPORT = "report"  # the key of the announcement of a settlements report that was handed in
_TRIES = 100

T = TypeVar("T")


class Store:
    """Every partition. The comments give their keys."""

    def __init__(self, table: Table, archive: Archive) -> None:
        self.table = table
        self.archive = archive
        self.memos = ReadAhead(table, archive) if isinstance(table, Snapshot) else Memos(table, archive)
        self.ticker_lists = TickerLists(table, archive)
        partition = partial(Partition, table, archive)
        self.announcements = partition("announcement", records.Announcement)  # number
        self.deliveries = partition("delivery", records.Delivery)  # topic#occasion#destination
        self.receipts = partition("receipt", records.Receipt)  # topic#occasion#destination
        self.paces = partition("pace", list[datetime])  # a pace's name; when each of its turns comes free
        self.wanted = partition("wanted", records.Wanted)  # number
        self.watch = partition("watch", records.Watch)  # ONLY
        self.gaps = partition("gap", records.Gap)  # first number#last number
        self.settled = partition("settled", records.Settled)  # moment#first number
        self.sightings = partition("sighting", records.Sighting)  # number
        self.replacements = partition("replacement", records.Replacement)  # number
        self.exchange = partition("exchange", ExchangeWatch)  # ONLY
        self.exchange_links = partition("exchange_link", str)  # digest of an address that was ever queued
        self.searched = partition("searched", records.Searched)  # first day
        self.backfill_stop = partition("backfill_stop", int)  # ONLY; the memo at which it last gave up
        self.chores = partition("chore", records.Chore)  # name
        self.upgrade = partition("upgrade", records.Upgrade)  # ONLY
        self.report_comparisons = self.memos.report  # root
        self.digests = partition("digest", records.SentDigest)  # desk#date
        self.desks = partition("desks", records.DesksFile)  # ONLY
        self.poll_settings = partition("poller", records.PollSettings)  # ONLY
        self.books = partition("book", records.Book)  # desk; a copy of its current one
        self.loads = partition("loads", Loads)  # desk
        self.kept_books = partition("kept_book", records.Book)  # desk#load
        self.waiting_books = partition("waiting_book", WaitingBook)  # desk
        self.waiting_pieces = partition("waiting_piece", bytes)  # desk#SHA-256#offset; that file, as gzip
        self.todo = partition("todo", TodoList)  # desk#list
        self.todo_kept = partition("todo_kept", str)  # ONLY; the memos and desks that all lists have seen
        self.findings = partition("findings", Findings)  # desk
        self.workings = partition("workings", Workings)  # desk
        self.reconciliations = partition("reconciliation", Reconciliation)  # desk#digest of its inputs
        self.break_settlements = partition("break_settlement", list[Unadjusted])  # desk
        self.unadjusted = partition("unadjusted", Unadjusted)  # desk#number; only release 0.2.0 wrote these
        self.asks = partition("ask", records.Ask)  # number#desk
        self.sign_offs = partition("sign_off", records.SignOff)  # number#desk#reading
        self.named_roots = partition("named_roots", frozenset[str])  # desk; those told to have no terms
        self.notes = partition("note", Note)  # number#desk#random
        self.second_person = partition("second_person", bool)  # ONLY; whether corrections need approval
        self.health_notes = partition("remark", records.HealthNote)  # subject
        self.people = partition("token", Person)  # SHA-256 of their token
        self.people_changes = partition("people_changes", int)  # ONLY; a count, so that changes take turns
        self.journal = partition("journal", records.JournalEntry)  # time#random
        self.from_folder = partition("from_folder", datetime)  # SHA-256 of a file of OCC's; when it was taken
        self.subscriptions = partition("subscription", records.Subscription)  # SHA-256 of its secret
        self.sessions = partition("session", records.Session)  # SHA-256 of the cookie
        self.sent_forms = partition("sent_form", records.SentForm)  # hour-digest

    @property
    def of_one_desk(self) -> tuple[Partition[Any], ...]:
        """Those keyed by `desk` or `desk#...`, whose records a new desk of that name must not find."""
        return (
            *self._on_books,
            self.named_roots,
            self.digests,
            self.todo,
            self.reconciliations,
            self.unadjusted,
        )

    def expect_desks(self, names: Collection[str]) -> None:
        """Lets a snapshot read what is kept of these desks' books together."""
        for partition in self._on_books:
            partition.expect(names)

    def expect_last_books(self, names: Collection[str]) -> None:
        """The same for the books themselves and what was found in them, which reconciling reads."""
        for loads in self.loads.many(names):
            self.kept_books.expect(f"{loads.key}#{load.id}" for load in loads.value.by_day[-2:])
        for workings in self.workings.many(names):
            kept = [each.value.key for each in workings.value.pairings.values() if each.value.key]
            self.reconciliations.expect(f"{workings.key}#{key}" for key in kept[-2:])

    @property
    def _on_books(self) -> tuple[Partition[Any], ...]:
        return (
            self.waiting_books,
            self.waiting_pieces,
            self.books,
            self.loads,
            self.findings,
            self.workings,
            self.break_settlements,
        )

    def snapshot(self) -> "Store":
        return self if isinstance(self.table, Snapshot) else Store(Snapshot(self.table), self.archive)

    def commit(self, *writes: Write) -> None:
        self.table.transact(writes)

    def try_commit(self, *writes: Write) -> bool:
        """False when someone else got there first."""
        try:
            self.table.transact(writes)
        except ConflictError:
            return False
        return True

    def claim(
        self, partition: Partition[T], key: str, value: T, *, over: Stored[T] | None
    ) -> Stored[T] | None:
        """Writes the value unless someone else got there first."""
        write = partition.write(key, value, over=over)
        return Stored(key, value, write.item.version) if self.try_commit(write) else None

    def update(self, partition: Partition[T], key: str, change: Callable[[T], T]) -> None:
        """Changes a record, if there is one, without losing anyone else's change."""

        def attempt() -> None:
            if stored := partition.get(key):
                self.commit(partition.write(key, change(stored.value), over=stored))

        retrying(attempt)


def retrying(attempt: Callable[[], T]) -> T:
    """Reads and writes again for as long as other writers keep getting there first."""
    for _ in range(_TRIES):
        try:
            return attempt()
        except ConflictError:
            continue
    raise StoreError("the store is too busy: try again")
