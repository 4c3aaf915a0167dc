"""How a desk's book differs from what the memos should have made of the one before it."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from msgspec import Struct

from occwatch.model import words

TRADES_TOO = "Trades, exercises and assignments between the two books also make differences."

Quantities = Mapping[tuple[str, str], Decimal]  # signed, by account and symbol


class Difference(Struct, frozen=True, order=True):
    account: str
    symbol: str
    expected: Decimal
    found: Decimal

    def __str__(self) -> str:
        account = f" in {self.account}" if self.account else ""
        expected, found = words.figure(self.expected), words.figure(self.found)
        return f"{self.symbol}{account}: expected {expected}, found {found}"


class Expectation(Struct, frozen=True, kw_only=True):
    """One account's holding of a series that a memo changes."""

    memo: int
    day: date
    account: str
    root: str
    symbol: str
    held: int
    left: Decimal  # expected under the old symbol afterwards, as when another strike moves into it
    new_root: str
    new_symbol: str
    expected: Decimal

    def is_unmet(self, found: Quantities) -> bool:
        """Whether it looks unadjusted, and not merely traded."""
        old, new = (found.get((self.account, symbol), 0) for symbol in (self.symbol, self.new_symbol))
        if old in (0, self.left):
            return new == self.held != self.expected  # the symbol was changed, and the quantity was not
        return old == self.held or (self.symbol != self.new_symbol and new != self.expected)


class Reconciliation(Struct, frozen=True, kw_only=True):
    """Made when a book is loaded."""

    earlier_loaded_at: datetime
    day: date  # the later book's
    memos: tuple[int, ...] = ()  # those that took effect in between, on roots that were held
    differences: tuple[Difference, ...] = ()
    warnings: tuple[str, ...] = ()
    booked: frozenset[int] = frozenset()  # events of `day` that the book reflects, each by its first memo

    @property
    def verdict(self) -> str:
        if not self.memos:
            return "No memo has changed a series of the earlier book, so there is nothing to reconcile."
        due = (
            f"what {', '.join(f'OCC {number}' for number in self.memos)} should have made of the earlier one"
        )
        if not self.differences:
            return f"The book is just {due}."
        return f"The book has {words.count(len(self.differences), 'difference')} from {due}. {TRADES_TOO}"


class BreakSettlement(Struct, frozen=True):
    by: str
    at: datetime
    note: str


class Unadjusted(Struct, frozen=True, kw_only=True):
    """A desk's series that a memo should have changed, and that its book still holds as they were."""

    memo: int
    day: date
    series: tuple[Expectation, ...]
    settled: BreakSettlement | None = None

    @property
    def contracts(self) -> int:
        return sum(abs(each.held) for each in self.series)

    def __str__(self) -> str:
        positions, contracts = (
            words.count(len(self.series), "position"),
            words.count(self.contracts, "contract"),
        )
        return f"Your book seems not to have been adjusted in {positions} ({contracts})"
