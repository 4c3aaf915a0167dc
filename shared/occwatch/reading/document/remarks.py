"""A memo's remarks: all that is left when its terms, headings and closing sentences have been taken out.

No rule picks a sentence to be a remark, so no rule can miss one.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from msgspec.structs import replace

from occwatch.model.condition import Condition
from occwatch.model.memo import Memo, Remark, RemarkKind
from occwatch.reading.contents import ABOVE_THE_MEMO
from occwatch.reading.document.closing import added_words
from occwatch.reading.document.cuts import cuts
from occwatch.reading.document.outline import Outline
from occwatch.reading.document.sentences import bare, page_width, runs_on, sentences_and_rows
from occwatch.reading.document.terms import Part, Terms
from occwatch.reading.figures import figures_in
from occwatch.reading.prose.facts import Facts, facts_of
from occwatch.reading.prose.forms import GLUE_WORDS
from occwatch.reading.prose.headings import is_heading, is_navigation
from occwatch.reading.prose.recognition import Recogniser, recogniser

_MOST_SOURCES = 20_000  # characters, since each remark is looked for in them


def read_remarks(terms: Terms, parts: list[Part]) -> tuple[Remark, ...]:
    """Not yet classed. `parts` are the terms that the record holds; a notice holds none."""
    width = page_width(terms.outline.lines)
    return tuple(
        Remark(section, text)
        for label, passage in _passages(terms, parts)
        for section, lines in _under_headings(label, passage)
        for text in sentences_and_rows(lines, width)
        if added_words(text)
    )


def remarks_above(outline: Outline) -> list[Remark]:
    """They may not be OCC's, so they are shown apart, and nothing is read from them."""
    lines = "\n".join(line for line in outline.above.split("\n") if not is_navigation(line))
    return [Remark(ABOVE_THE_MEMO, text) for text in sentences_and_rows(lines, page_width(outline.lines))]


def read_facts(memo: Memo, terms: Terms) -> Facts:
    return facts_of(memo, _worked_figures(terms))


def classed(memo: Memo, terms: Terms) -> tuple[Remark, ...]:
    """The remarks of `terms`, each with its kind, and with a topic unless it is routine."""
    known = recogniser(terms.facts)
    sources = _sources_of_terms(terms)
    upsets = {setback.sentence for setback in terms.setbacks}
    remarks: list[Remark] = []
    for each in terms.remarks:
        kind = "unrecognised" if each.text in upsets else _kind(each, known, sources)
        if kind != "unrecognised":
            remarks.append(Remark(each.section, each.text, None, kind))
            continue
        topic = "timing" if each.text in upsets else known.topic_of(added_words(each.text))
        if topic == "other" and not memo.adjustments and remarks and not each.text.endswith("."):
            topic = remarks[-1].topic or topic  # a notice's table lists the roots that it has just spoken of
        remarks.append(Remark(each.section, each.text, topic, kind))
    return tuple(remarks)


def with_conditions(remarks: tuple[Remark, ...], conditions: Sequence[Condition]) -> tuple[Remark, ...]:
    """A sentence that gave a condition keeps its topic, since it may say more."""
    quoted = " ".join(condition.text for condition in conditions)
    return tuple(
        replace(each, kind="term") if each.topic and each.text in quoted else each for each in remarks
    )


def _kind(remark: Remark, known: Recogniser, sources: str) -> RemarkKind:
    added = added_words(remark.text)
    if added != remark.text and GLUE_WORDS.issuperset(added.split()):
        return "standing"  # a closing sentence, slightly reworded
    return known.kind_of(remark.text, gave_a_term=bare(remark.text) in sources)


def _sources_of_terms(terms: Terms) -> str:
    """The words from which a value or a delay was read."""
    values = (terms.body[each.label.start : each.end] for block in terms.blocks for each in block.values)
    delays = (sentence for block in terms.blocks for sentence in block.explained)
    return "\n".join([*values, *delays])[:_MOST_SOURCES]


def _worked_figures(terms: Terms) -> Iterator[Decimal]:
    for each in terms.story_equations:
        yield from figures_in(each.quote)
    for block in terms.blocks:
        for example in (*block.strike_examples, *block.settlement_examples):
            yield from (example.before, example.after)


def _passages(terms: Terms, parts: list[Part]) -> list[tuple[str, str]]:
    """The words between the cuts, each with its section."""
    passages = [("", terms.outline.header)]
    section, place = "", 0
    for cut in cuts(terms, parts):
        passages.append((section, terms.lines[place : cut.start]))
        section, place = cut.section, max(place, cut.end)
    passages.append((section, terms.lines[place:]))
    return [(section, lines) for section, lines in passages if lines.strip(" \n.,;:-")]


def _under_headings(section: str, passage: str) -> Iterator[tuple[str, str]]:
    """Cuts a passage again, at the headings that are no labels of terms, and leaves out navigation."""
    lines = passage.strip().split("\n")
    start = 0
    for place, line in enumerate(lines):
        before = lines[place - 1] if place else ""
        after = lines[place + 1] if place + 1 < len(lines) else ""
        heads = is_heading(line) and (after or line.lower().endswith("prices"))  # those head a table of terms
        follows_a_sentence = start == place or before.endswith(".")
        if not (heads or (follows_a_sentence and is_navigation(line))) or runs_on(before, line, after):
            continue
        yield section, "\n".join(lines[start:place])
        section, start = line if heads else section, place + 1
    yield section, "\n".join(lines[start:])
