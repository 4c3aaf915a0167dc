"""Tells what a row is when it is no position: stock, cash, a total, or some other asset."""

import re

from occwatch.book.reading.cells import COMMODITY, FIGURES_DATE, RIGHTS, bare, is_blank, is_number
from occwatch.book.reading.columns import Columns, plain
from occwatch.book.reading.rows import Kind
from occwatch.ledger.spellings import BOND, looks_like_series
from occwatch.model.symbols import is_adjusted, is_future, is_root, normal, ticker_of
from occwatch.reading.dates import MONTH

# "Account Total", "OVERALL TOTALS", "SubTotal"
TOTAL = re.compile(r"\b(?:sub-?)?totals?\b", re.IGNORECASE)
# "Cash & Sweep", "Pending Activity", "USD", "EUR.USD", "USD=", "USD Curncy", the fund "ABCXX**"
CASH = re.compile(
    r"\b(?:cash|sweep|money market|pending activity|curncy)\b|\*\*$"
    r"|^(?:(?:USD|CAD|EUR|GBP|CHF|JPY|AUD|HKD)[./=]?){1,2}$",
    re.IGNORECASE,
)
# What vendors put after a stock's ticker: " US Equity", ".N", ".OQ", "-PA", " PRA", "/WS", "^A", "+", " NYSE"
STOCK_SUFFIX = re.compile(
    r"(?: [A-Z]{2})? EQUITY$|[ ./^-][A-Z]{1,3}$|[+^]$| (?:NYSE|NASDAQ\S*|ARCA|AMEX|BATS|PINK)$"
)
# Bonds, foreign shares and indexes: "74999Z100", "US74999Z1003", "912828 Govt", "7203.T", "SPX Index", ".SPX"
OTHER_SECURITY = re.compile(
    r"(?:[A-Z]{2})?[0-9A-Z][0-9]{2}[0-9A-Z]{5}[0-9]{1,2}|.+ (?:GOVT|CORP|MUNI|PFD|COMDTY)"
    r"|[0-9]{3,6}(?:\.[A-Z]{1,2}| [A-Z]{2} EQUITY)|\w+ INDEX|[.$^][A-Z]{2,5}"
)
# A coupon: the "3.5%" in "NOTE CALL MAKE WHOLE 3.5% 01/23/2027"
COUPON = re.compile(r"[0-9] ?%")
# Words, such as a name or a footnote, and not a code or the start of an option: "QUILLON ROBOTICS 2030 FUND"
PROSE = re.compile(
    rf"(?!(?:CALL|PUT)\b|.*\b(?:CALL|PUT)$)(?:[^0-9]*[A-Z]{{2}}[^0-9]*$|.*\b(?!{MONTH}\b)[A-Z]{{2,}}\W+(?!{MONTH}|US\b)[A-Z]{{2}})",
    re.IGNORECASE,
)
# A figure that is not zero: the 5 in "00050"
FIGURE = re.compile(r"[1-9]")
# How a row that sums up legs is named: "QLN Covered Stock", "Iron Condor"
STRATEGY = re.compile(
    r"\b(?:covered|protective|married|vertical|calendar|diagonal|spread|straddle|strangle|collar|butterfly"
    r"|condor|combo|buy.?write)\b",
    re.IGNORECASE,
)

ASSETS: dict[str, str] = {
    name: asset
    for asset, names in {
        "option": "o opt option options equityoption equityoptions indexoption flexoption"
        " equityandindexoptions",
        "stock": "stk stock stocks equity equities commonstock preferredstock etf etfs adr"
        " etfsclosedendfunds",
        "cash": "cashandmoneymarket moneymarket currency forex fx",
        "future": "fut future futures",
        "other": "bond bonds bill treasurybills fixedincome fund mutualfund mutualfunds crypto"
        " cryptocurrency cd cds certificateofdeposit",
        # These may have an expiration and a strike, and are still nothing that a memo adjusts.
        "derivative": "war warrant warrants fop futureoption futuresoption optionsonfutures cfd cfds"
        " bag combo",
    }.items()
    for name in names.split()
}


def asset_named(cell: str) -> str | None:
    return ASSETS.get(plain(cell))


def kind_of(cells: list[str], columns: Columns, *, has_name: bool = False) -> Kind | None:
    """None for a row that may be an option. `has_name` says that a stock goes by its name here."""

    def cell(place: int | None) -> str:
        return "" if place is None or is_blank(cells[place]) else bare(cells[place])

    symbol, quantity = cell(columns.symbol) or cell(columns.root), cell(columns.quantity)
    symbol, asset = symbol or cell(columns.underlying), asset_named(cell(columns.asset))
    has_strike, has_right = bool(FIGURE.search(cell(columns.strike))), cell(columns.right).upper() in RIGHTS
    has_terms = has_strike or any(_expires(cell(place)) for place in (columns.expiration, columns.year))
    if not symbol and quantity and bare(cells[columns.symbol]) == "NA":
        symbol = "NA"  # a ticker too
    # Beside a symbol, "Total" may be part of a fund's name or an account's.
    if TOTAL.search(symbol) or (not (symbol or has_terms) and any(map(TOTAL.search, cells))):
        return "total"
    if asset == "derivative" or (asset == "future" and not is_future(symbol)) or COMMODITY.match(symbol):
        return "other"
    if not (has_strike or has_right or (looks_like_series(symbol) and not COUPON.search(symbol))):
        kind = _surely_no_option(symbol, cells, "stock" if has_name else asset, expires=has_terms)
        if kind:
            return kind
    if has_terms or asset == "option" or any(map(looks_like_series, cells)):
        return None
    if asset == "cash" or CASH.search(symbol or " ".join(cells)):
        return "cash"
    kind = None if has_right else _security(symbol, quantity)
    return (
        None if kind == "stock" and quantity and not is_number(quantity) else kind
    )  # its cells have shifted


def _surely_no_option(symbol: str, cells: list[str], asset: str | None, *, expires: bool) -> Kind | None:
    """For a row with no strike or right, whatever its description sounds like."""
    has_coupon = any(COUPON.search(cell) and not is_number(cell) for cell in cells)
    is_name = " " in symbol and PROSE.match(symbol[:200]) and not is_root(normal(symbol))
    is_bond = (
        BOND.fullmatch(symbol)
        or (has_coupon and not is_root(symbol))
        or (expires and (OTHER_SECURITY.fullmatch(symbol) or is_name))
    )
    if asset == "other" or (is_bond and asset != "option"):
        return "other"
    if FIGURES_DATE.fullmatch(symbol):
        return "lot"  # listed below its position, by the day on which it was opened
    is_contract = expires or is_adjusted(symbol) or is_future(symbol)
    return "stock" if symbol and asset == "stock" and not is_contract else None


def _expires(cell: str) -> bool:
    """Back offices write zeros, or the year 9999, for what never does."""
    return bool(FIGURE.search(cell)) and "9999" not in cell


def _security(symbol: str, quantity: str) -> Kind | None:
    ticker = normal(STOCK_SUFFIX.sub("", symbol.upper()))
    if is_root(ticker) and (is_number(quantity) or " " not in symbol):
        # A root with a digit is an option's or a future's.
        return "stock" if ticker == ticker_of(ticker) else None
    is_name = symbol.isalpha() or (" " in symbol and PROSE.match(symbol[:200]))
    is_other = is_name or OTHER_SECURITY.fullmatch(symbol.upper()) or not quantity
    return "other" if is_other or not (symbol or is_number(quantity)) else None
