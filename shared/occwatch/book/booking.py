"""What memos, in order, make of one series. Restating, reconciling and the lookup all ask here."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from msgspec import Struct

from occwatch.book.bad_cell import BadCellError
from occwatch.ledger.link_rules import LONGEST_SERIES
from occwatch.ledger.plan import Plan
from occwatch.ledger.steps import Step
from occwatch.ledger.value import to_the_cent
from occwatch.model import words
from occwatch.model.adjustment import Right, Series
from occwatch.model.deliverable import Security
from occwatch.model.memo import AcceleratedExpiration
from occwatch.model.symbols import STRIKE_LIMIT, OptionSymbol, is_adjusted, is_flex

if TYPE_CHECKING:  # a lookup reads no book
    from occwatch.book.reading import Position

ALREADY_ADJUSTED = "perhaps already adjusted"
LONGEST_FLEX = 5500  # days; a FLEX option may run for 15 years
# "150", "105.0000", but not 100, nor the 0 or 1 that stands for none
ODD_MULTIPLIER = re.compile(r"(?!100(?:\.0*)?$)[1-9][0-9]+(?:\.[0-9]*)?")
_FEES = re.compile(r"\b(?:fees?|withholdings?|tax(?:es)?)\b", re.IGNORECASE)  # "less fees, if any"


class Instrument(NamedTuple):
    """An option's series, or a future, which has no right or strike and may have no expiration."""

    root: str
    expiration: date | None
    right: Right | None
    strike: Decimal | None

    def __str__(self) -> str:
        if self.expiration and self.right and self.strike:
            return str(OptionSymbol(self.root, self.expiration, self.right, self.strike))
        return self.root

    def lives_on(self, day: date) -> bool:
        return (self.expiration or date.max) >= day


class Booking(Struct, frozen=True, kw_only=True):
    steps: tuple[Step, ...]  # those taken, in order; never none
    series: Instrument  # what it becomes, as far as that is known
    symbol: str | None  # None when the new root or strike is not known
    moved: AcceleratedExpiration | None  # when it expires instead; one that expires by then keeps its date
    contracts: Decimal  # for each one held before
    signs: tuple[str, ...]  # of its having been adjusted already
    missed: tuple[str, ...]  # marks for memos on its way that could not be applied

    @property
    def strike(self) -> Decimal | None:
        return self.series.strike

    @property
    def expiration(self) -> date | None:
        """Its symbol has this date only once OCC has stated it."""
        return self.moved.date if self.moved else self.series.expiration

    @property
    def changes_series(self) -> bool:
        return any(step.changes_series for step in self.steps)

    @property
    def memos(self) -> list[int]:
        return list(dict.fromkeys(step.source.number for step in self.steps))

    @property
    def marks(self) -> list[str]:
        marks = [ALREADY_ADJUSTED] if self.signs else []
        marks += (mark for step in self.steps for mark in step.assessment.marks)
        return list(dict.fromkeys([*marks, *self.missed]))

    @property
    def price_factor(self) -> Fraction:
        return Fraction(prod(step.price_factor for step in self.steps))

    @property
    def notes(self) -> list[str]:
        last_of_each = {step.source.number: step for step in self.steps}.values()
        notes = [*self.signs, *(note for step in last_of_each for note in _notes_on(step))]
        if self.moved:
            notes.append(f"its expiration is accelerated to {words.accelerated(self.moved)}")
        if self.contracts % 1:
            notes.append("the contract multiplier is not a whole number")
        return list(dict.fromkeys(notes))


def booking_of(
    held: Instrument, plan: Plan, book_day: date | None = None, multiplier: str = ""
) -> Booking | None:
    """None when no step touches it. `book_day` and `multiplier` are what the file of positions says."""
    steps: list[Step] = []
    signs: list[str] = []
    # A file may give the stock's symbol where the series has an adjusted root.
    if held.right and ODD_MULTIPLIER.fullmatch(multiplier) and not is_adjusted(held.root):
        signs.append(f"the row's multiplier is {multiplier}, and a standard {held.root} contract's is 100")
    now, is_known = held, True
    while is_known and (step := _next_step(now, steps, plan)):
        steps.append(step)
        signs += _signs(now, step, book_day)
        try:
            now = now._replace(root=step.new or now.root, strike=now.strike and _new_strike(now.strike, step))
        except BadCellError:
            # The fault is what one would expect of a second adjustment, so the row stays, and says that.
            if not signs:
                raise
            now, is_known = now._replace(strike=None), False
    if all(step in plan.lead_in for step in steps):
        return None
    early = next((step.expiration for step in reversed(steps) if step.expiration), None)
    moved = early if early and held.right and held.expiration and early.date < held.expiration else None
    if moved and moved.stated:
        now = now._replace(expiration=moved.date)
    return Booking(
        steps=tuple(steps),
        series=now,
        symbol=str(now) if is_known and steps[-1].new else None,
        moved=moved,
        contracts=Decimal(prod(step.terms.contract_multiplier or 1 for step in steps)),
        signs=tuple(signs),
        missed=tuple(_missed(steps, plan)),
    )


def new_series(held: Instrument, plan: Plan) -> Instrument | None:
    """None when no step touches it, or what it becomes is not known."""
    try:
        booking = booking_of(held, plan)
    except BadCellError:
        return None
    return booking.series if booking and booking.symbol else None


def instrument_of(position: "Position") -> Instrument:
    return Instrument(position.root, position.expiration, position.right, position.strike)


def cannot_be_listed(held: Instrument, day: date) -> bool:
    """Whether the option expires further off than any that could be traded on that day."""
    longest = LONGEST_FLEX if is_flex(held.root) else LONGEST_SERIES
    return bool(held.right and held.expiration and (held.expiration - day).days > longest)


def _next_step(now: Instrument, taken: list[Step], plan: Plan) -> Step | None:
    # Only a later order will do: within one memo and day, A to B and B to C do not take A to C.
    later = (step for step in plan.steps_from.get(now.root, ()) if not taken or step.order > taken[-1].order)
    return next((step for step in later if _touches(step, now)), None)


def _touches(step: Step, now: Instrument) -> bool:
    if step.only_accelerates:
        return bool(now.right and now.expiration and now.expiration > step.starts)
    # Whenever an undated memo takes effect, it is not before it was posted.
    if (now.expiration or date.max) < (step.day or step.memo.date or date.min):
        return False
    series = (
        Series(now.right, now.expiration, now.strike) if now.right and now.expiration and now.strike else None
    )
    return not step.terms.series or series in step.terms.series


def _new_strike(strike: Decimal, step: Step) -> Decimal:
    """The memo's table wins; otherwise reduce or divide, and round half up to the cent."""
    terms = step.terms
    divisor, reduction = terms.strike_divisor or 1, terms.strike_reduction or 0
    new = next((row.new for row in terms.strikes if row.old == strike), None)
    if new is None and (divisor != 1 or reduction):
        new = to_the_cent((strike - reduction) / divisor)
    elif new is None and terms.strikes:
        raise BadCellError("strike", str(strike), "is not in the memo's table, and it gives no divisor")
    if new is not None and not 0 < new < STRIKE_LIMIT:
        raise BadCellError("strike", str(strike), f"would become {new}: ask OCC how it is adjusted")
    return new or strike


def _signs(now: Instrument, step: Step, book_day: date | None) -> Iterator[str]:
    memo, table = f"OCC {step.source.number}", step.terms.strikes
    is_new_strike = any(row.new == now.strike for row in table) and all(
        row.old != now.strike for row in table
    )
    if step.new == step.old and now.strike and is_new_strike:
        yield f"the strike {words.price(now.strike)} is among the new strikes of {memo}, and not the old"
    if step.day and cannot_be_listed(now, step.day):
        yield f"its series cannot have been listed by {step.day}, when {memo} took effect"
    if step.day and book_day and book_day >= step.day:
        yield f"the book is of {book_day}, and {memo} took effect on {step.day}"


def _missed(steps: list[Step], plan: Plan) -> Iterator[str]:
    roots = {root for step in steps for root in (step.old, step.new)}
    for omission in plan.omissions:
        if omission.cause == "no terms" and not omission.roots.isdisjoint(roots):
            yield f"lacks the terms of {omission.memo}"
    # Two memos may each take one root away on one day, and only the first can.
    for step in steps:
        for rival in plan.steps_from[step.old] if step.new != step.old and not step.terms.series else ():
            if rival.day == step.day and rival.order > step.order:
                yield f"conflicts with {rival.source.number}"


@lru_cache(maxsize=256)  # asked again for every row
def _notes_on(step: Step) -> tuple[str, ...]:
    """What else there is to know or do, where this is the last step that a series takes under its memo."""
    memo, parts, early = step.source, step.terms.deliverable, step.expiration
    notes = [
        each.caveat.removesuffix(".")
        for each in step.assessment.concerns
        if each.trust in ("called_off", "caution")
    ]
    if any(_FEES.search(part.text) for part in parts if not isinstance(part, Security)):
        notes.append("cash is net of fees: see the memo")
    if late := [part for part in parts if part.delayed]:
        notes.append(f"settles late: {words.deliverable(late)}")
    if not early and "acceleration" in memo.events:
        notes.append(f"expirations {'may be' if memo.anticipated else 'are'} accelerated: see the memo")
    if reduction := step.terms.settlement_reduction:
        notes.append(f"reduce the settlement price by {words.price(reduction)}")
    if (divisor := step.terms.settlement_divisor) and divisor != 1:
        notes.append(f"divide the settlement price by {words.figure(divisor)}")
    if remarks := memo.notable_remarks:
        topics = ", ".join(dict.fromkeys(str(each.topic) for each in remarks if each.topic != "other"))
        notes.append("see the memo's remarks" + (f" on {topics}" if topics else ""))
    return tuple(notes)
