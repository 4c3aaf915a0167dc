"""What exercising one option costs, and when it is worth doing. No live price is used."""

from collections.abc import Sequence
from decimal import Decimal

from occwatch.ledger.value import cash_in, exercise_amount, shares_in, to_the_cent
from occwatch.model import words
from occwatch.model.adjustment import Adjustment, Right
from occwatch.model.deliverable import Cash, Component, Other
from occwatch.model.symbols import is_adjusted

_ROUND_STRIKE = Decimal(10)


def exercise_text(terms: Adjustment) -> str | None:
    """For a strike of the memo's table, or else a round one. None unless the terms give every figure."""
    is_standard = not any(is_adjusted(symbol.old) for symbol in terms.symbols)
    multiplier = terms.multiplier or (Decimal(100) if is_standard else None)
    parts = terms.deliverable
    if terms.product != "option" or not multiplier or not parts or any(isinstance(p, Other) for p in parts):
        return None
    cash = cash_in(parts) / multiplier
    if all(isinstance(part, Cash) for part in parts):
        about = "about " if cash != round(cash, 6) or any(part.approximate for part in parts) else ""
        which = (
            f"Calls below {about}{words.dollars(round(cash, 6))}, and puts above it," if cash else "Only puts"
        )
        return f"Costs {words.figure(multiplier)} × the strike. {which} are in the money."
    strike = terms.strikes[0].new if terms.strikes else (cash // _ROUND_STRIKE + 1) * _ROUND_STRIKE
    amount = exercise_amount(strike, multiplier)
    when = in_the_money(parts, "C", amount)
    return f"A {words.dollars(strike)} call costs {words.dollars(amount)}; in the money {when}."


def in_the_money(deliverable: Sequence[Component], right: Right, amount: Decimal) -> str:
    """A phrase such as "when QLN is above $40.00". `amount` is the exercise amount."""
    if not deliverable or any(isinstance(part, Other) for part in deliverable):
        return "at a price that cannot be worked out"
    cash = cash_in(deliverable)
    shares = {symbol: quantity for symbol, quantity in shares_in(deliverable).items() if quantity}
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
