"""A memo in one line, and how far its reading can be trusted."""

from datetime import date

from occwatch.messages.reviews import review_flag, review_trust
from occwatch.model import words
from occwatch.model.adjustment import SymbolChange
from occwatch.model.memo import Event, Memo
from occwatch.model.message import Line, Row, Section, Tone

_ROOTS_NAMED = 2
_RENAMINGS = {"symbol_change", "name_change", "cusip_change"}
_EVENT_WORDS: dict[Event, str] = {
    "cusip_change": "CUSIP change",
    "flex_consolidation": "FLEX consolidation",
    "broker_to_broker": "broker-to-broker settlement",
    "rights": "rights distribution",
    "acceleration": "accelerated expirations",
}


def summary(memo: Memo, *, on: date | None = None) -> str:
    """Such as "HPE → HPE1: distribution, effective Mon Apr 3". `on` picks one stage."""
    renamed_on = _day_roots_change(memo)
    if on and renamed_on and on < renamed_on:
        before = _told(memo, [SymbolChange(symbol.old, symbol.old) for symbol in _plain_symbols(memo)])
        after = f"{_roots(_plain_symbols(memo))} on {words.day(renamed_on)}"
        return f"{before}, first stage {words.day(on)}; {after}"
    told = _told(memo, _plain_symbols(memo))
    if memo.called_off:
        return f"{told}, {call_off_words(memo)}" if memo.events else told
    if not (effective := on or renamed_on or memo.effective_date):
        return f"{told}, date not yet known" if memo.anticipated else told
    told += f", effective {words.day(effective)}"
    first = memo.effective_date
    if not on and first and first < effective and _first_stage_changes_terms(memo):
        return f"{told} (first stage {words.day(first)})"
    return told


def flag(memo: Memo) -> str:
    """What goes before a memo's line when its terms cannot be relied on."""
    return {"needs_review": "[Needs review] ", "headline": "[No terms yet] "}.get(
        memo.status, ""
    ) + review_flag(memo)


def call_off_words(memo: Memo) -> str:
    said = (memo.subject, *(remark.text for remark in memo.notable_remarks))
    return "postponed" if any("postpone" in text.lower() for text in said) else "called off"


def event_words(memo: Memo) -> str:
    named = ", ".join(_event_word(memo, event) for event in memo.events)
    return f"anticipated {named}" if memo.anticipated and named else named


def trust(memo: Memo) -> tuple[str, Tone]:
    """What was checked, and what was only quoted."""
    quoted = " The memo's other sentences are quoted, not checked." if memo.remarks else ""
    reviewed = review_trust(memo)
    if memo.called_off:
        whose = f" {reviewed[0]}" if reviewed else ""
        advice = f"do not act on this event's terms. Read OCC's memo.{whose}"
        return f"{call_off_words(memo).capitalize()}: {advice}", "warning"
    if reviewed:
        return reviewed
    match memo.status:
        case "verified":
            return f"Verified: the terms passed {words.count(len(memo.checks), 'check')}.{quoted}", "good"
        case "needs_review":
            return f"Needs review: read OCC's memo before you act on these terms.{quoted}", "warning"
        case "headline":
            return "No terms yet: we have OCC's headline, but could not read the memo itself.", "warning"
        case "notice":
            return "Notice: no change of terms was found. The memo's words are quoted, not checked.", "plain"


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


def _told(memo: Memo, symbols: list[SymbolChange]) -> str:
    who = _roots(symbols) or _some_of(list(memo.roots)) or memo.issuer
    what = event_words(memo) or (f"event {call_off_words(memo)}" if memo.called_off else "")
    return f"{who}: {what}" if who and what else memo.subject or who or what or "A memo with no title"


def _event_word(memo: Memo, event: Event) -> str:
    word = _EVENT_WORDS.get(event, event.replace("_", " "))
    return f"{words.ratio(memo.ratio)} {word}" if memo.ratio and event in ("split", "reverse_split") else word


def _plain_symbols(memo: Memo) -> list[SymbolChange]:
    """The plain option roots stand for their FLEX and futures, which the body lists."""
    options = [symbol for terms in memo.adjustments if terms.product == "option" for symbol in terms.symbols]
    return [symbol for symbol in options if not symbol.old[:1].isdigit()] or options or memo.symbols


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
    return _some_of(list(dict.fromkeys(names)))


def _some_of(names: list[str]) -> str:
    more = f" and {len(names) - _ROOTS_NAMED} more" if len(names) > _ROOTS_NAMED else ""
    return ", ".join(names[:_ROOTS_NAMED]) + more
