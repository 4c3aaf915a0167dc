"""Time as the jobs see it. The real clock is chosen in `wiring`."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import ceil
from threading import Event
from typing import Protocol

_WAIT_STEP = timedelta(seconds=0.25)


class Clock(Protocol):
    def now(self) -> datetime: ...

    def sleep(self, seconds: float) -> None: ...


@dataclass(frozen=True)
class Deadline:
    """When a run must have ended: at Lambda's time limit, or as soon as someone asks it to stop."""

    clock: Clock
    at: datetime | None = None
    stop: Event = field(default_factory=Event)

    def allows(self, work: timedelta) -> bool:
        return not self.stop.is_set() and (self.at is None or self.clock.now() + work <= self.at)

    def wait(self, span: timedelta) -> None:
        """Returns early when asked to stop. In steps, since Ctrl-C does not end a wait on Windows."""
        for _ in range(ceil(span / _WAIT_STEP)):
            if self.stop.wait(_WAIT_STEP.total_seconds()):
                return

    def within(self, span: timedelta) -> "Deadline":
        end = self.clock.now() + span
        return replace(self, at=min(self.at or end, end))

    def sooner_by(self, reserve: timedelta) -> "Deadline":
        return replace(self, at=self.at - reserve) if self.at else self


def backoff(failures: int, *, first: timedelta, longest: timedelta) -> timedelta:
    """No wait after one failure, `first` after two, and then twice as long each time."""
    if failures <= 1:
        return timedelta(0)
    return min(first * (1 << min(failures - 2, 20)), longest)
