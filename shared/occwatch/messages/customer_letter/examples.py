"""Worked examples, at invented prices. Every figure in them can be checked with a pencil."""

from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import count

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Instrument, booking_of
from occwatch.ledger.plan import Plan
from occwatch.ledger.steps import Step
from occwatch.ledger.value import cash_in, exercise_amount, shares_in, to_the_cent
from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import Cash, CashInLieu, Security
from occwatch.model.words import dollars, figure

_OTHER_PRICE = Decimal(5)  # of every security but the one whose price the example moves
_SHARE_PRICE = Decimal(40)
_SWING = Decimal("0.2")  # how far from breaking even the example's prices lie


def example_strikes(steps: list[Step]) -> tuple[Decimal, Decimal]:
    """A strike before and after. It is high enough that the shares, and not the cash, decide the outcome."""
    terms = steps[-1].terms
    if listed := sorted(row.old for row in steps[0].terms.strikes):
        old = listed[len(listed) // 2]
    else:
        multiplier, shares = steps[-1].multiplier or 100, list(shares_in(terms.deliverable).values())
        least = 2 * (cash_in(terms.deliverable) + sum(shares[1:]) * _OTHER_PRICE) / multiplier
        for step in reversed(steps):
            least = least * (step.terms.strike_divisor or 1) + 2 * (step.terms.strike_reduction or 0)
        is_few = bool(shares) and 2 * shares[0] < multiplier  # a reverse split befalls a cheap share
        old = next(Decimal(strike) for strike in (count(5, 5) if is_few else count(30, 10)) if strike > least)
    booking = booking_of(Instrument(steps[0].old, None, None, old), Plan(steps))
    if not (booking and booking.strike):
        raise BadCellError("strike", str(old), "cannot be adjusted by its terms")
    return old, booking.strike


def in_the_money(terms: Adjustment, strike: Decimal, multiplier: Decimal) -> Iterator[str]:
    """For options that deliver securities."""
    (symbol, quantity), *others = shares_in(terms.deliverable).items()
    prices = {other: _OTHER_PRICE for other, _ in others}
    cost = exercise_amount(strike, multiplier)
    even = (cost - cash_in(terms.deliverable) - sum(held * _OTHER_PRICE for _, held in others)) / quantity
    supposing = "".join(f", and suppose that {other} is at {dollars(_OTHER_PRICE)}" for other in prices)
    yield (
        f"Take a contract with a {dollars(strike)} strike price{supposing}. "
        f"Its exercise amount is {dollars(strike)} × {figure(multiplier)} = {dollars(cost)}."
    )
    step = Decimal(1) if even >= 5 else Decimal("0.01")
    high = max((even * (1 + _SWING)).quantize(step, ROUND_CEILING), Decimal(1))
    low = (even * (1 - _SWING)).quantize(step, ROUND_FLOOR)
    for price in (high, low) if low > 0 else (high,):
        total, sum_shown = _worth(terms, {symbol: price, **prices})
        outcome = _outcome(total, cost)
        yield f"If {symbol} is at {dollars(price)}, the contract delivers {sum_shown}. {outcome}"
    if even > 0:
        point = f"{'' if even == to_the_cent(even) else 'about '}{dollars(to_the_cent(even))}"
        yield (
            f"So this call is in the money when {symbol} is above {point}, and this put when it is below."
            + ("" if even == strike else " The strike price alone does not tell you.")
        )


def in_the_money_for_cash(terms: Adjustment, multiplier: Decimal) -> Iterator[str]:
    """For options that deliver only cash, whose worth no price can move."""
    total = cash_in(terms.deliverable)
    even = total / multiplier
    step = Decimal(5 if even > 10 else 1 if even > 1 else "0.5")
    below = ((even / step).to_integral_value(ROUND_CEILING) - 1) * step
    above = ((even / step).to_integral_value(ROUND_FLOOR) + 1) * step
    point = f"{'' if even == round(even, 4) else 'about '}{dollars(round(even, 4))}"
    yield (
        f"The cash comes to {dollars(total)} ÷ {figure(multiplier)} = {point}. A call is in the money "
        "only if its strike price is below that, and a put only if its strike price is above it."
    )
    for strike in (below, above) if below > 0 else (above,):
        cost = exercise_amount(strike, multiplier)
        yield (
            f"With a {dollars(strike)} strike price, the exercise amount is {dollars(strike)} × "
            f"{figure(multiplier)} = {dollars(cost)}, and the contract delivers {dollars(total)}. "
            + _outcome(total, cost)
        )


def worth_of_a_future(terms: Adjustment, multiplier: Decimal) -> str:
    symbols = list(shares_in(terms.deliverable))
    prices = dict.fromkeys(symbols, _OTHER_PRICE) | dict.fromkeys(symbols[:1], _SHARE_PRICE)
    total, sum_shown = _worth(terms, prices)
    matching = dollars(to_the_cent(total / multiplier))
    supposing = " and ".join(f"{symbol} is at {dollars(price)}" for symbol, price in prices.items())
    return (
        f"{f'If {supposing}, one' if prices else 'One'} contract delivers {sum_shown}. Divided by "
        f"{figure(multiplier)}, that matches a futures price of about {matching}."
    )


def _outcome(total: Decimal, cost: Decimal) -> str:
    than, winner, loser = ("more", "call", "put") if total > cost else ("less", "put", "call")
    return (
        f"That is {dollars(abs(total - cost))} {than} than the exercise amount, "
        f"so a {winner} is in the money and a {loser} is not."
    )


def _worth(terms: Adjustment, prices: Mapping[str, Decimal]) -> tuple[Decimal, str]:
    """The total, and the sum that gives it."""
    amounts, shown = [], []
    for part in terms.deliverable:
        if isinstance(part, Cash):
            amounts.append(part.amount)
            shown.append(f"{dollars(part.amount)} in cash")
        elif isinstance(part, Security | CashInLieu):
            amounts.append(to_the_cent(part.quantity * prices[part.symbol]))
            what = "of cash in place of" if isinstance(part, CashInLieu) else "of"
            product = f"{figure(part.quantity)} × {dollars(prices[part.symbol])}"
            shown.append(f"{dollars(amounts[-1])} {what} {part.symbol} ({product})")
    total = sum(amounts, Decimal(0))
    return total, " plus ".join(shown) + (f", or {dollars(total)} in all" if len(shown) > 1 else "")
