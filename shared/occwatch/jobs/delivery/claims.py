"""A run's sole right to send some deliveries. It lapses if the run dies, and is renewed while it waits."""

from datetime import timedelta

from msgspec.structs import replace

from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.store.partition import Stored
from occwatch.store.records import Delivery

SEND_TIME = timedelta(seconds=20)  # what a run must have left to begin a message
_LASTS = timedelta(seconds=100)  # longer than any call to a service, and over by the next poll
_RECORDING_TIME = timedelta(seconds=5)


class DeliveryClaim:
    def __init__(self, services: Services, deadline: Deadline, deliveries: list[Stored[Delivery]]) -> None:
        """`held` stops short of the first delivery that another run has touched."""
        self._services, self._deadline = services, deadline
        self.begun = self._renewed = services.clock.now()
        self.held = self._take(deliveries)

    def keep_waiting(self) -> bool:
        """Whether a slow server may have a few seconds more."""
        now = self._services.clock.now()
        if now - self._renewed > _LASTS / 2:
            self._renewed = now
            renewed = self._take(self.held)
            if len(renewed) < len(self.held):
                return False
            self.held = renewed
        # Even a run that is asked to stop gives a message the time that it set aside.
        return now + _RECORDING_TIME < self.begun + SEND_TIME or self._deadline.allows(_RECORDING_TIME)

    def _take(self, deliveries: list[Stored[Delivery]]) -> list[Stored[Delivery]]:
        store, held = self._services.store, []
        for stored in deliveries:
            claimed = replace(stored.value, claimed_until=self._renewed + _LASTS)
            if not (claim := store.claim(store.deliveries, stored.key, claimed, over=stored)):
                break
            held.append(claim)
        return held
