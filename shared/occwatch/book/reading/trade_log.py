"""Tells a log of trades, orders, exercises or assignments from open positions, where no title does."""

import re

from occwatch.book.reading.cells import bare
from occwatch.book.reading.columns import KNOWN_NAMES, VALUE_NAMES, Columns
from occwatch.book.reading.kinds import kind_of

# "BTO", "Sell to Close", "BUY_TO_OPEN", "YOU BOUGHT OPENING TRANSACTION", "CANCELED"
TRADE_VERB = re.compile(
    r"[BS]T[OC]|(?:(?:BUY|SELL|BOUGHT|SOLD)[ _])?TO[ _](?:OPEN|CLOSE)|YOU (?:BOUGHT|SOLD)\b.*"
    r"|FILLED|CANCELL?ED"
)
# "Assignment", "Option Exercised", "Expired", "OASGN"
OPTION_EVENT = re.compile(
    r"\b(?:EXERCISED?|ASSIGN(?:ED|MENT)?|EXPIR(?:ED|ATION)|O?ASGN|OEXCS|OEXP|EXER)\b(?! ?[0-9:])"
)
# "Assignment Date", "Exercised Qty", "Ex/Asgn", but not "Exercise Price" or "Assigned Rep"
EVENT_COLUMN = re.compile(
    r"(?:qty|quantity|contracts)?(?:ex\w*)?(?:exercised?|assign(?:ed|ment)?|asgn)(?:date|qty|quantity|contracts)?|ea"
)
BUY_OR_SELL = frozenset({"BUY", "SELL", "BOUGHT", "SOLD", "BOT", "SLD"})

# Any one of these columns marks a log of trades.
TRADE_COLUMNS = frozenset(
    {"transcode", "transactioncode", "transactiontype", "transactionid", "activitydate", "activitytype"}
    | {"exectime", "executiontime", "execid", "executionid", "timeplaced", "poseffect"}
    | {"ordertype", "orderstatus", "filledqty", "fillprice", "filltime"}
)
# Lots have these too, so they mark one only beside buys and sells, or what a trade cost.
TRADE_DATES = frozenset({"tradedate", "tradetime", "transactiondate", "datetime", "date", "time"})
TRADE_IDS = frozenset({"tradeid", "orderid", "ordernumber"})
TRADE_COSTS = frozenset({"ibcommission", "commfee", "feescomm", "proceeds"})
TRADE_PRICES = TRADE_COSTS | {"price", "tradeprice", "premium", "amount", "netamount"}
# A book may keep this one beside each position.
COMMISSIONS = frozenset({"commission", "commissions"})


def trade_mark(names: list[str], columns: Columns, sample: list[list[str]], *, is_second: bool) -> int | None:
    """The column that shows these rows to be trades. `is_second` says that positions came before them."""
    if marks := [place for place, name in enumerate(names) if name in TRADE_COLUMNS]:
        return marks[0]
    if _is_still_held(names, columns):
        return None
    is_dated = _has_dates_of_trades(names, sample)
    for place, name in enumerate(names):
        cells = {bare(row[place]).upper() for row in sample} if name else set()
        may_hold_verbs = name not in KNOWN_NAMES - {"type", "side", "buysell"}
        are_deals = name not in ("symbol", "root", "account") and (cells & BUY_OR_SELL or cells == {"B", "S"})
        if (
            (may_hold_verbs and any(map(TRADE_VERB.fullmatch, cells)))
            or (are_deals and (is_dated or is_second or name == "action"))
            or (is_dated and name in TRADE_COSTS)
            or (is_dated and name in COMMISSIONS and (is_second or _goes_both_ways(columns, sample)))
        ):
            return place
    return None


def event_mark(names: list[str], columns: Columns, sample: list[list[str]]) -> int | None:
    """The column that shows these rows to be exercises, assignments or expirations."""
    options = [row for row in sample if kind_of(row, columns) is None]
    for place, name in enumerate(names):
        if EVENT_COLUMN.fullmatch(name) and not _is_still_held(names, columns):
            return place
        if options and "open" not in name and all(OPTION_EVENT.search(row[place].upper()) for row in options):
            return place
    return None


def trade_warning(header: list[str], names: list[str]) -> str | None:
    """For rows that bear no mark of trades, and still have a trade's columns."""
    costs = [title for title, name in zip(header, names, strict=True) if name in COMMISSIONS | TRADE_COSTS]
    if not costs or (TRADE_DATES | TRADE_IDS).isdisjoint(names):
        return None
    return f"The rows were read as open positions, though a log of trades also has the column {costs[0]!r}."


def _is_still_held(names: list[str], columns: Columns) -> bool:
    """Only what is still held is called a position, or has a market value."""
    return "pos" in names[columns.quantity] or not VALUE_NAMES.isdisjoint(names)


def _has_dates_of_trades(names: list[str], sample: list[list[str]]) -> bool:
    """A column headed "Date" that never changes is the book's own, unless prices stand beside it."""
    found = (TRADE_DATES | TRADE_IDS).intersection(names)
    if found != {"date"} or not TRADE_PRICES.isdisjoint(names):
        return bool(found)
    return len({row[names.index("date")] for row in sample}) > 1


def _goes_both_ways(columns: Columns, sample: list[list[str]]) -> bool:
    """Whether an account has both bought and sold one series."""
    places = (columns.account, columns.symbol, columns.expiration, columns.right, columns.strike)
    bought, sold = set[tuple[str, ...]](), set[tuple[str, ...]]()
    for row in sample:
        side = sold if bare(row[columns.quantity]).startswith(("-", "(")) else bought
        side.add(tuple(row[place] for place in places if place is not None))
    return not bought.isdisjoint(sold)
