"""Everything read from one memo's body."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from occwatch.model.adjustment import Adjustment
from occwatch.model.memo import AcceleratedExpiration, Remark
from occwatch.reading.document.arithmetic import Sum, equations
from occwatch.reading.document.block import Block
from occwatch.reading.document.call_offs import CalledOff, Setback, call_off, find_setbacks
from occwatch.reading.document.closing import without_closing
from occwatch.reading.document.details import Details
from occwatch.reading.document.fields import read_block
from occwatch.reading.document.history import take_history
from occwatch.reading.document.labels import Field, Kind, split_fields, with_whole_labels
from occwatch.reading.document.named_roots import roots_without_terms
from occwatch.reading.document.no_delivery import read_no_delivery
from occwatch.reading.document.outline import Outline
from occwatch.reading.document.sections import split_sections
from occwatch.reading.document.stages import divide
from occwatch.reading.prose.facts import Facts
from occwatch.reading.subject import Subject

_MOST_BLOCKS = 100


class Part(NamedTuple):
    """An adjustment, and the block that it came from."""

    block: Block
    adjustment: Adjustment


@dataclass
class Terms:
    outline: Outline
    lines: str  # the body, to which the places of fields and values refer
    fields: list[Field]
    story: str
    headings: set[Kind]
    blocks: list[Block]
    parts: list[Part]
    remarks: tuple[Remark, ...] = ()  # known only once the rest is read
    accelerated: AcceleratedExpiration | None = None  # and this once the remarks are
    facts: Facts = field(default_factory=Facts)  # and these only once the record is put together

    @property
    def subject(self) -> Subject:
        return self.outline.subject

    @cached_property
    def body(self) -> str:
        return self.lines.replace("\n", " ")

    @cached_property
    def roots(self) -> set[str]:
        symbols = (symbol for part in self.parts for symbol in part.adjustment.symbols)
        return self.subject.roots | {root for each in symbols for root in (each.old, each.new) if root}

    @cached_property
    def roots_without_terms(self) -> dict[str, str]:
        """Ask only once the remarks are known."""
        tickers = {ticker for block in self.blocks for ticker in block.tickers}
        return roots_without_terms(self.remarks, self.roots, tickers)

    @cached_property
    def story_equations(self) -> list[Sum]:
        return list(equations(self.story))

    @cached_property
    def setbacks(self) -> list[Setback]:
        """Ask only once the remarks are known."""
        return find_setbacks(self.remarks)

    @cached_property
    def call_off(self) -> CalledOff | None:
        is_bare_update = bool(self.subject.revision and not self.parts)
        return call_off(self.subject.text, self.setbacks, self.remarks, is_bare_update=is_bare_update)

    def adjustments_of(self, block: Block) -> list[Adjustment]:
        return [adjustment for source, adjustment in self.parts if source is block]


def read_terms(outline: Outline) -> Terms:
    subject = outline.subject
    lines = with_whole_labels(without_closing(outline.lines))
    fields = split_fields(lines.replace("\n", " "))
    sections = split_sections(fields)
    blocks = [read_block(each) for each in sections.blocks[:_MOST_BLOCKS]]
    if len(sections.blocks) > _MOST_BLOCKS:
        blocks[-1].unread.append(f"every block of terms after the first {_MOST_BLOCKS}")
    day = subject.effective_if_posted(outline.date)
    today = min(filter(None, (day, outline.date)), default=None)
    # History comes first in a story, since the last date that it tells is taken for the event's own.
    story = " ".join([*(each for block in blocks for each in take_history(block, today)), sections.story])
    read_no_delivery(blocks, story)
    terms = Terms(outline, lines, fields, story, sections.headings, blocks, parts=[])
    for block in blocks:
        if block.is_immediate:
            block.day = block.day or outline.date
        day = _day(block, subject) if block.has_date else day
        if block.changes or block.scalars or block.deliverables or block.moves:
            terms.parts += [Part(block, each) for each in divide(block, subject, day)]
    details = Details(blocks, terms.story, terms.roots)
    terms.parts = [Part(block, details.attach(adjustment, block)) for block, adjustment in terms.parts]
    return terms


def _day(block: Block, subject: Subject) -> date | None:
    in_doubt = block.day_in_doubt or (subject.day_in_doubt and subject.day == block.day)
    return None if in_doubt else block.day
