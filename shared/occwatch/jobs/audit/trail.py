"""The audit for a span of days, which reads only the memos that something can have happened to."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from occwatch.book.safe_csv import as_line
from occwatch.jobs import journal
from occwatch.jobs.audit.events import AuditEvent, events_of, unsigned
from occwatch.jobs.delivery.outbox import receipts_for
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.ingest.origins import as_seen_by
from occwatch.jobs.services import Services
from occwatch.model.days import NEW_YORK, new_york_date
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.person import Person
from occwatch.store.memos import Memos

_COLUMNS = ("at", "memo", "event", "desk", "person", "detail", "note", "subject")
_DAY = timedelta(days=1)
_ALERT_LAG = timedelta(days=31)  # how long after a change its alert may go out
_REMINDER_LEAD = timedelta(days=7)  # how far from a memo's date its reminder may


@dataclass(frozen=True)
class Span:
    """New York days, both included. None leaves that end open."""

    since: date | None = None
    until: date | None = None

    def __post_init__(self) -> None:
        if self.since and self.until and self.since > self.until:
            raise OccwatchError(f"the span ends on {self.until}, before it starts on {self.since}")

    def __contains__(self, moment: datetime) -> bool:
        return (self.since or date.min) <= new_york_date(moment) <= (self.until or date.max)


@dataclass(frozen=True)
class Story:
    memo: Memo | None  # None for changes to people and desks
    events: list[AuditEvent]


def numbers_in(services: Services, span: Span) -> list[int]:
    """The memos that may have an event in the span, highest first."""
    store = services.store
    numbers = _changed(store.memos, span.since and span.since - _DAY, span.until and span.until + _DAY)
    if span.since is None:
        return sorted(numbers, reverse=True)
    # Neither a message nor a signature changes its memo, so they are looked for apart.
    others = _changed(store.memos, span.since - _ALERT_LAG, span.since)
    first, last = span.since - _REMINDER_LEAD, (span.until or services.today()) + _REMINDER_LEAD
    for diary in ("effective", "deadline"):
        others.update(memo.number for _, memo in store.memos.dated(diary, first, last))
    for number in others - numbers:
        if any((each.sent_at or each.queued_at) in span for each in receipts_for(services, number)):
            numbers.add(number)
    numbers.update(each.value.number for each in store.sign_offs.all() if each.value.at in span)
    numbers.update(each.value.number for each in store.notes.all() if each.value.at in span)
    return sorted(numbers, reverse=True)


def stories(
    services: Services, numbers: Iterable[int], span: Span, reader: Person | None = None
) -> Iterator[Story]:
    """Whatever `reader` may see. Each memo ends with the sign-offs that it lacks today."""
    desks, audience = all_desks(services), Audience(services)

    def is_shown(event: AuditEvent) -> bool:
        return reader is None or not event.desk or reader.sees(event.desk)

    for file in filter(None, map(services.store.memos.file, numbers)):
        events = events_of(services, as_seen_by(reader, file))
        if within := [event for event in events if event.at in span and is_shown(event)]:
            yield Story(file.memo, [*within, *filter(is_shown, unsigned(file, events, desks, audience))])


def administration(services: Services, span: Span, reader: Person | None = None) -> list[Story]:
    """Changes to people and desks, which only an administrator of those desks may see."""
    events = [
        AuditEvent(entry.at, "administered", " ".join(entry.desks or ()), entry.by, entry.what)
        for entry in journal.entries(services, span.since, span.until)
        if reader is None or (reader.may("admin") and reader.sees_all(entry.desks))
    ]
    return [Story(None, events)] if events else []


def audit_csv(told: Iterable[Story]) -> Iterator[str]:
    """A line at a time, each with its ending."""
    yield as_line(_COLUMNS) + "\r\n"
    for story in told:
        number, subject = (str(story.memo.number), story.memo.subject) if story.memo else ("", "")
        for each in story.events:
            at = each.at.astimezone(NEW_YORK).isoformat(timespec="seconds")
            yield (
                as_line((at, number, each.kind, each.desk, each.by, each.detail, each.note, subject)) + "\r\n"
            )


def _changed(memos: Memos, since: date | None, until: date | None) -> set[int]:
    first = _changes_before(memos, since) if since else 0
    last = _changes_before(memos, until + _DAY) if until else memos.cursor()
    return (
        {change.number for _, change in memos.changes_after(first, last - first)} if last > first else set()
    )


def _changes_before(memos: Memos, day: date) -> int:
    """The cursor as that day began. Changes are numbered in order of time, so a few reads find it."""

    def day_after(cursor: int) -> date:
        return new_york_date(memos.changes_after(cursor, 1)[0][1].at)

    return bisect_left(range(memos.cursor()), day, key=day_after)
