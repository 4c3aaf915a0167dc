"""The places in a memo's body that the record accounts for: headings, labels and the values of terms."""

import re
from collections.abc import Iterator

from msgspec import Struct

from occwatch.model.deliverable import Other
from occwatch.reading.dates import ANY_DATE
from occwatch.reading.document.block import Value
from occwatch.reading.document.labels import Field, Kind
from occwatch.reading.document.terms import Part, Terms

_HEADINGS: set[Kind] = {
    "terms",
    "pricing",
    "settlement",
    "delayed_settlement",
    "acceleration",
    "background",
    "disclaimer",
}
# A value that has any other word says more than its term does, and so it is a remark as well.
_VALUE_WORDS = frozenset(
    """
    a and approximately becomes cash change changes common contract contracts dollar doubled e each effective
    equal equals extensions for fractional g i in lieu new no none of old or per plc plus premium remain
    remains share shares strike symbol to tripled unchanged will x yield yields
    """.split()  # noqa: SIM905 - easier to read and to add to than a list
)
_WORD = re.compile(r"(?<![A-Za-z0-9])[A-Za-z]+(?![A-Za-z0-9])")  # "yields", but not "ACME1"
_SMALL_WORD = re.compile(r"(?<![^ (])[a-z]+\b")  # "subject", but not "Shares" or "iShares"
# A sentence among names: "ARE", "Puts", or a full stop that ends no abbreviation
_SENTENCE_IN_CAPITALS = re.compile(
    r" (?:MAY|(?i:is|are|will|shall|must|not|has|have)) [A-Z]|\.(?<=\w{5}\.) |: [A-Z]+ "
    r"|\b(?=[CEHP])(?i:puts|calls|exercises?|halted|excluded)\b"
)
# " and one warrant" after a value, or the " LIMITS" after "NO CHANGE TO"
_RUNS_ON = re.compile(r"[,;]?\s?[a-z]|(?<=[A-Z]{2}),? [A-Z]{2,}\b")
_ITEM_MARK = re.compile(r"\(?\w\) ?\Z|\d\. \Z")  # "2) ", before an item
_SENTENCE_GOES_ON = re.compile(r",? [a-z]|(?:,? [A-Z][A-Z0-9-]*){2}\b")  # " of puts", " OF PUTS"


class Cut(Struct, frozen=True, order=True):
    """Words that are no remark. An empty cut only parts two remarks."""

    start: int
    end: int
    section: str  # for the words that follow


def cuts(terms: Terms, parts: list[Part]) -> list[Cut]:
    """In order. Only the terms in `parts` reach the record, so only their words are cut."""
    starts = {field.start for field in terms.fields}
    roots, found = terms.roots, list[Cut]()
    for block in dict.fromkeys(part.block for part in parts):
        known = _VALUE_WORDS.union(_WORD.findall(" ".join([*roots, *block.tickers]).lower()))
        for value in block.values:
            if (
                value.end > value.start
                and value.end + 1 not in starts
                and _RUNS_ON.match(terms.lines, value.end)
            ):
                found.append(Cut(value.label.start, value.label.start, _section(value.label)))
            else:
                found += _of_value(value, terms, known)
    # Any other word in a formula is likely to be prose that was taken for a ticker.
    formulas = {
        each.quotes["pricing"]
        for block, each in parts
        if each.pricing and block.tickers.issuperset(each.pricing.shares)
    }
    for field in terms.fields:
        found += _of_formulas(field, formulas, terms.lines) if "=" in field.value else ()
    ends = {cut.end for cut in found}
    for field in terms.fields:
        if field.kind in _HEADINGS and _is_heading(field, terms.lines, starts, ends):
            found.append(
                Cut(field.start, field.label_end, "" if field.kind == "disclaimer" else _section(field))
            )
    return sorted(found)


def _section(field: Field) -> str:
    return field.label.rstrip(" :")


def _is_heading(field: Field, lines: str, starts: set[int], ends: set[int]) -> bool:
    """The same words may be part of a sentence, or of a heading that we do not know."""
    goes_on = _SENTENCE_GOES_ON.match(lines, field.label_end)
    if goes_on and not field.label.endswith(":") and field.label_end + 1 not in starts:
        return False
    if field.kind == "disclaimer":
        return field.label.lower().startswith("disclaimer")
    return _opens_a_statement(field.start, lines) or field.start - 1 in ends or lines[field.start - 2] == ")"


def _opens_a_statement(place: int, lines: str) -> bool:
    return place < 2 or lines[place - 1] == "\n" or lines[place - 2] in ".:"


def _of_formulas(field: Field, formulas: set[str], lines: str) -> Iterator[Cut]:
    for formula in formulas:
        start = field.value_start + field.value.find(formula)
        stands_alone = start == field.value_start or _opens_a_statement(start, lines)
        if start >= field.value_start and stands_alone and not _RUNS_ON.match(lines, start + len(formula)):
            yield Cut(start, start + len(formula), _section(field))


def _of_value(value: Value, terms: Terms, known: frozenset[str]) -> Iterator[Cut]:
    label, section, body = value.label, _section(value.label), terms.body
    yield Cut(label.start, label.label_end, section)
    pieces = _rows(value, terms.lines) if label.kind == "series" else _pieces(value, body)
    for start, end, has_names in pieces:
        words = body[start:end]
        is_term = _is_only_names(words) if has_names else _has_only(known, words)
        if is_term and not any(each in words and _WORD.search(each) for each in value.stepped_over):
            yield Cut(start, end, section)
        else:
            stop = end + body.startswith(". ", end)  # a sentence keeps its full stop
            yield from (Cut(start, start, section), Cut(stop, stop, section))


def _pieces(value: Value, body: str) -> Iterator[tuple[int, int, bool]]:
    """Where each starts and ends, and whether it names companies. A deliverable's items are judged apart."""
    place = value.start
    for component in value.components:
        if not isinstance(component, Other) and (start := body.find(component.text, place, value.end)) >= 0:
            mark = _ITEM_MARK.search(body, max(place, start - 4), start)
            first, end = mark.start() if mark else start, start + len(component.text)
            if body[place:first].strip():
                yield place, first, False
            yield first, end, True
            place = end
    yield place, value.end, False


def _rows(value: Value, lines: str) -> Iterator[tuple[int, int, bool]]:
    """The same for a table of series, where only a line with a date may name a company."""
    start = value.start
    for line in lines[value.start : value.end].split("\n"):
        if line:
            yield start, start + len(line), bool(ANY_DATE.search(line))
        start += len(line) + 1


def _has_only(known: frozenset[str], value: str) -> bool:
    words = value.lower()
    return known.issuperset(_WORD.findall(words)) or known.issuperset(_WORD.findall(ANY_DATE.sub("", words)))


def _is_only_names(value: str) -> bool:
    """A name may be any word with a capital."""
    return _VALUE_WORDS.issuperset(_SMALL_WORD.findall(value)) and not _SENTENCE_IN_CAPITALS.search(value)
