"""The audit that answers one question, read a part at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import TypeVar

from occwatch.book.safe_csv import as_line
from occwatch.jobs import journal
from occwatch.jobs.audit import events
from occwatch.jobs.audit.events import AuditEvent
from occwatch.jobs.delivery.outbox import DIGEST
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.sign_offs import is_signed_off, states_of
from occwatch.jobs.desks.todo import lists_at_a_glance
from occwatch.jobs.ingest.origins import as_seen_by
from occwatch.jobs.ingest.upgrade import activity_not_indexed
from occwatch.jobs.services import Services
from occwatch.model.days import NEW_YORK, new_york_date
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.person import Person
from occwatch.store.activity import topics_active
from occwatch.store.partition import Stored
from occwatch.store.records import JournalEntry
from occwatch.store.table import LAST_KEY

_COLUMNS = ("at", "memo", "event", "desk", "person", "detail", "note", "subject")
_MOST_MEMOS = 500
_FEWEST_MEMOS = 10
_DIGEST = f"{DIGEST}#"

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Question:
    """New York days, both included. Whatever is left empty narrows nothing."""

    since: date | None = None
    until: date | None = None
    memo: int | None = None
    desk: str = ""
    person: str = ""  # part of a name, or an email address
    reader: Person | None = None

    def __post_init__(self) -> None:
        if self.since and self.until and self.since > self.until:
            raise OccwatchError(f"the span ends on {self.until}, before it starts on {self.since}")

    @property
    def is_about_a_name(self) -> bool:
        return bool(self.person) and "@" not in self.person

    def covers(self, moment: datetime) -> bool:
        return (self.since or date.min) <= new_york_date(moment) <= (self.until or date.max)

    def admits(self, event: AuditEvent) -> bool:
        """Whenever it happened. What concerns the whole firm concerns each desk."""
        desks = event.desk.split()
        if (self.reader and not all(map(self.reader.sees, desks))) or (
            self.desk and desks and self.desk not in desks
        ):
            return False
        named_in = event.by if self.is_about_a_name else f"{event.by} {event.detail}"
        return not self.person or self.person.casefold() in named_in.casefold()


@dataclass(frozen=True)
class Story:
    memo: Memo | None  # None for what is about no one memo
    events: list[AuditEvent]


class Trail:
    def __init__(self, services: Services, question: Question, rows: int) -> None:
        """A part is to have about so many rows."""
        self._services = services
        self._question = question
        self._rows = rows
        self._desks = all_desks(services)
        # Each memo and each day can bring a row for every destination.
        self._at_once = max(rows // max(sum(len(desk.destinations) for desk in self._desks), 1), 1)

    def whole(self) -> Iterator[Story]:
        before = None
        while True:
            stories, before = self.memos(before)
            yield from stories
            if before is None:
                break
        day: date | None = self._question.until or self._services.today()
        while day:
            stories, day = self.days(day)
            yield from stories
        yield from self.overdue_stories()

    def memos(self, before: int | None) -> tuple[list[Story], int | None]:
        """Highest number first, and the `before` of the next part if there is one."""
        numbers = [number for number in self._numbers if before is None or number < before]
        size = _MOST_MEMOS if self._question.is_about_a_name else max(self._at_once, _FEWEST_MEMOS)
        stories, rows, part = [], 0, numbers[: min(size, _MOST_MEMOS)]
        for number, story in self._stories(part):
            if story.events:
                stories.append(story)
            if (rows := rows + len(story.events)) >= self._rows and number != part[-1]:
                return stories, number
        return stories, part[-1] if len(numbers) > len(part) else None

    def days(self, last: date) -> tuple[list[Story], date | None]:
        """Digests, books, numbers and people, up to that day, and the last day of the next part."""
        if self._question.memo:
            return [], None
        store = self._services.store
        others = [events.journal_event(entry) for entry in self._journal if not entry.memo]
        others += (events.settled_event(stored.value) for stored in store.settled.all())
        first_digest = store.receipts.between(_DIGEST, _DIGEST + LAST_KEY, limit=1)
        moments = [*(each.at for each in others), *(each.value.queued_at for each in first_digest)]
        floor = max(min(map(new_york_date, moments), default=last), self._question.since or date.min)
        first = last - timedelta(days=min(self._at_once - 1, max((last - floor).days, 0)))
        part = replace(self._question, since=first, until=last)
        found = [
            each
            for each in (*others, *self._digests(first, last))
            if part.covers(each.at) and part.admits(each)
        ]
        stories = [Story(None, sorted(found, key=_when))] if found else []
        return stories, first - timedelta(days=1) if first > floor else None

    def overdue(self) -> dict[int, list[str]]:
        """Whatever the span: for each memo, newest first, the desks that must sign it off and are late."""
        question, today, memos = self._question, self._services.today(), self._services.store.memos
        desks = [
            desk
            for desk in self._desks
            if desk.sign_off and question.admits(AuditEvent(self._services.clock.now(), "overdue", desk.name))
        ]
        late = defaultdict(list)
        for todo in lists_at_a_glance(self._services, desks):
            numbers = {*todo.lapsed, *(item.memo for item in todo.items if item.due < today)}
            # An approval stays on the list of a desk that has signed.
            for file in memos.files([item.memo for item in todo.items if item.need == "approval"]):
                if is_signed_off(self._services, file, todo.desk):
                    numbers.discard(file.memo.number)
            for number in numbers & todo.answers_for:
                if question.memo in (None, number):
                    late[number].append(todo.desk)
        return dict(sorted(late.items(), reverse=True))

    def overdue_stories(self) -> list[Story]:
        late, now = self.overdue(), self._services.clock.now()
        return [
            Story(file.memo, [AuditEvent(now, "overdue", " ".join(late[file.memo.number]))])
            for file in reversed(self._services.store.memos.files(late))
        ]

    @cached_property
    def _numbers(self) -> list[int]:
        """The memos that may have an event in the span, highest first."""
        question = self._question
        if question.memo:
            return [question.memo]
        numbers = {int(topic) for topic in self._topics if topic.isdecimal()}
        numbers.update(entry.memo for entry in self._journal if entry.memo)
        numbers.update(number for number, at in activity_not_indexed(self._services) if question.covers(at))
        return sorted(numbers, reverse=True)

    @cached_property
    def _topics(self) -> set[str]:
        first, last = self._question.since or date.min, self._question.until or date.max
        return topics_active(self._services.store.table, first, last)

    @cached_property
    def _journal(self) -> list[JournalEntry]:
        """Changes to people and desks are only for an administrator of those desks."""
        reader = self._question.reader
        return [
            entry
            for entry in journal.entries(self._services, self._question.since, self._question.until)
            if not reader
            or entry.kind != "administered"
            or (reader.may("admin") and reader.sees_all(entry.desks))
        ]

    def _digests(self, first: date, last: date) -> Iterator[AuditEvent]:
        """Those of these days, and those of other days that went out on one of them."""
        store, start, end = self._services.store, f"{_DIGEST}{first}", f"{_DIGEST}{last}{LAST_KEY}"
        found = store.receipts.between(start, end)
        for topic in topics_active(store.table, first, last):
            if topic.startswith(_DIGEST) and not start <= topic <= end:
                found += store.receipts.all(f"{topic}#")
        return (event for stored in found for event in events.receipt_events(stored.value))

    def _stories(self, numbers: Sequence[int]) -> Iterator[tuple[int, Story]]:
        """Each ends with the sign-offs that it lacks today."""
        services, question = self._services.snapshot(), self._question
        store, to_desks = services.store, () if question.is_about_a_name else numbers
        receipts = _by_memo(store.receipts.of_memos(to_desks, trips=_FEWEST_MEMOS))
        asks, notes = (
            _by_memo(store.asks.of_memos(to_desks)),
            _by_memo(store.notes.of_memos(numbers, trips=1)),
        )
        states, entries = defaultdict(list), defaultdict(list)
        for state in states_of(services, (each.value for each in store.sign_offs.of_memos(numbers))):
            states[state.sign_off.number].append(state)
        for entry in self._journal:
            entries[entry.memo].append(entry)
        for file in reversed(store.memos.files(numbers)):
            number = file.memo.number
            happened = [
                *events.file_events(as_seen_by(question.reader, file)),
                *(event for receipt in receipts[number] for event in events.receipt_events(receipt)),
                *events.ask_events(asks[number]),
                *map(events.sign_off_event, states[number]),
                *map(events.note_event, notes[number]),
                *map(events.journal_event, entries[number]),
            ]
            shown = sorted((each for each in happened if question.covers(each.at)), key=_when)
            if shown := list(filter(question.admits, shown)):
                shown += filter(question.admits, events.unsigned(file, asks[number], states[number]))
            is_the_desks = not question.desk or any(each.desk for each in shown)
            yield number, Story(file.memo, shown if is_the_desks else [])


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


def _by_memo(found: Iterable[Stored[T]]) -> dict[int, list[T]]:
    records = defaultdict(list)
    for stored in found:
        records[int(stored.key.partition("#")[0])].append(stored.value)
    return records


def _when(event: AuditEvent) -> datetime:
    return event.at
