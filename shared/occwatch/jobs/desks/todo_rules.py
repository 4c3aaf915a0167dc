"""What a memo on a desk's list needs, by when, and whether time may take it off."""

from datetime import date, timedelta

from occwatch.jobs.desks.sign_offs import is_signed_off
from occwatch.jobs.services import Services
from occwatch.ledger.assessment import ConcernKind, assess_alone
from occwatch.model.days import new_york_date, next_business_day, next_weekly_expiration
from occwatch.model.desk import Desk
from occwatch.model.memo import Memo
from occwatch.model.todo import Need
from occwatch.store.records import MemoFile
from occwatch.store.todo import TodoEntry

RECENT = timedelta(days=30)
# A merger may take months to close. Without a limit, history would bring in every deal that quietly died.
ANTICIPATED_FOR = timedelta(days=180)
_NEEDS: dict[ConcernKind, Need] = {"proposed": "approval", "headline": "document", "needs_review": "review"}
_ON_EXPIRATION = frozenset({"trading_halt", "expiration_pricing"})
_LAPSES_AFTER: dict[Need, timedelta] = {
    "document": timedelta(days=5),
    "sign_off": timedelta(days=5),
    "review": timedelta(days=14),
}


def need_of(services: Services, desk: Desk, file: MemoFile) -> Need | None:
    need = need_of_reading(file.memo) or ("sign_off" if desk.sign_off else None)
    if need in (None, "approval"):
        return need
    return None if is_signed_off(services, file, desk.name) else need


def need_of_reading(memo: Memo) -> Need | None:
    """What it needs of anyone, whatever their desk."""
    assessment = assess_alone(memo)
    return next((need for kind, need in _NEEDS.items() if assessment.own(kind)), None)


def may_lapse(entry: TodoEntry, need: Need) -> bool:
    return entry.is_on_other_roots and need in _LAPSES_AFTER


def has_lapsed(entry: TodoEntry, need: Need, file: MemoFile, today: date) -> bool:
    told = [new_york_date(file.first_seen)] if file.edition else []
    last = max([posted_on(file), *file.memo.dates_to_act_by, *told])
    return may_lapse(entry, need) and today - last > _LAPSES_AFTER[need]


def due_date(memo: Memo, today: date) -> date | None:
    """Its next date, or its last once all have passed."""
    dates = memo.dates_to_act_by
    return min((day for day in dates if day >= today), default=max(dates, default=None))


def due_by(file: MemoFile, today: date) -> tuple[date, bool]:
    """When its item is due, and whether that is a date that the memo gives."""
    memo, posted = file.memo, posted_on(file)
    due = due_date(memo, today)
    days = [(due, True) if due else (next_business_day(posted), False)]
    if _concerns_an_expiration(memo):
        named = [each.end for each in memo.conditions]
        if memo.accelerated_expiration:
            named.append(memo.accelerated_expiration.date)
        given = min((day for day in named if day and day >= posted), default=None)
        days.insert(0, (given, True) if given else (next_weekly_expiration(posted), False))
    return min(days, key=lambda each: each[0])


def _concerns_an_expiration(memo: Memo) -> bool:
    """A halt, an expiration price, or the month's list of accelerations."""
    return memo.events == ("acceleration",) or not _ON_EXPIRATION.isdisjoint(memo.events)


def is_to_come(memo: Memo, day: date) -> bool:
    return any(each >= day for each in memo.dates_to_act_by)


def is_current(file: MemoFile, day: date) -> bool:
    """Whether, on that day, it was still to take effect or had been posted lately."""
    return is_to_come(file.memo, day) or day - posted_on(file) <= RECENT


def is_anticipated(file: MemoFile, day: date) -> bool:
    """Whether, on that day, it was waiting for a date, and so may still have been to take effect."""
    memo = file.memo
    waits = memo.anticipated and not (memo.effective_date or memo.called_off)
    return waits and day - posted_on(file) <= ANTICIPATED_FOR


def posted_on(file: MemoFile) -> date:
    return file.memo.date or new_york_date(file.first_seen)
