"""A statement of several accounts may name each on a line above its rows, and in no column."""

import re

ACCOUNT_LINES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"positions for account (.+?)(?: as of .*)?",  # "Positions for account Trust ...604 as of 5 PM"
        r"(?:account|position) statement for (\w*[0-9]\w*).*",  # "Account Statement for 5511 (margin)"
        r"(?:account information data )?account:? ([\w-]*[0-9][\w-]*)",  # "Account: A-1001"
        r"(.{1,200} (?:\.\.\.|XXXX-?)[0-9]{3,4})",  # "Roth IRA ...111"
    )
]
MOST_CELLS = 4


def account_named(row: list[str]) -> str | None:
    filled = [text for cell in row if (text := cell.strip())]
    line = " ".join(filled)[:200] if len(filled) <= MOST_CELLS else ""
    return next((found[1] for pattern in ACCOUNT_LINES if (found := pattern.fullmatch(line))), None)


def names_several(rows: list[list[str]]) -> bool:
    """One account's name tells no rows apart, and would only keep its book from matching another export."""
    return len(set(map(account_named, rows)) - {None}) > 1
