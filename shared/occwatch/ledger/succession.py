"""The tickers behind a memo that it does not name: those that came before, and those that it delivered."""

from datetime import date

from occwatch.ledger.catalog import CachedCatalog, Catalog
from occwatch.ledger.link_rules import new_roots
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model.deliverable import Security
from occwatch.model.memo import Memo
from occwatch.model.symbols import is_adjusted, normal, ticker_of


def predecessors(ticker: str, catalog: Catalog) -> set[str]:
    """The tickers that became this one, in any number of steps.

    Steps go back in time only: whoever takes a ticker after a company gave it up is another company.
    """
    timeline, start = Timeline(CachedCatalog(catalog)), ticker_of(ticker)
    given_up, waiting = {start: date.max}, [start]
    while waiting:
        current = waiting.pop()
        for old, new, day in _changes(current, timeline):
            if new == current and given_up.get(old, date.min) < day < given_up[current]:
                given_up[old] = day
                waiting.append(old)
    return set(given_up) - {start}


def delivered_before(memo: Memo, catalog: Catalog) -> set[str]:
    """What the adjusted roots that it acts on delivered until now, which a headline does not say."""
    timeline = Timeline(CachedCatalog(catalog))
    earlier = (
        [step for step in timeline.steps_on(root) if step.root == root and step.memo.number < memo.number]
        for root in filter(is_adjusted, new_roots(memo))
    )
    parts = [part for steps in earlier if steps for part in timeline.resolve(steps[-1]).terms.deliverable]
    return {ticker_of(part.symbol) for part in parts if isinstance(part, Security)}


def _changes(ticker: str, timeline: Timeline) -> list[tuple[str, str, date]]:
    roots = {
        symbol.old for memo in timeline.catalog.about(ticker) for symbol in memo.symbols if symbol.changes
    }
    steps = [step for root in roots for step in timeline.steps_from(root) if step.day]
    return [(ticker_of(step.old), new, step.starts) for step in steps for new in _new_tickers(step)]


def _new_tickers(step: Step) -> set[str]:
    """A root has room for four letters before its digit; the deliverable has the whole ticker."""
    stem = ticker_of(step.root)
    if stem == ticker_of(step.old):
        return set()
    symbols = [normal(part.symbol) for part in step.terms.deliverable if isinstance(part, Security)]
    return {stem} if stem in symbols else {stem, *(symbol for symbol in symbols if symbol.startswith(stem))}
