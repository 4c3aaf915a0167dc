"""What one contract's deliverable is worth at given prices."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal

from msgspec import Struct

from occwatch.ledger.contracts import Contract
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import normal
from occwatch.reading.figures import CENT

HIGHEST_PRICE = 10**9


class Worth(Struct, frozen=True, kw_only=True):
    total: Decimal | None  # None unless every part is known and priced: a part sum would mislead
    underlying: Decimal | None  # the price to hold against the strike
    approximate: bool
    missing_prices: tuple[str, ...]
    unknown_parts: tuple[str, ...]


def priced_symbols(contract: Contract) -> list[str]:
    """The securities whose prices `worth` needs."""
    return list(shares_in(contract.deliverable))


def worth(contract: Contract, prices: Mapping[str, Decimal]) -> Worth:
    """Cash in lieu counts at its share's price, as OCC's formulas count it until the amount is fixed."""
    for symbol, price in prices.items():
        if not price.is_finite() or not 0 <= price < HIGHEST_PRICE:
            raise OccwatchError(f"{price} is not a possible price for {symbol}.")
    known = {normal(symbol): price for symbol, price in prices.items()}
    parts = contract.deliverable
    missing = tuple(symbol for symbol in priced_symbols(contract) if normal(symbol) not in known)
    unknown = tuple(part.text for part in parts if isinstance(part, Other)) if parts else ("the deliverable",)
    total = underlying = None
    if not missing and not unknown:
        exact = cash_in(parts) + sum(
            held * known[normal(symbol)] for symbol, held in shares_in(parts).items()
        )
        total = to_the_cent(exact)
        underlying = to_the_cent(exact / contract.multiplier) if contract.multiplier else None
    return Worth(
        total=total,
        underlying=underlying,
        approximate=any(part.approximate or isinstance(part, CashInLieu) for part in parts),
        missing_prices=missing,
        unknown_parts=unknown,
    )


def shares_in(deliverable: Iterable[Component]) -> dict[str, Decimal]:
    """A fraction counts at its share's price until its cash is fixed, as it does in OCC's formulas."""
    shares: dict[str, Decimal] = defaultdict(Decimal)
    for part in deliverable:
        if isinstance(part, Security | CashInLieu):
            shares[part.symbol] += part.quantity
    return shares


def cash_in(deliverable: Iterable[Component]) -> Decimal:
    return sum((part.amount for part in deliverable if isinstance(part, Cash)), Decimal(0))


def exercise_amount(strike: Decimal, multiplier: Decimal) -> Decimal:
    return to_the_cent(strike * multiplier)


def to_the_cent(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP)
