"""What exercising one option costs, and when it is worth doing. No live price is used."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from occwatch.ledger.value import to_the_cent
from occwatch.model import words
from occwatch.model.adjustment import Right
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security


def exercise_amount(strike: Decimal, multiplier: Decimal) -> Decimal:
    return to_the_cent(strike * multiplier)


def in_the_money(deliverable: Sequence[Component], right: Right, amount: Decimal) -> str:
    """A phrase such as "when QLN is above $40.00". `amount` is the exercise amount."""
    if not deliverable or any(isinstance(part, Other) for part in deliverable):
        return "at a price that cannot be worked out"
    cash = sum((part.amount for part in deliverable if isinstance(part, Cash)), Decimal(0))
    shares = defaultdict[str, Decimal](Decimal)
    for part in deliverable:
        if isinstance(part, Security | CashInLieu) and part.quantity:
            shares[part.symbol] += part.quantity
    if not shares:
        gain = cash - amount if right == "C" else amount - cash
        return f"by {words.dollars(gain)} a contract" if gain > 0 else "at no price"
    if cash >= amount:
        return "at any price" if right == "C" else "at no price"
    side = "above" if right == "C" else "below"
    if len(shares) > 1:
        basket = " + ".join(f"{words.figure(quantity)} {symbol}" for symbol, quantity in shares.items())
        return (
            f"when {basket} is worth {'more' if right == 'C' else 'less'} than {words.dollars(amount - cash)}"
        )
    [(symbol, quantity)] = shares.items()
    price = (amount - cash) / quantity
    is_exact = price == to_the_cent(price) and not any(part.approximate for part in deliverable)
    return f"when {symbol} is {side} {'' if is_exact else 'about '}{words.dollars(to_the_cent(price))}"
