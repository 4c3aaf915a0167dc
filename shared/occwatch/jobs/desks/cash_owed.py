"""Cash in lieu, once fixed, is owed on past exercises. So it concerns desks that have let the root go."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from occwatch.model import words
from occwatch.model.condition import Condition
from occwatch.model.loads import Load
from occwatch.model.memo import Memo
from occwatch.model.symbols import normal, ticker_of

if TYPE_CHECKING:
    from occwatch.jobs.desks.book_history import BookHistory

_LONGEST_PERIOD = timedelta(days=180)  # assumed where the memo gives none, as a headline never does
_ACCOUNTS_NAMED = 20


class _Period(NamedTuple):
    condition: Condition
    first: date
    last: date

    def roots_in(self, load: Load) -> set[str]:
        """A book from before the period has the positions under the root that they had then."""
        roots = set(map(normal, self.condition.roots))
        return roots | set(map(ticker_of, roots)) if load.day < self.first else roots


def owes_cash(memo: Memo) -> bool:
    return any(_periods(memo))


def was_held(memo: Memo, history: "BookHistory") -> bool:
    """On any day for which the memo makes cash owed."""
    return any(_held(period, history) for period in _periods(memo))


def cash_owed_sentences(memo: Memo, history: "BookHistory") -> Iterator[str]:
    for period in _periods(memo):
        if not _held(period, history):
            continue
        owed, roots = period.condition, words.some_of(period.condition.roots)
        cash = f"{words.dollars(owed.amount)} a contract" if owed.amount is not None else "cash in lieu"
        span = f" from {words.day(owed.start)} to {words.day(owed.end)}" if owed.start and owed.end else ""
        yield f"You held {roots} while {cash} was owed on its exercises and assignments{span}."
        if gone := _gone(period, history):
            accounts = [
                f"{account or 'no account named'} ({count:,})" for account, count in gone.most_common()
            ]
            yield f"Contracts left these accounts in that time: {words.some_of(accounts, _ACCOUNTS_NAMED)}."
        else:
            yield "The books on file show no contract leaving in that time."


def _periods(memo: Memo) -> Iterator[_Period]:
    for condition in memo.conditions:
        if condition.kind == "cash_owed" and (last := condition.end or memo.date):
            yield _Period(condition, condition.start or last - _LONGEST_PERIOD, last)


def _held(period: _Period, history: "BookHistory") -> bool:
    loads = history.loads.during(period.first, period.last)
    return any(
        not book.by_root.keys().isdisjoint(period.roots_in(load)) for load, book in history.books(loads)
    )


def _gone(period: _Period, history: "BookHistory") -> Counter[str]:
    """By account. A book cannot tell an exercise from a closing trade, so both count."""
    loads = history.loads.during(period.first, period.last)
    loads += [load for load in history.loads.by_day if load.day > period.last][:1]
    gone = Counter[str]()
    for before, after in pairwise(_contracts(history, load, period.roots_in(load)) for load in loads):
        for (account, *_), count in (before - after).items():
            gone[account] += count
    return gone


def _contracts(history: "BookHistory", load: Load, roots: set[str]) -> Counter[tuple[str, str | None, bool]]:
    """By account, right and side, none of which an adjustment changes."""
    contracts = Counter[tuple[str, str | None, bool]]()
    for position in history.positions(load, roots):
        contracts[position.account, position.right, position.held > 0] += abs(position.held)
    return contracts
