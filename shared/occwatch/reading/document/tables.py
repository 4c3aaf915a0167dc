"""The two tables that memos print: strikes before and after, and the series of a FLEX consolidation."""

import re
from decimal import Decimal
from itertools import pairwise

from occwatch.model.adjustment import Series, StrikeChange
from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.document.block import Block, FlexRow, Leftover, Value
from occwatch.reading.document.labels import Field
from occwatch.reading.figures import FIGURE, figure
from occwatch.reading.roots import ROOT, ROOTS, split_roots

# "65.00200.00" is two strikes whose line break was lost.
_GLUED_STRIKES = re.compile(r"(\.\d\d)(?=\d[\d,]{0,6}\.\d\d)")
# A strike, a root, a word of another column's heading, or a rule between cells
_CELL = re.compile(
    rf"\$? ?(?P<strike>{FIGURE})(?![A-Za-z/%])"
    rf"|(?i:(?:(?:old|new|option|adjusted|current) )*(?:symbol|root)s?\b|\(\$\))"
    rf"|(?P<roots>{ROOTS})(?= \$?\d| {ROOT} |$)|-+>?|→|to(?= \$?\d)|[:;]"
)
_RIGHT = r"(?i:calls?|puts?|c|p)"
# "Acme Corp. 1ACME ACME C 11/20/2026 42.5"; the right may instead follow the date or the strike
_SERIES_ROW = re.compile(
    rf"(?P<name>(?:(?!{DATE}).){{0,120}}?)(?<![\w/])(?P<old>{ROOT}) (?P<new>{ROOT}) (?:(?P<right>{_RIGHT}) )?"
    rf"(?P<expiration>{DATE}) (?:(?P<right_second>{_RIGHT}) )?\$?(?P<strike>{FIGURE})"
    rf"(?(right)|(?(right_second)| (?P<right_last>{_RIGHT})\b))"
)
# "1ACME 11/20/2026 Call 42.50 ACME", with the cells after the FLEX root in any order
_FLEX_ROOT_FIRST = re.compile(
    rf"""(?P<name>(?:(?!(?-x:{DATE})).){{0,120}}?)(?<![\w/])(?P<old>[1-4](?P<ticker>{ROOT}))
    (?:\ (?:(?P<expiration>(?-x:{DATE}))
        |\$?(?P<strike>{FIGURE})(?![A-Z])
        |(?P<new>(?P=ticker)[A-Z]?)\b        # before the right, since "C" may be either
        |(?P<right>{_RIGHT})\b)){{4}}""",
    re.X,
)
# What is left of a row that lost a cell, in the next row's name: "4ATL ATLW P", or a stray "5"
_BROKEN_ROW = re.compile(r"\b[1-4][A-Z]{1,6}\d? [A-Z]{1,6}\d? (?:[CP]\b|\d)|^ ?[\d.]+ *$")


def read_strike_table(headings: list[Field], block: Block) -> None:
    """Each heading holds the figures that follow it. A table has its headings again on every page."""
    old: list[Decimal] = []
    new: list[Decimal] = []
    stacked: list[Field] = []  # headings with no figures between them
    side_by_side = False
    values: list[Value] = []
    for heading in headings:
        if [each.kind for each in stacked[:3]] == ["new_strikes", "old_strikes"] and heading.value:
            del stacked[0]  # "Adjusted Strikes" was the table's title
        stacked.append(heading)
        strikes, length = _cells(heading, block)
        values.append(Value(heading, heading.value_start, heading.value_start + length))
        if not strikes:
            continue
        if all(each.kind == "old_strikes" for each in stacked):
            old += strikes
        elif all(each.kind == "new_strikes" for each in stacked):
            # Past the end of this column, the table goes on over the page with no headings.
            height = max(len(old) - len(new), 0) or len(strikes)
            first, second = _columns(strikes[height:])
            old += first
            new += strikes[:height] + second
        else:
            first, second = _columns(strikes)
            old += first if stacked[0].kind == "old_strikes" else second
            new += second if stacked[0].kind == "old_strikes" else first
            side_by_side |= len(stacked) > 2
        stacked = []
    if len(old) != len(new) or (headings and not old):
        block.unread.append(f"{headings[0].label} ... ({len(old)} old strikes and {len(new)} new ones)")
        return
    block.values += values
    rows = [StrikeChange(*pair) for pair in zip(old, new, strict=True)]
    block.table = sorted(rows, key=lambda row: row.old) if side_by_side else rows


def _cells(heading: Field, block: Block) -> tuple[list[Decimal], int]:
    """The strikes, and how far into the heading's value they reach."""
    cursor = Cursor(_GLUED_STRIKES.sub(r"\1 ", heading.value))
    strikes, beyond = [], len(cursor.text)
    while cell := cursor.take(_CELL):
        if cell["strike"]:
            strikes.append(figure(cell["strike"]))
            beyond = len(cursor.text) - cursor.position
        elif cell["roots"]:
            block.table_roots.update(split_roots(cell["roots"]))
    if rest := cursor.take_rest():
        block.leftovers.append(Leftover("new_strikes", rest))
    return strikes, max(0, len(heading.value) - beyond)


def _columns(strikes: list[Decimal]) -> tuple[list[Decimal], list[Decimal]]:
    """Row by row, the figures go up and down. Page by page, a column rises, then as much of the other."""
    first: list[Decimal] = []
    second: list[Decimal] = []
    while (start := 2 * len(first)) < len(strikes):
        end = start + 1
        while end < len(strikes) and strikes[end - 1] < strikes[end]:
            end += 1
        first += strikes[start:end]
        second += strikes[end : 2 * end - start]
        if len(first) != len(second) or len(first) <= 2:
            break
    rising = all(lower < higher for column in (first, second) for lower, higher in pairwise(column))
    if rising and 2 < len(first) == len(second):
        return first, second
    return strikes[::2], strikes[1::2]


def take_series(cursor: Cursor, block: Block) -> None:
    while row := cursor.peek(_SERIES_ROW) or cursor.peek(_FLEX_ROOT_FIRST):
        right = "".join(cell or "" for name, cell in row.groupdict().items() if "right" in name).upper()
        expiration = read_date(row["expiration"] or "")
        if not (expiration and right and row["strike"] and row["new"]):
            return
        cursor.position = row.end()
        series = Series("C" if right.startswith("C") else "P", expiration, figure(row["strike"]))
        block.moves.append(FlexRow(row["old"], row["new"], series, row[0].strip()))
        if _BROKEN_ROW.search(row["name"]):
            block.unread.append(row["name"].strip())
