"""How a desk's book differs from what the memos should have made of the one before it."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from occwatch.model import words

TRADES_TOO = "Trades, exercises and assignments between the two books also make differences."

Quantities = Mapping[tuple[str, str], Decimal]  # signed, by account and symbol
# Of the changes of the day on which an undated book was loaded. It is "either" when that makes no difference.
# One that passes for last night's is "early" when it shows them already.
Side = Literal["before", "after", "either", "unclear", "early"]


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
    """One account's holding of a series that a memo changes. It is a break while a book has it wrong."""

    memo: int
    day: date
    account: str
    root: str
    symbol: str
    held: int
    new_root: str
    new_symbol: str  # empty when the series has expired
    expected: Decimal  # under the new symbol, with whatever else moves into it or was there
    share: Decimal = Decimal(0)  # this holding's part of that
    left: Decimal = Decimal(0)  # expected under the old symbol afterwards, as when another strike moves in
    strays: dict[str, Decimal] = {}  # the same for each other symbol that it might be booked under by mistake
    found_symbol: str = ""  # where a book last had it wrong
    found: Decimal = Decimal(0)
    gone_since: date | None = None  # the first book that had it neither right nor wrong

    @property
    def is_break(self) -> bool:
        return bool(self.found_symbol) and not self.gone_since

    @property
    def key(self) -> tuple[date, str, str]:
        """What stays the same when its memo is revised."""
        return self.day, self.account, self.symbol

    @property
    def fault(self) -> str:
        if not self.new_symbol:
            return "expired, and still held"
        if self.found_symbol == self.new_symbol:
            return "on the wrong side" if self.found * self.expected < 0 else "the wrong quantity"
        return "not adjusted" if self.found_symbol == self.symbol else "the wrong root or strike"


class Reconciliation(Struct, frozen=True, kw_only=True):
    """One book against the one before it."""

    earlier_loaded_at: datetime | None  # None when there is no earlier book
    earlier_day: date | None = None
    day: date  # the later book's
    memos: tuple[int, ...] = ()  # those that took effect in between, on roots that were held
    differences: tuple[Difference, ...] = ()
    warnings: tuple[str, ...] = ()
    watched: tuple[Expectation, ...] = ()  # of this change or an earlier one, and not yet seen to be right

    @property
    def verdict(self) -> str:
        memos = ", ".join(f"OCC {number}" for number in self.memos)
        if not self.earlier_loaded_at:
            which = f"the adjustment under {memos}" if memos else "adjustments"
            return f"No earlier book is on file, so {which} could not be checked."
        if not memos:
            return (
                "No memo whose terms are known changed a series of the earlier book, so nothing was compared."
            )
        due = f"what {memos} should have made of the earlier one"
        if not self.differences:
            return f"The book is just {due}."
        return f"The book has {words.count(len(self.differences), 'difference')} from {due}. {TRADES_TOO}"


class BreakSettlement(Struct, frozen=True):
    by: str
    at: datetime
    note: str


class Unadjusted(Struct, frozen=True, kw_only=True):
    """A desk's breaks under one memo. With `settled`, it is the record of a person's word on them."""

    memo: int
    day: date
    series: tuple[Expectation, ...]
    settled: BreakSettlement | None = None

    @property
    def contracts(self) -> int:
        return sum(abs(each.held) for each in self.series)

    def __str__(self) -> str:
        size = f"{words.count(len(self.series), 'position')} ({words.count(self.contracts, 'contract')})"
        if not any(each.new_symbol for each in self.series):
            return f"Your book still holds {size} after an accelerated expiration"
        if all(each.found_symbol == each.symbol for each in self.series):
            return f"Your book seems not to have been adjusted in {size}"
        return f"Your book seems to have been adjusted wrongly in {size}"


def by_memo(breaks: Sequence[Expectation]) -> list[Unadjusted]:
    grouped: dict[int, list[Expectation]] = {}
    for each in sorted(breaks, key=lambda each: each.key):
        grouped.setdefault(each.memo, []).append(each)
    return [
        Unadjusted(memo=memo, day=series[0].day, series=tuple(series)) for memo, series in grouped.items()
    ]
