"""occwatch as one desk uses it, on a store in memory that can kill a run or refuse it at any write."""

import csv
import io
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

from occwatch.jobs import intake
from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.desks import books
from occwatch.jobs.desks.breaks import Breaks
from occwatch.jobs.desks.plans import plan_for_days
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.rows import rows_to_book
from occwatch.jobs.desks.todo import open_items
from occwatch.jobs.ingest.memos import file_document
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.errors import StoreError
from occwatch.settings import Settings
from occwatch.store.records import Document
from occwatch.store.sqlite import SqliteTable
from occwatch.store.store import Store
from tests.faults.simulation.world import Archive
from tests.support.clock import FakeClock

NOWHERE = "http://127.0.0.1:9"  # never called
SETTINGS = Settings.read(
    {"OCCWATCH_SITE_URL": NOWHERE, "OCCWATCH_REPORTS_URL": NOWHERE, "OCCWATCH_EMAIL_TO": "desk@example.com"}
)


class Death(BaseException):
    pass


class MortalTable(SqliteTable):
    """It fails just before or just after a write, and goes on failing for the rest of that run."""

    steps_left, failure = None, None

    def transact(self, writes):
        self._step()
        super().transact(writes)
        self._step()

    def _step(self):
        if self.steps_left is not None:
            self.steps_left -= 1
            if self.steps_left < 0:
                raise self.failure


class Desk:
    def __init__(self):
        self.clock, self.table, self.letters = FakeClock(), MortalTable(Path(":memory:")), []
        channel = SimpleNamespace(send=self.letters.append)
        self.services = Services(
            settings=SETTINGS,
            clock=self.clock,
            store=Store(self.table, Archive()),
            site=None,
            reports=None,
            channel=lambda name: channel,
            reveal=None,
        )
        self.desk = desk_named(self.services, None)

    def dying(self, work, steps, *, throttled):
        self.table.steps_left, self.table.failure = steps, StoreError("throttled") if throttled else Death
        with suppress(Death, StoreError):
            work()
        died, self.table.steps_left = self.table.steps_left < 0, None
        return died

    def file(self, memo):
        sha256 = self.services.store.archive.put(str(memo.number).encode())
        document = Document(sha256=sha256, received_at=self.clock.now(), source="OCC", way="fetched")
        file_document(self.services, memo, document, news=False)

    def poll(self):
        deliver(self.services, Deadline(self.clock))

    def load(self, data, as_of=None):
        books.load_positions(self.services, self.desk, data, as_of=as_of)

    def drop(self, data):
        intake.take_in(self.services, "inbox/positions/default.csv", data)

    def say_last_nights(self):
        books.say_of_undated(self.services, self.desk, last_nights=True, by="clerk")

    def answer_questions(self, day_of):
        """`day_of` gives the true day of the book that was loaded on a day. The day's others are wrong."""
        while unclear := Breaks(self.services, ["default"]).findings("default").unclear:
            load, _ = unclear[0]
            for other in self.services.store.loads.value("default").by_day:
                if other.day == load.day and other != load and other.dating == "loading":
                    books.withdraw_load(self.services, self.desk, other.id, by="clerk")
            books.redate_load(self.services, self.desk, load.id, day_of[load.day], by="clerk")

    def items(self):
        return [(item.memo, item.need, item.held) for item in open_items(self.services, [self.desk])]

    def rows(self, day):
        rows = rows_to_book(self.services, "default", plan_for_days(self.services, day, day), "Rows", day)
        return list(csv.DictReader(io.StringIO(rows.as_csv())))

    def differences(self):
        reconciler = Reconciler(self.services, "default")
        return [(pair.after.day, reconciler.reconciliation(pair).differences) for pair in reconciler.pairs]
