"""A memo in one line, and what is in doubt in it."""

from collections.abc import Collection
from datetime import date

from occwatch.model import words
from occwatch.model.adjustment import SymbolChange
from occwatch.model.memo import Event, Memo
from occwatch.model.message import Line, Row, Section
from occwatch.model.symbols import is_flex

_ROOTS_NAMED = 2
_RENAMINGS = {"symbol_change", "name_change", "cusip_change"}
_EVENT_WORDS: dict[Event, str] = {
    "cusip_change": "CUSIP change",
    "flex_consolidation": "FLEX consolidation",
    "broker_to_broker": "broker-to-broker settlement",
    "rights": "rights distribution",
    "acceleration": "accelerated expirations",
}


def summary(memo: Memo, *, on: date | None = None, held: Collection[str] = ()) -> str:
    """Such as "HPE → HPE1: distribution, effective Mon Apr 3". `on` picks one stage."""
    # Only the first roots are named, so those that the desk holds go first.
    own = [symbol for symbol in memo.symbols if symbol.old in held or symbol.new in held]
    plain = _plain_symbols(memo)
    symbols = [*([each for each in own if each in plain] or own), *plain]
    renamed_on = _day_roots_change(memo)
    if on and renamed_on and on < renamed_on:
        before = _told(memo, [SymbolChange(symbol.old, symbol.old) for symbol in symbols], held)
        after = f"{_roots(symbols)} on {words.day_as_of(renamed_on, memo.date)}"
        return f"{before}, first stage {words.day_as_of(on, memo.date)}; {after}"
    told = _told(memo, symbols, held)
    if memo.called_off:
        return f"{told}, {memo.call_off or 'called off'}" if memo.events else told
    if not (effective := on or renamed_on or memo.effective_date):
        return f"{told}, date not yet known" if memo.anticipated else told
    told += f", effective {words.day_as_of(effective, memo.date)}"
    first = memo.effective_date
    if not on and first and first < effective and _first_stage_changes_terms(memo):
        return f"{told} (first stage {words.day_as_of(first, memo.date)})"
    return told


def event_words(memo: Memo) -> str:
    named = ", ".join(_event_word(memo, event) for event in memo.events)
    return f"anticipated {named}" if memo.anticipated and named else named


def doubt_sections(memo: Memo, *, of_a_copy: bool = False) -> list[Section]:
    whose = "The words in question" if of_a_copy else "OCC's words"
    rows = tuple(
        Row(
            check.name.capitalize(),
            (Line(check.detail, f"{whose}: “{check.quote}”" if check.quote else ""),),
        )
        for check in memo.doubts
    )
    return [Section("What is in doubt", rows, "urgent")] if rows else []


def _told(memo: Memo, symbols: list[SymbolChange], held: Collection[str]) -> str:
    roots = sorted(memo.roots, key=lambda root: root not in held)
    who = _roots(symbols) or words.some_of(roots, _ROOTS_NAMED) or memo.issuer
    what = event_words(memo) or (f"event {memo.call_off or 'called off'}" if memo.called_off else "")
    return f"{who}: {what}" if who and what else memo.subject or who or what or "A memo with no title"


def _event_word(memo: Memo, event: Event) -> str:
    word = _EVENT_WORDS.get(event, event.replace("_", " "))
    if event == "broker_to_broker" and not any(each.kind == event for each in memo.conditions):
        has_ended = any(each.kind == "regular_settlement" for each in memo.conditions)
        return f"end of {word}" if has_ended else f"update on {word}" if memo.revision == "update" else word
    return f"{words.ratio(memo.ratio)} {word}" if memo.ratio and event in ("split", "reverse_split") else word


def _plain_symbols(memo: Memo) -> list[SymbolChange]:
    """The plain option roots stand for their FLEX and futures, which the body lists."""
    options = [symbol for terms in memo.adjustments if terms.product == "option" for symbol in terms.symbols]
    return [symbol for symbol in options if not is_flex(symbol.old)] or options or memo.symbols


def _day_roots_change(memo: Memo) -> date | None:
    changing = {symbol for symbol in _plain_symbols(memo) if symbol.changes}
    days = (terms.effective_date for terms in memo.adjustments if changing.intersection(terms.symbols))
    return min(filter(None, days), default=None)


def _first_stage_changes_terms(memo: Memo) -> bool:
    first = [terms for terms in memo.adjustments if terms.effective_date == memo.effective_date]
    return any(terms.deliverable for terms in first) and not _RENAMINGS.issuperset(memo.events)


def _roots(symbols: list[SymbolChange]) -> str:
    moving = {symbol.old for symbol in symbols if symbol.changes}
    names = [
        f"{symbol.old} → {symbol.new}" if symbol.changes else symbol.old
        for symbol in symbols
        if symbol.changes or symbol.old not in moving
    ]
    return words.some_of(list(dict.fromkeys(names)), _ROOTS_NAMED)
