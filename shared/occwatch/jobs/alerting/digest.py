"""Gathering each desk's morning digest, and queueing it once a day."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache, cached_property, partial

from msgspec.structs import replace

from occwatch.jobs.alerting.health import WITHOUT_DOCUMENT, check_health
from occwatch.jobs.alerting.settlement_report import comparisons_on
from occwatch.jobs.delivery import outbox
from occwatch.jobs.delivery.courier import Courier
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.books import staleness
from occwatch.jobs.desks.expirations import expiring_soon
from occwatch.jobs.desks.held_roots import HeldRoots
from occwatch.jobs.desks.plans import Plans, plan_for_days
from occwatch.jobs.desks.position_impact import holding_sentences, impact_of_day
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.sign_offs import is_signed_off, latest_version, read_sign_offs
from occwatch.jobs.desks.todo import Lists, Todo
from occwatch.jobs.desks.todo_rules import need_of_reading
from occwatch.jobs.services import Services
from occwatch.ledger.assessment import Assessment
from occwatch.ledger.catalog import is_consolidation
from occwatch.ledger.history import History, history_of
from occwatch.ledger.plan import Plan
from occwatch.ledger.posted_by import PostedBy
from occwatch.messages.alert import link_text
from occwatch.messages.briefing import Agenda, Briefing
from occwatch.messages.calendar import calendar
from occwatch.messages.digest import digest
from occwatch.messages.held_roots import Expirations, HeldRoot
from occwatch.model.clock import Deadline
from occwatch.model.days import previous_business_day
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.model.health import Health
from occwatch.model.memo import Memo
from occwatch.model.message import Attachment, Message, Section, row
from occwatch.model.person import Person
from occwatch.model.todo import OWN_TIES
from occwatch.store.memos import Diary
from occwatch.store.records import MemoFile, SentDigest

_REVIEW_LISTED = timedelta(days=14)  # after the memo's last date
_CASH_AWAITED = timedelta(days=180)
_FIRST_DIGEST_SPAN = timedelta(days=7)
_FIRST_DIGEST_MEMOS = 1000


def send_digests(services: Services, day: date, deadline: Deadline) -> tuple[int, Courier]:
    """Returns how many desks had not had this day's digest, and how the sending went."""
    courier = Courier(services, deadline)
    queued = _queue_digests(services, day)
    courier.sweep()
    return queued, courier


def desks_awaiting(services: Services, day: date) -> list[Desk]:
    desks = {_key(desk, day): desk for desk in all_desks(services)}
    served = {stored.key for stored in services.store.digests.many(desks)}
    return [desk for key, desk in desks.items() if key not in served]


def _key(desk: Desk, day: date) -> str:
    return f"{desk.name}#{day}"


def _queue_digests(services: Services, day: date) -> int:
    store, desks, queued = services.store, desks_awaiting(services, day), 0
    daily = DailyDigest(services, day, desks)
    # One sent ahead of its day must not use up that morning's, which will know more.
    early = day > services.today()
    occasion = f"{day}-early" if early else str(day)
    for desk in desks:
        message = daily.digest_for(desk)
        if (agenda := daily.agenda_for(desk)).effective or agenda.deadlines or agenda.expirations:
            dates = Attachment(f"occ-dates-{day}.ics", "calendar", daily.calendar_for(desk))
            message = replace(message, attachments=(*message.attachments, dates))
        message = daily.with_rows(message, desk)
        writes = outbox.queueing(
            services, message, desk.destinations, topic="digest", occasion=occasion, needed_by=day
        )
        # One for a past day leaves out the latest news, so it must not count as having told it.
        if day == services.today():
            writes.append(store.digests.write(_key(desk, day), SentDigest(daily.cursor), over=None))
        queued += bool(writes) and store.try_commit(*writes)
    return queued


class DailyDigest:
    """One day's facts, read once for all desks."""

    def __init__(
        self, services: Services, day: date, desks: Sequence[Desk], reader: Person | None = None
    ) -> None:
        self._services = services = services.snapshot()
        self._desks = desks
        self._reader = reader
        self._memos = services.store.memos
        self._day = day
        self._is_past = day < services.today()
        self._known = PostedBy(self._memos, day if self._is_past else date.max)
        self._audience = Audience(services)
        self._plans = Plans(services)
        self._lists = Lists(services, desks, reader)
        self._file = cache(self._memos.file)
        self._memos_under = cache(self._read)
        self._to_sign = cache(self._latest_version)  # the same for every desk
        self._assessments: dict[int, Assessment] = {}
        self._histories: dict[int, History] = {}
        self.cursor = self._memos.cursor()

    def digest_for(self, desk: Desk) -> Message:
        agenda = self.agenda_for(desk)
        news = [
            memo
            for memo in self._news_for(desk)
            if self._known.has(memo) and self._audience.touches(desk, memo) and self._stands(memo)
        ]
        todo = self._lists.of(desk)
        self._memos_under(frozenset(item.memo for item in todo.asked))
        health = self._health
        if stale := staleness(self._services, self._audience.book(desk)):
            health = replace(health, notes=(stale, *health.notes))
        expiring, held_roots = self._of_the_book(desk, todo)
        briefing = Briefing(
            desk=desk.name,
            agenda=agenda,
            todo=[(item, memo) for item in todo.asked if (memo := self._known.memo(item.memo))],
            folded=len(todo.folded),
            expiring=expiring,
            held_roots=held_roots,
            news=news,
            health=health,
            is_own=lambda memo: not todo.has_own_roots or self._audience.tie(desk, memo) in OWN_TIES,
            assess=self._assess,
            notes=partial(self._standing, desk),
            sign_off=partial(self._sign_off, desk),
            held=partial(self._audience.held, desk),
            holdings=partial(self._holdings, desk),
        )
        return digest(briefing, self._services.addresses)

    def with_rows(self, message: Message, desk: Desk) -> Message:
        """With the day's rows attached, and with what they leave out."""
        if self._audience.book(desk) is None:
            return message
        asked = {item.memo for item in self._lists.of(desk).asked if item.need == "document"}
        impact = impact_of_day(self._services, desk.name, self._day, self._plan, asked)
        page = self._services.addresses.page("The day's rows", f"/rows?desk={desk.name}&date={self._day}")
        if not impact.sentences:
            return message
        lead = impact.sentences[:1] if impact.attachments else ()
        rows = Section("The day's rows", (row("Your book", *impact.sentences[len(lead) :]),))
        *sections, health = message.sections
        return replace(
            message,
            lead=(*message.lead, *lead),
            sections=(*sections, rows, health),
            links=message.links + page,
            attachments=message.attachments + impact.attachments,
        )

    def agenda_for(self, desk: Desk) -> Agenda:
        agenda = self._agenda.keeping(partial(self._audience.touches, desk))
        return agenda.reviewing(lambda memo: not self._is_signed_off(desk, memo))

    def calendar_for(self, desk: Desk) -> str:
        addresses, now = self._services.addresses, self._services.clock.now()
        return calendar(self.agenda_for(desk), addresses, now, self._assess)

    def _of_the_book(self, desk: Desk, todo: Todo) -> tuple[Expirations, list[HeldRoot]]:
        if self._audience.book(desk) is None:
            return Expirations({}, ()), []
        services, day = self._services, self._day
        try:
            held_roots = HeldRoots(services, desk.name, day, self._plans).unusual()
            return expiring_soon(services, todo, day, self._plans), held_roots
        except OccwatchError as error:  # one desk's file must not hold back any digest
            return Expirations({day: ()}, [f"Your book could not be read: {error}."]), []

    @cached_property
    def _plan(self) -> Plan:
        return plan_for_days(self._services, self._day, self._day)

    @cached_property
    def _health(self) -> Health:
        """Without its note of missing documents, which the desk's own list asks for."""
        health = check_health(self._services, self._reader)
        return replace(health, notes=tuple(n for n in health.notes if not n.startswith(WITHOUT_DOCUMENT)))

    @cached_property
    def _agenda(self) -> Agenda:
        def standing(diary: Diary, since: timedelta = timedelta(0)) -> list[tuple[date, Memo]]:
            dated = self._memos.dated(diary, self._day - since)
            if diary != "cash_in_lieu":
                self._memos_under(frozenset(memo.number for _, memo in dated))
            return [(day, memo) for day, memo in dated if self._known.has(memo) and self._stands(memo)]

        # Within a day, the routine consolidations come last.
        effective = sorted(standing("effective"), key=lambda entry: (entry[0], is_consolidation(entry[1])))
        fractions = [memo for day, memo in standing("cash_in_lieu", _CASH_AWAITED) if day < self._day]
        return Agenda(
            day=self._day,
            effective=effective,
            deadlines=standing("deadline"),
            expirations=standing("expiration"),
            need_review=[memo for _, memo in standing("review", _REVIEW_LISTED) if need_of_reading(memo)],
            cash_awaited=[
                m for m in fractions if not m.anticipated and self._history(m).awaits_cash(m.number)
            ],
        )

    def _news_for(self, desk: Desk) -> list[Memo]:
        """What came between the desk's last digest and this one."""
        digests = self._services.store.digests
        this = digests.value(_key(desk, self._day))
        if self._is_past and not this:
            return [
                memo for _, memo in self._memos.dated("posted", previous_business_day(self._day), self._day)
            ]
        until = this.cursor if this else self.cursor
        earlier = digests.between(
            _key(desk, date.min), _key(desk, self._day - timedelta(days=1)), descending=True, limit=1
        )
        if earlier:
            changes = self._memos.news_between(earlier[0].value.cursor, until)
        else:
            since = self._services.clock.now() - _FIRST_DIGEST_SPAN
            changes = [
                each for each in self._memos.news_between(0, until, _FIRST_DIGEST_MEMOS) if each.at >= since
            ]
        return self._memos_under(frozenset(each.number for each in changes))

    def _read(self, numbers: frozenset[int]) -> list[Memo]:
        """With what the digest will ask about each, in a few requests."""
        files = self._memos.files(numbers)
        self._memos.read_histories(files)
        read_sign_offs(self._services, files, [desk.name for desk in self._desks])
        return [file.memo for file in files]

    def _standing(self, desk: Desk, memo: Memo) -> Iterator[str]:
        if (link := self._history(memo).previous(memo.number)) and link.kind == "revises":
            yield link_text(link)
        if memo.is_headline and not (is_consolidation(memo) or self._is_past):
            yield from map(str, comparisons_on(self._services, memo))

    def _sign_off(self, desk: Desk, memo: Memo) -> str:
        if not (desk.sign_off and self._audience.wants_alert(desk, memo)):
            return ""
        return "Signed off" if self._is_signed_off(desk, memo) else "Not signed off"

    def _holdings(self, desk: Desk, memo: Memo) -> list[str]:
        return [f"{each}, over all series" for each in holding_sentences(memo, self._audience.book(desk))]

    def _assess(self, memo: Memo) -> Assessment:
        if memo.number not in self._assessments:
            self._assessments[memo.number] = self._history(memo).assess(memo)
        return self._assessments[memo.number]

    def _is_signed_off(self, desk: Desk, memo: Memo) -> bool:
        file = self._to_sign(memo.number)
        return file is not None and is_signed_off(self._services, file, desk.name)

    def _latest_version(self, number: int) -> MemoFile | None:
        file = self._file(number)
        return latest_version(self._services, file) if file else None

    def _stands(self, memo: Memo) -> bool:
        return is_consolidation(memo) or self._history(memo).replaced_by(memo.number) is None

    def _history(self, memo: Memo) -> History:
        if memo.number not in self._histories:
            self._histories[memo.number] = history_of(memo, self._known)
        return self._histories[memo.number]
