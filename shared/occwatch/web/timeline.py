"""Memos as stops on a timeline: when each was posted, and when its terms took effect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from flask import g

from occwatch.ledger import history
from occwatch.ledger.assessment import Assessment
from occwatch.ledger.catalog import CachedCatalog, is_consolidation
from occwatch.ledger.link_rules import Kind, Link
from occwatch.ledger.timeline import Timeline
from occwatch.model import words
from occwatch.model.memo import Memo

_RELATIONS: dict[Kind, str] = {
    "revises": "revises",
    "finalises": "makes final",
    "settles": "settles",
    "adjusts_further": "further adjusts",
    "accompanies": "goes with",
}
_CALL_OFFS = {"cancelled": "cancels", "postponed": "postpones", None: "calls off or postpones"}


@dataclass(frozen=True)
class Stop:
    day: date | None
    kind: Literal["posted", "effective"]
    memo: Memo
    details: tuple[str, ...] = ()
    uncertain: bool = False
    is_void: bool = False  # replaced or called off


def timeline() -> Timeline:
    """The request's own, which remembers what it has read."""
    if "timeline" not in g:
        g.timeline = Timeline(CachedCatalog(g.services.store.memos))
    kept: Timeline = g.timeline
    return kept


def assess_in_a_list(memo: Memo) -> Assessment:
    return history.assess_in_a_list(memo, timeline())


def stops(memos: Sequence[Memo], links: Sequence[Link]) -> list[Stop]:
    """Oldest first, with the undated last."""
    found = [stop for memo in memos for stop in _stops_of(memo, links)]
    return sorted(found, key=lambda stop: (stop.day or date.max, stop.memo.number))


def _stops_of(memo: Memo, links: Sequence[Link]) -> Iterator[Stop]:
    back = [link for link in links if link.later == memo.number]
    relations = tuple(_relation(link, memo) for link in back)
    is_void = bool(assess_in_a_list(memo).own("replaced", "called_off"))
    yield Stop(memo.date, "posted", memo, relations, any(not link.certain for link in back), is_void)
    if is_void or memo.called_off:
        return
    steps = [] if is_consolidation(memo) else timeline().steps_of(memo)
    for day in filter(None, dict.fromkeys([memo.effective_date, *(step.day_to_book for step in steps)])):
        parts = (step.terms.deliverable for step in steps if step.day == day and step.terms.deliverable)
        delivers = dict.fromkeys(f"Delivers {words.deliverable(each)}" for each in parts)
        yield Stop(day, "effective", memo, tuple(delivers))


def _relation(link: Link, later: Memo) -> str:
    verb = _CALL_OFFS[later.call_off] if later.called_off else _RELATIONS[link.kind]
    told = f"{verb} OCC {link.earlier}"
    return f"It {told}." if link.certain else f"Uncertain: perhaps it {told} ({link.reason})."
