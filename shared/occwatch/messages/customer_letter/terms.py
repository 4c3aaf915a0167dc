"""One class of contracts, explained: what changes, what it delivers, and what exercise costs."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec import Struct

from occwatch.ledger.steps import Step
from occwatch.messages.customer_letter import examples
from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security, is_undetermined
from occwatch.model.memo import Memo
from occwatch.model.symbols import is_flex
from occwatch.model.words import dollars, figure


class Passage(Struct, frozen=True):
    heading: str
    paragraphs: tuple[str, ...] = ()
    bullets: tuple[str, ...] = ()  # come before the paragraphs


def long_day(day: date) -> str:
    return f"{day:%A, %B} {day.day}, {day.year}"


def delivered(part: Component) -> str:
    """OCC's own words name the security in full, and any fee. What a person typed has only figures."""
    if isinstance(part, CashInLieu):
        fraction = f"{'about ' * part.approximate}{figure(part.quantity)} of one {part.symbol} share"
        _, less, deduction = part.text.partition(" less ")
        return f"Cash in place of {fraction}{',' * bool(less)}{less}{deduction} (the amount is not yet fixed)"
    if part.text:
        return part.text.replace("(New) ", "").removesuffix(".")
    about = "About " if part.approximate else ""
    if isinstance(part, Security):
        return f"{about}{figure(part.quantity)} {part.symbol} share{'' if part.quantity == 1 else 's'}"
    return f"{about}{dollars(part.amount)} in cash" if isinstance(part, Cash) else "Something not yet known"


class Explanation:
    def __init__(self, roots: dict[str, list[Step]], memo: Memo) -> None:
        """Each of `roots` goes through the same steps."""
        self._roots, self._memo = roots, memo
        self._steps = next(iter(roots.values()))
        self._terms, self._multiplier = self._steps[-1].terms, self._steps[-1].multiplier
        self._is_option = self._terms.product == "option"
        listed = [root for root in roots if not is_flex(root)] or list(roots)
        self.name = f"{', '.join(listed)} {self._terms.product}s"

    def passages(self) -> Iterator[Passage]:
        steps = self._steps
        for place, step in enumerate(steps):
            when = f" on {long_day(step.day)}" if step.day and step.dated else ""
            what = f"What {self._does('change')} for {self.name}{when}"
            yield Passage(what, bullets=tuple(self._changes(place, step)))
            from_when = f" from {long_day(step.day)}" if step.day and len(steps) > 1 else ""
            yield Passage(
                f"What one contract {self._does('deliver')}{from_when}",
                tuple(_on_delivery(step.terms)),
                tuple(map(delivered, step.terms.deliverable)),
            )
        multiplier = self._multiplier
        can_be_valued = not any(isinstance(part, Other) for part in self._terms.deliverable)
        if self._is_option:
            yield Passage(f"What exercise {self._does('cost')}", tuple(self._cost()))
            heading = f"When an option {'would be' if self._memo.anticipated else 'is'} in the money"
            yield Passage(heading, tuple(self._in_the_money(multiplier if can_be_valued else None)))
        elif multiplier and can_be_valued:
            unlike = "A future has no strike price and is not exercised. The prices here are only an example."
            yield Passage("An example", (unlike, examples.worth_of_a_future(self._terms, multiplier)))

    def _does(self, verb: str) -> str:
        return f"would {verb}" if self._memo.anticipated else f"{verb}s"

    def _changes(self, place: int, step: Step) -> Iterator[str]:
        terms, becomes, stays = step.terms, self._does("become"), self._does("stay")
        for root, steps in self._roots.items():
            old, new = steps[place].old, steps[place].new
            symbol = "The FLEX symbol" if is_flex(root) else "The symbol"
            if new is None:
                yield f"{symbol} {old} may change: the new one has not been announced."
            else:
                yield f"{symbol} {stays} {old}." if new == old else f"{symbol} {old} {becomes} {new}."
        if any(is_flex(root) for root in self._roots):
            yield "FLEX options are those with custom terms. Their symbols start with a digit."
        if (factor := terms.contract_multiplier or 1) == 1:
            yield f"The number of contracts that you hold {stays} the same."
        else:
            yield f"Each contract {becomes} {figure(Decimal(factor))} contracts."
        yield self._prices(step)

    def _prices(self, step: Step) -> str:
        terms = step.terms
        if self._is_option:
            name, divisor, reduction = "Each strike price", terms.strike_divisor, terms.strike_reduction
        else:
            name = "The last settlement price"
            divisor, reduction = terms.settlement_divisor, terms.settlement_reduction
        how = [f"reduced by {dollars(reduction)}"] if reduction else []
        how += [f"divided by {figure(divisor)}"] if divisor and divisor != 1 else []
        if not (how or terms.strikes):
            return f"{name} {self._does('stay')} the same."
        told = (
            f"{name} {'would be' if self._memo.anticipated else 'is'} {' and then '.join(how) or 'changed'}"
        )
        if not self._is_option or self._is_cash_only():
            return f"{told}."
        old, new = examples.example_strikes([step])
        rounded = ", to the nearest cent" if how else ""
        return f"{told}{rounded}: {dollars(old)} {self._does('become')} {dollars(new)}."

    def _cost(self) -> Iterator[str]:
        multiplier, before = self._multiplier, self._steps[0].multiplier_before
        if multiplier is None:
            yield "The exercise amount is the strike price times the same multiplier as before."
        else:
            was = f" (it was {figure(before)})" if before and before != multiplier else ""
            yield f"One contract's exercise amount is the strike price times {figure(multiplier)}{was}."
        if self._is_cash_only():
            yield (
                "No shares change hands. If you exercise a call, you receive the cash above less the "
                "exercise amount. If you exercise a put, you receive the exercise amount less the cash "
                "above. If you sold the option and are assigned, you pay that difference."
            )
            return
        yield (
            "If you exercise a call, you pay that amount and receive everything listed above. "
            "If you exercise a put, you deliver everything listed above and receive that amount. "
            "If you sold the option and are assigned, you take the other side."
        )
        if multiplier and multiplier == before and self._has_fewer_shares(multiplier):
            yield (
                "The amount does not shrink with the number of shares: the strike price is still "
                f"multiplied by {figure(multiplier)}, even though a contract delivers fewer shares than that."
            )

    def _in_the_money(self, multiplier: Decimal | None) -> Iterator[str]:
        yield (
            "A call is in the money when what the contract delivers is worth more than the exercise amount. "
            "A put is in the money when it is worth less."
        )
        if multiplier is None:
            yield "We cannot yet give an example in dollars. Please ask us before you exercise."
        elif self._is_cash_only():
            yield from examples.in_the_money_for_cash(self._terms, multiplier)
        else:
            _, strike = examples.example_strikes(self._steps)
            yield from examples.in_the_money(self._terms, strike, multiplier)

    def _is_cash_only(self) -> bool:
        return all(isinstance(part, Cash) for part in self._terms.deliverable)

    def _has_fewer_shares(self, multiplier: Decimal) -> bool:
        held = [part.quantity for part in self._terms.deliverable if isinstance(part, Security)]
        return bool(held) and max(held) < multiplier


def _on_delivery(terms: Adjustment) -> Iterator[str]:
    parts = terms.deliverable
    if any(isinstance(part, CashInLieu) for part in parts):
        yield (
            "A fraction of a share is paid in cash. OCC fixes that amount later, and it then no longer moves "
            "with the share price. Until then the fraction is counted at the share price."
        )
    if any(part.approximate and not isinstance(part, CashInLieu) for part in parts):
        yield "An approximate figure may change once OCC has the final one."
    if any(map(is_undetermined, parts)):
        yield "OCC has not yet said how much will be delivered."
    if any(part.delayed for part in parts):
        yield "Some or all of this may be delivered later than usual."
