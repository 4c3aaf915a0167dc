"""Keeping to each service's rate, as the service counts it. The count is stored, so it holds across runs."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.desk import Destination
from occwatch.settings import Settings
from occwatch.store.partition import Stored

_TEAMS_POSTS = 25
_TEAMS_SPAN = timedelta(seconds=310)  # Teams says 300, and its workflow posts some seconds after we do
_LONGEST_WAIT = timedelta(seconds=55)  # 50 recipients in SES's sandbox


@dataclass(frozen=True)
class Pace:
    """There are so many turns, and each comes free again `span` after it was used."""

    name: str  # destinations that a service counts together have the same
    turns: int
    span: timedelta


def pace_of(settings: Settings, destination: Destination) -> Pace | None:
    if destination.channel == "slack":
        return Pace(f"slack#{destination.address}", 1, timedelta(seconds=1))
    if destination.channel == "teams":
        return Pace(f"teams#{destination.connection}", _TEAMS_POSTS, _TEAMS_SPAN)
    if destination.channel == "email" and settings.uses_ses:
        return Pace("ses", 1, timedelta(seconds=len(destination.recipients) / settings.ses_rate))
    return None


def free_turns(services: Services, pace: Pace) -> int:
    return pace.turns - len(_in_use(services.store.paces.get(pace.name), pace, services.clock.now()))


def take_turn(services: Services, pace: Pace, deadline: Deadline) -> bool:
    """Waits if that is a matter of seconds. False leaves the message to a later run."""
    store, clock = services.store, services.clock
    while True:
        stored, now = store.paces.get(pace.name), clock.now()
        in_use = _in_use(stored, pace, now)
        if len(in_use) < pace.turns:
            if store.claim(store.paces, pace.name, [*in_use, now + pace.span], over=stored):
                return True
        elif pace.span <= _LONGEST_WAIT and deadline.allows(wait := in_use[0] - now):
            clock.sleep(wait.total_seconds())
        else:
            return False


def end_turn(services: Services, pace: Pace) -> None:
    """The service may have had the message only now, so the span starts again."""
    free_at = services.clock.now() + pace.span
    services.store.update(
        services.store.paces, pace.name, lambda turns: [*turns[:-1], max(turns[-1], free_at)]
    )


def _in_use(stored: Stored[list[datetime]] | None, pace: Pace, now: datetime) -> list[datetime]:
    """When each comes free, soonest first. One too far ahead was written by a wrong clock."""
    horizon = now + pace.span + _LONGEST_WAIT
    return [free_at for free_at in (stored.value if stored else ()) if now < free_at <= horizon]
