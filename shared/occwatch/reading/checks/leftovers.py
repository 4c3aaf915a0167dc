"""Tells harmless prose among the terms from prose that may hold a term.

A sentence is harmless when it is a whole sentence, brings no figure or label that the record lacks, and uses
none of the words with which a term is added. If it does something to the contract, that must be one of the
things that standing sentences say: that nothing else changes, how it settles, where to look.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from occwatch.model.deliverable import Cash, Other
from occwatch.reading.checks import vocabulary
from occwatch.reading.dates import DATE, MONTH
from occwatch.reading.document.block import Block, Leftover
from occwatch.reading.document.terms import Terms
from occwatch.reading.document.topics import news_in, topic_of, without_name
from occwatch.reading.figures import FIGURE, FIGURE_START, NUMBER_WORDS, TIMES_WORDS, figure
from occwatch.reading.roots import CHANGES_TO, ROOT, TICKER, without_symbols

# Figures that are no amounts: dates, times, "Sections 11 and 11A", "#23988", "T+1", telephone numbers
_NOT_AN_AMOUNT = re.compile(
    rf"{DATE}|{MONTH} \d\d?\b"
    rf"|(?i:(?:rule|section|memo|form|chapter|polic(?:y|ie))s? #?\.?\d+[A-Z]?(?:\(\w\))*"
    r"(?:(?:,|,? and|,? or) #?\d+[A-Z]?)*|#\d{4,6}|\bT ?\+ ?\d|\b20\d\d\b|\d\d?:\d\d|\d\d? decimal"
    r"|nearest \$?0?\.0*1\b|\$0?\.01(?= (?:exercise|thresh|in all))|(?:1-)?\d{3}-\d{3}-\d{4})"
)
# A figure that is not part of a root, or anything shaped like a CUSIP: "2.75", "40%", "17899Z100"
_FIGURE = re.compile(rf"{FIGURE_START}(?:(?P<figure>{FIGURE})(?![A-Z]| ?%)|{FIGURE} ?%|\w\d\d\w{{5,}})")
# "Exercise Style:", but not "Note:" or the "as follows:" of a sentence
_STRANGE_LABEL = re.compile(
    r"(?<!\S)(?!(?i:notes?|examples?|important|category|reminder|follows|below|NB):)[A-Z][A-Za-z/-]+: "
    r"|^(?!(?i:(?:please |important )?note|for example|e\.g))[A-Z][a-z]+(?: [a-z]+){1,2}: "
)

_CHANGE = re.compile(rf"\b({ROOT}) {CHANGES_TO} ({ROOT})")  # "ACME changes to ACME1"
_ILLUSTRATION = re.compile(r"(?i:for (?:example|instance)|e\.g\.|example:|if )")  # "If ACME closes at 20"
# "and one warrant", "+ cash", or the date of a stage whose terms were not read
_FRAGMENT = re.compile(rf"[,;]? ?(?:[a-z+=/&%]|\d\d?\) |(?i:plus)\b|{DATE})")
# "Number of", when the line with the rest of the label is lost
_HALF_A_LABEL = re.compile(
    r"(?:(?:number|of|new|per|contracts?|strike|settlement|underlying) ?){1,3}\d?", re.I
)
_TOPICAL_SECTIONS = ("pricing", "settlement", "delayed_settlement")
_PROSE_SECTIONS = ("terms", *_TOPICAL_SECTIONS)
_BRACKETED_TICKER = re.compile(rf"\((?!NSCC|OCC|DTCC?|AD[RS]|NYSE|CNS|CVR|ET)({TICKER})\)")  # "(APX)"


@dataclass
class _KnownFigures:
    """Those that the record holds. They are gathered only when asked for, since most prose has none."""

    block: Block
    terms: Terms

    def __contains__(self, value: object) -> bool:
        return value in self._values

    @cached_property
    def _values(self) -> set[Decimal]:
        known = {value for stages in self.block.scalars.values() for value in stages.values()}
        for each in self.block.components:
            if not isinstance(each, Other):
                known.add(each.amount if isinstance(each, Cash) else each.quantity)
            known.update(figure(found["figure"]) for found in _FIGURE.finditer(each.text) if found["figure"])
        return known | {each.printed for each in self.terms.story_equations}


def strange_sentences(block: Block, terms: Terms, explained: set[str]) -> Iterator[str]:
    known = _KnownFigures(block, terms)
    symbols = terms.roots | block.tickers
    for leftover in block.leftovers:
        if leftover.under not in _PROSE_SECTIONS and (
            _FRAGMENT.match(leftover.text) or _HALF_A_LABEL.fullmatch(leftover.text)
        ):
            yield leftover.text
            continue
        for sentence in leftover.sentences:
            if vocabulary.STRIKES_STAY.fullmatch(sentence.lower()) and not block.moves_prices(
                "divisor", "reduction"
            ):
                continue
            words = without_name(sentence, terms.subject.issuer)
            news = news_in(without_symbols(words, symbols))
            if (
                _has_new_figure(words, leftover, known)
                or _adds_a_term(news, block)
                or _has_new_term(words, leftover, block, terms)
                or (sentence not in explained and _is_unaccounted(words, news, leftover, known))
            ):
                yield sentence
        # A delay that fits no component would otherwise pass as a remark about settlement.
        yield from (delay.sentence for delay in leftover.delays if delay.sentence not in explained)


def _is_unaccounted(sentence: str, news: str, leftover: Leftover, known: Container[Decimal | None]) -> bool:
    if vocabulary.OF_THE_TERMS.search(news) and (counts := vocabulary.NUMBER_WORD.findall(news)):
        # "Each contract becomes three" only repeats a term, if the record has a three.
        return any((NUMBER_WORDS | TIMES_WORDS).get(count.removesuffix("d")) not in known for count in counts)
    if leftover.under == "pricing" and _ILLUSTRATION.match(sentence):
        return False
    # Under Pricing or Settlement, shares and cash are the very topic.
    topics = vocabulary.OF_THE_CONTRACT if leftover.under in _TOPICAL_SECTIONS else vocabulary.OF_THE_TERMS
    if not topics.search(news) or vocabulary.REASSURES.search(news):
        return False
    # Straight after a component, anything that bears on a desk may qualify it.
    return bool(
        vocabulary.HAS_AN_EFFECT.search(news) or (leftover.under == "deliverable" and topic_of(sentence))
    )


def _has_new_figure(sentence: str, leftover: Leftover, known: Container[Decimal | None]) -> bool:
    if leftover.under == "pricing" and _ILLUSTRATION.match(sentence):
        return False
    known = set() if leftover.under == "pricing" else known  # there, a figure is a formula in words
    # A figure that opens a sentence is one more item or cell, however familiar it looks.
    return any(
        not found["figure"] or figure(found["figure"]) not in known or found.start() < 2
        for found in _FIGURE.finditer(_NOT_AN_AMOUNT.sub("then", sentence))
    )


def _adds_a_term(news: str, block: Block) -> bool:
    if any(isinstance(part, Cash) for part in block.components):
        news = vocabulary.CASH_PART.sub("", news)
    return bool(vocabulary.ADDS_A_TERM.search(news))


def _has_new_term(sentence: str, leftover: Leftover, block: Block, terms: Terms) -> bool:
    words = f" {without_symbols(sentence, terms.roots | block.tickers).lower()}"
    if ":" in sentence and _STRANGE_LABEL.search(sentence):
        return True
    if vocabulary.REMOVED.search(words) and "expir" not in leftover.text.lower():
        return True
    for instrument in vocabulary.INSTRUMENT.findall(words):
        # Saying that a delivered one is left out is as strange as naming one that is not delivered.
        if (instrument in block.quotes.get("deliverable", "").lower()) == bool(
            vocabulary.LEFT_OUT.search(words)
        ):
            return True
    if _takes_or_swaps(words, block):
        return True
    if vocabulary.EARLY_EXPIRY.search(words) and "acceleration" not in (
        *terms.headings,
        *terms.subject.events,
    ):
        return True
    if (moved := vocabulary.PRICES_MOVE.search(words)) and " not " not in words:
        return not block.moves_prices("divisor") and (
            moved[1] == "divided" or not block.moves_prices("reduction")
        )
    if any(ticker not in {*block.tickers, *terms.roots} for ticker in _BRACKETED_TICKER.findall(sentence)):
        return True
    changes = {(change.old, change.new) for change in (*block.changes, *terms.subject.changes)}
    # In capitals, "FROM OCC TO NSCC" has the same shape, but names no root.
    told = (
        pair
        for pair in _CHANGE.findall(sentence)
        if terms.roots.intersection(pair) or not "".join(pair).isalpha()
    )
    return any(pair not in changes for pair in told)


def _takes_or_swaps(words: str, block: Block) -> bool:
    """A charge that the deliverable does not mention, or cash in place of the shares that it does."""
    is_open = any(
        part.approximate or vocabulary.CHARGE.search(f" {part.text.lower()}") for part in block.components
    )
    if block.tickers and not is_open and vocabulary.CHARGE.search(words.replace("carrying charge", "carry")):
        return True
    return bool(block.tickers and vocabulary.IN_CASH.search(words)) and "fraction" not in words
