"""Turns a sentence into plain words, and a placeholder for each name, date and figure.

A placeholder says whether the value agrees with the record:

    NAME TICKER CUSIP DATE COUNT MONEY MULTIPLIER EXPIRATION    it does
    OTHER_NAME OTHER_TICKER OTHER_DATE OTHER_FIGURE             it does not
    PAST_DATE                                                   a day that is only recalled
    CITATION ITEM MEASURE                                       "Rule 807", "2)", "four decimal": no term
"""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby

from msgspec import Struct

from occwatch.reading.dates import DATE, MONTH, read_date
from occwatch.reading.figures import COUNT, TIMES_WORDS, figure
from occwatch.reading.prose.facts import Facts
from occwatch.reading.prose.forms import KNOWN_WORDS
from occwatch.reading.prose.phrases import singular

_REFERENCE = r"#?\.?(?:\d{1,6}[A-Z]?|[IVX]{1,6})\b(?:\(\w\))*"
_KINDS = {
    # "See OCC Information Memos #81001 and 81002", "Sections 11 and 11A"
    "CITATION": (
        r"(?i:(?:see )?(?:occ )?(?:information )?(?:memo|rule|article|section|chapter|form|polic(?:y|ie))s? )"
        rf"{_REFERENCE}(?:(?:,|,? and|,? or) {_REFERENCE}(?![.,]\d)){{0,9}}|#\d{{4,6}}\b"
    ),
    "date": rf"{DATE}|{MONTH} \d\d?\b|(?i:today(?:'s)?|this morning)\b",  # "May 4, 2026"
    "ITEM": r"(?<![^ ])\(?\d\)",  # "2)"
    # "T+1", "5:00", "four decimal", "two business", "the 12 strikes", "nearest $.01", a year, a telephone
    "MEASURE": (
        rf"T ?\+ ?\d\b|\d\d?:\d\d|(?:{COUNT}|fourth) (?=decimal|business|trading|days?\b|stages|components)"
        r"|(?<=the )\d{1,3} (?=strikes\b)"
        r"|(?<=nearest )\$?0?\.0{0,9}1\b|\$0?\.01(?= (?:exercise|thresh|in all))|20\d\d\b(?!\.\d)"
        r"|(?:1-)?\d{3}-\d{3}-\d{4}"
    ),
    "ratio": rf"(?P<new>{COUNT})(?:[- ](?i:for)[- ]|:)(?P<old>{COUNT})",  # "1-for-15"
    "figure": rf"(?P<dollar>\$ ?)?(?P<count>{COUNT})(?!\w)(?P<percent> ?%| percent\b)?",  # "$2.75", "5%"
    "word": r"\w+(?:['.]\w+)*|[?%]",  # "OCC's", "BRK.B"
}
_TOKEN = re.compile("(?! )(?:" + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()) + ")")
_TIMES = {word + ending: times for word, times in TIMES_WORDS.items() for ending in ("", "d")}  # "doubled"
_TIMES |= dict.fromkeys(("half", "halved"), Decimal(2))
_COMPANY_WORDS = frozenset("inc incorporated corp corporation co ltd limited plc llc l.p lp s.a n.v".split())  # noqa: SIM905
# The word before a date that says which of the record's dates it must be
_ROLES = {
    "record": "record",
    **dict.fromkeys(("payable", "payment", "paid"), "payable"),
    **dict.fromkeys(("effective", "effect", "ex", "open", "opening", "commencing"), "effective"),
}


class Token(Struct, frozen=True):
    word: str  # in lower case and singular, or a placeholder
    text: str  # as written


def tokens_of(sentence: str, facts: Facts) -> list[Token]:
    sentence = without_name(sentence, facts.issuer)
    tokens = [Token(_word(found, facts), found[0]) for found in _TOKEN.finditer(sentence)]
    return list(_with_dates(list(_with_names(tokens, facts, in_capitals=sentence.isupper())), facts))


def without_name(sentence: str, issuer: str) -> str:
    """A company's name may hold any figure or word."""
    name = issuer.rstrip(".")
    place = sentence.lower().find(name.lower()) if len(name) > 5 else -1
    return sentence if place < 0 else f"{sentence[:place]}NAME{sentence[place + len(name) :]}"


def _word(found: re.Match[str], facts: Facts) -> str:
    text, kind = found[0], found.lastgroup or ""
    if text in facts.tickers:
        return "TICKER"
    if text in facts.cusips:
        return "CUSIP"
    if text == "NAME":
        return text
    if kind == "ratio":
        new, old = figure(found["new"]), figure(found["old"])
        return "COUNT" if old and round(float(new / old), 4) in facts.ratios else "OTHER_FIGURE"
    if kind == "figure":
        value = float(figure(found["count"]) / (100 if found["percent"] else 1))
        return _figure(value, facts, is_money=bool(found["dollar"]))
    if times := _TIMES.get(text.lower()):
        return _figure(float(times), facts, is_money=False)
    return singular(text.lower()) if kind == "word" else "DATE" if kind == "date" else kind


def _figure(value: float, facts: Facts, *, is_money: bool) -> str:
    if value in (facts.dollars if is_money else facts.counts):
        return "MONEY" if is_money else "COUNT"
    return "MULTIPLIER" if value in facts.multipliers and not is_money else "OTHER_FIGURE"


def _with_names(tokens: list[Token], facts: Facts, *, in_capitals: bool) -> Iterator[Token]:
    for has_capitals, group in groupby(tokens, key=_could_be_in_a_name):
        run = list(group)
        strange = [each for each in run if _is_strange(each)]
        text = " ".join(each.text for each in run)
        if has_capitals and not all(_is_named(each, facts) for each in strange):
            yield Token("OTHER_NAME", text)
        elif has_capitals and strange and all(_is_named(each, facts) for each in run):
            yield Token("NAME", text)
        else:
            yield from (_as_name(each, facts, in_capitals=in_capitals) for each in run)


def _could_be_in_a_name(token: Token) -> bool:
    return token.text[0].isupper() and not token.text.isupper() and not token.word.isupper()


def _is_strange(token: Token) -> bool:
    return not token.word.isupper() and (token.word not in KNOWN_WORDS or token.word in _COMPANY_WORDS)


def _is_named(token: Token, facts: Facts) -> bool:
    written = token.text.lower().removesuffix("'s")
    return written in _COMPANY_WORDS or (written in facts.names and not token.text.islower())


def _as_name(token: Token, facts: Facts, *, in_capitals: bool) -> Token:
    if not _is_strange(token):
        return token
    if _is_named(token, facts):
        return Token("NAME", token.text)
    return Token("OTHER_TICKER", token.text) if token.text.isupper() and not in_capitals else token


def _with_dates(tokens: list[Token], facts: Facts) -> Iterator[Token]:
    recalls = any(each.word.endswith("ed") or each.word in ("became", "since") for each in tokens)
    role, is_to_come = None, False
    for place, token in enumerate(tokens):
        if token.word != "DATE":
            role, is_to_come = _ROLES.get(token.word, role), is_to_come or token.word == "will"
            yield token
            continue
        following = [each.word for each in tokens[place + 1 : place + 4]]
        if following[:1] == ["as"]:  # "June 5, 2026 as the record date"
            role = _ROLES.get(following[-1], role)
        day = facts.posted if token.text.lower().startswith(("today", "this")) else read_date(token.text)
        yield Token(_date(day, role, facts, recalls=recalls and not is_to_come), token.text)
        role, is_to_come = None, False


def _date(day: date | None, role: str | None, facts: Facts, *, recalls: bool) -> str:
    own = {"record": {facts.record_date}, "payable": {facts.payable_date}}.get(role or "", facts.effective)
    if day and day in own:
        return "DATE"
    if not day or role:
        return "OTHER_DATE"
    if day == facts.expiration:
        return "EXPIRATION"
    return "PAST_DATE" if recalls and facts.posted and day <= facts.posted else "OTHER_DATE"
