"""The conditions that stand on a root. Each does until a later memo ends it, or its day passes."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from msgspec.structs import asdict

from occwatch.ledger.catalog import MOST_REPORTS
from occwatch.ledger.link_rules import LONGEST_SERIES
from occwatch.ledger.links import Links
from occwatch.ledger.steps import counts_from
from occwatch.model.condition import Condition, ConditionKind
from occwatch.model.days import is_monthly_expiration, next_weekly_expiration
from occwatch.model.memo import Memo
from occwatch.model.symbols import ticker_of

WAYS_OF_SETTLING = ("broker_to_broker", "regular_settlement")


class CitedCondition(Condition, frozen=True, kw_only=True):
    memo: int


class _Span(NamedTuple):
    """A condition with its days filled in."""

    first: date
    last: date
    memo: Memo
    condition: Condition

    def cited(self) -> CitedCondition:
        return CitedCondition(**asdict(self.condition), memo=self.memo.number)


def conditions_on(root: str, day: date, links: Links) -> list[CitedCondition]:
    """Those in force that day, oldest first. Regular settlement only ends another, so it is never here."""
    spans = list(_spans(root, links))
    return [span.cited() for span in spans if _stands(span, day, spans)]


def conditions_ahead(root: str, day: date, links: Links) -> list[CitedCondition]:
    """Those that OCC had announced by that day, and that start after it."""
    spans = list(_spans(root, links))
    announced = (span for span in spans if (span.memo.date or day) <= day < span.first)
    return [span.cited() for span in announced if _stands(span, span.first, spans)]


def is_under(root: str, memo: Memo, day: date, links: Links) -> bool:
    """Whether one of this memo's conditions stands that day or is to come. The record need not be on file."""
    own = list(_spans_of(root, [memo], links))
    spans = own + [span for span in _spans(root, links) if span.memo.number != memo.number]
    return any(_stands(span, max(day, span.first), spans) for span in own)


def ever_has(ticker: str, kind: ConditionKind, links: Links) -> bool:
    """On any of its roots."""
    memos = links.catalog.filed(f"condition#{ticker}", MOST_REPORTS)
    return any(each.kind == kind for memo in memos for each in memo.conditions)


def _spans(root: str, links: Links) -> Iterator[_Span]:
    return _spans_of(root, links.catalog.filed(f"condition#{ticker_of(root)}", MOST_REPORTS), links)


def _spans_of(root: str, memos: Iterable[Memo], links: Links) -> Iterator[_Span]:
    for memo in memos:
        conditions = [each for each in memo.conditions if root in each.roots]
        call_off = conditions and memo.adjustments and links.call_off(memo, root)
        if call_off and call_off.certain:
            continue
        known_from = counts_from(memo) if memo.adjustments else memo.date or memo.effective_date
        for condition in conditions:
            if first := condition.start or min(filter(None, (known_from, condition.end)), default=None):
                last = condition.end or _last_day(condition, first, memo)
                if condition.kind == "no_automatic_exercise":
                    last = min([last, *_days_before_lifting(root, memo, links)])
                yield _Span(first, last, memo, condition)


def _days_before_lifting(root: str, halt: Memo, links: Links) -> Iterator[date]:
    """A later notice on halts lifts one if it names the root and leaves it under no such condition."""
    for memo in links.catalog.filed(f"halt#{ticker_of(root)}", MOST_REPORTS):
        if memo.number <= halt.number or memo.status != "notice" or root not in memo.roots or not memo.date:
            continue
        halted = {
            name for each in memo.conditions if each.kind == "no_automatic_exercise" for name in each.roots
        }
        # One that halts nothing and names several tickers does not say which of them it frees.
        if root not in halted and (halted or len(set(map(ticker_of, memo.roots))) == 1):
            yield (memo.effective_date or memo.date) - timedelta(days=1)


def _last_day(condition: Condition, first: date, memo: Memo) -> date:
    """Where the memo gives none. A title may leave out the day that its document names."""
    if condition.kind == "expiration_price":
        return condition.start or next_weekly_expiration(first)
    if condition.kind == "cash_owed":
        return max(first, memo.date or first)
    if condition.kind == "no_automatic_exercise" and memo.is_headline:
        last = next_weekly_expiration(first)
        while not is_monthly_expiration(last):
            last = next_weekly_expiration(last + timedelta(days=1))
        return last
    return first + timedelta(LONGEST_SERIES)


def _stands(span: _Span, day: date, spans: list[_Span]) -> bool:
    if span.condition.kind == "regular_settlement" or not span.first <= day <= span.last:
        return False
    return not any(_ends(other, span, day) for other in spans)


def _ends(later: _Span, earlier: _Span, day: date) -> bool:
    new, old = later.condition, earlier.condition
    if (later.memo.number, later.first) <= (earlier.memo.number, earlier.first):
        return False
    if old.kind in WAYS_OF_SETTLING:
        return new.kind in WAYS_OF_SETTLING and later.first <= day
    if new.kind != old.kind or later.memo is earlier.memo:
        return False
    # Each expiration and each period has a condition of its own, so only one that tells it again ends it.
    tells_it_again = later.last == earlier.last or old.end is None
    return tells_it_again and later.first <= day
