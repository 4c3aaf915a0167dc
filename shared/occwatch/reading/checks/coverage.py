"""Whether the memo is whole, and whether all of it was read."""

import re

from occwatch.model.deliverable import CashInLieu, Component, Other, Security, is_undetermined
from occwatch.model.memo import CUT_SHORT
from occwatch.reading.checks.finding import Doubt, Findings, expect
from occwatch.reading.checks.leftovers import strange_sentences
from occwatch.reading.document.block import NEUTRAL, Block
from occwatch.reading.document.delays import POINTS_BACK, on_time_places
from occwatch.reading.document.terms import Terms

# "Settlement is no longer delayed", "None"
_NONE_IS_LATE = re.compile(
    r"no longer|not (?:be )?delay|^none|^no delay|^not applicable|ended|released|lifted", re.I
)
# "... will value the root at", "... FOR THE", but not a table's row, a signature or an address
_UNFINISHED = re.compile(
    r"(?:[,:(=$-]|\b(?:OF|THE|AND|TO|FOR|AT|WILL|BE|IS|ARE|FROM|WITH)|(?<!\S)(?!plc)[a-z]+"
    r"|(?: [a-z]+,?){3}(?: [^\s@/]+){1,4}(?<![.!?)\"])(?<!\.com))\Z"
)


def stops_in_mid_sentence(terms: Terms) -> bool:
    if "disclaimer" in terms.headings or not terms.remarks:
        return False
    return bool(_UNFINISHED.search(terms.remarks[-1].text[-200:]))


def complete(terms: Terms) -> Findings:
    subject, body = terms.subject.text, terms.body
    yield expect("disclaimer" in terms.headings, CUT_SHORT, body[-150:])
    yield expect(terms.outline.date, "The memo's own date is missing.", subject)
    yield expect(terms.roots, "The memo names no root.", subject)
    if terms.call_off:
        yield Doubt("The memo says that the event is called off.", terms.call_off.words)
    else:
        yield expect(
            terms.parts, "The memo seems to change terms, but none were found.", body[:300] or subject
        )
        for sentence, kind in terms.setbacks:
            yield expect(kind == "put_off", "The memo may be calling the event off.", sentence)
    for root, sentence in terms.roots_without_terms.items() if terms.parts else ():
        yield Doubt(f"The memo speaks of {root}, but gives no terms for it.", sentence)
    priced = any(block.formulas for block in terms.blocks)
    delivered = [part for _, each in terms.parts for part in each.deliverable]
    if "pricing" in terms.headings and delivered and not any(map(is_undetermined, delivered)):
        said = " ".join(
            each.text for block in terms.blocks for each in block.leftovers if each.under == "pricing"
        )
        yield expect(priced, "No formula was found under Pricing.", said or "Pricing")
    for _, adjustment in terms.parts:
        root = adjustment.symbols[0].old
        words = adjustment.quotes.get("symbols", subject)
        yield expect(
            adjustment.deliverable or adjustment.series, f"No deliverable was found for {root}.", words
        )


def unread(terms: Terms) -> Findings:
    explained = {sentence for block in terms.blocks for sentence in block.explained}
    for block in terms.blocks:
        others = [each.text for each in block.components if isinstance(each, Other) and not each.undetermined]
        yield None
        for words in (*others, *block.unread, *strange_sentences(block, terms, explained)):
            yield Doubt("Part of the terms was not understood.", words)
        yield from _unattached(block, terms)


def _unattached(block: Block, terms: Terms) -> Findings:
    """Figures that were read, but that found no place in the record."""
    adjustments = terms.adjustments_of(block)
    quote = " ".join(block.quotes.values())
    for name, stages in block.scalars.items():
        for value in stages.values():
            placed = value == NEUTRAL.get(name) or any(getattr(each, name) == value for each in adjustments)
            yield expect(placed, f"The {name.replace('_', ' ')} of {value} belongs to no root.", quote)
    placed = not block.table or any(part.adjustment.strikes for part in terms.parts)
    yield expect(placed, "The table of strikes belongs to no option.", quote)
    if any(leftover.under == "delayed_settlement" for leftover in block.leftovers):
        components = [each for adjustment in adjustments for each in adjustment.deliverable]
        words = block.quotes.get("settlement", "")
        # Under this heading something is late, and a fraction that has no price yet cannot be on time.
        clear = any(each.delayed for each in components) or _NONE_IS_LATE.search(words) or not components
        clear = clear and all(each.delayed for each in components if isinstance(each, CashInLieu))
        clear = clear and not POINTS_BACK.search(words)
        yield expect(clear, "It is not clear what settles late.", words)
    if words := block.quotes.get("settlement", ""):
        both = any(_late_and_on_time(each.deliverable, words) for each in adjustments)
        yield expect(not both, "The same shares seem to settle both late and on time.", words)


def _late_and_on_time(components: tuple[Component, ...], words: str) -> bool:
    late = {place for place, each in enumerate(components) if each.delayed and isinstance(each, Security)}
    return bool(late) and any(places and places <= late for places in on_time_places(words, components))
