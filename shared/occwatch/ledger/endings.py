"""Roots under which no position can be held any more."""

from collections.abc import Iterable
from datetime import date

from msgspec import Struct

from occwatch.ledger.catalog import is_consolidation
from occwatch.ledger.plan import Plan
from occwatch.ledger.steps import Step, listed_expiration
from occwatch.model.days import next_business_day
from occwatch.model.deliverable import Security
from occwatch.model.memo import Memo
from occwatch.model.symbols import is_adjusted, ticker_of


class Ending(Struct, frozen=True):
    root: str
    day: date  # the first without it
    memo: int
    step: Step | None = None  # the one that retired it; None when its series expired early


def may_end_a_root(memo: Memo) -> bool:
    """A quick sieve, so that few memos need be linked."""
    moves = (symbol for symbol in memo.symbols if symbol.changes and not is_consolidation(memo))
    return bool(memo.accelerated_expiration) or any(
        is_adjusted(symbol.old) or ticker_of(symbol.old) != ticker_of(symbol.new or "") for symbol in moves
    )


def endings(plan: Plan, notices: Iterable[Memo], day: date) -> list[Ending]:
    """By a plan that runs up to that day, and by any monthly lists of accelerations among the notices."""
    ended = {
        root: Ending(root, next_business_day(early.date), memo.number)
        for memo in notices
        if (early := listed_expiration(memo))
        for root in memo.roots
    }
    for step in plan.steps:
        if _retires(step) and not any(_refills(other, step) for other in plan.steps):
            ended[step.old] = Ending(step.old, step.starts, step.source.number, step)
        if step.expiration and step.expiration.stated:
            ended[step.root] = Ending(step.root, next_business_day(step.expiration.date), step.source.number)
    return [ending for _, ending in sorted(ended.items()) if ending.day <= day]


def _retires(step: Step) -> bool:
    """When CMZ becomes CMZ2, the stock trades on, and new standard series are listed under CMZ."""
    if step.new in (None, step.old):
        return False
    stocks = {ticker_of(part.symbol) for part in step.terms.deliverable if isinstance(part, Security)}
    # OCC cuts a long ticker short to make room for a digit: RUSHA became RUSH1.
    ticker, is_cut_short = ticker_of(step.old), is_adjusted(step.root) and not stocks
    is_kept = ticker == ticker_of(step.root) or (is_cut_short and ticker.startswith(ticker_of(step.root)))
    return is_adjusted(step.old) or not (is_kept or ticker in stocks)


def _refills(other: Step, step: Step) -> bool:
    return other.new == step.old != other.old and other.starts >= step.starts
