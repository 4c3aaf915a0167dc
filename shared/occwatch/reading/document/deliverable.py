"""The deliverable's field: a list of components, or one list for each root or stage."""

import re
from datetime import date
from decimal import Decimal

from occwatch.model.deliverable import Cash, Component, Other
from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.document.block import Block, Deliverable, Leftover
from occwatch.reading.document.qualifiers import take_qualified
from occwatch.reading.figures import NUMBER_WORDS
from occwatch.reading.roots import ROOTS, STAGE, split_roots

# ", and 2) ", "(a) ", "1. "
_NUMBERED = re.compile(
    r"[,;.]? ?(?:(?i:and|plus) )?(?:[-o] )?(?:\(?(?:(?P<place>[1-9]\d?)|[a-hA-H]|i{1,3}|iv)\) ?|[1-9]\. )"
)
_JOINED = re.compile(r"[,;]? ?(?:(?i:and|plus)|[-+]) |[,;] ")  # " plus "
_NEXT_MARKER = re.compile(r"(?<![\d.,$(])\(?[2-9]\) ?(?=[A-Z\d$])")  # "3) "
# Up to a full stop, or to the sentence that follows an item which has none: "... Settlement in ACME options"
_SENTENCE = re.compile(
    r".{1,600}?(?:(?<=[a-z)]{2})\.(?= [A-Z]|$)|(?= (?:Settlement (?:in|of|will)|OCC will|Note:) )|$)|.{1,600}"
)
# "APX1", "For APX1/2APX1 options:", "(APX1):"
_ROOT_HEADING = re.compile(
    r"(?:[-;.] )?(?i:for )?\(?(?!(?:CASH|USD?|ONE|APPROX)\b(?!: \d+ [A-Z][a-z])|[A-H]\))"
    rf"(?P<roots>{ROOTS})\)?"
    rf"(?i: options| futures| contracts)?(?: \((?i:formerly|was) {ROOTS}\))?(?: ?[:-]| delivers)?(?= .)"
)
_NOTHING = re.compile(r"(?:None|NONE|Nothing|No (?i:deliverable))(?=\.|$| [A-Z])")  # "None"
_NOT_YET_KNOWN = re.compile(
    r"""\b(?:to\ be|not\ (?:yet\ )?(?:been\ )?|once|when|as\ soon\ as|until)(?:\ \w+){0,4}?
        \ ?(?:determined|known|announced|fixed|final|calculated|set)\b    # once it is known
    |\b(?:tbd|undetermined|unknown|pending|non-?\ ?elect\w+|no\ election
        |(?:not|fail\w*\ to)\ (?:make\ an\ )?elect\w*
        |liquidat\w+|proceeds|net\ asset\ value)\b                        # what only the event will fix""",
    re.X | re.I,
)
# What will be delivered: "the merger consideration". A bare "to be determined" does not say.
_OF_VALUE = re.compile(r"\b(?:consideration|proceeds|cash|amount|value|distribution|payment|number of)", re.I)
# The 100 shares of a contract, and figures that are no amounts: "100 x", "June 9, 2026", "ACME1"
_NO_AMOUNT = re.compile(rf"(?<![\d$.,])100(?![\d%]|[.,]\d)|{DATE}|#\d+|\b\d?[A-Z]+\d[A-Z]?\b|\b\d[A-Z]+\b")
_A_FIGURE = re.compile(rf"\d|\b(?:{'|'.join(NUMBER_WORDS)}|half)\b")  # "12", "one"


def take_deliverables(cursor: Cursor, block: Block) -> None:
    roots: tuple[str, ...] = ()
    day: date | None = None
    first = True
    while True:
        start = cursor.position
        new_roots, new_day = _take_heading(cursor, block)
        components = _take_list(cursor, block) if first or new_roots or new_day else []
        if not components:
            cursor.position = start
            break
        roots, day, first = new_roots or roots, new_day or day, False
        block.deliverables.append(Deliverable(roots, day, tuple(components), cursor.since(start)))
    if first and (nothing := cursor.take(_NOTHING)):
        cash = Cash(text=nothing[0], amount=Decimal(0))
        block.deliverables.append(Deliverable((), None, (cash,), nothing[0]))
    elif first and (words := cursor.take(_SENTENCE)):
        block.deliverables.append(Deliverable((), None, (_in_words(words[0]),), words[0]))


def _take_heading(cursor: Cursor, block: Block) -> tuple[tuple[str, ...], date | None]:
    stage = cursor.take(STAGE)
    heading = cursor.take(_ROOT_HEADING)
    roots = tuple(split_roots(heading["roots"])) if heading else ()
    stage = stage or (cursor.take(STAGE) if heading else None)
    day = read_date(stage["day"]) if stage else None
    if stage and not day:
        block.unread.append(stage[0])
    return roots, day


def _take_list(cursor: Cursor, block: Block) -> list[Component]:
    start, numbered = cursor.position, cursor.peek(_NUMBERED)
    components = _take_items(cursor, block)
    if numbered and len(components) == 1:
        block.unread.append(cursor.since(start))  # a list of one has lost the rest
    return components


def _take_items(cursor: Cursor, block: Block) -> list[Component]:
    components: list[Component] = []
    while True:
        start = cursor.position
        if components and cursor.peek(STAGE):
            return components
        numbered = cursor.take(_NUMBERED)
        if not numbered:
            cursor.take(_JOINED)
        component = take_qualified(cursor, block, components) or (_take_other(cursor) if numbered else None)
        if not component:
            cursor.position = start
            return components
        components.append(component)
        if numbered and numbered["place"] not in (None, str(len(components))):
            block.unread.append(cursor.since(start))  # an item before this one is missing
        if numbered:
            _skip_to_next_item(cursor, block)


def _take_other(cursor: Cursor) -> Other | None:
    marker = _NEXT_MARKER.search(cursor.text, cursor.position, cursor.position + 600)
    start = cursor.position
    if marker:
        cursor.position = marker.start()
    else:
        cursor.take(_SENTENCE)
    return _in_words(cursor.since(start)) if cursor.since(start) else None


def _in_words(text: str) -> Other:
    """With any figure of its own, an item is not undetermined but unread."""
    is_open = _NOT_YET_KNOWN.search(text) and _OF_VALUE.search(text)
    return Other(text=text, undetermined=bool(is_open and not _A_FIGURE.search(_NO_AMOUNT.sub("", text))))


def _skip_to_next_item(cursor: Cursor, block: Block) -> None:
    """Strange words in one item must not cost the items after it."""
    if cursor.peek(_NUMBERED):
        return
    marker = _NEXT_MARKER.search(cursor.text, cursor.position, cursor.position + 300)
    if marker and "1)" not in (between := cursor.text[cursor.position : marker.start()]):
        block.leftovers.append(Leftover("deliverable", between.strip()))
        cursor.position = marker.start()
