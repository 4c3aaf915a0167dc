"""Gives each adjustment what is printed apart from it: CUSIPs, allocation, pricing, delays and strikes."""

import re

from msgspec.structs import replace

from occwatch.model.adjustment import Adjustment, StrikeChange
from occwatch.model.deliverable import Component, Security
from occwatch.reading.document.block import Block, Formula
from occwatch.reading.document.delays import Delay, delayed_places, find_delays
from occwatch.reading.document.sentences import sentences
from occwatch.reading.roots import split_roots

_WILL_DELAY = re.compile(r"will (?:delay|be delayed|be subject to delay)")  # "OCC will delay"
_MOST_DELAYS = 50


class Details:
    def __init__(self, blocks: list[Block], story: str, roots: set[str]) -> None:
        self._roots = roots
        self._formulas = {root: each for block in blocks for each in block.formulas for root in each.roots}
        self._cusips = {ticker: cusip for block in blocks for ticker, cusip in _cusips(block).items()}
        self._tables = [tuple(block.table) for block in blocks if block.table]
        # A story also tells of delays that are over, so only its promises count.
        promised = find_delays(sentences(story)) if _WILL_DELAY.search(story) else []
        delays: list[tuple[Block | None, Delay]] = [
            *((block, delay) for block in blocks for each in block.leftovers for delay in each.delays),
            *((None, delay) for delay in promised if _WILL_DELAY.search(delay.sentence)),
        ]
        self._delays = list(dict.fromkeys(delays))
        if len(self._delays) > _MOST_DELAYS:
            blocks[-1].unread.append(self._delays[_MOST_DELAYS][1].sentence)

    def attach(self, adjustment: Adjustment, block: Block) -> Adjustment:
        if adjustment.series:
            return adjustment
        quotes = dict(adjustment.quotes)
        late: set[int] = set()
        for delay in self._delays_of(adjustment, block):
            places = delayed_places(delay, adjustment.deliverable)
            late |= places
            if places:
                quotes.setdefault("settlement", f"{delay.sentence}.")
                block.explained.add(delay.sentence)
        if formula := self._formula_of(adjustment, block):
            quotes["pricing"] = formula.quote
        components = self._identified(adjustment.deliverable, block)
        return replace(
            adjustment,
            deliverable=tuple(
                replace(each, delayed=True) if place in late else each
                for place, each in enumerate(components)
            ),
            pricing=formula.pricing if formula else None,
            strikes=self._table_of(adjustment, block),
            quotes=quotes,
        )

    def _identified(self, components: tuple[Component, ...], block: Block) -> list[Component]:
        cusips = self._cusips | _cusips(block)
        held = {each.symbol for each in components if isinstance(each, Security)}
        allocations = block.allocations if held.issuperset(block.allocations) else {}
        return [
            replace(each, cusip=cusips.get(each.symbol), allocation=allocations.get(each.symbol))
            if isinstance(each, Security)
            else each
            for each in components
        ]

    def _formula_of(self, adjustment: Adjustment, block: Block) -> Formula | None:
        """The formula for one of its roots, or else the only one for the only deliverable."""
        own = {root: each for each in block.formulas for root in each.roots}
        for formulas in (own, self._formulas):
            for symbol in adjustment.symbols:
                if formula := formulas.get(symbol.new or symbol.old):
                    return formula
        if len(block.formulas) == len(block.deliverables) == 1:
            return block.formulas[0]
        return None

    def _delays_of(self, adjustment: Adjustment, block: Block) -> list[Delay]:
        """Those that name its roots or stand in its block. A block that is silent shares the general ones."""
        mine = {root for symbol in adjustment.symbols for root in (symbol.old, symbol.new)}
        silent = "settlement" not in block.quotes
        found = []
        for source, delay in self._delays[:_MOST_DELAYS]:
            named = self._roots.intersection(split_roots(delay.what)) - block.tickers
            general = not named or (source is block and len(block.deliverables) == 1)
            if not mine.isdisjoint(named) or (general and (source is block or source is None or silent)):
                found.append(delay)
        return found

    def _table_of(self, adjustment: Adjustment, block: Block) -> tuple[StrikeChange, ...]:
        """A table belongs to the stage at which strikes move. A lone table serves every block."""
        moves_now = adjustment.strike_divisor not in (None, 1) or bool(adjustment.strike_reduction)
        if adjustment.product != "option":
            return ()
        if moves_now and len(self._tables) == 1:
            return self._tables[0]
        return tuple(block.table) if moves_now or not block.moves_prices("divisor", "reduction") else ()


def _cusips(block: Block) -> dict[str, str]:
    """By ticker. A CUSIP printed alone belongs to the one security that has none."""
    cusips = {ticker: cusip for ticker, cusip in block.cusips if ticker}
    unnamed = {cusip for ticker, cusip in block.cusips if not ticker}
    lacking = block.tickers - cusips.keys()
    if len(unnamed) == len(lacking) == 1:
        cusips[lacking.pop()] = unnamed.pop()
    return cusips
