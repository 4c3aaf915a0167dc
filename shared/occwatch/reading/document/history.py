"""Moves what a follow-up recalls of earlier terms out of its own terms, and into its story."""

import re
from datetime import date
from itertools import groupby

from occwatch.reading.dates import ANY_DATE, read_date
from occwatch.reading.document.block import Block, Leftover
from occwatch.reading.document.sentences import LOOKS_BACK

_OF_TERMS = re.compile(r"\b(?:adjusted|deliver|call(?:s|ed)? for|became)", re.I)  # "The deliverable became"
# "previously", "See Memo #81001"
_EARLIER = re.compile(r"\b(?:previously|originally|formerly|earlier|first|until now|memo)\b|#\d", re.I)
# "The current deliverable is", "Before this adjustment"
_OLD_TERMS = re.compile(
    r"\b(?:^the (?:current|existing|old|previous|prior|former) deliverable(?: \S+){0,4}? (?:is|was|consist)"
    r"|currently (?:deliver|call)"
    r"|(?:before|prior to) (?:this|the) (?:\w+ )?(?:adjustment|split|merger|distribution))",
    re.I,
)
# Any of these may tell of this memo's own terms: "will also", "was misstated"
_NOT_HISTORY = re.compile(
    r"\b(?:will|shall|must|(?<!until )now|becomes?|also|instead|remains?|keeps?|continues?|should"
    r"|correct\w*|revised|error|incorrect\w*|mis[a-z]+ed|omitted)\b",
    re.I,
)


def take_history(block: Block, today: date | None) -> list[str]:
    """The sentences of the block's prose that recall terms from before `today`."""
    history: list[str] = []
    leftovers: list[Leftover] = []
    for leftover in block.leftovers:
        recalled = _recalled(leftover.sentences, today) if block.deliverables else []
        if not recalled:
            leftovers.append(leftover)
            continue
        history += (f"{sentence}." for sentence in recalled)
        runs = groupby(leftover.sentences, key=set(recalled).__contains__)
        leftovers += (Leftover(leftover.under, ". ".join(run)) for is_old, run in runs if not is_old)
    block.leftovers = leftovers
    return history


def _recalled(sentences: list[str], today: date | None) -> list[str]:
    """History opens with a sign that it is old, and goes on for as long as the past tense does."""
    recalled, in_history = [], False
    for sentence in sentences:
        is_old = in_history or _EARLIER.search(sentence) or _is_dated_before(sentence, today)
        recalls = _OLD_TERMS.search(sentence) or (is_old and LOOKS_BACK.search(sentence))
        in_history = bool(recalls and _OF_TERMS.search(sentence) and not _NOT_HISTORY.search(sentence))
        if in_history:
            recalled.append(sentence)
    return recalled


def _is_dated_before(sentence: str, today: date | None) -> bool:
    days = list(filter(None, map(read_date, ANY_DATE.findall(sentence))))
    return bool(today and days and max(days) < today)
