"""Divides a block into adjustments: one for each product, stage and deliverable."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from occwatch.model.adjustment import Adjustment, Product, SymbolChange, Term
from occwatch.reading.document.block import NEUTRAL, Block, Deliverable, FlexRow, Scalar
from occwatch.reading.roots import RootChange, product_of
from occwatch.reading.subject import Subject

_FOREIGN_TERM: dict[Product, Term] = {"option": "settlement_prices", "future": "strikes"}
_MOST_STAGES = 10


class _Step(NamedTuple):
    """One root at one stage."""

    product: Product
    day: date | None
    is_first: bool
    symbol: SymbolChange


def divide(block: Block, subject: Subject, day: date | None) -> list[Adjustment]:
    """`day` is when the block takes effect, unless its values carry dates of their own."""
    if block.moves:
        return _consolidations(block, day)
    groups: dict[tuple[Product, date | None, bool, int | None], list[SymbolChange]] = {}
    for step in _steps(block, _changes(block, subject), day):
        key = (step.product, step.day, step.is_first, _deliverable_place(block, step))
        groups.setdefault(key, []).append(step.symbol)
    used = {place for *_, place in groups}
    block.unread += [
        each.quote for place, each in enumerate(block.deliverables) if place not in used and groups
    ]
    return [
        _adjustment(
            block, product, stage, is_first, symbols, None if place is None else block.deliverables[place]
        )
        for (product, stage, is_first, place), symbols in sorted(
            groups.items(), key=lambda group: (group[0][0] == "future", group[0][1] or date.min)
        )
    ]


def _changes(block: Block, subject: Subject) -> list[RootChange]:
    """The block's own changes. Where it gives none, the subject's stand in."""
    changes = block.changes + [RootChange(product_of(root), root, root) for root in block.listed_roots]
    if block.listed_roots and not block.changes:
        moved = [change for change in subject.changes if change.new in block.listed_roots]
        changes = moved if {change.new for change in moved} == set(block.listed_roots) else changes
    if not changes:
        changes = [change for change in subject.changes if block.product in (None, change.product)]
        if block.roots_stay:
            changes = [RootChange(change.product, change.old, change.old) for change in changes]
    if block.product == "future":
        return [change._replace(product="future") for change in changes]
    futures = {change.old for change in subject.changes if change.product == "future"}
    return [change._replace(product="future") if change.old in futures else change for change in changes]


def _steps(block: Block, changes: list[RootChange], day: date | None) -> Iterator[_Step]:
    term_days = {each.day for each in block.deliverables}.union(*block.scalars.values())
    for history in _histories(changes):
        # A root that "remains" on a day before the terms take effect has not reached a stage.
        days = {
            change.day or (day if change.new != change.old else None)
            for change in history
            if _is_stage(change, day)
        }
        stages: list[date | None] = [*sorted(filter(None, days | term_days))[:_MOST_STAGES]] or [day]
        root: str | None = history[0].old
        for place, stage in enumerate(stages):
            due = [
                change
                for change in history
                if (change.day or day or stages[0]) == stage and change.old == root
            ]
            if root is not None:
                new = due[-1].new if due else root
                yield _Step(history[0].product, stage, place == 0, SymbolChange(root, new))
                root = new
        if (
            len({(change.day, change.old) for change in history}) < len(set(history))
            or root != history[-1].new
        ):
            block.unread.append(block.quotes.get("symbols", history[0].old))


def _is_stage(change: RootChange, day: date | None) -> bool:
    return change.new != change.old or not (change.day and day) or change.day >= day


def _histories(changes: list[RootChange]) -> list[list[RootChange]]:
    """Follows each root through its stages, in the memo's order."""
    histories: list[list[RootChange]] = []
    by_old: dict[str, list[RootChange]] = {}
    by_new: dict[str | None, list[RootChange]] = {}
    for change in changes:
        earlier = by_new.get(change.old)
        if earlier and change.day and earlier[-1].day and earlier[-1].day < change.day:
            history = earlier
        else:
            history = by_old.setdefault(change.old, [])
        if not history:
            histories.append(history)
        history.append(change)
        by_new[change.new] = history
    return histories


def _deliverable_place(block: Block, step: _Step) -> int | None:
    """A deliverable headed by the new root wins, then one headed by the old, then one with no heading."""
    in_force = [
        (place, each)
        for place, each in enumerate(block.deliverables[:100])
        if not (each.day and step.day) or each.day <= step.day
    ]
    for root in (step.symbol.new, step.symbol.old, (step.symbol.new or "").lstrip("1234"), None):
        fitting = [
            (place, each) for place, each in in_force if (root in each.roots if root else not each.roots)
        ]
        if fitting:
            return max(fitting, key=lambda found: found[1].day or date.min)[0]
    return None


def _adjustment(
    block: Block,
    product: Product,
    day: date | None,
    is_first: bool,
    symbols: list[SymbolChange],
    deliverable: Deliverable | None,
) -> Adjustment:
    def scalar(name: Scalar, partner: Scalar | None = None) -> Decimal | None:
        by_stage = block.scalars.get(name, {})
        if day in by_stage and day:
            return by_stage[day]
        if name == "multiplier":
            earlier = [stage for stage in by_stage if stage and day and stage < day]
            return by_stage.get(max(earlier, default=None))
        # An undated divisor or count applies once, at the first stage.
        if None in by_stage and is_first:
            return by_stage[None]
        return NEUTRAL[name] if by_stage or partner in block.scalars else None

    quotes = {term: words for term, words in block.quotes.items() if term != _FOREIGN_TERM[product]}
    if deliverable and len(block.deliverables) > 1:
        quotes["deliverable"] = deliverable.quote
    option = product == "option"
    return Adjustment(
        product=product,
        symbols=tuple(symbols),
        effective_date=day,
        multiplier=scalar("multiplier"),
        contract_multiplier=scalar("contract_multiplier"),
        strike_divisor=scalar("strike_divisor", "strike_reduction") if option else None,
        strike_reduction=scalar("strike_reduction", "strike_divisor") if option else None,
        settlement_divisor=None if option else scalar("settlement_divisor"),
        settlement_reduction=None if option else scalar("settlement_reduction") or None,
        deliverable=deliverable.components if deliverable else (),
        quotes=quotes,
    )


def _consolidations(block: Block, day: date | None) -> list[Adjustment]:
    moved: dict[SymbolChange, list[FlexRow]] = {}
    for move in block.moves:
        moved.setdefault(SymbolChange(move.old, move.new), []).append(move)
    dated: dict[Term, str] = {term: words for term, words in block.quotes.items() if term == "effective_date"}
    return [
        Adjustment(
            product="option",
            symbols=(symbol,),
            effective_date=day,
            series=tuple(move.series for move in moves),
            quotes={**dated, "symbols": "; ".join(move.quote for move in moves)},
        )
        for symbol, moves in moved.items()
    ]
