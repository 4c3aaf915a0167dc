"""The reader's own checks, run on terms that a person typed.

The terms are set out as a memo with no prose would give them. So they are checked against each other, and
never against OCC's text, which the person may be correcting.
"""

from datetime import date
from typing import get_args

from msgspec.structs import replace

from occwatch.model import words
from occwatch.model.adjustment import Adjustment, Term
from occwatch.model.deliverable import Other, Security
from occwatch.model.memo import Check, CheckName, Memo
from occwatch.reading.checks import run_checks
from occwatch.reading.document.block import Block, Scalar
from occwatch.reading.document.outline import Outline
from occwatch.reading.document.terms import Part, Terms
from occwatch.reading.subject import Subject

# What a check has shown when it passes, where the reader's words for that speak of OCC's text.
_SHOWN: dict[CheckName, str] = {
    "complete": "Each root has its deliverable.",
    "unread": "Every part of the deliverable is a security or cash.",
    "symbols": "Each root has one set of terms for a day.",
    "dates": "The memo's effective date is that of its first terms.",
}
_NO_QUOTES: dict[Term, str] = dict.fromkeys(get_args(Term), "")


def check_typed(typed: Memo) -> tuple[Check, ...]:
    parts = [Part(_block(each), replace(each, quotes=_NO_QUOTES)) for each in typed.adjustments]
    if dated := [part for part in parts if part.adjustment.effective_date]:
        first = min(dated, key=lambda part: part.adjustment.effective_date or date.max)
        first.block.has_date, first.block.day = True, first.adjustment.effective_date
    split = f"{words.ratio(typed.ratio)} split".replace(",", "") if typed.ratio else ""
    subject = Subject(
        text=split, events=typed.events, day=typed.effective_date, election_deadline=typed.election_deadline
    )
    outline = Outline(
        number=0, date=typed.date or typed.effective_date or date.max, subject=subject, header="", lines=""
    )
    # The one thing that the terms cannot say themselves is that fractions of a share are rounded.
    story = "rounded" if any("round" in remark.text.lower() for remark in typed.remarks) else ""
    terms = Terms(outline, "", [], story, {"disclaimer"}, [part.block for part in parts], parts)
    terms.accelerated = typed.accelerated_expiration
    return tuple(
        Check(
            check.name, check.passed, _SHOWN.get(check.name, check.detail) if check.passed else check.detail
        )
        for check in run_checks(terms)
    )


def _block(terms: Adjustment) -> Block:
    securities = [part for part in terms.deliverable if isinstance(part, Security)]
    figures = {name: getattr(terms, name) for name in get_args(Scalar)}
    return Block(
        scalars={name: {None: value} for name, value in figures.items() if value is not None},
        cusips=[(each.symbol, each.cusip) for each in securities if each.cusip],
        allocations={
            f"{place}": each.allocation
            for place, each in enumerate(securities)
            if each.allocation is not None
        },
        unread=[part.text for part in terms.deliverable if isinstance(part, Other) and not part.undetermined],
        quotes=_NO_QUOTES,
    )
