"""Finds an option series in a cell or a query, however a broker spells it. Books and lookups both use this.

A whole OSI symbol counts wherever it stands. Otherwise the text must hold a date, a right and a strike, in
any order. Every way of cutting it into those is tried, and it is read only if they all give one series.
"""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from occwatch.model.adjustment import Right
from occwatch.model.symbols import STRIKE_LIMIT, OptionSymbol, is_adjusted, is_root, normal, ticker_of
from occwatch.reading.dates import MONTH, read_date

# The root, and the rest, in "QLN APR2026 22.5 P [QLN   260417P00022500 100]"
_WHOLE_OSI = re.compile(
    r"(?<![A-Z0-9])(?!(?:CALL|PUT|OPT) )([0-9]?[A-Z]{1,6}(?:[./-][A-Z]| [AB])?[0-9]{0,2})[ _-]*"
    r"([0-9]{6}[CP][0-9]{8})(?![0-9])"
)
# A spreadsheet's subtotal of a series: "QLN   260417P00022500 Total"
_TOTAL = re.compile(r"^(?:SUB-?)?TOTALS?\b|TOTALS?:?$")
# Reuters puts the month and right in a letter, then day, year and cents: "QLNP172602250.U"
_RIC = re.compile(r"/?([A-Z0-9]{1,8})([A-X])([0-9]{2})([0-9]{2})([0-9]{5})\.U", re.IGNORECASE)
# The market, which is no part of the root: "US.QLN", "OPRA:QLN", "QLN260417P22500.US", "... PUT @AMEX"
_MARKET = re.compile(r"^(?:US\.|[A-Z]+:)(?=[0-9]?[A-Z])|\.US$| @[A-Z]+$")
# A ticker, a coupon and a maturity: "T 4 1/4 11/15/34", and "C 4.45 09/29/27 Corp", which is no call
BOND = re.compile(
    r"[A-Z]{1,7} 1?\d(?:\.\d+| \d\d?/\d\d?)? \d\d?/\d\d?/\d{2,4}(?: CORP| GOVT)?",
    re.IGNORECASE,
)
# A strike that may be in dollars, or in OSI's thousandths without the zeros: the 22500 of "QLN260417P22500"
PACKED_STRIKE = re.compile(r"^(?![.-]).*[0-9]{6}[CP]([0-9]{1,7}|[0-9]*\.[0-9]+)(?:\.US)?$")
_DATE = re.compile(
    rf"""(?=(?<![0-9$])(?<![0-9]\.)(                                      # looks ahead, as dates may overlap
          \d\d?[/-]\d\d?[/-](?:\d{{4}}|\d\d) | \d{{4}}[/-]\d\d?[/-]\d\d?  # 4/17/26, 2026-04-17
        | \d{{8}} | \d{{6}}                                               # 20260417, 260417
        | (?!(?<=[A-Z])\d\d?[ ])                                          # not from the 1 of "QLN1 APR 17"
          \d\d?[ -]?{MONTH}[ -]?'?(?:\d{{4}}|\d\d)                        # 17APR26, 17 Apr 2026
        | (?!{MONTH}[ ]\d\d?/\d\d?/)                                      # not from the root of "MAR 4/17/26"
          (?<![A-Z]){MONTH}[ ./-]{{0,2}}\d\d?[ ,'/-]{{1,3}}(?:\d{{4}}|\d\d)  # Apr17'26, Apr 17, 2026
      )(?![0-9]|\.[0-9])
      | (?:(?<=[A-Z]\d)|(?<=[A-Z]\d\d))(\d{{6}}|\d\d{MONTH}\d\d)[CP]      # QLN1260417P
    )""",
    re.VERBOSE,
)
# Where read_date needs a space: "APR|17|'26"
_DATE_JOINT = re.compile(r"(?<=[A-Z])(?=[0-9])|'")
# The right is a word, or failing that a letter by itself or beside a figure: "22.5P"
_RIGHT_WORD = re.compile(r"(?<![A-Z])(?:CALL|PUT)S?(?![A-Z])")
_RIGHT_LETTER = re.compile(r"(?<![A-Z&])[CP](?![A-Z&])")
# What stands around the date and the right: a figure such as "$1,020.50", or a word such as "(QLN.B)"
_PIECE = re.compile(
    r"(?P<figure>\$?(?:(?:\d\d?,\d{3}|\d+)(?:\.\d+)?|(?<![A-Z0-9])\.\d+)(?![A-Z0-9%]))"
    r"|\(?[A-Z0-9](?:[A-Z0-9&%]|[./-][A-Z])*\)?"
)
# Words that say nothing of which series it is. Some are tickers too, and count as such when they come first.
_FILLER = re.compile(
    r"\(?(?:EXP(?:IRES|IRING|IRY)?|AT|STRIKE|U[A-Z]|USD|EQUITY|INDEX|OPT(?:ION)?|SHS|WEEKLYS?|QUARTERLYS?"
    r"|W|AM|PM)\)?|\((?:NEW|OLD|DEL|THE|ADR|ADJ|NS)\)"
)
# What marks a contract as adjusted, so that the stock's ticker is not its root: "ADJ", "(150 SHS)"
_NOT_STANDARD = re.compile(r"\b(?:ADJ(?:USTED)?|NON-?STANDARD|NS|(?!100 )\d+ SHS)\b")
# "260417C0002", "QLN#P1726D225000", or a date beside a right: "QLN APR26 20C"
_SERIES_LIKE = re.compile(
    r"[0-9]{4} ?[CP] ?\.?[0-9]|[0-9][A-Z]{1,3}[0-9]{2}[CP][0-9]|[A-X][0-9]{8,}\.U|#[A-X][0-9]{4}"
    r"|^(?=.*(?:\b(?:CALL|PUT)S?\b|[0-9][ -]?[CP](?![A-Z./])|\b[CP] ?\$?[0-9]))"
    rf"(?=.*(?:[0-9][/-][0-9]|\b[0-9]{{6}}(?:[0-9]{{2}})?\b|[0-9][ -]?{MONTH}|{MONTH}[ -]?'?[0-9]))",
    re.IGNORECASE,
)
# Their strikes really run to thousands.
INDEX_ROOTS = frozenset(
    {"SPX", "SPXW", "SPXQ", "SPESG", "SPEQX", "NDX", "NDXP", "NQX", "RUT", "RUTW", "RUTQ", "RUI", "RLG"}
    | {"RLV", "OEX", "XEO", "SOX", "MXEA", "MXEF", "MXWLD", "MXUSA"}
)
_YEARS = range(2005, 2046)
_SHORTEST, _LONGEST = len("F260417P9"), 120
ALL_NINES = str.maketrans("012345678", "9" * 9)
_CONTRACT_SIZE = "100"


class Spelled(NamedTuple):
    root: str  # empty where the text names only the issuer
    expiration: date
    right: Right
    strike: Decimal


class _Cut(NamedTuple):
    """Where the parts stand in a text."""

    root: slice
    date: slice
    right: Right
    strike: slice
    others: tuple[slice, ...]  # figures, each of which must be the contract's size
    is_usual: bool  # the date comes right after the root, and then the strike


def read_series(text: str) -> OptionSymbol | None:
    """The series that the text spells, root and all."""
    found = find_series(text)
    return OptionSymbol(*found) if found and found.root else None


def find_series(text: str, decimals: int | None = None) -> Spelled | None:
    """`decimals` is how many a packed strike implies, where the rest of a file has shown that."""
    found = readings(text, decimals)
    return found[0] if len(found) == 1 else None


def doubt_about(text: str) -> str | None:
    """Such as "could be read as QLN 2026-04-17 22500 P or as QLN 2026-04-17 22.5 P"."""
    found = [f"{each.root} {each.expiration} {each.strike} {each.right}".strip() for each in readings(text)]
    return f"could be read as {' or as '.join(found[:3])}" if len(found) > 1 else None


def looks_like_series(text: str) -> bool:
    return len(text) <= _LONGEST and _SERIES_LIKE.search(text) is not None and not BOND.fullmatch(text)


def readings(text: str, decimals: int | None = None) -> list[Spelled]:
    """Every series that the text could mean."""
    text = " ".join(text.replace("’", "'").split())
    if not _SHORTEST <= len(text) <= _LONGEST or BOND.fullmatch(text):
        return []
    if text[-2:] in (".U", ".u") and (ric := _RIC.fullmatch(text)):
        return _from_ric(*ric.groups())
    text = _MARKET.sub("", text.upper())
    if (symbols := _WHOLE_OSI.findall(text)) and _TOTAL.search(text):
        return []
    if symbols:
        return [*dict.fromkeys(each for root, rest in symbols for each in _from_osi(normal(root), rest))]
    found = [(cut, each) for cut in _cuts(text.translate(ALL_NINES)) for each in _read(text, cut, decimals)]
    usual = [each for cut, each in found if cut.is_usual]
    return [*dict.fromkeys(usual or (each for _, each in found))]


def _from_osi(root: str, rest: str) -> list[Spelled]:
    day = _osi_date(rest[:6])
    return _checked(root, day, "C" if "C" in rest else "P", [Decimal(rest[7:]) / 1000])


@lru_cache(maxsize=1024)
def _osi_date(figures: str) -> date | None:
    """Of any year, since OSI leaves no other way to read it."""
    return read_date(f"20{figures}")


def _from_ric(root: str, letter: str, day: str, year: str, cents: str) -> list[Spelled]:
    is_put, month = divmod(ord(letter.upper()) - ord("A"), 12)
    # A small letter after a root in capitals marks a strike of 1,000 or more, which has one decimal.
    strike = Decimal(cents) / (10 if letter.islower() and root.isupper() else 100)
    return _checked(root.upper(), read_date(f"{month + 1}/{day}/{year}"), "P" if is_put else "C", [strike])


@lru_cache(maxsize=8192)
def _cuts(shape: str) -> tuple[_Cut, ...]:
    """`shape` is the text with every digit a nine, so a long file has few of them."""
    cuts: list[_Cut] = []
    for found in _DATE.finditer(shape):
        day = slice(*found.span(found.lastindex or 1))
        undated = _without(shape, day)
        for right in [*_RIGHT_WORD.finditer(undated)] or _RIGHT_LETTER.finditer(undated):
            cuts += _cuts_around(
                _without(undated, slice(*right.span())), day, "C" if "C" in right[0] else "P"
            )
    return tuple(cuts)


def _cuts_around(rest: str, day: slice, right: Right) -> Iterator[_Cut]:
    pieces = list(_PIECE.finditer(rest))
    root = _root_among([piece for piece in pieces if not piece["figure"]])
    figures = [piece for piece in pieces if piece["figure"] and not rest.startswith(" SHS", piece.end())]
    dollars = [figure for figure in figures if figure[0].startswith("$")]
    if dollars and (not root.stop or rest[root.stop : root.stop + 1] == ")"):
        figures = dollars  # the others are part of the issuer's name
    for strike in dollars or figures:
        others = tuple(slice(*each.span()) for each in figures if each is not strike)
        is_usual = strike.start() > day.start >= root.stop and "|" not in rest[root.stop : day.start]
        yield _Cut(root, day, right, slice(*strike.span()), others, is_usual)


def _without(text: str, part: slice) -> str:
    return text[: part.start] + "|" * len(text[part]) + text[part.stop :]


def _root_among(words: list[re.Match[str]]) -> slice:
    """The one in brackets, or the only one. Several words are an issuer's name, which gives no root."""
    telling = [word for word in words if not _FILLER.fullmatch(word[0])]
    if words and (not telling or not words[0][0].startswith(("OPT", "EXP", "EQUITY", "INDEX"))):
        telling = [words[0], *(word for word in telling if word is not words[0])]
    if len(bracketed := [word for word in telling if word[0][0] + word[0][-1] == "()"]) == 1:
        return slice(bracketed[0].start() + 1, bracketed[0].end() - 1)
    has_class = len(telling) == 2 and telling[0].string[telling[0].end() : telling[1].end() - 1] == " "
    return slice(telling[0].start(), telling[-1].end()) if len(telling) == 1 or has_class else slice(0)


def _read(text: str, cut: _Cut, decimals: int | None) -> list[Spelled]:
    root = _root(text[cut.root])
    if any(text[other] != _CONTRACT_SIZE for other in cut.others):
        return []
    if _NOT_STANDARD.search(text, cut.root.stop) and not is_adjusted(root):
        return []
    day = _date(text[cut.date], text[: cut.date.start].endswith("_"))
    is_packed = cut.date.stop + 1 == cut.strike.start and text[cut.date.stop] == cut.right
    return _checked(root, day, cut.right, _strikes(text[cut.strike], root, is_packed, decimals))


@lru_cache(maxsize=8192)
def _root(word: str) -> str:
    root = normal(word)
    return root if is_root(root) else ""


@lru_cache(maxsize=1024)
def _date(text: str, may_lead_with_month: bool) -> date | None:
    """Six figures are in OSI's order. After an underscore, the month may come first: "QLN_041726P22.5"."""
    if len(text) == 6 and text.isdecimal():
        month_first = may_lead_with_month and text[:2] <= "12"
        text = f"20{text[4:]}{text[:4]}" if month_first else f"20{text}"
    day = read_date(_DATE_JOINT.sub(" ", text))
    return day if day and day.year in _YEARS else None


def _strikes(figure: str, root: str, is_packed: bool, decimals: int | None) -> list[Decimal]:
    """Only a figure with no point, comma or dollar sign can have implied decimals."""
    written = Decimal(figure.lstrip("$").replace(",", ""))
    if not figure.isdecimal():
        return [written]
    if len(figure) == 8:
        return [written / 1000]
    if decimals is not None and (is_packed or not decimals):
        return [written / 10**decimals] if len(figure) >= decimals else []
    if len(figure) < 4:
        return [written]
    if figure.startswith("0"):
        return []  # an OSI symbol that was cut short
    if len(figure) == 4 or (len(figure) == 5 and ticker_of(root) in INDEX_ROOTS):
        return [written]
    return [written, written / 1000] if is_packed or len(figure) == 5 else []


def _checked(root: str, day: date | None, right: Right, strikes: list[Decimal]) -> list[Spelled]:
    possible = [strike for strike in strikes if 0 < strike < STRIKE_LIMIT and not strike * 1000 % 1]
    return [Spelled(_root(root), day, right, strike) for strike in possible] if day else []
