"""Doubts that OCC's own listing casts on a reading, however well the document agrees with itself."""

from msgspec.structs import replace

from occwatch.model.adjustment import SymbolChange
from occwatch.model.memo import Check, Memo

RETITLED = "OCC lists this memo under another title than our copy has, and we could not get it again."


def fits(reading: Memo, listed: Memo) -> bool:
    """Whether this can be the version of the memo that OCC now lists."""
    return (
        listed.revision in (None, reading.revision)
        and set(listed.events) <= set(reading.events)
        and (reading.called_off or not listed.called_off)
        and _contradicted(reading, listed) is None
    )


def title_contradicted(reading: Memo, listed: Memo) -> Check | None:
    if symbol := _contradicted(reading, listed):
        detail = f"OCC's listing makes {symbol.old} {symbol.new}, which the document never names."
    elif listed.called_off and not reading.called_off:
        detail = "OCC's listing says that the event is called off, and the document does not."
    else:
        return None
    return Check("title", False, detail, listed.subject)


def title_unmet(reading: Memo, listed: Memo) -> Check | None:
    """For a copy that OCC has not vouched for since it gave the memo this title."""
    return None if fits(reading, listed) else Check("title", False, RETITLED, listed.subject)


def doubted(reading: Memo, doubt: Check | None) -> Memo:
    if doubt is None:
        return reading
    others = (check for check in reading.checks if check.name != doubt.name)
    return replace(reading, status="needs_review", checks=(*others, doubt))


def title_doubt(reading: Memo) -> Check | None:
    return next((check for check in reading.doubts if check.name == "title"), None)


def _contradicted(reading: Memo, listed: Memo) -> SymbolChange | None:
    changes = (symbol for symbol in listed.symbols if symbol.changes and symbol.old in reading.roots)
    return next((symbol for symbol in changes if symbol.new not in reading.roots), None)
