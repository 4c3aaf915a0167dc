"""Which memos take effect between two days, as the ledger now has them."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from occwatch.ledger.assessment import Concern, lack_of_terms
from occwatch.ledger.catalog import in_order, index_kind, is_consolidation
from occwatch.ledger.history import History
from occwatch.ledger.link_rules import new_roots
from occwatch.ledger.plan import Cause, Omission, Plan
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model.memo import Memo
from occwatch.model.symbols import flex_twins

UNDATED_WAIT = timedelta(days=30)  # after its posting, in which a memo with no date may take effect
_DAY = timedelta(days=1)


def plan_between(first: date, last: date, nearby: Iterable[Memo], timeline: Timeline) -> Plan:
    """`nearby` has the memos that give one of these days, and those that give none and were posted lately."""
    schedule, memos = Schedule(first, last, timeline), in_order(nearby)
    roots = {symbol.old for memo in memos if index_kind(memo) == "root" for symbol in memo.symbols}
    return as_plan(
        [
            *(entry for root in sorted(roots) for entry in schedule.on_root(root)),
            *(entry for memo in memos for entry in schedule.beside_the_ledger(memo)),
        ]
    )


def plan_on(roots: Iterable[str], first: date, last: date, timeline: Timeline) -> Plan:
    """What the memos of these days do to the tickers of these roots."""
    nearby = (memo for root in roots for memo in timeline.catalog.about(root)) if first <= last else ()
    return plan_between(first, last, nearby, timeline)


def led_in(plan: Plan, book_day: date, timeline: Timeline) -> Plan:
    """For a book of that day, whose series other memos change before the plan reaches them."""
    reached = {step.old: step for step in reversed(plan.steps) if step.day}  # each root's first step
    if not reached:
        return plan
    last = max(step.starts for step in reached.values())
    between = plan_on(reached, book_day + _DAY, last - _DAY, timeline)
    lead_in = []
    for step in reversed(between.steps):
        later = reached.get(step.old) or reached.get(step.root)
        is_revised = later and later.rank == step.rank and later.memo.number != step.memo.number
        if later and step.changes_series and step.starts < later.starts and not is_revised:
            lead_in.append(step)
            reached.setdefault(step.old, later)
    unread = (each for each in between.omitted(set(reached)) if each.cause == "no terms")
    return Plan(plan.steps, [*plan.omissions, *unread], lead_in)


def accelerations(memos: Iterable[Memo], timeline: Timeline) -> Iterator[Step]:
    """Those on monthly lists that still stand, unless the root's own memo had stated the same day."""
    for step in (step for memo in in_order(memos) for step in timeline.listed_steps(memo)):
        before = timeline.in_force(step.root, step.starts)
        told = [memo.accelerated_expiration for memo in timeline.last_words(before)] if before else []
        stands = timeline.acceleration(step.root, step.starts) == (step.expiration, step.memo.number)
        if stands and step.expiration not in told:
            yield step


def as_plan(entries: list[Step | Omission]) -> Plan:
    steps = [entry for entry in entries if isinstance(entry, Step)]
    return Plan(steps, [entry for entry in entries if isinstance(entry, Omission)])


class Schedule:
    def __init__(self, first: date, last: date, timeline: Timeline) -> None:
        self._first, self._last, self._timeline = first, last, timeline

    def on_root(self, root: str) -> Iterator[Step | Omission]:
        """Each revision stands in the place of what it revises."""
        for told in self._timeline.steps_from(root):
            is_due = self._first <= told.starts <= self._last
            if not (is_due or self._may_be_due(told.memo)):
                continue
            step = self._timeline.resolve(told)
            if call_off := step.assessment.call_off:
                if is_due:
                    yield _called_off(step.memo, call_off)
            elif not step.day_to_book:
                if self._may_be_due(step.memo):
                    yield _without_date(step.memo)
            elif is_due:
                yield step if step.has_terms else _without_terms(step.memo)
                if step.has_terms and step.source is not step.memo:
                    yield _unread_revision(step.memo, step.source)

    def beside_the_ledger(self, memo: Memo) -> Iterator[Step | Omission]:
        """A FLEX consolidation, or a memo in which no root's terms were read: neither changes a root."""
        is_unread = memo.is_unread and index_kind(memo) == "root" and (memo.roots or memo.events)
        if not (is_consolidation(memo) or is_unread):
            return
        day = memo.effective_date
        if not (self._first <= day <= self._last if day else self._may_be_due(memo)):
            return
        assessment = History(memo, self._timeline).assess(memo)
        if assessment.own("calls_off", "notice", "replaced"):
            return
        if assessment.call_off:
            yield _called_off(memo, assessment.call_off)
        elif day is None:
            yield _without_date(memo)
        elif lack_of_terms(memo):
            yield _without_terms(memo)
        else:
            yield from self._timeline.steps_of(memo)

    def _may_be_due(self, memo: Memo) -> bool:
        """An anticipated event gets another memo when it happens, unless its own unread one has the date."""
        awaits_another = memo.anticipated and not memo.is_headline
        return not awaits_another and self._first - UNDATED_WAIT <= (memo.date or self._last) <= self._last


def _called_off(memo: Memo, call_off: Concern) -> Omission:
    by = "it" if call_off.other == memo.number else f"OCC {call_off.other}"
    text = f"{_named(memo)} is not applied: {by} says that its event is {call_off.detail}."
    return _omission(memo, "called off", text)


def _without_terms(memo: Memo) -> Omission:
    text = f"{_named(memo)} takes effect, but its terms are missing, so they are not applied. {_remedy(memo)}"
    return _omission(memo, "no terms", text)


def _unread_revision(memo: Memo, earlier: Memo) -> Omission:
    text = (
        f"{_named(memo)} is a revision whose terms are missing, so those of OCC {earlier.number} are applied."
    )
    return _omission(memo, "unread revision", f"{text} {_remedy(memo)}")


def _without_date(memo: Memo) -> Omission:
    lacks = "its date and terms are missing" if lack_of_terms(memo) else "it gives no date"
    text = f"{_named(memo)} may take effect, but {lacks}, so it is not applied. {_remedy(memo)}"
    return _omission(memo, "no date", text)


def _omission(memo: Memo, cause: Cause, text: str) -> Omission:
    return Omission(memo.number, cause, _roots(memo), text, is_flex_only=is_consolidation(memo))


def _remedy(memo: Memo) -> str:
    return "Hand in its document." if memo.is_headline else "Read the memo."


def _named(memo: Memo) -> str:
    shown, *others = list(new_roots(memo)) or ["no root named"]
    return f"OCC {memo.number} ({shown}{' and others' if others else ''})"


def _roots(memo: Memo) -> frozenset[str]:
    """With their FLEX twins, which a title often leaves out."""
    named = set(new_roots(memo))
    return frozenset(named if is_consolidation(memo) else named | flex_twins(named))
