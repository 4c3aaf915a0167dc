"""Whether the terms could be true at all, whatever the memo says."""

from datetime import date, timedelta
from typing import get_args

from occwatch.model.deliverable import Cash, Other
from occwatch.reading.checks.finding import Doubt, Findings, words_for
from occwatch.reading.document.block import Scalar
from occwatch.reading.document.terms import Terms

# A slip of the year lands further from the memo than this, and OCC's own dates seldom do.
_FURTHEST = timedelta(days=183)


def days(terms: Terms) -> Findings:
    posted = terms.outline.date
    quotes = {each.effective_date: words_for(each, "effective_date") for _, each in terms.parts}
    effective = sorted(filter(None, quotes or [terms.subject.day]))
    named = [("effective date", day) for day in effective]
    if deadline := terms.subject.election_deadline:
        named.append(("election deadline", deadline))
    for name, day in named:
        if posted and abs(day - posted) > _FURTHEST:
            detail = f"The {name}, {day}, is over six months {'before' if day < posted else 'after'}"
            yield Doubt(f"{detail} the memo's own, {posted}.", quotes.get(day) or terms.subject.text)
    if effective and terms.accelerated and terms.accelerated.date < effective[0]:
        detail = f"The accelerated expiration, {terms.accelerated.date}, is before the effective date"
        yield Doubt(f"{detail}, {effective[0]}.", quotes.get(effective[0]) or terms.subject.text)
    yield from _stages(terms)


def _stages(terms: Terms) -> Findings:
    """A root cannot be adjusted before the stage that makes it, nor after the one that ends it."""
    steps = [(symbol, each) for _, each in terms.parts for symbol in each.symbols if not each.series]
    made = {symbol.new: each.effective_date for symbol, each in steps if symbol.changes}
    ended = {symbol.old: each.effective_date for symbol, each in steps if symbol.changes}
    previous: dict[str, date] = {}
    for symbol, each in steps:
        if not (day := each.effective_date):
            continue
        first = max(made.get(symbol.old) or day, previous.get(symbol.old, day))
        last = day if symbol.old in made else ended.get(symbol.old) or day
        if not first <= day <= last:
            detail = (
                f"The stages of {symbol.old} are out of order: {day} and {last if day > last else first}."
            )
            yield Doubt(detail, words_for(each, "symbols"))
        previous[symbol.old] = day


def figures(terms: Terms) -> Findings:
    for block in terms.blocks:
        for name in get_args(Scalar):
            for value in block.scalars.get(name, {}).values():
                if value < 0 or (value == 0 and "reduction" not in name):
                    detail = f"The {name.replace('_', ' ')} is {'negative' if value else 'zero'}."
                    yield Doubt(detail, " ".join(block.quotes.values()))


def deliverable(terms: Terms) -> Findings:
    for part in (part for _, each in terms.parts for part in each.deliverable):
        if isinstance(part, Cash):
            if part.amount < 0:
                yield Doubt(f"The cash is negative: {part.amount}.", part.text)
        elif not isinstance(part, Other) and part.quantity <= 0:
            yield Doubt(
                f"The quantity of {part.symbol} is {'negative' if part.quantity else 'zero'}.", part.text
            )
