"""What a digest and a calendar are made of."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from occwatch.ledger.assessment import Assessment
from occwatch.messages.held_roots import (
    Expirations,
    HeldRoot,
)
from occwatch.model.health import Health
from occwatch.model.memo import Memo
from occwatch.model.todo import Item


@dataclass(frozen=True)
class Agenda:
    """What stands on a day, with replaced memos and settled cash left out."""

    day: date
    effective: Sequence[tuple[date, Memo]]
    deadlines: Sequence[tuple[date, Memo]]
    expirations: Sequence[tuple[date, Memo]]
    need_review: Sequence[Memo]
    cash_awaited: Sequence[Memo]

    def keeping(self, wanted: Callable[[Memo], bool]) -> "Agenda":
        return Agenda(
            self.day,
            [(day, memo) for day, memo in self.effective if wanted(memo)],
            [(day, memo) for day, memo in self.deadlines if wanted(memo)],
            [(day, memo) for day, memo in self.expirations if wanted(memo)],
            list(filter(wanted, self.need_review)),
            list(filter(wanted, self.cash_awaited)),
        )

    def reviewing(self, wanted: Callable[[Memo], bool]) -> "Agenda":
        return replace(self, need_review=list(filter(wanted, self.need_review)))


@dataclass(frozen=True)
class Briefing:
    """What one desk's digest is made of."""

    desk: str
    agenda: Agenda
    todo: Sequence[tuple[Item, Memo]]
    folded: int  # how many more items are on other roots
    expiring: Expirations
    held_roots: Sequence[HeldRoot]
    news: Sequence[Memo]
    health: Health
    is_own: Callable[[Memo], bool]  # true of every memo, until the desk has a book or a watchlist
    assess: Callable[[Memo], Assessment]
    notes: Callable[[Memo], Iterable[str]]  # what it revises, and what the settlements report says
    sign_off: Callable[[Memo], str]  # whether it is signed off, where the desk must sign
    held: Callable[[Memo], Collection[str]]  # those of its roots
    holdings: Callable[[Memo], Iterable[str]]
