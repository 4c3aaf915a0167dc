"""The life of each root: which terms stand on a date, and what becomes of a contract afterwards."""

from collections.abc import Iterable
from datetime import date

from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.issuers import different_issuers
from occwatch.ledger.link_rules import LONGEST_SERIES, RENAMINGS, follow_up_link
from occwatch.ledger.links import Links
from occwatch.ledger.moves import UNDATED, Move, carry_over, moves_from


class Timeline:
    def __init__(self, catalog: CachedCatalog) -> None:
        self.catalog = catalog
        self.links = Links(catalog)
        self._from: dict[str, list[Move]] = {}
        self._on: dict[str, list[Move]] = {}
        self._whole: dict[Move, Move] = {}

    def moves_from(self, root: str) -> list[Move]:
        if root not in self._from:
            self._from[root] = moves_from(root, self.links)
        return self._from[root]

    def moves_on(self, root: str) -> list[Move]:
        """Every move into, within or out of a root, in order of effect."""
        if root not in self._on:
            changes = [change for memo in self.catalog.about(root) for change in memo.symbols]
            sources = sorted({root} | {change.old for change in changes if change.new == root})
            moves = [move for old in sources for move in self.moves_from(old) if root in (move.old, move.new)]
            # When one memo empties a root and fills it again, the leaving comes first.
            self._on[root] = sorted(moves, key=lambda move: (move.day, move.memo.number, move.new == root))
        return self._on[root]

    def in_force(self, root: str, day: date) -> Move | None:
        past = [move for move in self.moves_on(root) if move.day <= day and move.day != UNDATED]
        return past[-1] if past and past[-1].new == root else None

    def previous(self, move: Move) -> Move | None:
        """The move that made the contract on which this one acts."""
        moves = self.moves_on(move.old)
        place = moves.index(move)
        dated = [other for other in moves[:place] if other.day != UNDATED]
        if dated and dated[-1].new == move.old and _same_contract(dated[-1], move):
            return dated[-1]
        return None

    def following(self, move: Move) -> list[Move]:
        return [later for later in self.moves_from(move.new) if self.previous(later) is move]

    def onward(self, moves: Iterable[Move]) -> list[Move]:
        """These moves and all that later befalls their contracts, in order of effect."""
        reached: set[Move] = set()
        waiting = list(moves)
        while waiting:
            if (move := waiting.pop()) not in reached:
                reached.add(move)
                waiting += self.following(move)
        return sorted(reached, key=lambda move: (move.day, move.memo.number, move.new, move.old))

    def continued(self, move: Move) -> Move | None:
        """The move whose terms stay in force where this one is silent."""
        before = self.previous(move)
        carries = before and (before.memo is move.memo or follow_up_link(before.memo, move.memo, move.old))
        return before if carries else None

    def whole(self, move: Move) -> Move:
        """A move with the terms that it leaves in force."""
        if move not in self._whole:
            before = self.continued(move)
            self._whole[move] = carry_over(self.whole(before), move) if before else move
        return self._whole[move]


def _same_contract(earlier: Move, later: Move) -> bool:
    """False when a root has passed to another company in between."""
    if follow_up_link(earlier.memo, later.memo, later.old) or not different_issuers(earlier.memo, later.memo):
        return True
    renamed = earlier.old != earlier.new or bool(RENAMINGS.intersection(earlier.memo.events))
    day = later.memo.date if later.day == UNDATED else later.day
    return renamed and day is not None and 0 < (day - earlier.day).days <= LONGEST_SERIES
