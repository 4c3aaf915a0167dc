"""Tells strikes in dollars from strikes with implied decimals, where 6000 may be $60 or $6."""

import re
from decimal import Decimal
from statistics import median

from occwatch.book.reading.cells import OSI_STRIKE, PADDED_STRIKE, Notation, bare, is_blank
from occwatch.book.reading.layout import Layout
from occwatch.ledger.spellings import INDEX_ROOTS, PACKED_STRIKE, find_series
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import STRIKE_LIMIT, is_adjusted, ticker_of

# "60000", "60000.00"
WHOLE_NUMBER = re.compile(r"[0-9]{1,15}(?:\.0*)?")
# The usual step between low strikes, and the least one, in cents
USUAL_STEP, LEAST_STEP = 250, 50


def packed_decimals(
    name: str,
    at: int,
    sample: list[list[str]],
    strike_at: int | None,
    spelled_in: list[int],
    layout: Layout,
    notation: Notation,
) -> int | None:
    """How many decimals a column of symbols such as QLN260417P22500 implies. None leaves it to each one."""
    packed = [(row, found[1]) for row in sample if (found := PACKED_STRIKE.match(bare(row[at])))]
    for row, digits in packed:
        others = [it.strike for place in spelled_in if place != at and (it := find_series(row[place]))]
        stated = [*others, *([] if strike_at is None else [notation.exact(row[strike_at])])]
        if digits.isdecimal() and Decimal(digits) / 1000 in stated:
            return 3
        if Decimal(digits) in others:
            return 0
    if not layout.checked:
        return 0
    if packed and layout.strike_decimals is not None and strike_at is None:
        for _, digits in packed:
            notation.measure("strike", digits)
        return layout.strike_decimals
    if any(digits.isdecimal() and int(digits) >= STRIKE_LIMIT for _, digits in packed):
        return 3
    series = [(it.root, digits) for row, digits in packed if (it := find_series(bare(row[at]), 0))]
    warning = check_strikes(name, series)
    if warning and "US" in packed[0][0][at].strip().split("."):  # those who name the market write thousandths
        raise _refusal(name, packed[0][1])
    notation.assume(warning)
    return None


def check_strikes(name: str, strikes: list[tuple[str, str]]) -> str | None:
    """Refuses strikes that look scaled. Returns a warning for those that could as well be dollars.

    `strikes` are the root and strike cells of the first rows that spell no whole series.
    """
    cells = [(bare(root), bare(cell)) for root, cell in strikes if not is_blank(cell) and cell.strip("0. ")]
    cells = [(root, cell) for root, cell in cells if not OSI_STRIKE.fullmatch(cell)]
    if padded := [cell for _, cell in cells if PADDED_STRIKE.fullmatch(cell)]:
        raise _refusal(name, padded[0])
    if not cells or any(_is_in_dollars(root, cell) for root, cell in cells):
        return None
    values, example = [Decimal(cell) for _, cell in cells], cells[0][1]
    if median(values) >= 10_000:
        raise _refusal(name, example)
    if any("." in cell for _, cell in cells):
        return None
    has_several_roots = len({ticker_of(root) for root, _ in cells}) > 1
    if median(values) >= 1000:
        # A few stocks do trade in thousands, but seldom all that a book holds, or at strikes far apart.
        are_round = not any(int(cell) % LEAST_STEP for root, cell in cells if not is_adjusted(root))
        if are_round and (has_several_roots or max(values) >= 2 * min(values)):
            raise _refusal(name, example)
    elif len(set(values)) == 1 or any(value % USUAL_STEP for value in values):
        return None
    return f"Strikes such as {example} were read as dollars. If not so, give strike_decimals in a layout."


def _is_in_dollars(root: str, cell: str) -> bool:
    """One such strike speaks for its whole column."""
    if not WHOLE_NUMBER.fullmatch(cell):
        return True
    return Decimal(cell) < (STRIKE_LIMIT if ticker_of(root) in INDEX_ROOTS else USUAL_STEP)


def _refusal(name: str, example: str) -> OccwatchError:
    return OccwatchError(
        f"the strikes under {name!r} look scaled, such as {example}:"
        " find out how many decimals are implied, if any, and give that as strike_decimals in a layout"
    )
