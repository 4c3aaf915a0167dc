"""Figures as printed, and what it means for one to agree with a calculation."""

import re
from decimal import Decimal

# For use in other patterns: "1,250.00", "83", ".25". A figure below a millionth is left unread,
# because Decimal would write it with an exponent.
FIGURE = (
    r"(?:(?!0*+\.0{6})(?:[0-9]{1,3}(?:,[0-9]{3}){1,3}(?:\.[0-9]{1,12})?|[0-9]{1,12}(?:\.[0-9]{1,12})?"
    r"|\.[0-9]{1,12})(?![0-9]|[.,][0-9]))"
)
_OF_A_WORD_OR_FIGURE = r"\w.,/"
# Put before FIGURE in a search, so that it does not start inside a word or another figure.
FIGURE_START = rf"(?<![{_OF_A_WORD_OR_FIGURE}])"
COUNT_START = rf"(?<![{_OF_A_WORD_OR_FIGURE}$#-])"  # nor at a price, a memo's number or a hyphen
# What stands before a memo's own number: "#", "Memo No.", "Number:"
NUMBER_LABEL = r"(?:#|(?i:\b(?:memo|number|no\.)):?)"

_UNITS = "one|two|three|four|five|six|seven|eight|nine"
_TEENS = "ten|eleven|twelve|thirteen|fourteen|fifteen|sixteen|seventeen|eighteen|nineteen"
_TENS = "twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety"
NUMBER_WORDS = {
    **{word: Decimal(value) for value, word in enumerate(f"{_UNITS}|{_TEENS}".split("|"), 1)},
    **{word: Decimal(10 * value) for value, word in enumerate(_TENS.split("|"), 2)},
}
TIMES_WORDS = {"double": Decimal(2), "triple": Decimal(3), "quadruple": Decimal(4), "quintuple": Decimal(5)}
_SPELLED = rf"(?:{_TENS})(?:[- ](?:{_UNITS}))?|{_TEENS}|(?:{_UNITS})(?:[- ]hundred)?"
_A_TICKER = r"(?-i:(?<!FOR[ -])[A-Z]{3,5}(?:\)| [A-Z]?[a-z]))"  # the "TWO" of "each TWO share"
# "3", "Three (3)", "twenty-five", "one hundred"
COUNT = rf"(?:{FIGURE}|(?!{_A_TICKER})(?ai:{_SPELLED})\b(?: \([0-9]{{1,3}}\))?)"

_ANY_FIGURE = re.compile(FIGURE_START + FIGURE)  # "12.50", but not the "1" of "ACME1"

_DOLLARS = re.compile(rf"\$ ?({FIGURE})")  # "$620.00"
CENT = Decimal("0.01")


def figure(text: str) -> Decimal:
    """The value of a FIGURE or a COUNT."""
    if text[0].isalpha():
        first, _, second = text.partition(" (")[0].lower().replace("-", " ").partition(" ")
        return (
            NUMBER_WORDS[first] * 100
            if second == "hundred"
            else NUMBER_WORDS[first] + NUMBER_WORDS.get(second, 0)
        )
    return Decimal(text.replace(",", ""))


def figures_in(text: str) -> list[Decimal]:
    return [figure(each) for each in _ANY_FIGURE.findall(text)]


def dollars_in(text: str) -> list[Decimal]:
    return [figure(each) for each in _DOLLARS.findall(text)]


def last_place(printed: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(printed.as_tuple().exponent))


def rounds_to(exact: Decimal, printed: Decimal, coarsest: Decimal = CENT) -> bool:
    """A short figure is not a rough one: "0.5" is held to `coarsest`, as if it were "0.50"."""
    return abs(exact - printed) * 2 <= min(last_place(printed), coarsest)


def shortens_to(exact: Decimal, printed: Decimal, coarsest: Decimal = CENT) -> bool:
    """Whether `printed` is `exact` rounded or cut off: two thirds is printed both 0.6667 and 0.6666."""
    return rounds_to(exact, printed, coarsest) or 0 <= exact - printed < min(last_place(printed), coarsest)


def plain(value: Decimal) -> str:
    """A calculated value, for a message."""
    return f"{value:.6f}".rstrip("0").rstrip(".")
