"""The record that one row of a listing gives, before the memo's document is seen."""

import re
from collections.abc import Iterable
from datetime import date

from occwatch.model.adjustment import Adjustment, Product, SymbolChange
from occwatch.model.days import expected_early_expiration
from occwatch.model.memo import AcceleratedExpiration, Memo
from occwatch.reading.conditions.title import conditions_in_title
from occwatch.reading.cursor import Cursor
from occwatch.reading.events import NOTICE_EVENTS
from occwatch.reading.markup import tidy
from occwatch.reading.revisions import call_off_in_title, starred_revision
from occwatch.reading.subject import Subject, take_subject

_MEMO_NUMBER = re.compile(r"#? ?([0-9]{1,3},[0-9]{3}|[0-9]{1,7})(?:\.0+)?")  # "81001", or Excel's "81,001.00"
_LONGEST_TITLE = 5000
# These events move positions to another root, even when the title does not say which.
_MOVING_EVENTS = frozenset({"flex_consolidation", "position_consolidation", "symbol_change"})


def read_number(text: str) -> int | None:
    found = _MEMO_NUMBER.fullmatch(text.strip())
    return int(found[1].replace(",", "")) or None if found else None


def read_headline(
    number: int,
    title: str,
    posted: date | None,
    effective: date | None = None,
    categories: Iterable[str] = (),
) -> Memo:
    title = " ".join(title[:_LONGEST_TITLE].split())
    cursor = Cursor(tidy(title).replace("\n", " "))
    subject = take_subject(cursor)
    effective = _effective_date(subject, posted, effective)
    call_off = call_off_in_title(title)
    return Memo(
        number=number,
        date=posted,
        subject=title,
        issuer=subject.issuer,
        events=subject.events,
        anticipated=subject.anticipated,
        revision=subject.revision or starred_revision(cursor.take_rest()),
        roots=tuple(sorted(subject.roots)),
        effective_date=effective,
        election_deadline=subject.election_deadline,
        categories=_categories(categories),
        status="headline",
        adjustments=() if call_off else _adjustments(subject, effective),
        ratio=subject.ratio,
        accelerated_expiration=None if call_off else _expected_expiration(subject, effective),
        called_off=bool(call_off),
        call_off=call_off,
        conditions=() if call_off else conditions_in_title(subject, effective),
    )


def _effective_date(subject: Subject, posted: date | None, listed: date | None) -> date | None:
    """A listing's date is typed apart from the title, so it yields when it fits none of its stages."""
    if subject.day_in_doubt:
        return None
    stages = {change.day for change in subject.changes}
    if listed and (not stages or None in stages or listed in stages):
        return listed
    return subject.effective_if_posted(posted)


def _expected_expiration(subject: Subject, effective: date | None) -> AcceleratedExpiration | None:
    # The monthly list of accelerated roots names none in its title, and its date is no adjustment's.
    if effective and subject.changes and "acceleration" in subject.events:
        return AcceleratedExpiration(expected_early_expiration(effective), stated=False)
    return None


def _categories(written: Iterable[str]) -> tuple[str, ...]:
    names = (" ".join(name.split()) for joined in written for name in joined.split("|"))
    return tuple(dict.fromkeys(filter(None, names)))


def _adjustments(subject: Subject, effective: date | None) -> tuple[Adjustment, ...]:
    """The symbols alone, by product and stage."""
    any_moves = any(change.new != change.old for change in subject.changes)
    if not any_moves and NOTICE_EVENTS.issuperset(subject.events):
        return ()
    unnamed = not any_moves and (subject.roots_only_listed or not _MOVING_EVENTS.isdisjoint(subject.events))
    stages: dict[tuple[Product, date | None], list[SymbolChange]] = {}
    for change in subject.changes:
        symbol = SymbolChange(change.old, None if unnamed else change.new)
        stages.setdefault((change.product, change.day or effective), []).append(symbol)
    return tuple(
        Adjustment(product=product, symbols=tuple(symbols), effective_date=day)
        for (product, day), symbols in stages.items()
    )
