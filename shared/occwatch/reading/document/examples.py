"""The worked examples that follow a multiplier, a divisor or a reduction."""

import re

from occwatch.reading.cursor import Cursor
from occwatch.reading.document.block import Block, Example
from occwatch.reading.figures import FIGURE, FIGURE_START, figure, figures_in
from occwatch.reading.roots import ROOT

_REST_OF_SENTENCE = r"(?:[^.]|\.(?=\S)){0,1500}"
_FOR_EXAMPLE = r"(?i:for (?:example|instance)|e\.g\.|i\.e\.|example|thus\b|so\b)"
# "(e.g., a premium of 2.00 comes to $200)", with or without its brackets
_MULTIPLIER_NOTE = re.compile(
    r"\((?=[^()]{0,300}(?i:premium|strike|e\.g|i\.e|example|point|equal|yield))[^()]{0,300}\)"
    rf"|[,;.-]? ?(?:{_FOR_EXAMPLE}|(?i:a premium of)){_REST_OF_SENTENCE}"
)
# "1.50 yields $150", "1.50 x 100 = $150"
_PREMIUM = re.compile(rf"{FIGURE_START}({FIGURE})(?: x {FIGURE})?[^\d;$]{{1,60}}\$ ?({FIGURE})")
# ", rounded to the nearest penny", "and rounding to four decimal places"
_ROUNDING = re.compile(
    r",? ?\(?(?i:(?:(?:and|then|with|the|each|results?|answers?|will be|is|are) ){0,6}"
    r"(?:round(?:ed|ing)?|kept|keeping|carried|taken|shown|stated|to|(?<=\())"
    r" ?(?:(?!up|down)[a-z]+ |\d\d? ){0,5}?"
    r"(?:penny|cent|\$?0?\.0*1|decimals?(?: places?)?|places?)\b"
    r"(?:,? (?:if|where|as) (?:necessary|needed))?)\)?"
)
# "(For example, 40.00 becomes 38.25; ...)"
_WORKED = re.compile(
    rf"\.? ?(?:\((?=[^()]{{0,600}}{FIGURE_START}{FIGURE})[^()]{{0,600}}\)"
    rf"|[,;]? ?(?:{_FOR_EXAMPLE}|A (?:strike|price) of){_REST_OF_SENTENCE})"
)
# "40.00 will be reduced to 38.25", "40.00 - 1.75 = 38.25"
_BEFORE_AND_AFTER = re.compile(
    rf"{FIGURE_START}({FIGURE})(?:(?: ?/ ?| divided by | - | less )\$?{FIGURE}(?= ?=| is | equals ))?"
    rf"(?:[^\d;.]|(?<=[A-Z])\d){{1,60}}?{FIGURE_START}({FIGURE})"
)
# "For example: Symbol Before After ACME1D $90.50 $45.25"
_PRICE_ROW = re.compile(
    r"\.? ?(?i:(?:for )?examples?: )?"
    rf"(?:[A-Z][A-Za-z:-]* |of ){{0,20}}?{ROOT} \$?({FIGURE}) (?:{ROOT} )?\$?({FIGURE})"
)


def take_multiplier_examples(cursor: Cursor, block: Block) -> None:
    if note := cursor.take(_MULTIPLIER_NOTE):
        block.multiplier_examples += _pairs(_PREMIUM, note[0])


def take_price_examples(cursor: Cursor, block: Block, examples: list[Example]) -> None:
    cursor.take(_ROUNDING)
    while row := cursor.take(_PRICE_ROW):
        examples.append(Example(figure(row[1]), figure(row[2]), row[0].strip(". ")))
    if worked := cursor.take(_WORKED):
        examples += _pairs(_BEFORE_AND_AFTER, worked[0])
        if figures_in(_BEFORE_AND_AFTER.sub("", worked[0])):
            block.unread.append(worked[0])


def _pairs(pair: re.Pattern[str], text: str) -> list[Example]:
    return [Example(figure(found[1]), figure(found[2]), found[0]) for found in pair.finditer(text)]
