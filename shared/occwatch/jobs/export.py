"""Memos as CSV: a row for each set of terms, and one for a memo that has none."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import get_args

from occwatch.book.safe_csv import csv_line
from occwatch.ledger.assessment import Assessment
from occwatch.ledger.catalog import CachedCatalog, Catalog
from occwatch.ledger.history import History
from occwatch.ledger.timeline import Timeline
from occwatch.messages.terms import pricing_text
from occwatch.model import words
from occwatch.model.adjustment import FIGURES, Adjustment
from occwatch.model.deliverable import Security
from occwatch.model.memo import CallOff, Memo

_ASSESSED_TOGETHER = 2000  # memos whose histories are kept in memory at once
_MEMO_COLUMNS = ("memo", "date", "status", "issuer", "events", "anticipated", "revision", "subject", "roots")
_TERM_COLUMNS = ("product", "old_symbols", "new_symbols", *FIGURES, "deliverable", "cusips", "pricing")


def memos_csv(memos: Iterable[Memo], catalog: Catalog) -> Iterator[str]:
    """A line at a time, each with its ending."""
    yield csv_line(
        (*_MEMO_COLUMNS, "effective_date", *_TERM_COLUMNS, "review", "trust", "call_off", "caveats")
    )
    waiting = iter(memos)
    while batch := list(islice(waiting, _ASSESSED_TOGETHER)):
        timeline = Timeline(CachedCatalog(catalog))
        for memo in batch:
            yield from map(csv_line, _rows(memo, History(memo, timeline).assess(memo)))


def _rows(memo: Memo, assessment: Assessment) -> Iterator[tuple[object, ...]]:
    call_off = assessment.call_off
    fate = call_off.detail if call_off and call_off.detail in get_args(CallOff) else None
    ending = memo.review_in_force, assessment.trust, fate, " ".join(assessment.caveats)
    for terms in memo.adjustments:
        yield *_facts(memo), terms.effective_date or memo.effective_date, *_terms(terms), *ending
    if not memo.adjustments:
        yield *_facts(memo), memo.effective_date, *[None] * len(_TERM_COLUMNS), *ending


def _facts(memo: Memo) -> tuple[object, ...]:
    return (
        memo.number,
        memo.date,
        memo.status,
        memo.issuer,
        " ".join(memo.events),
        "yes" if memo.anticipated else "no",
        memo.revision,
        memo.subject,
        " ".join(memo.roots),
    )


def _terms(terms: Adjustment) -> tuple[object, ...]:
    securities = [part for part in terms.deliverable if isinstance(part, Security)]
    return (
        terms.product,
        " ".join(symbol.old for symbol in terms.symbols),
        " ".join(symbol.new or "?" for symbol in terms.symbols),
        *(getattr(terms, name) for name in FIGURES),
        words.deliverable(terms.deliverable),
        # Beside its symbol, a CUSIP such as 12345E108 is not taken for a number.
        "; ".join(f"{part.symbol} {part.cusip}" for part in securities if part.cusip),
        pricing_text(terms),
    )
