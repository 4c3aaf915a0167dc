"""A root's deliverable in OCC's special settlements report."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from occwatch.model import words
from occwatch.model.deliverable import Cash, Component, Other, Security

Verdict = Literal["agrees", "disagrees", "no_terms", "unexplained", "unsure"]
_VERDICTS: dict[Verdict, str] = {
    "agrees": "This agrees with the memo.",
    "disagrees": "This DISAGREES with the memo.",
    "unsure": "This cannot be compared with a memo.",
    "no_terms": "We have not read the memo's own terms.",
    "unexplained": "No memo on file gives these terms.",
}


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

    @property
    def components(self) -> tuple[Component, ...]:
        parts: list[Component] = [Security(symbol=name, quantity=held) for name, held in self.shares.items()]
        if self.cash:
            parts.append(Cash(amount=self.cash))
        if self.cash_pending:
            parts.append(Other(text="Cash whose amount is not yet fixed", undetermined=True))
        return tuple(parts)


class SettlementsReport(Struct, frozen=True):
    day: date
    settlements: tuple[ReportedDeliverable, ...]


class ReportComparison(Struct, frozen=True, kw_only=True):
    """What the report says that a root delivers. As stored, the verdict is the last that desks were told."""

    settlement: ReportedDeliverable
    reported_on: date  # the latest report that said so
    verdict: Verdict
    memo: int | None = None
    since: date | None = None  # the first that did, where that is another
    handed_in: bool = False
    news: Literal["root", "deliverable"] | None = None  # what is new in it, until desks have been told

    @property
    def first_reported(self) -> date:
        return self.since or self.reported_on

    def __str__(self) -> str:
        whose = "A handed-in copy of OCC's" if self.handed_in else "OCC's"
        return (
            f"{whose} settlements report of {words.short_day(self.reported_on)} has "
            f"{self.settlement.root} delivering {self.settlement}. {_VERDICTS[self.verdict]}"
        )
