"""Memos as stops on a timeline: when each was posted, and when its terms took effect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from occwatch.ledger.catalog import CachedCatalog, Catalog, is_consolidation
from occwatch.ledger.history import History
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


@dataclass(frozen=True)
class Stop:
    day: date | None
    kind: Literal["posted", "effective"]
    memo: Memo
    details: tuple[str, ...] = ()
    replaced_by: int | None = None
    uncertain: bool = False
    called_off_by: int | None = None


class TimelineView:
    """Remembers what it has read, so make one for each request."""

    def __init__(self, catalog: Catalog) -> None:
        self._timeline = Timeline(CachedCatalog(catalog))

    def memos(self, numbers: Sequence[int]) -> list[Memo]:
        return list(filter(None, map(self._timeline.catalog.memo, numbers)))

    def history(self, memo: Memo) -> History:
        return History(memo, self._timeline)

    def replaced_by(self, memo: Memo) -> int | None:
        return None if is_consolidation(memo) else self.history(memo).replaced_by(memo.number)

    def called_off_by(self, memo: Memo) -> int | None:
        return self.history(memo).called_off_by(memo.number)

    def stops(self, memos: Sequence[Memo], links: Sequence[Link]) -> list[Stop]:
        """Oldest first, with the undated last."""
        stops = [stop for memo in memos for stop in self._stops_of(memo, links)]
        return sorted(stops, key=lambda stop: (stop.day or date.max, stop.memo.number))

    def _stops_of(self, memo: Memo, links: Sequence[Link]) -> Iterator[Stop]:
        back = [link for link in links if link.later == memo.number]
        later, uncertain = self.replaced_by(memo), any(not link.certain for link in back)
        called_off_by = self.called_off_by(memo)
        relations = tuple(_relation(link, memo) for link in back)
        yield Stop(memo.date, "posted", memo, relations, later, uncertain, called_off_by)
        if later or called_off_by or memo.called_off:
            return
        # As in the ledger, terms that give no date and are not anticipated count from the memo's own.
        has_terms = not memo.anticipated and any(terms.deliverable for terms in memo.adjustments)
        first = memo.effective_date or (memo.date if has_terms else None)
        stages = [(terms.effective_date or first, terms) for terms in memo.adjustments]
        for day in filter(None, dict.fromkeys([first, *(day for day, _ in stages)])):
            parts = [terms.deliverable for on, terms in stages if on == day and terms.deliverable]
            delivers = dict.fromkeys(f"Delivers {words.deliverable(each)}" for each in parts)
            yield Stop(day, "effective", memo, tuple(delivers))


def _relation(link: Link, later: Memo) -> str:
    verb = "calls off or postpones" if later.called_off else _RELATIONS[link.kind]
    told = f"{verb} OCC {link.earlier}"
    return f"It {told}." if link.certain else f"Uncertain: perhaps it {told} ({link.reason})."
