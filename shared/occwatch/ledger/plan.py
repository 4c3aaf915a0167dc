"""The resolved steps that a book is to be taken through, and the memos that are left out."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from occwatch.ledger.assessment import lack_of_terms
from occwatch.ledger.catalog import CachedCatalog, Catalog, in_order, is_consolidation
from occwatch.ledger.steps import Step, listed_expiration
from occwatch.ledger.timeline import Timeline
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.symbols import flex_twins, is_flex

Cause = Literal["no terms", "no date", "unread revision", "called off"]


class Omission(Struct, frozen=True):
    """A memo that is left out, and must be named to whoever holds one of its roots."""

    memo: int
    cause: Cause
    roots: frozenset[str]  # empty when it names none, so that it may be anyone's
    text: str
    is_flex_only: bool = False

    def concerns(self, held: set[str]) -> bool:
        if self.roots:
            return not self.roots.isdisjoint(held)
        return not self.is_flex_only or any(map(is_flex, held))


class Plan:
    def __init__(
        self, steps: Iterable[Step], omissions: Iterable[Omission] = (), lead_in: Sequence[Step] = ()
    ) -> None:
        """`lead_in` are earlier steps that only bring an old book up to the others."""
        self.lead_in = lead_in
        self.steps = sorted([*lead_in, *steps], key=lambda step: step.order)
        self.omissions = sorted(set(omissions), key=lambda each: (each.memo, each.text))
        self.memos = list({step.source.number: step.source for step in self.steps}.values())
        self.steps_from: dict[str, list[Step]] = {}
        for step in self.steps:
            self.steps_from.setdefault(step.old, []).append(step)
        self.twins = {twin for memo in self.memos for twin in unnamed_twins(memo)} - self.steps_from.keys()

    @property
    def roots(self) -> set[str]:
        """Those whose rows must be looked at: to restate them, or to warn that they are left out."""
        return {*self.steps_from, *self.twins, *(root for each in self.omissions for root in each.roots)}

    def changing(self, held: Container[str]) -> list[Step]:
        """The steps that change series which these roots have, or once had."""
        # A FLEX consolidation moves series into a root that has plenty of its own.
        steps = (step for step in self.steps if step.changes_series)
        return [step for step in steps if step.old in held or (step.root in held and not step.terms.series)]

    def omitted(self, held: set[str]) -> list[Omission]:
        return [each for each in self.omissions if each.concerns(held)]


def plan_for_memos(memos: Sequence[Memo], catalog: Catalog) -> Plan:
    """Every stage of these memos, called off or not. Of two that tell one event, only the later counts."""
    if lack := next(filter(None, map(why_no_rows, memos)), None):
        raise OccwatchError(lack)
    told: dict[tuple[int, str], list[Step]] = {}
    for memo in in_order(memos):
        own: dict[tuple[int, str], list[Step]] = defaultdict(list)
        timeline = Timeline(CachedCatalog(catalog, at_hand=memo))
        for step in timeline.listed_steps(memo) or timeline.steps_of(memo):
            if not step.has_terms:
                raise OccwatchError(f"memo #{memo.number} does not say which stage of its event it revises")
            own[step.rank, step.old].append(replace(step, day=step.day_to_book))
        told |= own
    return Plan(step for steps in told.values() for step in steps)


def why_no_rows(memo: Memo) -> str | None:
    return None if listed_expiration(memo) and memo.roots else lack_of_terms(memo)


def unnamed_twins(memo: Memo) -> set[str]:
    """FLEX roots that the memo leaves out, though OCC adjusts them along with their standard root."""
    named = {symbol.old for symbol in memo.symbols}
    return set() if is_consolidation(memo) else flex_twins(named) - named
