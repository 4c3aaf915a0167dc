"""Cuts a memo's body into fields at its labels and headings.

Labels are told from the same words in a sentence by their capitals, their colon and their neighbours.
"""

import re
from typing import Literal

from msgspec import Struct

from occwatch.reading.dates import DATE
from occwatch.reading.roots import ROOT, ROOTS, UNKNOWN

Kind = Literal[
    "opening",  # whatever precedes the first label
    "terms",
    "pricing",
    "delayed_settlement",
    "settlement",
    "acceleration",
    "background",
    "disclaimer",
    "fact",  # about the event, not the contract
    "date",
    "symbols",
    "new_symbols",
    "underlying",
    "contracts",
    "multiplier",
    "strike_divisor",
    "strike_reduction",
    "strikes",
    "settlement_divisor",
    "settlement_prices",
    "deliverable",
    "cusips",
    "allocation",
    "old_strikes",
    "new_strikes",
    "series",
]

_PRODUCT = r"(?:(?:equity |flex )?options?|(?:security |single stock )?futures?)"
_PLURAL = r"(?:s|\(s\))?"
_SYMBOL_COLUMNS = r"(?:(?:old |new |option )?symbol ){0,2}"
_STRIKE = rf"(?:strike|exercise price)(?: price)?{_PLURAL}"
_NEW_ROOT_COLUMN = r"(?:new|listed|standard) (?:option )?(?:symbol|root)"
_SERIES_COLUMN = (
    rf"(?:{_NEW_ROOT_COLUMN}|(?:call|put|c|p)s?(?: ?/ ?| or )(?:call|put|c|p)s?|(?:option )?type|right"
    r"|(?:expiration|expiry|exp\.?)(?: date)?|(?:strike|exercise)(?: price)?)"
)
# The spellings of each label. Where two start at the same word, the first here wins.
_SPELLINGS: dict[Kind, str] = {
    "terms": (
        rf"(?:{_PRODUCT} )?(?:anticipated |further )?contract adjustments?"
        rf"(?:(?: ?[-:] ?| \(| for ){_PRODUCT}(?: and {_PRODUCT})?(?! symbol)\)?)?"
    ),
    "series": (
        r"(?:(?:name|underlying|security|issuer) )?(?:old|current|flex) (?:option )?(?:symbol|root)"
        rf"(?: {_NEW_ROOT_COLUMN} series|(?: {_SERIES_COLUMN}){{4}})"
    ),
    "fact": (
        r"(?:record|pay(?:able|ment)?|mail|meeting|closing|(?:new |existing )?(?:expiration|maturity)) date"
        r"|(?:old|current|previous|prior|former|existing) (?:deliverable(?: per contract)?|cusip|multiplier)"
        r"|election deadline"
    ),
    "date": (
        r"(?:effective|adjustment|ex-? ?(?:distribution |dividend )?) ?date|date(?: effective)?|effective"
    ),
    "old_strikes": (
        rf"{_SYMBOL_COLUMNS}(?:(?:old|current|existing|original|pre-split) {_STRIKE}|{_STRIKE} before)"
    ),
    "new_strikes": rf"{_SYMBOL_COLUMNS}(?:(?:new|adjusted|post-split) {_STRIKE}|{_STRIKE} after)",
    "underlying": rf"underlying(?: security| securities)?(?: symbol{_PLURAL})?",
    "new_symbols": rf"new (?:adjusted )?(?:{_PRODUCT} )?(?:symbol|root){_PLURAL}",
    "symbols": (
        rf"(?:(?:adjusted|old|current|flex) )?(?:{_PRODUCT} (?:root symbol|root|symbol)|symbol){_PLURAL}"
    ),
    "contracts": rf"(?:new )?(?:contract{_PLURAL}|position) multiplier|(?:number|no\.) of contracts",
    "multiplier": r"(?:new |adjusted )?(?:premium(?:/| and )strike |premium )?multiplier",
    "strike_divisor": r"(?:new )?(?:strike|exercise) (?:prices? )?divisor",
    "strike_reduction": r"strike (?:price )?reduction",
    "strikes": rf"strike price{_PLURAL}|exercise prices|strikes",
    "settlement_divisor": r"(?:settlement price|settlement|price) divisor",
    "settlement_prices": rf"(?:futures )?settlement price{_PLURAL}",
    "deliverable": rf"(?:new |adjusted |final )?(?:contract )?deliverable{_PLURAL}(?::? \(?per contract\)?)?",
    "cusips": rf"(?:new )?cusip(?: number| no\.)?{_PLURAL}",
    "allocation": r"(?:settlement |strike )?allocations?",
    "pricing": r"(?:underlying )?pricing(?: formula)?",
    "delayed_settlement": r"delayed settlement",
    "settlement": r"(?:(?<!\d )cash |exercise )?settlement(?! price| allocation| divisor)",
    "acceleration": r"acceleration of (?:expiration|maturity|maturitie)s?(?: dates?)?",
    "background": r"background(?: information)?|(?:important )?exercise considerations?",
    "disclaimer": r"disclaimer|this information memo provides an unofficial summary",
}


_CAPITAL = re.compile(r"(?<![A-Z(])[A-Z]")  # the "S" of "Strike", where a label may start
# "strike divisor:", "contract adjustment - futures". An empty group after each spelling names its kind.
_LABEL = re.compile(
    "(?:"
    + "|".join(f"(?:{spelling})(?P<{kind}>)" for kind, spelling in _SPELLINGS.items())
    + r")(?![a-z])(?: ?:)?"
)
_KINDS: dict[str | None, Kind] = {kind: kind for kind in _SPELLINGS}
# "The "
_IN_A_SENTENCE = re.compile(r"(?i:\b(?:the|an?|of|this|its|their|and|for|to|in|see|under)|\w[/-]) ?\Z")
_SMALL_WORD = re.compile(r"\b(?!of|per|and|for|s\b)[a-z]")  # "price" in "Strike price"
_OPEN_SENTENCES = ("settlement", "fact", "strikes", "settlement_prices")  # so every word needs its capital
# What must follow a label that lacks its colon.
_ANY_VALUE = re.compile(
    r"(?! (?:OF|IS|ARE|WILL|AMOUNTS?|AND|TO|ALLOCATION)\b) ?(?:[-(] ?)?(?:[A-Z0-9$?]|\.\d|[a-z]\) |\Z)"
)
# " No Change", but not the " ADDED LATER" of a sentence in capitals
_NO_WORD_IN_CAPITALS = re.compile(r" (?:NO |UNCHANGED|OLD |[A-Z][a-z]|[\d$])")
_CHANGE_OF_SYMBOL = re.compile(rf" (?:- )?(?:{ROOT}(?:/| [a-z])|{DATE})")  # " ACME changes", or its day
_VALUES: dict[Kind, re.Pattern[str]] = {
    "date": re.compile(rf" (?:- )?(?:{DATE}(?! ?[-:,] )(?! {ROOT} [a-z])|{UNKNOWN}|(?=Effective ))"),
    "symbols": _CHANGE_OF_SYMBOL,
    "new_symbols": re.compile(rf" (?:- )?(?!NEW|OLD){ROOT}"),
    "underlying": _CHANGE_OF_SYMBOL,
    "allocation": re.compile(rf"(?: -)? (?:.{{0,20}}?\d ?(?:%|percent)|{UNKNOWN}|N/A|CUSIP)|\Z"),
    "fact": re.compile(rf" {DATE}"),
    "strikes": _NO_WORD_IN_CAPITALS,
    "settlement_prices": _NO_WORD_IN_CAPITALS,
}
# A wrapped label with a value on each line: "Contract 1 Multiplier:", "Settlement ACME: 75% Allocation:"
_STRADDLED = re.compile(
    r"(?P<first>[CNUS](?i:(?<!of c)(?<=c)ontracts?|(?<=n)umber of|(?<=n)ew|(?<=u)nderlying|(?<=s)ettlement)) "
    r"(?P<value>[0-9.]{1,8}|No Change|Unchanged|[A-Z][a-z]{3,8}led"
    r"|[A-Z0-9.]{1,7} [a-z ]{2,12} [A-Z0-9.]{1,7}|[A-Z.]{1,7}: [0-9.]{1,6}%) "
    r"(?P<second>(?i:multiplier|contracts|security|(?<=% )allocation):)"
)
# Two headings of two lines each, read across: "Old New Strike Strike"
_STACKED_HEADINGS = re.compile(r"O(?i:ld new strikes? strikes?)|O(?i:ld new)(?= \$?\d)")
# "Terms of the ACME1 options are as follows:"
_TERMS_OF = re.compile(rf"Terms of (?:the )?(?:adjusted )?({ROOTS}) (?:options|futures)(?: are as follows)?:")
# "New Deliverable 1) 100 ACME Shares Per Contract:"
_STRADDLED_DELIVERABLE = re.compile(
    r"(D(?i:eliverables?):?) (?!(?i:per contract))(.{1,300}?) (P(?:er Contract|ER CONTRACT):)"
)


class Field(Struct, frozen=True):
    kind: Kind
    label: str
    value: str
    start: int  # of the label, in the body
    label_end: int
    value_start: int


def with_whole_labels(lines: str) -> str:
    """Puts together the labels that a line break had parted."""
    lines = _rewritten(lines, _STACKED_HEADINGS, "Old Strike New Strike")
    lines = _rewritten(lines, _STRADDLED, r"\g<first> \g<second> \g<value>")
    lines = _rewritten(lines, _STRADDLED_DELIVERABLE, r"\1 \3 \2")
    # Where there are several, only these words tell whose each block is.
    return _rewritten(lines, _TERMS_OF, r"Symbols: \1", at_least=2)


def _rewritten(lines: str, pattern: re.Pattern[str], template: str, at_least: int = 1) -> str:
    """Like `pattern.sub`, but blind to line breaks, and keeping those outside each match."""
    matches = list(pattern.finditer(lines.replace("\n", " ")))
    if len(matches) < at_least:
        return lines
    pieces, end = [], 0
    for found in matches:
        pieces += [lines[end : found.start()], found.expand(template)]
        end = found.end()
    return "".join(pieces) + lines[end:]


def split_fields(body: str) -> list[Field]:
    lower = body.encode("ascii", "replace").decode().lower()  # each letter keeps its place, even "İ"
    labels: list[re.Match[str]] = []
    end = 0
    for capital in _CAPITAL.finditer(body):
        label = _LABEL.match(lower, capital.start()) if capital.start() >= end else None
        if label and _stands_alone(label, body, end):
            labels.append(label)
            end = label.end()
    ends = [label.start() for label in labels] + [len(body)]
    fields = [Field("opening", "", body[: ends[0]].strip(), 0, 0, 0)]
    for label, value_end in zip(labels, ends[1:], strict=True):
        kind, (start, end) = _KINDS[label.lastgroup], label.span()
        value = body[end:value_end].lstrip(" -")
        fields.append(Field(kind, body[start:end], value.rstrip(" -"), start, end, value_end - len(value)))
    return fields


def _stands_alone(label: re.Match[str], body: str, previous_end: int) -> bool:
    kind, (start, end) = _KINDS[label.lastgroup], label.span()
    before, words = body[max(previous_end, start - 7) : start], body[start:end]
    # A root may be spelled like a small word, and "Class A" ends like an article.
    if (small := _IN_A_SENTENCE.search(before)) and (not small[0].isupper() or small[0] == "THE "):
        return False
    if words.endswith(":") or kind == "disclaimer":
        return True
    if words.lower() == "effective" or (kind in _OPEN_SENTENCES and _SMALL_WORD.search(words)):
        return False
    stacked = kind in _VALUES and before == " " and _LABEL.match(label.string, end + 1)
    return bool(stacked or _VALUES.get(kind, _ANY_VALUE).match(body, end))
