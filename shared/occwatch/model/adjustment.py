"""One set of terms. Whatever the memo does not say is None or empty, never a guess."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct, field

from occwatch.model.deliverable import Component

Product = Literal["option", "future"]
Right = Literal["C", "P"]
Term = Literal[
    "effective_date",
    "symbols",
    "multiplier",
    "contract_multiplier",
    "strikes",
    "settlement_prices",
    "deliverable",
    "cusips",
    "allocation",
    "pricing",
    "settlement",
]
# The figures that change a position, each with the value that leaves it as it was
CHANGES = {
    "contract_multiplier": 1,
    "strike_divisor": 1,
    "strike_reduction": 0,
    "settlement_divisor": 1,
    "settlement_reduction": 0,
}
FIGURES: dict[str, int | None] = {"multiplier": None, **CHANGES}


class SymbolChange(Struct, frozen=True):
    old: str
    new: str | None  # equal to `old` when the root stays, None when not known

    @property
    def changes(self) -> bool:
        return self.new not in (None, self.old)


class StrikeChange(Struct, frozen=True):
    old: Decimal
    new: Decimal


class Series(Struct, frozen=True):
    right: Right
    expiration: date
    strike: Decimal


class Pricing(Struct, frozen=True):
    """The underlying price: each coefficient times its symbol's price, plus the cash."""

    shares: dict[str, Decimal]
    cash: Decimal = Decimal(0)


class Adjustment(Struct, frozen=True, kw_only=True):
    product: Product
    symbols: tuple[SymbolChange, ...]
    effective_date: date | None = None
    multiplier: Decimal | None = None  # dollars per point
    contract_multiplier: Decimal | None = None  # new contracts for each old one
    strike_divisor: Decimal | None = None
    strike_reduction: Decimal | None = None
    settlement_divisor: Decimal | None = None
    settlement_reduction: Decimal | None = None  # futures, when a dividend comes off the price
    strikes: tuple[StrikeChange, ...] = ()
    series: tuple[Series, ...] = ()  # when only these series move
    pricing: Pricing | None = None
    deliverable: tuple[Component, ...] = ()
    quotes: dict[Term, str] = field(default_factory=dict)  # OCC's own words for each term
