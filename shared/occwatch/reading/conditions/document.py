"""The conditions of a memo whose document is at hand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from msgspec.structs import replace

from occwatch.model.condition import Condition, ConditionKind
from occwatch.model.deliverable import Cash
from occwatch.model.memo import Memo
from occwatch.model.symbols import class_of, is_future
from occwatch.reading.conditions import cash, exercise
from occwatch.reading.conditions.settlement import read_settlement
from occwatch.reading.conditions.statements import Statement, by_root, quoted
from occwatch.reading.conditions.title import kinds_in_title, roots_after
from occwatch.reading.subject import Subject

_MOST_DELIVERABLES = 20


def read_conditions(memo: Memo, subject: Subject) -> tuple[Condition, ...]:
    """`memo` is the rest of the record, with its remarks classed."""
    if memo.called_off:
        return ()
    named = frozenset(memo.roots)
    said = [Statement(each.text, memo.date, named) for each in memo.remarks]
    # No routine sentence tells of a halt or of leaving NSCC, though one may give a price or an amount.
    news = [each for each, remark in zip(said, memo.remarks, strict=True) if remark.topic]
    roots = roots_after(memo.symbols or subject.changes) or set(memo.roots)
    titled = kinds_in_title(subject)
    found = (
        *_no_automatic_exercise(memo, news, roots, titled),
        *_settlement(memo, news, roots, titled),
        *_expiration_prices(memo, said, roots, titled),
        *_cash_owed(memo, said, roots, titled),
    )
    return tuple(replace(each, text=each.text or subject.text) for each in found)


def _named(told: Sequence[Statement], memo: Memo) -> set[str]:
    classes = set[str]().union(*(each.classes for each in told))
    return {root for root in memo.roots if class_of(root) in classes}


def _no_automatic_exercise(
    memo: Memo, said: list[Statement], roots: set[str], titled: list[ConditionKind]
) -> Iterator[Condition]:
    told = [each for each in said if exercise.loses_automatic_exercise(each)]
    if "no_automatic_exercise" in titled:
        restored = exercise.restored_classes(said)
        halted = {root for root in roots | _named(told, memo) if class_of(root) not in restored}
        if roots and not halted:
            return
    elif not (halted := _named(told, memo) or (roots if told else set())):
        return
    options = tuple(sorted(root for root in halted if not is_future(root)))
    end = exercise.last_expiration(told, said if titled else ())
    yield Condition(kind="no_automatic_exercise", roots=options, end=end, text=quoted(told))


def _settlement(
    memo: Memo, said: list[Statement], roots: set[str], titled: list[ConditionKind]
) -> Iterator[Condition]:
    is_titled = "broker_to_broker" in titled
    is_update = not is_titled and (
        "broker_to_broker" in memo.events or "settlement update" in memo.subject.lower()
    )
    # An adjustment's update repeats its terms, which always send some shares through NSCC.
    read = partial(read_settlement, is_update=is_update and not memo.adjustments, is_titled=is_titled)
    found = by_root(roots, said, read) if roots or is_titled else []
    if not found and is_titled:
        found = [Condition(kind="broker_to_broker", roots=tuple(sorted(roots)))]
    day = None if memo.adjustments else memo.effective_date
    for condition in found:
        yield replace(condition, start=condition.start or day)


def _expiration_prices(
    memo: Memo, said: list[Statement], roots: set[str], titled: list[ConditionKind]
) -> Iterator[Condition]:
    if "expiration_price" not in titled:
        return
    named = {day for each in said for day in each.expirations}
    coming = {day for each in said for day in each.coming_days}
    day = min(named or (coming if len(coming) == 1 else ()), default=memo.effective_date)
    unpriced = Condition(kind="expiration_price", roots=tuple(sorted(roots)))
    for condition in by_root(roots, said, exercise.read_price) or [unpriced]:
        yield replace(condition, start=day, end=day)


def _cash_owed(
    memo: Memo, said: list[Statement], roots: set[str], titled: list[ConditionKind]
) -> Iterator[Condition]:
    is_in_lieu = "cash_owed" in titled
    if not is_in_lieu and not (roots and any(map(cash.tells_who_owes, said))):
        return
    delivering: dict[Decimal | None, set[str]] = defaultdict(set)
    for terms in memo.adjustments:
        if amounts := [each.amount for each in terms.deliverable if isinstance(each, Cash)]:
            delivering[sum(amounts, Decimal(0))] |= roots_after(terms.symbols)
    if not any(terms.deliverable for terms in memo.adjustments):
        delivering[None] = roots
    for delivered, its_roots in list(delivering.items())[:_MOST_DELIVERABLES]:
        yield cash.read_cash_owed(
            said, tuple(sorted(its_roots)), delivered, is_in_lieu=is_in_lieu or delivered is None
        )
