"""When a root was last reported halted, or settling broker to broker, and what has been said since."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from occwatch.ledger.catalog import MOST_REPORTS, CachedCatalog, in_order, roots_in
from occwatch.ledger.conditions import WAYS_OF_SETTLING
from occwatch.model import words
from occwatch.model.memo import Event, Memo
from occwatch.model.symbols import is_flex, ticker_of

_STATES: dict[Event, str] = {"trading_halt": "halted", "broker_to_broker": "settling broker to broker"}


class NoticeReport(NamedTuple):
    text: str
    memos: tuple[int, ...]


def reports_on(ticker: str, as_of: date, catalog: CachedCatalog) -> list[NoticeReport]:
    """Notices after `as_of` count too: each sentence gives its dates."""
    memos = _memos_on(ticker, catalog)
    roots_by_report: dict[NoticeReport, list[str]] = {}
    named = {root for memo in memos for root in roots_in(memo) if ticker_of(root) == ticker}
    for root in sorted(named, key=lambda root: (is_flex(root), root)):
        for report in _reports(root, [memo for memo in memos if root in roots_in(memo)], as_of):
            roots_by_report.setdefault(report, []).append(root)
    return [
        NoticeReport(f"{'/'.join(roots)} {text}", memos) for (text, memos), roots in roots_by_report.items()
    ]


def _memos_on(ticker: str, catalog: CachedCatalog) -> list[Memo]:
    # A memo saved by an earlier release is indexed only by its kind.
    found = [*catalog.about(ticker), *catalog.about(ticker, "notice")]
    found += (
        memo for key in ("halt", "settlement") for memo in catalog.filed(f"{key}#{ticker}", MOST_REPORTS)
    )
    return in_order(found)


def _reports(root: str, memos: list[Memo], as_of: date) -> Iterator[NoticeReport]:
    """On one root, whose name is left for the caller to put first."""
    updates = [memo for memo in memos if _is_update(memo)]
    named: set[int] = set()
    for event, state in _STATES.items():
        told = [memo for memo in memos if event in memo.events]
        # An update may as well end the state, so it is taken for a report only when there is no other.
        told = [memo for memo in told if memo not in updates] or [
            memo for memo in told[:1] if "settlement_update" not in memo.events
        ]
        if not told:
            continue
        by_then = [memo for memo in told if (memo.date or as_of) <= as_of][-1:]
        before = [memo for memo in by_then if memo is not told[-1]]
        since = [memo for memo in updates if memo.number > (by_then or told)[-1].number]
        text = f"was last reported {state} {_cited(told[-1])}"
        text += "".join(f", and before that {_cited(memo)}" for memo in before) + "."
        if since:
            text += f" OCC posted an update {' and '.join(map(_cited, since))}: {_way(since[-1], root)}"
        numbers = tuple(memo.number for memo in (*before, told[-1], *since))
        named.update(numbers)
        yield NoticeReport(text, numbers)
    if updates and not named:
        last = updates[-1]
        yield NoticeReport(f"had a settlement update {_cited(last)}: {_way(last, root)}", (last.number,))


def _way(update: Memo, root: str) -> str:
    ways = [each for each in update.conditions if each.kind in WAYS_OF_SETTLING and root in each.roots]
    said = " ".join(map(words.condition, ways))
    return said[0].lower() + said[1:] if said else "read which way it goes."


def _is_update(memo: Memo) -> bool:
    """By its event, or by a mark such as "*** Settlement Update ***"."""
    if "settlement_update" in memo.events or any(
        each.kind == "regular_settlement" for each in memo.conditions
    ):
        return True
    if memo.revision != "update":
        return False

    from occwatch.reading.events import events_in  # few lookups need the grammar of titles

    return "broker_to_broker" in memo.events or "settlement_update" in events_in(memo.subject)


def _cited(memo: Memo) -> str:
    return f"on {words.full_day(memo.date)} (#{memo.number})" if memo.date else f"in #{memo.number}"
