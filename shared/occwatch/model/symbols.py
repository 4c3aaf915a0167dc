"""Roots, tickers, CUSIPs and OSI option symbols, in the spellings that people and vendors use."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct

from occwatch.model.adjustment import Right

# What vendors put between a ticker and its share class: "BRK.B", "BRK/B", "BRK B", "BRK-B"
SEPARATORS = re.compile(r"[\s./-]+")
# "HPE", FLEX "2HPE", adjusted "HPE1", both "2HPE1", the future "HPE1D"
ROOT = re.compile(
    r"(?P<flex>[0-9]?)(?P<ticker>[A-Z]{1,6})(?:(?P<future>[0-9][A-Z])|(?P<adjusted>[0-9]{1,2}))?"
)
# "HPE   170421C00020000", "O:SDS1220204C00003000", ".BABA2251017C145", ".F251017P12.5"
OSI = re.compile(
    r"(?:O:)?(?P<root>[A-Z0-9./-]{1,9}?)(?P<expiration>[0-9]{6})(?P<right>[CP])"
    r"(?:(?P<thousandths>[0-9]{8})|(?P<dollars>[0-9]{1,5}(?:\.[0-9]{1,3})?|\.[0-9]{1,3}))"
)
# Between the entries of "HPE, BRK B; F"
_LIST_SEPARATOR = re.compile(r"[,;\t\r\n]")
_USUAL_CLASSES = ("A", "B", "WS")
OSI_ROOT_WIDTH = 6
STRIKE_LIMIT = 100_000  # what an OSI symbol can hold


class OptionSymbol(Struct, frozen=True):
    root: str
    expiration: date
    right: Right
    strike: Decimal

    def __str__(self) -> str:
        """The 21-character OSI form."""
        return osi_stem(self.root, self.expiration, self.right) + osi_strike(self.strike)


def osi_stem(root: str, expiration: date, right: Right) -> str:
    return f"{root:<{OSI_ROOT_WIDTH}}{expiration:%y%m%d}{right}"


def osi_strike(strike: Decimal) -> str:
    return f"{int(strike * 1000):08d}"


def parse_osi(text: str) -> OptionSymbol | None:
    """The option that `text` spells, or None when it is no OSI symbol."""
    match = OSI.fullmatch("".join(text.upper().split()))
    if not match or not is_root(root := normal(match["root"])):
        return None
    try:
        expiration = date.fromisoformat("20" + match["expiration"])
    except ValueError:
        return None
    strike = Decimal(match["dollars"]) if match["dollars"] else Decimal(match["thousandths"]) / 1000
    return OptionSymbol(root, expiration, "C" if match["right"] == "C" else "P", strike) if strike else None


def normal(text: str) -> str:
    """One spelling for a root or ticker: " brk.b " gives "BRKB"."""
    return SEPARATORS.sub("", text).upper()


def symbols_in(text: str) -> list[str]:
    """Those of a typed list, each once. A share class gets a dot: "hpe, brk b" gives HPE and BRK.B.

    A lone letter may also be a ticker, as in "GM F". It is a class if it is a usual one, or if commas
    or lines part the symbols and it ends an entry of two words.
    """
    entries = [entry.split() for entry in _LIST_SEPARATOR.split(text.upper()) if entry.strip()]
    symbols: list[str] = []
    for entry in entries:
        is_one_symbol = len(entries) > 1 and len(entry) == 2 and len(entry[1]) == 1 and entry[1].isalpha()
        for place, word in enumerate(entry):
            if place and symbols[-1].isalpha() and (is_one_symbol or word in _USUAL_CLASSES):
                symbols[-1] += f".{word}"
            else:
                symbols.append(word)
    return list(dict.fromkeys(symbols))


def is_root(text: str) -> bool:
    return ROOT.fullmatch(text) is not None


def ticker_of(root: str) -> str:
    """The letters that a class is named after. OCC may have cut them short: RUSHA became RUSH1."""
    root = normal(root)
    match = ROOT.fullmatch(root)
    return match["ticker"] if match else root


def is_adjusted(root: str) -> bool:
    """Whether this is an adjusted option root. A future's symbol does not tell."""
    return _has(root, "adjusted")


def is_future(root: str) -> bool:
    return _has(root, "future")


def is_flex(root: str) -> bool:
    return root[:1].isdigit()


def flex_twins(roots: Iterable[str]) -> set[str]:
    """The FLEX roots that OCC adjusts along with these, one for each style of exercise and settlement."""
    return {digit + root for root in roots if not (is_flex(root) or is_future(root)) for digit in "1234"}


def class_of(root: str) -> str:
    """One name for roots that OCC adjusts together: a root and its FLEX twins, or a ticker's futures."""
    return f"{ticker_of(root)} futures" if is_future(root) else normal(root).lstrip("0123456789")


def _has(root: str, part: str) -> bool:
    match = ROOT.fullmatch(normal(root))
    return bool(match and match[part])


_CUSIP_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#"


def is_cusip(text: str) -> bool:
    if len(text) != 9 or not all(character in _CUSIP_ALPHABET for character in text):
        return False
    weighted = (
        _CUSIP_ALPHABET.index(character) * (1 + place % 2) for place, character in enumerate(text[:8])
    )
    return text[8] == str(-sum(value // 10 + value % 10 for value in weighted) % 10)
