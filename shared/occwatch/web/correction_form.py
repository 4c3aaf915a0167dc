"""Terms as the fields of a form, and back. The fields hold text, so a form can be given back as it was typed.

A set's fields are named "0.symbols", those of its deliverable's rows "0.1.quantity", and those of a
condition "condition0.roots".
"""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import count, takewhile
from typing import Any, TypeVar, get_args

from occwatch.ledger.changes import OTHER_DATES
from occwatch.ledger.manual_terms import (
    Fault,
    faults_of_component,
    faults_of_condition,
    faults_of_terms,
    tidied,
)
from occwatch.model.adjustment import FIGURES, Adjustment, Pricing, Right, Series, StrikeChange, SymbolChange
from occwatch.model.condition import Condition, ConditionKind
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security
from occwatch.model.errors import FieldError, OccwatchError
from occwatch.model.memo import AcceleratedExpiration, Ratio
from occwatch.model.review import ManualTerms
from occwatch.model.symbols import is_future
from occwatch.web import forms
from occwatch.web.context import as_day

Fields = Mapping[str, str]
T = TypeVar("T")

_NUMBER = r"-?(?:(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]*)?|\.[0-9]+)"
_FIGURE = re.compile(rf"\$?({_NUMBER})%?")  # "$1,250.50"
_RATIO = re.compile(r"(\S{1,20}?)[ -]*(?:for|:)[ -]*+(\S+)", re.IGNORECASE)  # "1-for-4"
_ARROW = re.compile(r"\s*(?:→|-{0,3}>)\s*|\s+(?:to\s+)?", re.IGNORECASE)  # "ACME to ACME1", "50 → 25"
_SEPARATOR = re.compile(r"[;\n]|,(?![0-9]{3}\b)")  # "ACME, 2ACME"; not the comma of "1,250"
_WEIGHTED = re.compile(rf"(?:({_NUMBER})\s*(?:x\s+|[×*]\s*)?)?\(?([A-Za-z][^()]*)\)?")  # "0.25 ACME"
_RIGHTS: dict[str, Right] = {right: right for right in get_args(Right)}
_KINDS: dict[str, ConditionKind] = {kind: kind for kind in get_args(ConditionKind)}
_NO_TERMS = ("csrf", "seen", "note", "overrule")
_LISTS = (".kind", ".product")
_DATES = ("effective_date", *OTHER_DATES)


def fields_of(typed: ManualTerms) -> dict[str, str]:
    ratio, early = typed.ratio, typed.accelerated_expiration
    fields = {name: getattr(typed, name) for name in (*_DATES, "anticipated", "called_off")}
    fields["ratio"] = ratio and f"{ratio.new:f}-for-{ratio.old:f}"
    fields["expiration"] = early and early.date
    for index, terms in enumerate(typed.adjustments):
        fields |= {f"{index}.{name}": value for name, value in _fields_of_terms(terms, typed)}
    for index, condition in enumerate(typed.conditions or ()):
        fields |= {f"condition{index}.{name}": value for name, value in _fields_of_condition(condition)}
    return {name: _text(value) for name, value in fields.items()}


def typed_from(fields: Fields, before: ManualTerms) -> ManualTerms:
    """`before` supplies what the form does not ask."""
    days = {name: _day(fields, name) for name in _DATES}
    wanted = [prefix for prefix in sets_in(fields) if not fields.get(f"{prefix}remove")]
    adjustments = tuple(filter(None, (_terms(fields, prefix, days["effective_date"]) for prefix in wanted)))
    early, day = before.accelerated_expiration, _day(fields, "expiration")
    if day != (early and early.date):
        early = AcceleratedExpiration(day, stated=True) if day else None
    return ManualTerms(
        events=before.events,
        anticipated=bool(fields.get("anticipated")),
        called_off=bool(fields.get("called_off")),
        ratio=_read(fields, "ratio", _ratio),
        accelerated_expiration=early,
        adjustments=adjustments,
        conditions=_conditions(fields, before.conditions or ()),
        **days,
    )


def says_the_same(fields: Fields, shown: ManualTerms) -> bool:
    """Whether the form is as it was filled from these terms. Empty rows, and boxes' own values, aside."""

    def told(each: Fields) -> dict[str, str]:
        return {
            name: "on" if text == "True" else " ".join(text.split())
            for name, text in each.items()
            if text.strip() and name not in _NO_TERMS
        }

    before, now = told(fields_of(shown)), told(fields)
    # A list always sends a choice, even in a row or a set that is empty.
    return before == {name: text for name, text in now.items() if name in before or not name.endswith(_LISTS)}


def sets_in(fields: Fields) -> list[str]:
    """The start of each set's names: "0.", "1."."""
    return list(takewhile(lambda prefix: f"{prefix}symbols" in fields, (f"{index}." for index in count())))


def rows_in(fields: Fields, prefix: str) -> list[str]:
    return list(takewhile(lambda row: f"{row}kind" in fields, (f"{prefix}{index}." for index in count())))


def conditions_in(fields: Fields) -> list[str]:
    return rows_in(fields, "condition")


def _fields_of_condition(condition: Condition) -> Iterator[tuple[str, object]]:
    yield from ((name, getattr(condition, name)) for name in ("kind", "start", "end"))
    yield "roots", ", ".join(condition.roots)
    yield "figure", condition.amount if condition.price is None else condition.price


def _conditions(fields: Fields, before: tuple[Condition, ...]) -> tuple[Condition, ...]:
    """One that is as it was passes, though it be a halt whose title names no root."""
    if not (rows := conditions_in(fields)):
        return before
    typed = {row: condition for row in rows if (condition := _condition(fields, row, before))}
    for row, condition in typed.items():
        if condition not in map(tidied, before):
            _refuse(row, faults_of_condition(condition))
    return tuple(typed.values())


def _condition(fields: Fields, row: str, before: tuple[Condition, ...]) -> Condition | None:
    """None for one that is left blank, or is taken away by choosing no kind."""
    roots = tuple(fields.get(f"{row}roots", "").upper().replace("/", " ").replace(",", " ").split())
    if not (kind := _KINDS.get(fields[f"{row}kind"])):
        if roots and row not in (f"condition{index}." for index in range(len(before))):
            raise FieldError(f"{row}kind", "choose what kind of condition this is")
        return None
    start, end = (
        _read(fields, row + name, partial(as_day, name="a condition's day")) for name in ("start", "end")
    )
    figure = _number(fields, f"{row}figure", "a price or an amount")
    if figure is not None and kind not in ("expiration_price", "cash_owed"):
        raise FieldError(f"{row}figure", "only an expiration price or cash owed has a figure")
    price, amount = (figure, None) if kind == "expiration_price" else (None, figure)
    return tidied(Condition(kind=kind, roots=roots, start=start, end=end, price=price, amount=amount))


def _fields_of_terms(terms: Adjustment, typed: ManualTerms) -> Iterator[tuple[str, object]]:
    yield "symbols", ", ".join(f"{each.old} to {each.new or '?'}" for each in terms.symbols)
    yield "product", terms.product
    yield "date", terms.effective_date != typed.effective_date and terms.effective_date
    yield from ((name, getattr(terms, name)) for name in FIGURES)
    if pricing := terms.pricing:
        shares = [f"{weight:f} {ticker}" for ticker, weight in pricing.shares.items()]
        cash = [f"{pricing.cash:f}"] if pricing.cash or not shares else []
        yield "pricing", " + ".join(shares + cash)
    yield "strikes", "\n".join(f"{row.old:f} to {row.new:f}" for row in terms.strikes)
    yield "series", "\n".join(f"{each.expiration} {each.strike:f} {each.right}" for each in terms.series)
    for index, part in enumerate(terms.deliverable):
        yield f"{index}.kind", part.__struct_config__.tag
        yield f"{index}.quantity", part.amount if isinstance(part, Cash) else getattr(part, "quantity", None)
        yield f"{index}.text", isinstance(part, Other) and part.text
        for name in ("symbol", "cusip", "allocation", "approximate", "delayed"):
            yield f"{index}.{name}", getattr(part, name, None)


def _text(value: object) -> str:
    if value is None or value is False:
        return ""
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _terms(fields: Fields, prefix: str, effective: date | None) -> Adjustment | None:
    """None for a set that was left blank."""

    def each(name: str, read: Callable[[str], T]) -> tuple[T, ...]:
        return _read(fields, prefix + name, lambda text: tuple(map(read, _items(text)))) or ()

    symbols, strikes, series = each("symbols", _symbol), each("strikes", _strike), each("series", _series)
    parts = tuple(filter(None, (_component(fields, row) for row in rows_in(fields, prefix))))
    pricing = _read(fields, f"{prefix}pricing", _pricing)
    figures = {name: _number(fields, prefix + name, f"the {name.replace('_', ' ')}") for name in FIGURES}
    given = {name: figure for name, figure in figures.items() if figure is not None}
    if not (symbols or parts or given or pricing or strikes or series):
        return None
    product = fields.get(f"{prefix}product", "").strip()
    futures = product == "future" if product else any(is_future(symbol.old) for symbol in symbols)
    day = _read(fields, f"{prefix}date", lambda text: as_day(text, "the date of a set of terms"))
    terms = Adjustment(
        product="future" if futures else "option",
        symbols=symbols,
        effective_date=day or effective,
        strikes=strikes,
        series=series,
        pricing=pricing,
        deliverable=parts,
        **given,  # type: ignore[arg-type]
    )
    _refuse(prefix, faults_of_terms(terms))
    return terms


def _component(fields: Fields, row: str) -> Component | None:
    kind, quantity, symbol, cusip, allocation = (
        fields.get(row + name, "").strip() for name in ("kind", "quantity", "symbol", "cusip", "allocation")
    )
    flags: dict[str, Any] = {name: bool(fields.get(row + name)) for name in ("approximate", "delayed")}
    if kind == "other":
        if quantity or symbol:
            raise FieldError(
                f"{row}kind", "a row with a quantity or a symbol needs a kind: shares, cash in lieu or cash"
            )
        return Other(text=fields.get(f"{row}text", ""), **flags)
    if kind == "none" or not (quantity or symbol or cusip or allocation):
        return None
    if (amount := _number(fields, f"{row}quantity", "a quantity in the deliverable")) is None:
        raise FieldError(f"{row}quantity", "give the quantity, or the dollars")
    if (kind != "security" and (cusip or allocation)) or (kind == "cash" and symbol):
        raise FieldError(f"{row}kind", "only shares have a CUSIP or an allocation, and cash has no symbol")
    part: Component
    if kind == "cash":
        part = Cash(amount=amount, **flags)
    elif kind == "cash_in_lieu":
        part = CashInLieu(symbol=_ticker(symbol), quantity=amount, **flags)
    else:
        share = _number(fields, f"{row}allocation", "an allocation")
        part = Security(
            symbol=_ticker(symbol), quantity=amount, cusip=cusip.upper() or None, allocation=share, **flags
        )
    _refuse(row, faults_of_component(part))
    return part


def _read(fields: Fields, name: str, read: Callable[[str], T]) -> T | None:
    """None for a field that is empty."""
    with forms.field(name):
        return read(text) if (text := fields.get(name, "").strip()) else None


def _number(fields: Fields, name: str, called: str) -> Decimal | None:
    return _read(fields, name, lambda text: _figure(text, called))


def _refuse(prefix: str, faults: Iterator[Fault]) -> None:
    for name, cause in faults:
        raise FieldError(prefix + name, cause)


def _items(text: str) -> list[str]:
    return [item.strip() for item in _SEPARATOR.split(text) if item.strip()]


def _ticker(text: str) -> str:
    """Mixed case is meant: "ACMEr" is the rights."""
    return text.upper() if text.islower() else text


def _symbol(text: str) -> SymbolChange:
    old, *rest = _ARROW.split(text.upper())
    if len(rest) > 1:
        raise OccwatchError(f"write symbols as ACME to ACME1, with commas between them, not {text!r}")
    new = rest[0] if rest else old
    return SymbolChange(old, None if new == "?" else new)


def _strike(text: str) -> StrikeChange:
    if len(prices := _ARROW.split(text)) != 2:
        raise OccwatchError(f"write each line of the strike table as 50 to 25, not {text!r}")
    return StrikeChange(*(_figure(price, "a strike") for price in prices))


def _series(text: str) -> Series:
    if len(parts := text.upper().split()) != 3 or parts[2] not in _RIGHTS:
        raise OccwatchError(f"write each series as 2026-06-19 42.50 C, not {text!r}")
    return Series(_RIGHTS[parts[2]], as_day(parts[0], "an expiration"), _figure(parts[1], "a strike"))


def _pricing(text: str) -> Pricing:
    shares: dict[str, Decimal] = {}
    cash = Decimal(0)
    for term in map(str.strip, text.rpartition("=")[2].split("+")):
        if _FIGURE.fullmatch(term):
            cash += _figure(term, "the cash in the pricing")
        elif found := _WEIGHTED.fullmatch(term):
            ticker = _ticker(found[2].strip())
            shares[ticker] = shares.get(ticker, 0) + _figure(found[1] or "1", "a weight in the pricing")
        else:
            raise OccwatchError(f"write the pricing as 0.25 ACME + 1.50, not {text!r}")
    return Pricing(shares, cash)


def _ratio(text: str) -> Ratio:
    if not (found := _RATIO.fullmatch(text)):
        raise OccwatchError(f"write the ratio as 1-for-4, not {text!r}")
    if min(sides := [_figure(side, "each side of the ratio") for side in found.groups()]) <= 0:
        raise OccwatchError(f"each side of the ratio must be more than zero, not {min(sides)}")
    return Ratio(*sides)


def _figure(text: str, name: str) -> Decimal:
    if not (found := _FIGURE.fullmatch(text)):
        raise OccwatchError(f"{name} must be a number, not {text!r}")
    return Decimal(found[1].replace(",", ""))


def _day(fields: Fields, name: str) -> date | None:
    return _read(fields, name, lambda text: as_day(text, f"the {name.replace('_', ' ')}"))
