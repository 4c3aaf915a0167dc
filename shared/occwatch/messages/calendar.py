"""Effective dates, election deadlines and accelerated expirations as an iCalendar file."""

import hashlib
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta

from icalendar import Calendar, Event, Timezone, TimezoneStandard

from occwatch.ledger.assessment import Assessment
from occwatch.messages.addresses import Addresses
from occwatch.messages.briefing import Agenda
from occwatch.messages.summary import summary
from occwatch.messages.trust import banner, flag, overtaken
from occwatch.model.memo import Memo

_ROOTS_NAMED = 6


def calendar(
    agenda: Agenda, addresses: Addresses, now: datetime, assess: Callable[[Memo], Assessment]
) -> str:
    events = []
    for kind, day, memo in _entries(agenda):
        assessment = assess(memo)
        revision = overtaken(assessment)
        opening = f"[{revision}] " if revision else flag(assessment)
        title = f"{opening}{_occasion(kind, day, memo)} (OCC {memo.number})"
        event = _event(f"{memo.number}-{kind}-{day}", day, title, now)
        event.add("description", f"{memo.subject}\n{banner(memo, assessment)[0]}")
        event.add("url", addresses.memo(memo.number))
        events.append(event)
    return _file(events)


def bare_calendar(agenda: Agenda, now: datetime) -> str:
    """Dates and roots alone, for an address that needs no sign-in."""
    titles = {
        (day, f"{', '.join(memo.roots[:_ROOTS_NAMED])}{' …' * (len(memo.roots) > _ROOTS_NAMED)}: {kind}")
        for kind, day, memo in _entries(agenda)
        if memo.roots
    }
    return _file(
        [
            _event(hashlib.sha256(f"{day} {title}".encode()).hexdigest()[:24], day, title, now)
            for day, title in sorted(titles)
        ]
    )


def _entries(agenda: Agenda) -> Iterator[tuple[str, date, Memo]]:
    kinds = {"effective": agenda.effective, "deadline": agenda.deadlines, "expiration": agenda.expirations}
    return ((kind, day, memo) for kind, entries in kinds.items() for day, memo in entries)


def _event(identity: str, day: date, title: str, now: datetime) -> Event:
    event = Event()
    event.add("uid", f"{identity}@occwatch.invalid")
    event.add("dtstamp", now)
    event.add("dtstart", day)
    event.add("dtend", day + timedelta(days=1))
    event.add("summary", title)
    event.add("transp", "TRANSPARENT")
    return event


def _file(events: list[Event]) -> str:
    dates = Calendar()
    dates.add("prodid", "-//occwatch//OCC contract adjustments//EN")
    dates.add("version", "2.0")
    dates.subcomponents += events or [_utc()]
    return bytes(dates.to_ical()).decode()


def _utc() -> Timezone:
    """RFC 5545 wants at least one component, and this one puts nothing in anyone's diary."""
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "Etc/UTC")
    standard.add("dtstart", datetime.combine(date(1970, 1, 1), time()))
    standard.add("tzoffsetfrom", timedelta(0))
    standard.add("tzoffsetto", timedelta(0))
    zone.add_component(standard)
    return zone


def _occasion(kind: str, day: date, memo: Memo) -> str:
    if kind == "deadline":
        return f"Election deadline: {summary(memo)}"
    if kind == "expiration" and (expiration := memo.accelerated_expiration):
        return f"Accelerated expiration{'' if expiration.stated else ' (expected)'}: {summary(memo)}"
    return summary(memo, on=day)
