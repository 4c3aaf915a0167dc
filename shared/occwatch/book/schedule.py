"""Which memos take effect between two days, as the ledger now has them."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cache

from msgspec.structs import replace

from occwatch.book.plan import Omission, Plan
from occwatch.book.steps import Step, lack_of_terms, steps_of
from occwatch.ledger.catalog import in_order, index_kind, is_consolidation
from occwatch.ledger.history import History
from occwatch.ledger.link_rules import new_roots
from occwatch.ledger.moves import Move
from occwatch.ledger.timeline import Timeline
from occwatch.model.memo import Memo
from occwatch.model.symbols import normal

UNDATED_WAIT = timedelta(days=30)  # after its posting, in which a memo with no date may take effect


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


def as_plan(entries: list[Step | Omission]) -> Plan:
    steps = [entry for entry in entries if isinstance(entry, Step)]
    return Plan(steps, [entry for entry in entries if isinstance(entry, Omission)])


class Schedule:
    def __init__(self, first: date, last: date, timeline: Timeline) -> None:
        self._first, self._last, self._timeline = first, last, timeline
        self._history = cache(lambda number: History(self._memo(number), timeline))

    def on_root(self, root: str) -> Iterator[Step | Omission]:
        """The ledger has already put each revision in the place of what it revises."""
        for move in self._timeline.moves_from(root):
            versions = [self._memo(number) for number in move.versions]
            is_dated = not move.memo.anticipated and any(map(_gives_a_date, versions))
            step = self._step(move, versions)
            call_off = self._timeline.links.call_off(move.memo, root)
            is_due = self._first <= move.day <= self._last
            if call_off and call_off.certain:
                if is_due:
                    yield _called_off(move.memo, call_off.later)
            # One with no date counts from its posting, but no series may be changed on a guess.
            elif is_dated or _gives_a_date(move.memo) or (step and not step.changes_series):
                if is_due:
                    yield step or _without_terms(move.memo)
                if is_due and step and move.memo.status == "headline":
                    yield _unread_revision(move.memo, step.memo)
            elif self._may_be_due(move.memo):
                yield _without_date(move.memo)

    def beside_the_ledger(self, memo: Memo) -> Iterator[Step | Omission]:
        """A FLEX consolidation, or a memo in which no root's terms were read: neither makes a move."""
        is_unread = index_kind(memo) == "root" and not memo.symbols and (memo.roots or memo.events)
        if not (is_consolidation(memo) or is_unread) or memo.called_off or memo.status == "notice":
            return
        day = memo.effective_date
        if not (self._first <= day <= self._last if day else self._may_be_due(memo)):
            return
        history = self._history(memo.number)
        if history.replaced_by(memo.number):
            return
        if later := history.called_off_by(memo.number):
            yield _called_off(memo, later)
        elif day is None:
            yield _without_date(memo)
        elif lack_of_terms(memo):
            yield _without_terms(memo)
        else:
            yield from steps_of(memo, history)

    def _step(self, move: Move, versions: list[Memo]) -> Step | None:
        """By the newest version that has terms, since a revision may be a title, or give only a new date."""
        read = [memo for memo in versions if not lack_of_terms(memo)]
        if not read:
            return None
        memo = next(filter(_gives_figures, reversed(read)), read[-1])
        stages = [step for step in steps_of(memo, self._history(memo.number)) if step.old == normal(move.old)]
        fitting = [step for step in stages if step.day == move.day or len(stages) == 1]
        if not fitting:
            return None
        step, whole = fitting[-1], self._timeline.whole(move).terms
        terms = replace(step.terms, multiplier=whole.multiplier, deliverable=whole.deliverable)
        is_named = any(new_roots(each).get(move.old) for each in versions)
        return replace(step, terms=terms, day=move.day, new=normal(move.new) if is_named else None)

    def _may_be_due(self, memo: Memo) -> bool:
        """An anticipated event gets another memo when it happens, unless its own unread one has the date."""
        awaits_another = memo.anticipated and memo.status != "headline"
        return not awaits_another and self._first - UNDATED_WAIT <= (memo.date or self._last) <= self._last

    def _memo(self, number: int) -> Memo:
        memo = self._timeline.catalog.memo(number)
        assert memo, "memos are never removed"
        return memo


def _gives_a_date(memo: Memo) -> bool:
    return bool(memo.effective_date or any(terms.effective_date for terms in memo.adjustments))


def _gives_figures(memo: Memo) -> bool:
    return any(
        terms.deliverable or terms.contract_multiplier or terms.strike_divisor or terms.strikes
        for terms in memo.adjustments
    )


def _called_off(memo: Memo, later: int) -> Omission:
    by = "it says that its event is" if later == memo.number else f"OCC {later} says that its event is"
    text = f"{_named(memo)} is not applied: {by} called off or postponed."
    return Omission(memo.number, "called off", _roots(memo), text)


def _without_terms(memo: Memo) -> Omission:
    text = f"{_named(memo)} takes effect, but its terms are missing, so they are not applied. {_remedy(memo)}"
    return Omission(memo.number, "no terms", _roots(memo), text)


def _unread_revision(memo: Memo, earlier: Memo) -> Omission:
    text = (
        f"{_named(memo)} is a revision whose terms are missing, so those of OCC {earlier.number} are applied."
    )
    return Omission(memo.number, "unread revision", _roots(memo), f"{text} {_remedy(memo)}")


def _without_date(memo: Memo) -> Omission:
    lacks = "its date and terms are missing" if lack_of_terms(memo) else "it gives no date"
    text = f"{_named(memo)} may take effect, but {lacks}, so it is not applied. {_remedy(memo)}"
    return Omission(memo.number, "no date", _roots(memo), text)


def _remedy(memo: Memo) -> str:
    return "Hand in its document." if memo.status == "headline" else "Read the memo."


def _named(memo: Memo) -> str:
    shown, *others = list(new_roots(memo)) or ["no root named"]
    return f"OCC {memo.number} ({shown}{' and others' if others else ''})"


def _roots(memo: Memo) -> frozenset[str]:
    """With their FLEX twins, which a title often leaves out."""
    named = set(map(normal, new_roots(memo)))
    twins = {digit + root for root in named if root[0].isalpha() for digit in "1234"}
    return frozenset(named if is_consolidation(memo) else named | twins)
