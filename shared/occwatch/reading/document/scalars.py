"""Readers of the fields that hold one figure: multipliers, and what happens to strikes and prices."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal

from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.document.block import Block, Example, Leftover, Scalar
from occwatch.reading.document.examples import take_multiplier_examples, take_price_examples
from occwatch.reading.figures import COUNT, FIGURE, TIMES_WORDS, figure
from occwatch.reading.roots import STAGE

_ONE, _ZERO = Decimal(1), Decimal(0)

# Words that may lead up to a value: no amount, no negation and no end of a sentence.
_LEAD = rf"(?:(?:{DATE}|(?!(?i:not?|except|unless|if)\b)[A-Za-z][A-Za-z0-9'/-]*),? ){{0,16}}?"
# "No Change", "Strike prices will remain unchanged"
_UNCHANGED = re.compile(
    rf"{_LEAD}(?i:no (?:change|adjustment)s?|unchanged|unadjusted|unaffected|none|(?:the )?same"
    rf"(?: as before)?"
    r"|not (?:be )?(?:change|adjust|affect)(?:e?d)?|as they are)\b"
    r"(?i: (?:to|in) (?:the )?(?:strikes|(?:strike|settlement) prices))?"
)
# "1.50", "$100 per point", "1 (unchanged)", but not the start of "3 for 2"
_FIGURE = re.compile(
    rf"(?i:(?:remains|stays)(?: at)? |unchanged at )?\$?(?P<value>{FIGURE})(?![%/)]|[ -](?i:for|to)[ -]\d)"
    r"(?: per (?:point|share))?(?: ?\((?i:no change|unchanged)\))?"
)
# "Doubled", "Multiplied by 3", "Each contract becomes 2 contracts", "3 for 1", "4 for each old one"
_CONTRACTS = re.compile(
    rf"{_LEAD}(?:(?P<word>(?ai:{'|'.join(TIMES_WORDS)}))[dD]?\b"
    rf"|(?i:multipl(?:y|ied)(?: \w+){{0,3}}? by|a factor of|times) (?P<factor>{COUNT})"
    rf"|(?i:(?:each|every|one|1) (?:\w+ ){{0,3}}?becomes? )(?P<becomes>{COUNT})(?:(?: \w+)?? contracts)?"
    rf"|(?P<each>{COUNT})(?:[ -](?i:for|to)[ -](?:1|one)\b|(?i:x\b| times)"
    r"|(?: [a-z]+){0,2} (?:for (?:each|every)|per)(?: (?:one|1|old|existing|original|open|contract|held))+))"
)
# "shall be adjusted by dividing by 2", "will be reduced by $1.75 per share"
_OPERATION = re.compile(
    rf"{_LEAD}(?i:(?P<divide>divid(?:e|ed|ing))|reduc(?:e|ed|ing)|lower(?:ed)?|decreased?|subtract(?:ing)?"
    rf"|cut"
    rf"|less|(?:drops?|falls?|down)(?= by)) (?:(?!to )[A-Za-z']+ ){{0,10}}?\$?(?P<value>{COUNT})"
    r"(?! ?%| percent| cents|/|-)(?: per (?:share|unit|ADS)| from (?:each|every|all)(?: strikes?| prices?)+)?"
    rf"|{_LEAD}(?P<halved>(?i:halved))"
)
_ASIDE = re.compile(r"\((?P<words>[^()]{1,300})\)\.?")  # "(for that day alone)", between two stages


def take_multiplier(cursor: Cursor, block: Block) -> None:
    for day in _stages(cursor, block):
        if found := cursor.take(_FIGURE):
            block.set_scalar("multiplier", day, figure(found["value"]), found[0])
        elif not cursor.take(_UNCHANGED):
            return
        take_multiplier_examples(cursor, block)


def take_contracts(cursor: Cursor, block: Block) -> None:
    for day in _stages(cursor, block):
        if found := cursor.take(_CONTRACTS):
            count = found["factor"] or found["becomes"] or found["each"]
            value = figure(count) if count else TIMES_WORDS[found["word"].lower()]
        elif found := cursor.take(_FIGURE) or cursor.take(_UNCHANGED):
            value = figure(found["value"]) if found.re is _FIGURE else _ONE
        else:
            return
        block.set_scalar("contract_multiplier", day, value, found[0])


def _figure_reader(name: Scalar, unchanged: Decimal) -> Callable[[Cursor, Block], None]:
    def take(cursor: Cursor, block: Block) -> None:
        for day in _stages(cursor, block):
            found = cursor.take(_FIGURE) or cursor.take(_UNCHANGED)
            if not found:
                return
            block.set_scalar(
                name, day, figure(found["value"]) if found.re is _FIGURE else unchanged, found[0]
            )
            take_price_examples(
                cursor, block, block.settlement_examples if "settlement" in name else block.strike_examples
            )

    return take


take_strike_divisor = _figure_reader("strike_divisor", unchanged=_ONE)
take_strike_reduction = _figure_reader("strike_reduction", unchanged=_ZERO)
take_settlement_divisor = _figure_reader("settlement_divisor", unchanged=_ONE)


def take_strikes(cursor: Cursor, block: Block) -> None:
    _take_operations(cursor, block, "strike_divisor", "strike_reduction", block.strike_examples)


def take_settlement_prices(cursor: Cursor, block: Block) -> None:
    _take_operations(cursor, block, "settlement_divisor", "settlement_reduction", block.settlement_examples)


def _take_operations(
    cursor: Cursor, block: Block, divisor: Scalar, reduction: Scalar, examples: list[Example]
) -> None:
    for day in _stages(cursor, block):
        if found := cursor.take(_OPERATION):
            name = divisor if found["divide"] or found["halved"] else reduction
            block.set_scalar(name, day, Decimal(2) if found["halved"] else figure(found["value"]), found[0])
        elif found := cursor.take(_UNCHANGED):
            block.set_scalar(divisor, day, _ONE, found[0])
            block.set_scalar(reduction, day, _ZERO, found[0])
        else:
            return
        take_price_examples(cursor, block, examples)


def _stages(cursor: Cursor, block: Block) -> Iterator[date | None]:
    """Yields None for a plain value, or the date before each value of a staged one."""
    if not cursor.peek(STAGE):
        yield None
        return
    while (stage := cursor.peek(STAGE)) and (day := read_date(stage["day"])):
        cursor.position = stage.end()
        yield day
        if aside := cursor.take(_ASIDE):
            block.leftovers.append(Leftover("terms", aside["words"]))
