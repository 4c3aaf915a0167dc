"""Making typed terms fit to keep: nothing impossible in them, and no words that could pass for OCC's."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from occwatch.ledger.changes import OTHER_DATES
from occwatch.model.adjustment import FIGURES, Adjustment
from occwatch.model.condition import Condition
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.review import ManualTerms
from occwatch.model.symbols import is_root, normal

Fault = tuple[str, str]  # the name of a term, and what is impossible about it

_MOST_SETS = 200
_MOST_DIGITS = 12  # on either side of the point
_LONGEST_TICKER = 12
_YEARS = range(1900, 2201)


def as_typed(typed: ManualTerms, reading: Memo) -> ManualTerms:
    """A component keeps OCC's words only while it is exactly what the reader found in them."""
    read = [part for terms in reading.adjustments for part in terms.deliverable]

    def worded(part: Component) -> Component:
        if isinstance(part, Other):
            same_words = (each for each in read if isinstance(each, Other) and each.text == part.text)
            return replace(part, undetermined=next(same_words).undetermined)
        return next((each for each in read if replace(part, text=each.text) == each), replace(part, text=""))

    if problem := next(_impossibilities(typed, read), None):
        raise OccwatchError(problem)
    adjustments = tuple(
        replace(terms, deliverable=tuple(map(worded, terms.deliverable)), quotes={})
        for terms in typed.adjustments
    )
    first = min(filter(None, (terms.effective_date for terms in adjustments)), default=None)
    if first is None:
        adjustments = tuple(replace(terms, effective_date=typed.effective_date) for terms in adjustments)
    return replace(
        typed,
        adjustments=adjustments,
        effective_date=typed.effective_date or first,
        conditions=_conditions(typed.conditions, reading),
    )


def _conditions(typed: tuple[Condition, ...] | None, reading: Memo) -> tuple[Condition, ...] | None:
    """Each keeps OCC's words only while it is what was read. If all are, they stay the reader's."""
    if typed is None:
        return None
    if len(typed) > _MOST_SETS:
        raise OccwatchError(f"a memo has at most {_MOST_SETS} conditions")
    read = {replace(each, text=""): each for each in reading.conditions}
    kept = tuple(dict.fromkeys(read.get(each, each) for each in map(tidied, typed)))
    for condition in (each for each in kept if not each.text):
        for _, cause in faults_of_condition(condition):
            raise OccwatchError(cause)
    return None if kept == reading.conditions else kept


def tidied(condition: Condition) -> Condition:
    """An expiration price has one day, whichever end of it was given."""
    start, end = condition.start, condition.end
    if condition.kind == "expiration_price":
        start, end = start or end, end or start
    roots = tuple(sorted(set(map(normal, condition.roots))))
    return replace(condition, roots=roots, start=start, end=end, text="")


def faults_of_condition(condition: Condition) -> Iterator[Fault]:
    kind, start, end = condition.kind, condition.start, condition.end
    if not condition.roots:
        yield "roots", "a condition needs the roots that it is for"
    yield from _of("roots", _roots(*condition.roots))
    yield from (*_of("start", _days(start)), *_of("end", _days(end)))
    if start and end and end < start:
        yield "end", f"a condition cannot end on {end}, before it starts on {start}"
    if kind == "expiration_price" and start != end:
        yield "end", "an expiration price is for one day"
    if condition.price is not None and kind != "expiration_price":
        yield "figure", "only an expiration price has a price"
    if condition.amount is not None and kind != "cash_owed":
        yield "figure", "only cash owed has an amount"
    yield from _of(
        "figure", _figures("a price or an amount", condition.price, condition.amount, may_be_zero=True)
    )


def _impossibilities(typed: ManualTerms, read: list[Component]) -> Iterator[str]:
    """What no reason can overrule, since nothing could be worked out from it."""
    if len(typed.adjustments) > _MOST_SETS:
        yield f"a memo has at most {_MOST_SETS} sets of terms"
    early = typed.accelerated_expiration
    yield from _days(
        typed.effective_date, early.date if early else None, *(getattr(typed, name) for name in OTHER_DATES)
    )
    if typed.ratio:
        yield from _figures("each side of the ratio", typed.ratio.new, typed.ratio.old)
    for terms in typed.adjustments:
        yield from (cause for _, cause in faults_of_terms(terms))
        for part in terms.deliverable:
            yield from (cause for _, cause in faults_of_component(part))
            if isinstance(part, Other) and part.text not in (
                each.text for each in read if isinstance(each, Other)
            ):
                yield "a deliverable is made of securities and cash: put any other words in the note"


def faults_of_terms(terms: Adjustment) -> Iterator[Fault]:
    if not terms.symbols:
        yield "symbols", "each set of terms needs a symbol"
    roots = (root for each in terms.symbols for root in (each.old, each.new) if root is not None)
    yield from _of("symbols", _roots(*roots))
    yield from _of("effective_date", _days(terms.effective_date))
    for name, neutral in FIGURES.items():
        yield from _of(
            name, _figures(f"the {name.replace('_', ' ')}", getattr(terms, name), may_be_zero=neutral == 0)
        )
    yield from _of(
        "strikes", _figures("a strike", *(price for row in terms.strikes for price in (row.old, row.new)))
    )
    yield from _of(
        "series",
        _days(*(each.expiration for each in terms.series)),
        _figures("a strike", *(each.strike for each in terms.series)),
    )
    if pricing := terms.pricing:
        yield from _of(
            "pricing",
            _tickers(*pricing.shares),
            _figures("a weight in the pricing", *pricing.shares.values()),
            _figures("the cash in the pricing", pricing.cash.copy_abs(), may_be_zero=True),
        )


def faults_of_component(part: Component) -> Iterator[Fault]:
    match part:
        case Security() | CashInLieu():
            yield from _of("symbol", _tickers(part.symbol))
            yield from _of("quantity", _figures(f"the quantity of {part.symbol}", part.quantity))
        case Cash():
            yield from _of(
                "quantity", _figures("the amount of cash", part.amount.copy_abs(), may_be_zero=True)
            )
    if isinstance(part, Security):
        yield from _of(
            "allocation", _figures(f"the allocation of {part.symbol}", part.allocation, may_be_zero=True)
        )
        if part.cusip is not None and not (len(part.cusip) == 9 and part.cusip.isascii()):
            yield "cusip", f"the CUSIP of {part.symbol} must have nine characters, not {part.cusip!r}"


def _of(name: str, *causes: Iterator[str]) -> Iterator[Fault]:
    return ((name, cause) for each in causes for cause in each)


def _roots(*roots: str) -> Iterator[str]:
    return (f"{root!r} is not a root such as ACME or ACME1" for root in roots if not is_root(root))


def _tickers(*tickers: str) -> Iterator[str]:
    for ticker in tickers:
        if not ticker:
            yield "shares need a ticker, such as ACME or BRK.B"
        elif not (
            ticker.isascii()
            and ticker.isprintable()
            and normal(ticker).isalnum()
            and len(ticker) <= _LONGEST_TICKER
        ):
            yield f"{ticker!r} is not a ticker such as ACME or BRK.B"


def _figures(name: str, *figures: Decimal | None, may_be_zero: bool = False) -> Iterator[str]:
    for figure in (each for each in figures if each is not None):
        if not figure.is_finite() or abs(figure.adjusted()) >= _MOST_DIGITS:
            yield f"{name} cannot be {figure}"
        elif figure < 0 or not (figure or may_be_zero):
            yield f"{name} must be {'zero or more' if may_be_zero else 'more than zero'}, not {figure}"


def _days(*days: date | None) -> Iterator[str]:
    return (
        f"{day} is too far off to be one of the memo's dates"
        for day in days
        if day and day.year not in _YEARS
    )
