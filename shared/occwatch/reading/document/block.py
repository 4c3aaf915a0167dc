"""What one block of terms says, before it is divided by root and by stage."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal

from msgspec import Struct

from occwatch.model.adjustment import Pricing, Product, Series, StrikeChange, Term
from occwatch.model.deliverable import Component, Security
from occwatch.reading.document.delays import find_delays
from occwatch.reading.document.labels import Field, Kind
from occwatch.reading.document.sentences import sentences
from occwatch.reading.roots import RootChange

Scalar = Literal[
    "multiplier",
    "contract_multiplier",
    "strike_divisor",
    "strike_reduction",
    "settlement_divisor",
    "settlement_reduction",
]
# What each term is when nothing happens.
NEUTRAL: dict[Scalar, Decimal] = {
    "contract_multiplier": Decimal(1),
    "strike_divisor": Decimal(1),
    "strike_reduction": Decimal(0),
    "settlement_divisor": Decimal(1),
    "settlement_reduction": Decimal(0),
}


class Deliverable(Struct, frozen=True):
    roots: tuple[str, ...]  # none when it serves every root of the block
    day: date | None  # None when it serves every stage
    components: tuple[Component, ...]
    quote: str


class Formula(Struct, frozen=True):
    roots: tuple[str, ...]
    pricing: Pricing
    quote: str


class Example(Struct, frozen=True):
    """A worked case, such as a strike before and after."""

    before: Decimal
    after: Decimal
    quote: str


class FlexRow(Struct, frozen=True):
    """One row of a FLEX consolidation."""

    old: str
    new: str
    series: Series
    quote: str


class Leftover:
    """Words that follow a value or stand under a heading, and that no reader of values took."""

    def __init__(self, under: Kind, text: str) -> None:
        self.under = under
        self.text = text
        self.sentences = sentences(text)
        self.delays = find_delays(self.sentences)


class Value(Struct, frozen=True):
    """Where in the body a reader found a term."""

    label: Field
    start: int
    end: int
    components: tuple[Component, ...] = ()  # of a deliverable
    stepped_over: tuple[str, ...] = ()  # strange words between two of its items


@dataclass(eq=False)
class Block:
    product: Product | None = None  # when the heading names one
    has_date: bool = False
    day: date | None = None  # as printed, even when in doubt
    day_in_doubt: bool = False
    is_immediate: bool = False  # its day is the memo's own
    changes: list[RootChange] = field(default_factory=list)
    listed_roots: list[str] = field(default_factory=list)  # named with no word on whether they change
    roots_stay: bool = False  # "Unchanged", with no root named
    underlyings: list[str] = field(default_factory=list)  # the tickers after the event
    scalars: dict[Scalar, dict[date | None, Decimal]] = field(default_factory=dict)  # by stage
    deliverables: list[Deliverable] = field(default_factory=list)
    cusips: list[tuple[str | None, str]] = field(default_factory=list)  # each with its ticker, if given
    allocations: dict[str, Decimal] = field(default_factory=dict)
    formulas: list[Formula] = field(default_factory=list)
    table: list[StrikeChange] = field(default_factory=list)
    table_roots: set[str] = field(default_factory=set)
    moves: list[FlexRow] = field(default_factory=list)
    multiplier_examples: list[Example] = field(default_factory=list)
    strike_examples: list[Example] = field(default_factory=list)
    settlement_examples: list[Example] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    leftovers: list[Leftover] = field(default_factory=list)
    explained: set[str] = field(default_factory=set)  # sentences of the leftovers that gave a term
    unread: list[str] = field(default_factory=list)
    quotes: dict[Term, str] = field(default_factory=dict)

    @cached_property
    def components(self) -> list[Component]:
        """Of all its deliverables. Ask only once the block is read."""
        return [each for deliverable in self.deliverables for each in deliverable.components]

    @cached_property
    def tickers(self) -> set[str]:
        return {each.symbol for each in self.components if isinstance(each, Security)}

    @property
    def changes_terms(self) -> bool:
        """Whether it moves a root, a series, a price or a count."""
        moved = any(
            value != NEUTRAL.get(name, value)
            for name, stages in self.scalars.items()
            for value in stages.values()
        )
        return moved or bool(self.moves or self.table) or any(each.new != each.old for each in self.changes)

    def moves_prices(self, *ways: Literal["divisor", "reduction"]) -> bool:
        return any(
            value != NEUTRAL[name]
            for name, stages in self.scalars.items()
            if name.endswith(ways)
            for value in stages.values()
        )

    def set_scalar(self, name: Scalar, day: date | None, value: Decimal, words: str) -> None:
        """Keeps the first value; a second that differs is left unread."""
        if self.scalars.setdefault(name, {}).setdefault(day, value) != value:
            self.unread.append(words)
