"""Telling staff that the store cannot be written, which the outbox cannot do, since it is in the store."""

import logging
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from threading import Lock

from occwatch.channels.channel import Envelope
from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.desks_file import default_desks
from occwatch.jobs.desks.roster import all_destinations
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model import words
from occwatch.model.desk import Destination
from occwatch.model.errors import OccwatchError, StoreError
from occwatch.store.archive import sha256_of
from occwatch.store.records import Chore

log = logging.getLogger(__name__)


@dataclass
class _Outage:
    since: datetime  # when the store was last known to work
    cause: str
    told: set[str] = field(default_factory=set)


class StoreWatch:
    """One for a process that stays up. It remembers the destinations, for when they cannot be read."""

    def __init__(self, services: Services) -> None:
        self._destinations = [each for desk in default_desks(services.settings) for each in desk.destinations]
        self._worked_at = services.clock.now()
        self._outage: _Outage | None = None
        self._turn = Lock()

    def problem(self) -> str | None:
        if outage := self._outage:
            return f"Nothing has been stored or sent since {words.moment(outage.since)}: {outage.cause}"
        return None

    def check(self, services: Services) -> None:
        """Tries a write, since a round that has nothing to do may make none."""
        try:
            with self._turn:
                self._try_the_store(services)
        except StoreError as error:
            self.failed(services, error)

    def failed(self, services: Services, error: StoreError) -> None:
        """Tells each destination once. One that cannot be reached is tried at the next failure."""
        log.error("%s", error)
        with self._turn:
            outage = self._outage = self._outage or _Outage(self._worked_at, str(error))
            self._recall_destinations(services)
            for destination in self._destinations:
                if destination.name not in outage.told and _tell_directly(services, destination, outage):
                    outage.told.add(destination.name)

    def _try_the_store(self, services: Services) -> None:
        store, now = services.store, services.clock.now()
        self._recall_destinations(services)
        store.commit(store.chores.overwrite("store check", Chore(next_at=now, done_at=now)))
        if outage := self._outage:
            store.archive.put(f"Written to try the archive, after {outage.since}.".encode())
            message = system_alerts.store_recovered(outage.since, now, outage.cause, services.addresses)
            outbox.tell_everyone(services, message, occasion=f"{outage.since}-store-recovered")
            services.wake()
        self._outage, self._worked_at = None, now

    def _recall_destinations(self, services: Services) -> None:
        with suppress(StoreError, OccwatchError):
            self._destinations = all_destinations(services)


def _tell_directly(services: Services, destination: Destination, outage: _Outage) -> bool:
    message = system_alerts.store_down(outage.since, outage.cause, services.addresses)
    identity = sha256_of(f"store down {outage.since} {destination.name}".encode())[:24]
    try:
        services.channel(destination.channel).send(Envelope(destination, message, identity))
    except Exception as error:
        # Only our own errors are sure to hold no secret address.
        cause = error if isinstance(error, OccwatchError) else type(error).__name__
        log.warning("not sent to %s: %s", destination.name, cause)
        return False
    return True
