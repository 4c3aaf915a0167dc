"""Finds the day that a file of positions speaks of."""

import re
from contextlib import suppress
from datetime import date

from occwatch.book.bad_cell import BadCellError
from occwatch.book.reading.cells import Notation
from occwatch.book.reading.columns import plain
from occwatch.book.reading.section import BookSection
from occwatch.ledger.spellings import looks_like_series
from occwatch.reading.dates import MONTH

# "2026/03/16", "20260316", "3/16/26", "March 16, 2026", "Mar-16-2026", "16 Mar 2026"
ANY_DATE = re.compile(
    r"(?<![\w/.-])(?:20\d\d([-/.]?)\d\d\1\d\d|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)"
    rf"|{MONTH}[-. ]+\d\d?[-, ]+\d{{4}}|\d\d?[- ]?{MONTH}[-, ]*(?:\d{{4}}|\d\d))(?![\d/])"
)
# What leads up to the date, the most telling first: "Positions as of 5 PM, ", "Period ", "Generated at "
CUES = (
    re.compile(
        r"\b(?:as.?of|as at|(?:business|report|position|statement|to).?date|close of business)\b",
        re.IGNORECASE,
    ),
    re.compile(
        r"\b(?:period|positions?|holdings|HDR)\b|\bstatement (?:for|of)\b|^date\b(?! down)", re.IGNORECASE
    ),
    re.compile(r"(?:generated|downloaded|exported|printed|run date)\b", re.IGNORECASE),
)
# A date that is not the file's: "Positions expiring 4/17/2026"
OTHER_DATE = re.compile(r"\b(?:expir|matur|opened|effective)", re.IGNORECASE)
MOST_CELLS = 4  # in a title; a row of data has more, or a series


def file_date(section: BookSection, margins: list[list[str]], notation: Notation) -> date | None:
    return _in_column(section, notation) or _in_margins(margins, notation)


def _in_column(section: BookSection, notation: Notation) -> date | None:
    names = list(map(plain, section.header))
    place = section.columns.as_of
    if is_unsure := place is None and "date" in names:
        place = names.index("date")
    if place is None:
        return None
    days = {_read(cell, notation) for cell in {row.cells[place] for row in section.sampled}}
    # A column that is only headed "Date" may be each position's own, or even its expiration.
    if is_unsure and (len(days) > 1 or len(section.sampled) < 2):
        return None
    return max(filter(None, days), default=None)


def _in_margins(margins: list[list[str]], notation: Notation) -> date | None:
    rows = [[cell for cell in row if cell.strip()] for row in margins]
    titles = [
        " ".join(row) for row in rows if len(row) <= MOST_CELLS and not any(map(looks_like_series, row))
    ]
    for cue in CUES:
        for title in titles:
            if (lead := cue.search(title)) and not OTHER_DATE.search(title):
                days = [_read(found[0], notation) for found in ANY_DATE.finditer(title, lead.end())]
                if any(days):
                    return days[0] if cue is CUES[0] else days[-1]  # a period is dated by its end
    return None


def _read(text: str, notation: Notation) -> date | None:
    with suppress(BadCellError):
        return notation.any_date(text)
    return None
