"""What titles and headers say of the rows below them."""

import re
from typing import Literal

from occwatch.book.reading.cells import is_number
from occwatch.book.reading.columns import KNOWN_NAMES, plain
from occwatch.book.reading.trade_log import TRADE_COLUMNS, TRADE_DATES
from occwatch.ledger.spellings import looks_like_series

Subject = Literal["position", "trade", "other"]

# "Open Positions", "View Summary - All Holdings"
POSITIONS_TITLE = re.compile(r"\b(?:positions?|holdings)\b", re.IGNORECASE)
# Above a header it means positions, but it may also divide a table of anything: "Options"
ASSET_TITLE = re.compile(r"options|equities|stocks|futures", re.IGNORECASE)
# "Trades", "Account Order History", "Trade"
TRADES_TITLE = re.compile(
    r"\b(?:trades|orders|executions|transactions|fills|blotter)\b|^(?:trade|order|activity|history)$"
    r"|\b(?:trade|order|transaction|account) (?:history|log|activity|confirm)",
    re.IGNORECASE,
)
# Not today's open positions, though it may list the same series: "Closed Positions", "Realized Gains"
OTHER_TITLE = re.compile(
    r"\b(?:closed|expired|exercised|assigned|prior|previous) +(?:[\w']+ )?(?:positions|options)\b"
    r"|^(?!.*unrealized).*\brealized\b"
    r"|\bwatch ?list\b|\btransfers\b"
    r"|\b(?:exercises?|assignments?|corporate actions|profits and losses)\b",
    re.IGNORECASE,
)
# A table of results, which may list the series without their quantities: "Mark-to-Market P&L"
RESULTS_TITLE = re.compile(r"P[&/]L|\b(?:MTM|profit|performance|gains?)\b|mark.to.market", re.IGNORECASE)
# How a report signs off: "Generated at 17:05", "End of report", "TRL", "EOF"
CLOSING = re.compile(
    r"(?:generated|(?:date )?downloaded|printed|exported|end of|page [0-9]|as of)\b", re.IGNORECASE
)
# The first cell of a record that only frames the others
FRAMES = frozenset({"HDR", "TRL", "TRAILER", "BOF", "BOA", "BOS", "EOS", "EOA", "EOF"})
# "Short Positions", "Options - Short", "Written Calls", but not "Short Term Options"
SHORTS_TITLE = re.compile(
    r"(?:short|written) (?:open |option )?(?:positions|options|calls|puts)\b.*"
    r"|(?:positions|options)\W+(?:short|written)\W*|shorts",
    re.IGNORECASE,
)
# "Long Positions", "Longs"
LONGS_TITLE = re.compile(r"long (?:open |option )?(?:positions|options|calls|puts)\b.*|longs", re.IGNORECASE)
LONGEST_TITLE = 120
MOST_WORDS = 3  # in a title that ends a table by itself; a longer line may be only a note

# Words that head a column and are never the value in one
HEADER_WORDS = (
    KNOWN_NAMES | TRADE_COLUMNS | TRADE_DATES | {"amount", "balance", "currency", "currencyprimary"}
) - {
    *("long", "short", "option", "customer", "client", "net", "book", "ls", "bs", "pc", "cp", "exp", "pos"),
    *("ric", "osi", "sym", "shares", "units"),
}


def subject_of(titles: list[str]) -> Subject | None:
    """By the nearest title that tells."""
    for title in reversed(titles):
        if len(title) > LONGEST_TITLE:
            continue
        names_a_part = any(part.fullmatch(title) for part in (ASSET_TITLE, SHORTS_TITLE, LONGS_TITLE))
        if names_a_part or POSITIONS_TITLE.search(OTHER_TITLE.sub("", title)):
            return "position"
        if TRADES_TITLE.search(title):
            return "trade"
        if OTHER_TITLE.search(title):
            return "other"
    return None


def tagged_subject(header: list[str]) -> Subject | None:
    """Some statements start every row with its section's name: "Open Positions,Header,Symbol,Quantity"."""
    if header[1:2] != ["Header"]:
        return None
    subject = subject_of(header[:1]) or "other"
    return "other" if subject == "position" and "summary" in header[0].lower() else subject


def header_words(row: list[str]) -> int:
    return sum(plain(cell) in HEADER_WORDS for cell in row if not any(map(str.isdigit, cell)))


def has_figures(row: list[str]) -> bool:
    return any(map(is_number, row)) or any(map(looks_like_series, row))


def is_title(text: str) -> bool:
    """Whether a line is known to be one, even with no blank line above it."""
    return bool(subject_of([text]) or CLOSING.match(text) or text.split()[0] in FRAMES)
