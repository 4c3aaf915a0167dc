"""Classes that lose automatic exercise, and the price at which OCC judges a root on an expiration."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from occwatch.model.condition import Condition
from occwatch.reading.conditions.statements import Statement, quoted
from occwatch.reading.document.sentences import POINTS_ON
from occwatch.reading.figures import FIGURE, figure
from occwatch.reading.roots import ROOT

_AUTOMATIC = (
    r"(?:ex(?:ercise)?[-\ ]+by[-\ ]+ex|auto(?:matic(?:ally)?)?[-\ ]exercise|exercised?\ automatically)"
)
_FEW_WORDS = r"(?:\ [\w/\"(),-]+){0,9}?"
_REMOVED = re.compile(
    rf"""\b(?:remov(?:e[sd]?|ing)|exclude[sd]?|suspend(?:s|ed)?|taken\ out|not|no|none){_FEW_WORDS}
        \ "?{_AUTOMATIC}                                                    # will be removed from ex by ex
    |\b{_AUTOMATIC}\w*{_FEW_WORDS}\ (?:(?:not|no\ longer)\ (?:apply|be\ applied)|suspended|disabled)""",
    re.X,
)
_RESTORED = re.compile(
    rf"""\bresum(?:e[sd]?|ption)\b|\b(?:no\ longer\ halted|lifted|reinstated|restored|trading\ again)\b
    |\b(?:not|no\ longer)\ (?:be\ )?(?:removed|excluded)\ from             # will not be removed from
    |\b(?:again|back|normal|return(?:s|ed)?){_FEW_WORDS}\ {_AUTOMATIC}      # again subject to ex by ex""",
    re.X,
)
# "has not resumed", "removed from normal ex by ex"
_NOT_YET = re.compile(
    r"\b(?:not|never|yet to|(?<!not be )(?<!longer be )removed from)(?: \w+){0,3} "
    r"(?:resum|lifted|reinstated|restored|normal|again|back|return)"
)
# Not "removed from automatic exercise on", since that day is the first
_OF_AN_EXPIRATION = ("expir", "exercised automatically on ", "not be subject to automatic exercise on ")
_LONGEST_HEADING = 5  # in words

_PRICE = re.compile(
    rf"""(?:\b(?:price[sd]?|pricing|value[sd]?|valuing|mark(?:s|ed)?|nav|judge[sd]?)\b(?:\ \S+){{0,16}}?
        (?:\ (?:of|at|be|is|as|to)|:)   # a price of 19.20
    |\buse|=)                           # will use $19.20
    \ (?:\$\ ?|(?=[\d,]*+\.\d))(?P<price>{FIGURE})  # with a dollar sign or a point, so no year or count
    (?!\ ?(?:[-+*/x]\ ?[\d$(]|%|(?:\w+\ )?(?:shares|cents)|per\ contract|in\ the\ money))""",
    re.X,
)
# The price of something else: "the cash in lieu amount is 0.40", "a threshold of $.01"
_OF_A_PART = re.compile(
    r"\b(?:lieu|fraction\w*|whole|threshold|strike|dividend|distribution|cash|closed"
    r"|warrants?|rights?|cvrs?|component|portion)\b"
)
_SUM = re.compile(
    r"\b(?:times|plus|minus|less|add(?:ed|ing)?|sum|multipl\w+|divided)\b"
)  # a formula in words
_FORMULA = re.compile(
    rf"\bformula\b|= [^=]{{0,40}}?(?:\({ROOT}\)|(?<![\w.]){ROOT} ?\+|[x*+] {ROOT})"
)  # "= 0.5 (ACME)"
_EXAMPLE = re.compile(r"\b(?:example|e\.g|instance|suppose|assum\w+|if|would)\b")  # "For example, if"
_PRICED_ROW = re.compile(rf"{ROOT}(?:/{ROOT})*:?(?: [^a-z\s]\S*)* \$?(?P<price>\d+\.\d\d+)")  # "ACME1 19.20"


def loses_automatic_exercise(statement: Statement) -> bool:
    return bool(statement.asserts(_REMOVED)) and not _is_restored(statement)


def restored_classes(statements: Sequence[Statement]) -> set[str]:
    """Those that a list of halts names only to say that they trade again, in a sentence or under one.

    In any doubt a class stays halted, since a needless instruction does no harm.
    """
    halted: set[str] = set()
    restored: set[str] = set()
    listing = halted  # where the rows that come next belong
    for clause in (clause for statement in statements for clause in statement.clauses):
        if _is_restored(clause):
            named = restored
        else:
            is_halted = "halt" in clause.words or "suspend" in clause.words or _REMOVED.search(clause.words)
            named = halted if is_halted else listing
        named |= clause.classes
        is_lead_in = POINTS_ON.search(clause.words) or len(clause.words.split()) <= _LONGEST_HEADING
        if named is halted or (is_lead_in and not clause.classes):
            listing = named
    return restored - halted


def _is_restored(statement: Statement) -> bool:
    found = statement.asserts(_RESTORED)
    return bool(found and not _NOT_YET.search(statement.words[: found[0].end()]))


def last_expiration(told: Sequence[Statement], statements: Sequence[Statement]) -> date | None:
    """The expiration that the telling sentences name, or else that the memo does."""
    for among in (told, statements):
        of_expirations = (each for each in among if any(words in each.words for words in _OF_AN_EXPIRATION))
        if days := [day for each in of_expirations for day in (*each.expirations, *each.coming_days)]:
            return max(days)
    return None


def read_price(statements: Sequence[Statement]) -> list[Condition]:
    """A formula, or prices that differ, give a condition with no price."""
    firm = [each for each in statements if not _EXAMPLE.search(each.words)]
    priced = {each: prices for each in firm if (prices := _prices(each))}
    formulas = [
        each for each in firm if _FORMULA.search(each.text) or (each in priced and _SUM.search(each.words))
    ]
    prices = set().union(*priced.values())
    if not formulas and not prices:
        return []
    price = prices.pop() if len(prices) == 1 and not formulas else None
    return [Condition(kind="expiration_price", roots=(), price=price, text=quoted(formulas or priced))]


def _prices(statement: Statement) -> set[Decimal]:
    if row := _PRICED_ROW.fullmatch(statement.text):
        return {figure(row["price"])}
    return {
        figure(found["price"])
        for found in _PRICE.finditer(statement.words)
        if not _OF_A_PART.search(_phrase_around(found))
    }


def _phrase_around(found: re.Match[str]) -> str:
    """A few words on either side, as far as a comma."""
    before = found.string[max(0, found.start() - 25) : found.start()].rpartition(",")[2]
    return before + found[0] + found.string[found.end() : found.end() + 20].partition(",")[0]
