"""Saying when an exchange's reprint of a memo can be expected."""

from datetime import date

from occwatch.model import words
from occwatch.model.days import previous_business_day
from occwatch.model.memo import Event, Memo

# The kinds that an exchange has been seen to reprint
_REPRINTED: frozenset[Event] = frozenset(
    {
        "split",
        "reverse_split",
        "symbol_change",
        "stock_dividend",
        "distribution",
        "cash_distribution",
        "rights",
    }
)


def reprint_outlook(memo: Memo, today: date) -> str | None:
    """None where no reprint is likely, or its day has passed."""
    if not memo.is_headline or memo.called_off or _REPRINTED.isdisjoint(memo.events):
        return None
    if memo.symbols and all(terms.product == "future" for terms in memo.adjustments):
        return None
    if memo.effective_date is None:
        when = "on the business day before it takes effect"
    elif (eve := previous_business_day(memo.effective_date)) >= today:
        when = f"on {words.day(eve)}"
    else:
        return None
    return f"An exchange may reprint it {when}, but do not count on that"
