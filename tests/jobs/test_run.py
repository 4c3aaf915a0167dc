"""What `occwatch run` adds to the poll: sending on a wake, a folder, and a watch on the store."""

from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from queue import Queue
from threading import Event, Thread
from types import SimpleNamespace

import pytest

from occwatch.demo.pdf import as_pdf
from occwatch.jobs.alerting.outage import StoreWatch
from occwatch.jobs.run import one_round, run
from occwatch.model.clock import Deadline
from occwatch.web.app import create_app
from occwatch.wiring import SystemClock
from tests.support import memos

PATIENCE_SECONDS = 60
DOWN = "occwatch cannot write to its store: alerts have stopped"
RECOVERED = "occwatch has recovered and can write to its store again"


def test_a_saved_memo_is_sent_while_a_poll_is_stuck_fetching(office, tmp_path):
    fetching, released, woken, sent = Event(), Event(), Event(), Queue()

    def slow_site():
        fetching.set()
        released.wait(PATIENCE_SECONDS)
        return office.services.site()

    channel = SimpleNamespace(pause_seconds=0, send=lambda letter: sent.put(letter.message.subject))
    services = replace(
        office.services,
        clock=SystemClock(),
        site=slow_site,
        channel=lambda _: channel,
        rouse_sender=woken.set,
    )
    until = Deadline(services.clock)
    running = Thread(target=run, args=(services, until, woken, StoreWatch(services), tmp_path))
    running.start()
    try:
        assert fetching.wait(PATIENCE_SECONDS)
        (tmp_path / "memo.pdf").write_bytes(as_pdf(memos.reverse_split(70001, "QLN")))
        assert "(OCC 70001)" in sent.get(timeout=PATIENCE_SECONDS / 2)
    finally:
        until.stop.set()
        released.set()
        running.join()


def test_a_wake_that_fails_leaves_the_sending_to_the_poll(office):
    assert replace(office.services, rouse_sender=lambda: 1 / 0).wake() is False


class Running:
    def __init__(self, office):
        self.office, self.watch = office, StoreWatch(office.services)
        self.services = replace(office.services, store_problem=self.watch.problem)

    def rounds(self, count):
        for _ in range(count):
            self.office.clock.advance(minutes=2)
            one_round(self.services, Deadline(self.office.clock), self.watch)

    def health(self):
        return create_app(lambda: self.services).test_client().get("/health").text.strip()


@contextmanager
def read_only_table(office):
    office.store.table._db.execute("PRAGMA query_only = ON")
    yield
    office.store.table._db.execute("PRAGMA query_only = OFF")


@contextmanager
def unreadable_table(office):
    office.store.table._db.execute("ALTER TABLE items RENAME TO lost")
    yield
    office.store.table._db.execute("ALTER TABLE lost RENAME TO items")


@contextmanager
def blocked_archive(office):
    archive = Path(office.environment["OCCWATCH_HOME"], "archive")
    archive.touch()
    yield
    archive.unlink()


@pytest.mark.parametrize("fault", [read_only_table, unreadable_table, blocked_archive])
def test_staff_hear_once_that_the_store_is_down_and_then_for_how_long(office, fault):
    office.set_desks(equity="")
    running = Running(office)
    running.rounds(1)
    office.publish(91001, "ALDR")
    with fault(office):
        running.rounds(3)
        assert running.health() == "down"
        assert (office.subjects("equity").count(DOWN), RECOVERED in office.subjects("equity")) == (1, False)
    running.rounds(4)
    subjects = office.subjects("equity")
    assert (running.health(), subjects.count(DOWN), subjects.count(RECOVERED)) == ("up", 1, 1)
    span = office.slack_text(subjects.index(RECOVERED), "equity")
    assert all(moment in span for moment in ("9:02", "9:10"))
    assert any("1-for-4 reverse split" in subject for subject in subjects)


def test_it_is_noticed_even_when_a_poll_has_nothing_to_write(office):
    office.configure(FETCH="off")
    running = Running(office)
    running.rounds(1)
    with read_only_table(office):
        running.rounds(2)
    assert office.subjects().count(DOWN) == [mail["Subject"] for mail in office.mails()].count(DOWN) == 1
