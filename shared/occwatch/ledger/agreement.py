"""Whether the special settlements report bears out a contract's deliverable."""

import re
from collections.abc import Sequence
from decimal import Decimal

from occwatch.model.deliverable import Cash, Component, Other, Security
from occwatch.model.settlement import ReportedDeliverable
from occwatch.model.symbols import normal
from occwatch.reading.figures import CENT

_NET = re.compile(r"\b(?:less|net of|minus|subject to)\b", re.IGNORECASE)  # "less fees, if any"


def agrees(settlement: ReportedDeliverable, parts: Sequence[Component]) -> bool | None:
    """None when one side is too vague to tell."""
    securities = [part for part in parts if isinstance(part, Security)]
    if (
        not settlement.complete
        or any(isinstance(p, Other) for p in parts)
        or any(s.approximate for s in securities)
    ):
        return None
    ours: dict[str, Decimal] = {}
    for part in securities:
        ours[normal(part.symbol)] = ours.get(normal(part.symbol), 0) + part.quantity
    if ours != {normal(symbol): quantity for symbol, quantity in settlement.shares.items()}:
        return False
    cash = [part for part in parts if not isinstance(part, Security)]
    fixed = [
        part.amount for part in cash if isinstance(part, Cash) and not (part.approximate or part.delayed)
    ]
    if len(fixed) < len(cash):
        # The amount is open, but it is at least any stated sum that has nothing to come off it.
        stated = (part for part in cash if isinstance(part, Cash) and not part.approximate)
        least = sum((part.amount for part in stated if not _NET.search(part.text)), Decimal(0))
        return settlement.cash_pending or settlement.cash >= least - CENT
    return None if settlement.cash_pending else abs(sum(fixed, Decimal(0)) - settlement.cash) <= CENT
