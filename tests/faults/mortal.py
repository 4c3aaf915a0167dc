"""A poll that can die at any step: before or after each write, request and send.

Run as a module, it is a real process that kills itself, and prints its journal as it goes.
"""

import os
import signal
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace

from occwatch.channels.channel import DeliveryError
from occwatch.channels.poster import Poster
from occwatch.channels.slack import Slack
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.sources.http import Host
from occwatch.sources.site import Site
from occwatch.store.table import Delete
from occwatch.wiring import wire
from tests.support.clock import FakeClock

SILENCE_SECONDS = 0.4


class Death(BaseException):
    pass


class MortalPoll:
    """`note` gets "sending", then "refused" or "recorded", for each try. Any other try may be repeated."""

    def __init__(self, environment, clock, note, *, die_at=None, kill=None):
        self.steps = 0
        self._die_at, self._kill, self._note = die_at, kill, note
        self._lock, self._in_hand = threading.Lock(), threading.local()
        services = wire(environment, clock)
        host = Host(environment["OCCWATCH_SITE_URL"], clock, silence_seconds=SILENCE_SECONDS)
        host.fetch = self._stepping(host.fetch)
        table, archive = services.store.table, services.store.archive
        table.transact = self._stepping(self._recording(table.transact))
        archive.put = self._stepping(archive.put)
        if hasattr(table, "_apply"):
            table._apply = self._stepping(table._apply)  # in the middle of SQLite's transaction
        slack = Slack(Poster(services.reveal, clock, SILENCE_SECONDS))
        channels = {"slack": self._watched(slack), "email": self._watched(services.channel("email"))}
        self._services = replace(services, site=lambda: Site(host), channel=channels.get)

    @property
    def died(self):
        return self._die_at is not None and self.steps >= self._die_at

    def run(self):
        with suppress(Death):
            poll(self._services, Deadline(self._services.clock))
        return self

    def _step(self):
        """The dead stay dead, so that no `finally` can tidy up."""
        with self._lock:
            self.steps += 1
            if self.died:
                if self._kill:
                    self._kill()
                raise Death

    def _stepping(self, action):
        def stepped(*arguments, **options):
            self._step()
            result = action(*arguments, **options)
            self._step()
            return result

        return stepped

    def _recording(self, transact):
        def record(writes):
            transact(writes)
            if any(isinstance(write, Delete) and write.partition == "delivery" for write in writes):
                self._note("recorded", *self._in_hand.letter)

        return record

    def _watched(self, channel):
        def send(letter):
            self._in_hand.letter = letter.destination.channel, letter.message.subject
            self._note("sending", *self._in_hand.letter)
            try:
                channel.send(letter)
            except DeliveryError as error:
                # After a time-out or a broken connection, the service may have the message all the same.
                if " answered " in str(error):
                    self._note("refused", *self._in_hand.letter)
                raise

        return SimpleNamespace(send=self._stepping(send))


if __name__ == "__main__":
    MortalPoll(
        os.environ,
        FakeClock(datetime.fromisoformat(sys.argv[1])),
        lambda *entry: os.write(1, "\t".join(entry).encode() + b"\n"),
        die_at=int(sys.argv[2]),
        kill=lambda: os.kill(os.getpid(), signal.SIGKILL),
    ).run()
