"""Proves a reading against the memo itself. A check reports what it doubts, and never repairs it.

Start at `_CHECKS` below, which names the function behind each check.
"""

from collections.abc import Callable

from occwatch.model.memo import NOTICE_CUT_SHORT, Check, CheckName
from occwatch.reading.checks import amounts, coverage, identity, ratio, timing
from occwatch.reading.checks.finding import Findings
from occwatch.reading.document.terms import Terms

# Each check, and what it has shown when it passes.
_CHECKS: dict[CheckName, tuple[Callable[[Terms], Findings], str]] = {
    "complete": (
        coverage.complete,
        "The memo has its number, date, roots and terms, and reaches its disclaimer.",
    ),
    "unread": (coverage.unread, "Every part of the terms was explained."),
    "symbols": (identity.symbols, "The subject and the terms name the same symbols."),
    "dates": (timing.dates, "The subject and the terms give the same date."),
    "cusip": (identity.cusip, "Every CUSIP's check digit is right."),
    "allocation": (amounts.allocation, "The allocation adds up to 100%."),
    "ratio": (ratio.ratio, "The event's ratio gives the terms."),
    "pricing": (amounts.pricing, "The pricing formula gives the deliverable."),
    "strikes": (amounts.strikes, "Each old strike or price, divided or reduced, gives the new one."),
    "cash": (amounts.cash, "The printed sums and products are right."),
}
_LONGEST_QUOTE = 500


def run_checks(terms: Terms) -> tuple[Check, ...]:
    """One result for each check that found something to test."""
    checks = []
    for name, (check, shown) in _CHECKS.items():
        findings = list(check(terms))
        if doubts := list(dict.fromkeys(filter(None, findings))):
            more = f" There are {len(doubts) - 1} more." if len(doubts) > 2 else ""
            detail = " ".join(dict.fromkeys(doubt.detail for doubt in doubts[: 1 if more else 2])) + more
            quote = " … ".join(dict.fromkeys(doubt.quote for doubt in doubts[:3] if doubt.quote))
            checks.append(Check(name, False, detail, _shortened(quote) or None))
        elif findings:
            checks.append(Check(name, True, shown))
    return tuple(checks)


def check_notice(terms: Terms) -> tuple[Check, ...]:
    """A notice has no terms to prove, and many have no disclaimer. It can only be cut short."""
    if not coverage.stops_in_mid_sentence(terms):
        return ()
    return (Check("complete", False, NOTICE_CUT_SHORT, terms.body[-150:]),)


def _shortened(quote: str) -> str:
    return quote if len(quote) <= _LONGEST_QUOTE else f"{quote[:_LONGEST_QUOTE]}…"
