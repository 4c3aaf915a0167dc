"""Whether the figures that a memo prints in two ways agree."""

import re
from decimal import Decimal

from occwatch.model.adjustment import Adjustment, Pricing
from occwatch.model.deliverable import Cash, Other, Security
from occwatch.reading.checks import possible
from occwatch.reading.checks.finding import Doubt, Findings, expect
from occwatch.reading.checks.holdings import STANDARD_SHARES, gives, holdings
from occwatch.reading.document.arithmetic import equations, shown_workings
from occwatch.reading.document.block import Example
from occwatch.reading.document.qualifiers import PER_SHARE
from occwatch.reading.document.terms import Terms
from occwatch.reading.figures import FIGURE, dollars_in, figure, figures_in, plain, rounds_to, shortens_to

# What the cash in lieu is worked out from: "in lieu of 0.16", "a price of $5.33", "$5.33 per whole"
_OPERAND = re.compile(
    rf"lieu of (?:approximately )?(?P<fraction>{FIGURE})|price of \$(?P<price>{FIGURE})"
    rf"|\$(?P<price_first>{FIGURE}) per whole"
)


def allocation(terms: Terms) -> Findings:
    for block in terms.blocks:
        if not block.allocations:
            continue
        quote = block.quotes["allocation"]
        total = sum(block.allocations.values(), Decimal(0))
        yield expect(total == 100, f"The allocation adds up to {plain(total)}%.", quote)
        components = (each for found in terms.adjustments_of(block) for each in found.deliverable)
        placed = any(isinstance(each, Security) and each.allocation is not None for each in components)
        yield expect(placed, "The allocation names a security that is not delivered.", quote)


def pricing(terms: Terms) -> Findings:
    for _, adjustment in terms.parts:
        if adjustment.pricing and not any(isinstance(each, Other) for each in adjustment.deliverable):
            yield from _priced(adjustment, adjustment.pricing)
    used = [adjustment.pricing for _, adjustment in terms.parts if adjustment.pricing][:100]
    for formula in (formula for block in terms.blocks for formula in block.formulas):
        yield expect(formula.pricing in used, "A formula prices none of the deliverables.", formula.quote)


def _priced(adjustment: Adjustment, formula: Pricing) -> Findings:
    held = holdings(adjustment.deliverable)
    multiplier = adjustment.multiplier or STANDARD_SHARES
    quote = f"{adjustment.quotes['pricing']} … {adjustment.quotes.get('deliverable', '')}"
    for ticker in {**formula.shares, **held.shares}:
        weight, total = formula.shares.get(ticker, Decimal(0)), held.shares.get(ticker, Decimal(0))
        # An odd split may deliver a fraction on top of its multiplier: 133.33 shares, priced as one.
        agreed = gives(weight, multiplier, total) or (weight == 1 and int(total) == multiplier != 100)
        detail = f"The formula gives {plain(weight * multiplier)} {ticker}, but the deliverable has {total}."
        yield expect(agreed, detail, quote)
    to_the_cent = bool(formula.cash) and rounds_to(held.cash / multiplier, formula.cash)
    agreed = to_the_cent or gives(formula.cash, multiplier, held.cash)
    priced = plain(formula.cash * multiplier)
    detail = f"The formula gives ${priced} in cash, but the deliverable has ${held.cash}."
    yield expect(agreed, detail, quote)


def strikes(terms: Terms) -> Findings:
    for block in terms.blocks:
        adjustments = terms.adjustments_of(block)
        on_strikes = {(each.strike_divisor, each.strike_reduction) for each in adjustments}
        on_prices = {(each.settlement_divisor, each.settlement_reduction) for each in adjustments}
        yield from (_follows(example, on_strikes) for example in block.strike_examples)
        yield from (_follows(example, on_prices) for example in block.settlement_examples)
    yield from possible.figures(terms)
    for _, each in terms.parts:
        rule = {(each.strike_divisor, each.strike_reduction)}
        yield from (_follows(Example(row.old, row.new, f"{row.old} {row.new}"), rule) for row in each.strikes)


def _follows(example: Example, rules: set[tuple[Decimal | None, Decimal | None]]) -> Doubt | None:
    """Each rule is a divisor and a reduction."""
    results = (example.before / (divisor or 1) - (reduction or 0) for divisor, reduction in rules)
    if any(rounds_to(result, example.after) for result in results):
        return None
    return Doubt(f"{example.after} does not follow from {example.before}.", example.quote)


def cash(terms: Terms) -> Findings:
    yield from possible.deliverable(terms)
    for each in (*equations(terms.body), *shown_workings(terms.body)):
        agreed = shortens_to(each.exact, each.printed) or rounds_to(each.exact, round(each.printed, 2))
        yield expect(agreed, f"The figures give {plain(each.exact)}, not {each.printed}.", each.quote)
    for block in terms.blocks:
        multipliers = block.scalars.get("multiplier", {}).values()
        for example in block.multiplier_examples if multipliers else ():
            agreed = any(rounds_to(example.before * each, example.after) for each in multipliers)
            yield expect(agreed, "The multiplier does not give its own example.", block.quotes["multiplier"])
        for component in (each for found in block.deliverables for each in found.components):
            if isinstance(component, Cash) and (rate := PER_SHARE.search(component.text)):
                agreed = gives(figure(rate[1]), STANDARD_SHARES, component.amount)
                yield expect(agreed, f"${rate[1]} a share does not give ${component.amount}.", component.text)
    if "cash_in_lieu" in terms.subject.events:
        yield from _cash_in_lieu(terms)


def _cash_in_lieu(terms: Terms) -> Findings:
    """The amount worked out in the story is in the deliverable, alone or with cash that was already there."""
    worked = terms.story_equations[:20]
    operands = {each for found in worked for each in figures_in(found.quote)}
    for told in list(_OPERAND.finditer(terms.story))[:20] if worked else ():
        value = figure(told["fraction"] or told["price"] or told["price_first"])
        agreed = any(shortens_to(value, each) or shortens_to(each, value) for each in operands)
        yield expect(agreed, f"The working does not use {value}.", f"{told[0]} … {worked[0].quote}")
    amounts = {each.printed for each in worked} | {sum((each.printed for each in worked), Decimal(0))}
    others = {Decimal(0), *dollars_in(terms.story)[:50]}
    possible = {round(amount + sign * other, 2) for amount in amounts for other in others for sign in (1, -1)}
    for _, adjustment in terms.parts if worked else ():
        delivered = holdings(adjustment.deliverable).cash
        quote = f"{worked[-1].quote} … {adjustment.quotes.get('deliverable', '')}"
        yield expect(
            delivered and delivered in possible,
            f"The cash in lieu does not give the ${delivered} delivered.",
            quote,
        )
