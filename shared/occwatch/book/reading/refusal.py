"""Says why a file gave no positions, and what it had instead."""

from collections.abc import Mapping

from occwatch.book.reading.columns import found, no_header
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.rows import tally
from occwatch.book.reading.section import BookSection
from occwatch.book.reading.walk import Walk


def why_no_positions(walks: list[Walk], counts: Mapping[str, int], layout: Layout) -> str:
    if section := next((walk.last_section for walk in walks if walk.last_section), None):
        return _nothing_under(section, counts)
    if because := next((walk.trades_because for walk in walks if walk.trades_because), None):
        return (
            f"the file is a log of trades or orders, or of exercises and assignments ({because}),"
            " and holds no open positions."
            " If its rows really are positions, put a line that says Positions above its header"
        )
    if passed := next((walk.passed_because for walk in walks if walk.passed_because), None):
        return f"the file's only table is not of open positions: {passed}"
    header = max((walk.likeliest_header for walk in walks), key=len, default=[])
    return no_header(header, layout)


def _nothing_under(section: BookSection, counts: Mapping[str, int]) -> str:
    columns, rows = section.columns, tally(counts)
    said = "the file has no option or futures position that can be read" + (f", only {rows}" if rows else "")
    terms = {
        "expiration": columns.year if columns.expiration is None else columns.expiration,
        "right": columns.right,
        "strike": columns.strike,
    }
    if (
        (counts.get("stock") or counts.get("unread"))
        and not section.spells_series
        and (missing := [name for name, place in terms.items() if place is None])
    ):
        said += (
            f". If it should hold options: no symbol spells a series, and it has no {' or '.join(missing)}"
        )
        said += f" column ({found(section.header)})"
    return said if counts.get("unread") else f"{said}. To hold nothing, give a series with a quantity of 0"
