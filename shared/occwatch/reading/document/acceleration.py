"""When series that deliver only cash expire: the date that the memo states, or else the one to expect."""

import re
from datetime import date

from occwatch.model.days import expected_early_expiration
from occwatch.model.deliverable import Cash
from occwatch.model.memo import AcceleratedExpiration, Event
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.document.terms import Terms

_ENDS_IN_CASH: set[Event] = {"acceleration", "cash_settlement", "liquidation"}
_EARLY = re.compile("accelerat|rule 807|advanced to|expire early|brought forward")  # "will be accelerated"
_OF_OPTIONS = (
    r"\b(?:expirations?|expiry|maturit(?:y|ies)|series|options?|futures?|contracts?|accelerated date)\b"
)
_NEW_EXPIRATION = r"(?:new|accelerated) (?:expiration|expiry|maturity)(?: date)?"
# "expiration dates advanced to 7-17-2026", "New expiration date: 12-15-2017", "7/17/26 is the new expiration"
_MOVED_TO = re.compile(
    rf"(?:(?:{_OF_OPTIONS}.{{0,200}}? (?:advanced?|accelerated?|changed|moved|brought forward)"
    rf"|(?:advance|accelerate)(?= .{{0,60}}?{_OF_OPTIONS}))"
    rf"(?:,? (?:from {DATE}|\d?[a-z]\w*)){{0,12}}?,? to(?: expire on| the)?"
    rf"|{_NEW_EXPIRATION}(?: (?:for|of)(?: \S+){{1,6}}?)?(?::| is| will be| of)?) (?P<day>{DATE})"
    rf"|(?P<day_first>{DATE}),? (?:is|will be) the {_NEW_EXPIRATION}"
)
# "All series will now expire on July 17, 2026", "The expiration date of all options will be July 17, 2026"
_EXPIRES = re.compile(
    rf"(?:(?:{_OF_OPTIONS}|\bthe rest\b).{{0,200}}?(?<!that)(?<!which)(?<! to)(?<!would)(?<!still)"
    r" expire(?: early| instead)?(?: at the [a-z ]{1,20}?)?(?: on)?"
    rf"|expiration date (?:for|of) all(?: \S+){{1,6}}? (?:is|will be)) (?P<day>{DATE})"
    r"(?!,? as (?:scheduled|usual|before))"
)
_OF_A_SECURITY = re.compile(r"\b(?:rights|warrants|offer|cvrs?)\b")  # "The Rights will expire on"


def accelerated_expiration(terms: Terms, certain_day: date | None) -> AcceleratedExpiration | None:
    """`certain_day` is the effective date, unless the memo is only anticipated."""
    said = [remark.text.lower() for remark in terms.remarks]
    is_told = "acceleration" in terms.headings or any(map(_EARLY.search, said))
    if not is_told and _ENDS_IN_CASH.isdisjoint(terms.subject.events):
        return None
    of_options = [words for words in said if not _OF_A_SECURITY.search(words)]
    # Where a memo says which date is new, the others are those of series that stay as they were.
    if days := _days(_MOVED_TO, of_options) or _days(_EXPIRES, of_options):
        # A list of several roots may give each its own date.
        is_one_date = terms.subject.roots or len(set(days)) == 1
        return AcceleratedExpiration(min(days), stated=True) if is_one_date else None
    if certain_day and _delivers_only_cash(terms):
        return AcceleratedExpiration(expected_early_expiration(certain_day), stated=False)
    return None


def _days(wording: re.Pattern[str], sentences: list[str]) -> list[date]:
    written = (found[found.lastgroup or 0] for words in sentences for found in wording.finditer(words))
    return list(filter(None, map(read_date, written)))


def _delivers_only_cash(terms: Terms) -> bool:
    """Of some option. Where no deliverable was read, the subject's word is taken."""
    delivered = [each for _, each in terms.parts if each.deliverable]
    if not delivered:
        names_options = any(change.product == "option" for change in terms.subject.changes)
        return names_options and not {"acceleration", "cash_settlement"}.isdisjoint(terms.subject.events)
    options = (each.deliverable for each in delivered if each.product == "option")
    return any(all(isinstance(part, Cash) for part in deliverable) for deliverable in options)
