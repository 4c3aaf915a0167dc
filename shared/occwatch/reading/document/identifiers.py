"""Readers of the fields that say when and which: the date, roots, tickers, CUSIPs and their allocation."""

import re

from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.document.block import Block
from occwatch.reading.figures import FIGURE, figure
from occwatch.reading.roots import (
    CHANGES_TO,
    ROOTS,
    STAGE,
    TICKER,
    UNKNOWN,
    RootChange,
    product_of,
    split_roots,
    take_changes,
)

_OPENING = (
    r"(?i:(?:at|before|with|as of|prior to) )?(?i:the )?(?i:(?:market )?open(?:ing|s)?|start)(?i: of \w+)?"
)
# "April 3, 2017", "Effective at the opening of business on April 3, 2017", "12/9/13???", "Immediately"
_DAY = re.compile(
    rf"(?i:effective )?(?:(?i:immediately|today),? )?(?:{_OPENING},? )?(?i:on |as of )?(?P<day>{DATE})"
    rf"(?P<doubt> ?\?+| \((?i:anticipated|expected|tentative)\))?(?:,? \(?{_OPENING}\)?)?"
    r"(?: \((?i:ex-?(?:distribution |dividend )?date|today)\))?"
    r"|(?P<at_once>(?i:(?:effective )?immediately))(?! [a-z])"
)
# "The merger is expected to close in June."; with no full stop, it ends at its year or at an amount
_FORECAST = (
    r"\(?[A-Z(][^.$]{0,100}?\b(?i:expect|anticipat|likely)[^.$]{0,150}?"
    r"(?:\.(?= |$)|$|(?<= 20\d\d)(?= [A-Z\d])|(?= \$))"
)
# "The business day after the merger closes.", and any forecast of that day
_NO_DAY_YET = re.compile(
    r"(?:(?=[^.]{0,200}?\b(?i:after|follow(?:s|ing)|upon|once|when|pending|expected|anticipated|unknown)\b)"
    rf"[A-Za-z][^.$]{{0,300}}?(?:\.(?= |$)|$)|{UNKNOWN})(?: ?{_FORECAST})?"
)
_NO_CHANGE = r"(?i:(?:will )?(?:remains? )?unchanged|no change|(?:will|does) not change)"
# "ACME/2ACME", "Unchanged" or "To be determined"
_LISTED = re.compile(
    rf"(?P<stay>{_NO_CHANGE})|(?P<unknown>{UNKNOWN})|(?P<roots>{ROOTS})(?! [a-z])(?: \({_NO_CHANGE}\))?"
)
# "APX changes to APXY (Effective February 5, 2026)"
_UNDERLYING = re.compile(
    rf"(?:{TICKER} (?:{CHANGES_TO}|remains) )?(?P<ticker>{TICKER})(?: \((?i:effective|as of|on) {DATE}\))?"
    rf"|{_NO_CHANGE}"
)
_NAME = r"[A-Z][a-z][\w.,&'-]*(?: (?:[A-Z&][\w.,&'-]*|of|and|plc)){0,8}"
_RENAMING = re.compile(rf"{_NAME} {CHANGES_TO} {_NAME}$")  # "Acme Corp. changes to Apex Inc."
_CUSIP = r"(?=[A-Z]{0,5}\d[A-Z]{0,5}\d)[0-9A-Z]{9}(?![0-9a-z]|[A-Z]{1,6}\d)"
_AGE = r"\(?(?i:new|old)\)?"
_KIND_OF_SECURITY = r"(?i:(?:class [a-z] )?(?:common |ordinary )?(?:shares|stock|units|rights|warrants|ads))"
# "ACME: 17899Z100", "APX (New): 25099Z200", "17899Z100 (ACME)", "APX: To be determined"
_CUSIP_ENTRY = re.compile(
    rf"(?:[-;,/] ?|and )?(?P<head>(?:{_AGE}:? )?(?:(?!{_AGE}:? )\(?(?P<ticker>{TICKER})\)?"
    rf"(?: {_KIND_OF_SECURITY})?(?: {_AGE})?(?: ?: ?| - | ))?(?:{_AGE}:? )?)"
    rf"(?:(?:{_CUSIP} {CHANGES_TO} |(?i:remains) )?(?P<cusip>{_CUSIP})|{UNKNOWN}|{_NO_CHANGE}"
    rf"|(?i:pending|n/a))"
    rf"(?P<tail> \((?:(?i:new|old|unchanged|no change)|(?P<ticker_after>{TICKER}))\)(?!:))?"
)
_OLD = re.compile(r"\bold\b", re.I)  # "(Old)"
# "N/A", "ACME: TBD APX: TBD"
_NO_ALLOCATION = re.compile(rf"(?:{TICKER}: {UNKNOWN} ?){{1,10}}|{UNKNOWN}|(?i:n/a|none|not applicable)\b")
# "ACME: 75%", "75% ACME"
_ALLOCATION = re.compile(
    rf"(?:[-;,/] ?|and )?(?:(?:{_AGE} )?(?P<ticker>{TICKER})(?: {_AGE})?(?: ?[:=] ?| - | )"
    rf"(?P<percent>{FIGURE})"
    rf" ?(?:%|percent)|(?P<percent_first>{FIGURE}) ?% (?:to )?(?P<ticker_after>{TICKER}))"
)


def take_effective_date(cursor: Cursor, block: Block) -> None:
    start = cursor.position
    found = cursor.take(_DAY)
    if found and found["at_once"]:
        block.has_date = block.is_immediate = True
        return
    if found and (day := read_date(found["day"])):
        if block.has_date and day != block.day:
            block.unread.append(found[0])
        block.has_date, block.day, block.day_in_doubt = True, block.day or day, bool(found["doubt"])
        return
    cursor.position = start
    if not block.day and cursor.take(_NO_DAY_YET):
        block.has_date = block.day_in_doubt = True


def take_symbols(cursor: Cursor, block: Block) -> None:
    if changes := take_changes(cursor, None):
        block.changes += changes
    elif (listed := cursor.peek(_LISTED)) and not listed["unknown"]:
        cursor.position = listed.end()
        block.roots_stay |= bool(listed["stay"])
        block.listed_roots += split_roots(listed["roots"] or "")


def take_new_symbols(cursor: Cursor, block: Block) -> None:
    """Completes "Option Symbol: ACME" with "New Symbol: ACME1"."""
    if changes := take_changes(cursor, None):
        block.changes += changes
    elif (old := block.listed_roots) and (listed := cursor.peek(_LISTED)):
        new = [None for _ in old] if listed["unknown"] else split_roots(listed["roots"] or "")
        if len(new) == len(old):
            cursor.position = listed.end()
            block.changes += [
                RootChange(product_of(was), was, now) for was, now in zip(old, new, strict=True)
            ]
            block.listed_roots = []


def take_underlying(cursor: Cursor, block: Block) -> None:
    if cursor.take(_RENAMING):
        return
    while True:
        start = cursor.position
        cursor.take(STAGE)
        found = cursor.take(_UNDERLYING)
        if not found:
            cursor.position = start
            return
        block.underlyings = [found["ticker"]] if found["ticker"] else []
        if not cursor.peek(STAGE):
            return


def take_cusips(cursor: Cursor, block: Block) -> None:
    while entry := cursor.take(_CUSIP_ENTRY):
        if entry["cusip"] and not _OLD.search(entry["head"] + (entry["tail"] or "")):
            block.cusips.append((entry["ticker"] or entry["ticker_after"], entry["cusip"]))


def take_allocations(cursor: Cursor, block: Block) -> None:
    cursor.take(_NO_ALLOCATION)
    while entry := cursor.take(_ALLOCATION):
        percent = figure(entry["percent"] or entry["percent_first"])
        if block.allocations.setdefault(entry["ticker"] or entry["ticker_after"], percent) != percent:
            block.unread.append(entry[0])
