"""Tells harmless prose among the terms from prose that may hold a term.

A sentence that was recognised is harmless. Any other is shown to the desk, and is doubted as well if it is a
fragment, brings a figure or label that the record lacks, or has the words with which a term is added.
"""

import re
from collections.abc import Iterator

from occwatch.model.deliverable import Cash, is_undetermined
from occwatch.reading.dates import DATE
from occwatch.reading.document.block import Block, Leftover
from occwatch.reading.document.sentences import bare
from occwatch.reading.document.terms import Terms
from occwatch.reading.prose import vocabulary
from occwatch.reading.prose.tokens import Token, tokens_of, without_name
from occwatch.reading.roots import CHANGES_TO, ROOT, TICKER, without_symbols

# "Exercise Style:", but not "Note:" or the "as follows:" of a sentence; or a ticker in brackets: "(APX)"
_LABEL_OR_TICKER = re.compile(
    r"(?<!\S)(?!(?i:notes?|examples?|important|category|reminder|follows|below|NB):)[A-Z][A-Za-z/-]+: "
    r"|^(?!(?i:(?:please |important )?note|for example|e\.g))[A-Z][a-z]+(?: [a-z]+){1,2}: "
    rf"|\((?!NSCC|OCC|DTCC?|AD[RS]|NYSE|CNS|CVR|ET)(?P<ticker>{TICKER})\)"
)
_CHANGE = re.compile(rf"\b({ROOT}) {CHANGES_TO} ({ROOT})")  # "ACME changes to ACME1"
# "and one warrant", "+ cash", the date of a stage whose terms were not read, or half a label: "Number of"
_FRAGMENT = re.compile(
    rf"[,;]? ?(?:[a-z+=/&%]|\d\d?\) |(?i:plus)\b|{DATE})"
    r"|(?i:(?:number|of|new|per|contracts?|strike|settlement|underlying) ?){1,3}\d?\Z"
)
_ILLUSTRATIONS = ("for example", "for instance", "e.g.", "example:", "if ")  # "If ACME closes at 20"
_TOPICAL_SECTIONS = ("pricing", "settlement", "delayed_settlement")
_PROSE_SECTIONS = ("terms", *_TOPICAL_SECTIONS)
_FIGURES = ("COUNT", "MONEY", "MULTIPLIER", "OTHER_FIGURE")
_DELIVERED = frozenset({"share", "shareholder", "holder", "cash", "payment", "dividend", "unit"})


def strange_sentences(block: Block, terms: Terms, explained: set[str]) -> Iterator[str]:
    routine = {bare(remark.text) for remark in terms.remarks if not remark.topic}
    # Until anything is fixed, words on what may yet be added or taken off contradict nothing.
    is_open = block.components and all(map(is_undetermined, block.components))
    for leftover in block.leftovers:
        if leftover.under not in _PROSE_SECTIONS and _FRAGMENT.match(leftover.text):
            yield leftover.text
            continue
        for sentence in leftover.sentences:
            if sentence in routine:
                continue
            tokens = tokens_of(sentence, terms.facts)
            named = without_name(sentence, terms.facts.issuer)
            words = without_symbols(named, terms.facts.tickers).lower()
            is_illustration = leftover.under == "pricing" and words.startswith(_ILLUSTRATIONS)
            if is_open and not (_has_new_figure(tokens, leftover) or _has_new_name(named, block, terms)):
                continue
            if (
                vocabulary.ADDS_A_TERM.search(words)
                or _has_new_name(named, block, terms)
                or _tells_of_more(words, leftover, block, terms)
                or (not is_illustration and _has_new_figure(tokens, leftover))
                or (
                    not is_illustration and sentence not in explained and _has_effect(words, tokens, leftover)
                )
            ):
                yield sentence
        # A delay that fits no component would otherwise pass as a remark about settlement.
        yield from (delay.sentence for delay in leftover.delays if delay.sentence not in explained)


def _has_new_figure(tokens: list[Token], leftover: Leftover) -> bool:
    """Under Pricing any figure is a formula in words. One that opens a sentence is one more item or cell."""
    return any(
        token.word == "OTHER_FIGURE" or leftover.under == "pricing" or place == 0
        for place, token in enumerate(tokens)
        if token.word in _FIGURES and not token.text[0].isalpha()
    )


def _has_effect(words: str, tokens: list[Token], leftover: Leftover) -> bool:
    topics = set(vocabulary.topics_in(words))
    of_the_contract = not topics.isdisjoint(vocabulary.OF_THE_CONTRACT)
    of_the_terms = topics - {"timing", "pricing"} or any(token.word in _DELIVERED for token in tokens)
    # "Each contract becomes three" only repeats a term, if the record has a three.
    is_counted = of_the_terms and topics != {"settlement"}
    if is_counted and (counts := [each for each in tokens if each.word in _FIGURES and each.text.isalpha()]):
        if any(count.word == "OTHER_FIGURE" for count in counts):
            return True
        if any(count.text.lower() != "one" for count in counts):
            return False
    if "terms" not in topics and any(found["instrument"] for found in vocabulary.TELLS_OF.finditer(words)):
        return False  # the life of a delivered security, as in "The Rights stop trading in May"
    # Under Pricing or Settlement, shares and cash are the very topic.
    is_relevant = of_the_contract if leftover.under in _TOPICAL_SECTIONS else of_the_terms
    if not is_relevant or vocabulary.REASSURES.search(words):
        return False
    # Straight after a component, anything that bears on a desk may qualify it.
    return bool(vocabulary.HAS_AN_EFFECT.search(words) or (leftover.under == "deliverable" and topics))


def _has_new_name(sentence: str, block: Block, terms: Terms) -> bool:
    """A label, a ticker or a change of root that the record lacks."""
    for found in _LABEL_OR_TICKER.finditer(sentence):
        if found["ticker"] not in block.tickers and found["ticker"] not in terms.roots:
            return True
    changes = {(change.old, change.new) for change in (*block.changes, *terms.subject.changes)}
    # In capitals, "FROM OCC TO NSCC" has the same shape, but names no root.
    return any(
        pair not in changes and (terms.roots.intersection(pair) or not "".join(pair).isalpha())
        for pair in _CHANGE.findall(sentence)
    )


def _tells_of_more(words: str, leftover: Leftover, block: Block, terms: Terms) -> bool:
    """Of something that the record should hold, and does not."""
    told = {found.lastgroup: found[0] for found in vocabulary.TELLS_OF.finditer(words)}
    if not told:
        return False
    delivered = block.quotes.get("deliverable", "").lower()
    has_charge = any(found["charge"] for found in vocabulary.TELLS_OF.finditer(delivered))
    is_left_out = bool(vocabulary.LEFT_OUT.search(words))
    is_held: dict[str | None, object] = {
        # Saying that a delivered one is left out is as strange as naming one that is not delivered.
        "instrument": all(
            (found[0] in delivered) != is_left_out
            for found in vocabulary.TELLS_OF.finditer(words)
            if found["instrument"]
        ),
        "removal": "expir" in leftover.text.lower(),  # of rights
        "charge": not block.tickers or has_charge or any(part.approximate for part in block.components),
        "cash_part": any(isinstance(part, Cash) for part in block.components),
        "cash_for_shares": not block.tickers or "fraction" in words,
        "early_expiry": "acceleration" in (*terms.headings, *terms.subject.events),
        "divisor": " not " in words or block.moves_prices("divisor"),
        "cut": " not " in words or block.moves_prices("divisor", "reduction"),
    }
    return not all(is_held[what] for what in told)
