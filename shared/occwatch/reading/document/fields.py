"""Hands each field of a block to the reader for its kind, and keeps whatever that reader leaves."""

import re
from collections.abc import Callable
from itertools import zip_longest

from occwatch.model.adjustment import Product, Term
from occwatch.reading.cursor import Cursor
from occwatch.reading.document import identifiers, scalars
from occwatch.reading.document.block import Block, Leftover, Value
from occwatch.reading.document.deliverable import take_deliverables
from occwatch.reading.document.formula import extract_formulas
from occwatch.reading.document.labels import Field, Kind
from occwatch.reading.document.sentences import POINTS_ON
from occwatch.reading.document.tables import read_strike_table, take_series

_READERS: dict[Kind, tuple[Term, Callable[[Cursor, Block], None]]] = {
    "date": ("effective_date", identifiers.take_effective_date),
    "symbols": ("symbols", identifiers.take_symbols),
    "new_symbols": ("symbols", identifiers.take_new_symbols),
    "underlying": ("symbols", identifiers.take_underlying),
    "series": ("symbols", take_series),
    "cusips": ("cusips", identifiers.take_cusips),
    "allocation": ("allocation", identifiers.take_allocations),
    "multiplier": ("multiplier", scalars.take_multiplier),
    "contracts": ("contract_multiplier", scalars.take_contracts),
    "strike_divisor": ("strikes", scalars.take_strike_divisor),
    "strike_reduction": ("strikes", scalars.take_strike_reduction),
    "strikes": ("strikes", scalars.take_strikes),
    "settlement_divisor": ("settlement_prices", scalars.take_settlement_divisor),
    "settlement_prices": ("settlement_prices", scalars.take_settlement_prices),
    "deliverable": ("deliverable", take_deliverables),
}
_TABLE_KINDS: set[Kind] = {"old_strikes", "new_strikes"}
_FACT = re.compile(r"[^.]{0,200}?(?:\.(?= |$)|$)")  # "March 20, 2017"
# "Note: The fee is waived.", between the values of labels that were printed together
_NOTE = re.compile(r"(?i:note) ?[:-] .{1,600}?(?<=[a-z)]{2})\.(?= )")
# "The following strikes will be adjusted"; one with a figure may be a term
_LEAD_IN = re.compile(r"(?i:the following|(?:the )?(?:table|strikes) below)\b\D*\Z")
# Words that only hand over to a table: ", as follows:", "The old and new strikes are shown below."
_CLOSING_LEAD_IN = re.compile(
    r"""(?:^|,\ |(?<=[.)])\ |\ (?=as\ |per\ |according\ ))
    (?:(?:a|according|adjusted|adjustments?|affected|after|all|and|appears?|are|as|attached|be|before|below
    |changes?|each|existing|follows?|following|for|forth|given?s?|here|in|is|list(?:s|ed)?|new|of|old|out
    |per|prices?|refer|result(?:s|ing)?|see|series|sets?|show[ns]?|strikes?|table|the|these|they|this|to
    |will)\b\ ?){1,30}+[:.]?\Z""",
    re.X | re.I,
)
_LONGEST_LEAD_IN = 150
_LONGEST_QUOTE = 2000


def read_block(fields: list[Field]) -> Block:
    block = Block(product=_product(fields[0].label) if fields[0].kind == "terms" else None)
    waiting: list[Field] = []  # labels printed together, ahead of their values
    for field, following in zip_longest(fields, fields[1:]):
        leads_to_table = following is not None and following.kind in _TABLE_KINDS
        if leads_to_table and _introduces_a_table(field):
            block.leftovers.append(Leftover("terms", field.value))
            continue
        if field.kind in _TABLE_KINDS:
            if waiting and waiting[-1].kind == "strikes":
                waiting.pop()  # that was the table's title
            continue
        if field.kind in _READERS or waiting or field.value:
            waiting.append(field)
        if field.value:
            value = _without_lead_in(field.value) if leads_to_table else field.value
            _read_values(waiting, Cursor(value), block)
            waiting = []
    read_strike_table([field for field in fields if field.kind in _TABLE_KINDS], block)
    block.unread += [field.label for field in waiting if field.kind in _READERS]
    return block


def _introduces_a_table(field: Field) -> bool:
    is_only_a_lead_in = _LEAD_IN.match(field.value) or (field.value and not _without_lead_in(field.value))
    return field.kind == "strikes" and bool(is_only_a_lead_in)


def _without_lead_in(value: str) -> str:
    lead_in = _CLOSING_LEAD_IN.search(value, max(0, len(value) - _LONGEST_LEAD_IN))
    if lead_in and (POINTS_ON.search(lead_in[0]) or value.endswith(":")):
        return value[: lead_in.start()]
    return value


def _read_values(labels: list[Field], cursor: Cursor, block: Block) -> None:
    for field in labels:
        if field.kind not in _READERS:
            continue
        if field is not labels[0] and (note := cursor.take(_NOTE)):
            block.leftovers.append(Leftover("terms", note[0]))
        if not _read_value(field, cursor, block, offset=labels[-1].value_start):
            block.unread.append(f"{field.label} {cursor.take_rest() if field is labels[-1] else ''}".strip())
    under = labels[-1].kind
    rest = cursor.take_rest()
    if under == "fact":
        _keep_fact(labels[-1], block)
        return
    if "=" in rest:
        rest = extract_formulas(rest, block)
    if under in ("settlement", "delayed_settlement"):
        _quote(block, "settlement", rest)
    if rest:
        block.leftovers.append(Leftover(under, rest))


def _read_value(field: Field, cursor: Cursor, block: Block, offset: int) -> bool:
    """`offset` is where in the body the cursor's text begins."""
    term, take = _READERS[field.kind]
    start, unread = cursor.position, len(block.unread)
    deliverables, leftovers = len(block.deliverables), len(block.leftovers)
    take(cursor, block)
    if words := cursor.since(start):
        _quote(block, term, f"{field.label} {words}")
    elif not (field.kind == "series" and block.moves):
        return False
    if len(block.unread) == unread:
        components = tuple(part for each in block.deliverables[deliverables:] for part in each.components)
        stepped_over = tuple(each.text for each in block.leftovers[leftovers:])
        block.values.append(Value(field, offset + start, offset + cursor.position, components, stepped_over))
    return True


def _keep_fact(field: Field, block: Block) -> None:
    """The story has the fact itself. A new expiration, though, is a term that the record cannot hold."""
    fact = _FACT.match(field.value)
    if not fact or field.label.lower().startswith(("new", "expiration", "maturity")):
        block.unread.append(f"{field.label} {field.value}")
    elif rest := field.value[fact.end() :].strip():
        block.leftovers.append(Leftover("fact", rest))


def _quote(block: Block, term: Term, words: str) -> None:
    block.quotes[term] = f"{block.quotes.get(term, '')} {words}".strip()[:_LONGEST_QUOTE]


def _product(heading: str) -> Product | None:
    options, futures = "option" in heading.lower(), "future" in heading.lower()
    if options == futures:
        return None
    return "option" if options else "future"
