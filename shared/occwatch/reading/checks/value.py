"""Whether the terms agree with each other: an adjustment neither makes value nor destroys it."""

from decimal import Decimal

from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import CashInLieu
from occwatch.model.memo import Event
from occwatch.reading.checks.finding import Doubt, Findings, expect, words_for
from occwatch.reading.checks.holdings import STANDARD_SHARES, Holdings
from occwatch.reading.figures import plain

_LEAVE_SHARES_ALONE: set[Event] = {"symbol_change", "name_change", "cusip_change", "cash_distribution"}


def value_is_kept(adjustment: Adjustment, held: Holdings, events: set[Event], was_standard: bool) -> Findings:
    count = adjustment.contract_multiplier or Decimal(1)
    if was_standard and events and events <= _LEAVE_SHARES_ALONE:
        total = sum(held.shares.values()) * count
        detail = f"The event changes no quantity, but 100 shares become {total}."
        yield expect(total == STANDARD_SHARES, detail, words_for(adjustment, "deliverable"))
    for each in adjustment.deliverable:
        if isinstance(each, CashInLieu) and each.quantity >= 1:
            yield Doubt(f"Cash in lieu is for a fraction, not for {each.quantity} shares.", each.text)


def prices_follow(adjustment: Adjustment, was_standard: bool) -> Findings:
    """Prices fall by as much as the count and the multiplier rise."""
    count = adjustment.contract_multiplier or Decimal(1)
    divisor = adjustment.strike_divisor or adjustment.settlement_divisor
    multiplier = adjustment.multiplier or (STANDARD_SHARES if was_standard else None)
    quote = words_for(adjustment, "multiplier", "contract_multiplier", "strikes", "settlement_prices")
    if count != 1 and not divisor:
        prices = "strikes" if adjustment.product == "option" else "prices"
        yield Doubt(f"Each contract becomes {plain(count)}, but nothing divides the {prices}.", quote)
        return
    if not multiplier or not (divisor or (was_standard and adjustment.multiplier)):
        return
    divisor = divisor or count
    # The old multiplier of an adjusted root is not known, so there a divisor may simply match the count.
    agreed = abs(divisor * STANDARD_SHARES - count * multiplier) < 1 or (
        divisor == count and not was_standard
    )
    detail = f"A divisor of {divisor} does not suit {count} contracts with a multiplier of {multiplier}."
    yield expect(agreed, detail, quote)
