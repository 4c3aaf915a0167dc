"""Lists of roots and their changes, as both a subject and the terms write them."""

import re
from collections.abc import Container
from datetime import date
from typing import NamedTuple

from occwatch.model.adjustment import Product
from occwatch.model.symbols import is_flex, is_future
from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE, read_date

# For use in other patterns: "ACME", "2ACME1", "ACME1D"
ROOT = r"(?:\d?[A-Z]{1,6}(?:\d{1,2}[A-Z]?)?(?![A-Za-z0-9]))"
# "ACME/ 2ACME", "ACME, ACME1 and 2ACME". Only futures are told from the next word without a separator.
ROOTS = rf"{ROOT}(?:(?: ?/ ?|,? (?:and|&) (?=\S{{0,6}}\d)|, ?| (?=[A-Z]{{1,6}}\d[A-Z]\b(?! [a-z=]))){ROOT})*"
# "???", "To be determined"
UNKNOWN = (
    r"(?:\?+|\(?(?i:TBD|to be (?:determined|announced)|not yet (?:known|determined|assigned|fixed|set))\b\)?)"
)
# A ticker, which may name a class: "ACME", "BRK.B", "ACME WS", or "ACMEr" for rights
TICKER = (
    r"(?:[A-Z][A-Z0-9]{0,6}(?:[./][A-Z]{1,3}| (?:WS|WT|RT|WI|PR ?[A-Z]?|U)\b|r(?<=[A-Z]{2}r)){0,2}"
    r"(?![A-Za-z0-9]))"
)

# "8-13-26 -", "Effective June 5, 2026:"
STAGE = re.compile(
    rf"(?:[-;,.] )?\(?(?i:(?:effective|on|from|beginning|starting|as of) ){{0,2}}(?P<day>{DATE})"
    r"(?i: and (?:after|thereafter)| onwards?| only)?\)? ?[-:,]?"
)
# "changes to", "will remain", "->"
CHANGES_TO = (
    r"(?:(?i:(?:will |shall |is |are )?(?:change[sd]? to|bec[oa]mes?|converts? to|renamed(?: to)?)|to)|-+>|→)"
)
_STAYS = r"(?i:(?:will |shall )?(?:remain(?:s|ed)?|stays?)(?: as)?)"
_UNCHANGED = r"\(?(?i:(?:is |are |(?:will )?remains? )?unchanged|no change|(?:does|do|will) not change)\)?"
# "ACME/2ACME change to ACME1/2ACME1", "ACME remains ACME", "ACME is unchanged"
_CHANGE = re.compile(
    rf"(?:[-;,./] |(?:, )?and )?(?P<old>{ROOTS}) (?:(?:- )?{_UNCHANGED}|(?:(?P<stays>{_STAYS})|{CHANGES_TO}) "
    rf"(?:(?:a (?:new )?(?:symbol|root) )?(?P<unknown>{UNKNOWN})|(?P<new>{ROOTS})"
    rf"(?! {_STAYS}| {CHANGES_TO} {ROOT})))"
)
# "(Effective 2/6/26)"
_TRAILING_DAY = re.compile(rf",? ?\(?(?i:effective|on|as of)(?: on)? (?P<day>{DATE})(?! ?[-:])\)?")
# "(with the deliverable below)"
_ASIDE = re.compile(r"\((?i:with|flex|standard|adjusted|weekly|see)[^()\d]{0,100}\)")
_ROOT = re.compile(rf"(?<![\w#]){ROOT}")  # "ACME1"
_TICKER = re.compile(rf"(?<![A-Za-z0-9]){TICKER}")  # "BRK.B"
_CAPITALS = re.compile(r"\b[A-Z]{2,6}\b")  # "TEN"
_STANDARD = re.compile(r"\d?[A-Z]+|[A-Z]+1[A-Z]")  # "ACME", "2ACME", "ACME1D"


class RootChange(NamedTuple):
    product: Product
    old: str
    new: str | None
    day: date | None = None  # when the change is one stage of several


def split_roots(text: str) -> list[str]:
    return list(dict.fromkeys(_ROOT.findall(text)))


def tickers_among(text: str) -> list[str]:
    return _TICKER.findall(text)


def without_symbols(sentence: str, symbols: Container[str]) -> str:
    """A ticker may spell any word, such as TEN or CASH. Only among small letters can it be told from one."""
    if sentence.isupper():
        return sentence
    return _CAPITALS.sub(lambda word: "XYZ" if word[0] in symbols else word[0], sentence)


def product_of(root: str) -> Product:
    return "future" if is_future(root) and not is_flex(root) else "option"


def is_standard(root: str) -> bool:
    """Whether the root's form says that it delivers 100 shares."""
    return bool(_STANDARD.fullmatch(root))


def in_order_of(old: list[str], new: list[str]) -> list[str]:
    """The new roots, placed to match the old. A future keeps its last letter, however a list is ordered."""

    def kind(root: str) -> str:
        return root[-1] if product_of(root) == "future" else ""

    if len(new) < 2 or sorted(map(kind, old)) != sorted(map(kind, new)):
        return new
    by_kind = {each: iter([root for root in new if kind(root) == each]) for each in set(map(kind, new))}
    return [next(by_kind[kind(root)]) for root in old]


def take_changes(cursor: Cursor, product: Product | None) -> list[RootChange]:
    """Reads "ACME changes to ACME1 ...", where a date may lead or follow each change."""
    changes: list[RootChange] = []
    day = None
    while True:
        start = cursor.position
        stage = cursor.take(STAGE)
        found = cursor.take(_CHANGE)
        pairs = _pairs(found) if found else []
        day = read_date(stage["day"]) if stage else day
        if not pairs or (stage and not day):
            cursor.position = start
            return changes
        cursor.take(_ASIDE)
        own_day = None if day else _take_trailing_day(cursor)
        changes += [RootChange(product or product_of(old), old, new, day or own_day) for old, new in pairs]


def _take_trailing_day(cursor: Cursor) -> date | None:
    found = cursor.peek(_TRAILING_DAY)
    day = read_date(found["day"]) if found else None
    if day:
        cursor.take(_TRAILING_DAY)
    return day


def _pairs(found: re.Match[str]) -> list[tuple[str, str | None]]:
    """Nothing, when the lists differ in length or a root "remains" another."""
    old = split_roots(found["old"])
    if found["unknown"]:
        return [(root, None) for root in old]
    new = _ROOT.findall(found["new"] or found["old"])
    if len(new) != len(old) or (found["stays"] and new != old):
        return []
    return list(zip(old, in_order_of(old, new), strict=True))
