"""A statement may list its holdings in several tables. Each is counted once, where it first stands."""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, replace

from occwatch.book.reading.rows import RowSeries
from occwatch.model.errors import OccwatchError

MOST_REMEMBERED = 10_000  # holdings
MOST_TABLES = 200

Key = tuple[str, RowSeries]  # an account, if one is named, and a series


@dataclass(frozen=True)
class Table:
    name: str  # such as "'Open Positions' at line 8"
    header: list[str]
    labels: set[str]  # the titles above it that say nothing known, and so may name an account
    are_shorts: bool
    held: Counter[Key]  # in its first rows
    is_whole: bool  # which are all that it has

    @property
    def has_accounts(self) -> bool:
        return any(account for account, _ in self.held)

    def holdings(self, by_account: bool) -> dict[Key, int]:
        held = Counter[Key]()
        for (account, series), quantity in self.held.items():
            held[account if by_account else "", series] += quantity
        return {key: quantity for key, quantity in held.items() if quantity}


class Everything:
    def __contains__(self, key: object) -> bool:
        return True


class Repeats:
    def __init__(self) -> None:
        self._tables: list[Table] = []
        self.notes: list[str] = []

    @property
    def is_full(self) -> bool:
        return (
            len(self._tables) > MOST_TABLES or sum(len(each.held) for each in self._tables) > MOST_REMEMBERED
        )

    def repeated_in(self, table: Table) -> Container[Key]:
        """What an earlier table has given already. It refuses two that overlap and do not agree."""
        repeated: set[Key] = set()
        for earlier in self._tables:
            if not (keys := _repeated(earlier, table)):
                continue
            if earlier.header == table.header and table.labels - earlier.labels:
                self.notes.append(f"{table.name} holds just what {earlier.name} does, and was read as well.")
                continue
            self.notes.append(f"Positions were read from {earlier.name}; {table.name} repeats them.")
            if not (table.is_whole and earlier.is_whole) or len(keys) == len(table.held):
                return Everything()
            repeated |= keys
        if table.held and not self.is_full:
            kept = Counter({key: held for key, held in table.held.items() if key not in repeated})
            self._tables.append(replace(table, held=kept))
        return repeated


def _repeated(earlier: Table, later: Table) -> set[Key]:
    by_account = earlier.has_accounts and later.has_accounts
    before, after = earlier.holdings(by_account), later.holdings(by_account)
    if not (common := before.keys() & after.keys()):
        return set()
    are_two_sides = earlier.are_shorts != later.are_shorts and all(
        before[key] * after[key] < 0 for key in common
    )
    if are_two_sides or (earlier.header == later.header and before != after):
        return set()  # the shorts after the longs, another page, or another account
    are_whole = earlier.is_whole and later.is_whole
    differing = [key for key in common if before[key] != after[key]]
    if differing or len(common) < (min if are_whole else max)(len(before), len(after)):
        root, expiration, right, strike = min(differing or common, key=str)[1]
        series = f"{root} {expiration or ''} {strike or ''}{right or ''}".strip()
        raise OccwatchError(
            f"{earlier.name} and {later.name} both list {series},"
            " and do not hold the same positions: export one of them, or give each row its account"
        )
    fresh = after.keys() - common
    return {key for key in later.held if (key[0] if by_account else "", key[1]) not in fresh}
