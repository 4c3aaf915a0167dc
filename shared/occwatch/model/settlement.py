"""A root's deliverable in OCC's special settlements report."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from occwatch.model import words


class ReportedDeliverable(Struct, frozen=True, kw_only=True):
    root: str
    shares: dict[str, Decimal]
    cash: Decimal
    cash_pending: bool  # a cash component whose amount is not fixed yet
    complete: bool  # the report sometimes lacks components

    def __str__(self) -> str:
        parts = [f"{words.figure(quantity)} {symbol}" for symbol, quantity in self.shares.items()]
        if self.cash:
            parts.append(f"{words.dollars(self.cash)} cash")
        if self.cash_pending:
            parts.append("cash not yet fixed")
        if not self.complete:
            parts.append("components that the report lacks")
        return " + ".join(parts)


class ReportComparison(Struct, frozen=True, kw_only=True):
    """What the special settlements report says that a root delivers."""

    settlement: ReportedDeliverable
    reported_on: date  # the first report that said so
    verdict: Literal["agrees", "disagrees", "no_terms", "unexplained", "unsure"]
    memo: int | None = None
