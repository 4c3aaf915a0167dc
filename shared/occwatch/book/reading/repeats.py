"""A statement may list its holdings in several tables. Each is counted once, where it first stands."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations, islice
from typing import NamedTuple

from occwatch.book.reading.rows import RowSeries
from occwatch.model.errors import OccwatchError

MOST_LISTS = 50  # that each later one is compared with

Key = tuple[str, RowSeries]  # an account, if one is named, and a series


class Form(NamedTuple):
    """Tables of one form are the pages, or the accounts, of one list."""

    header: tuple[str, ...]
    are_shorts: bool


class Table(NamedTuple):
    name: str  # such as "'Open Positions' at line 8"
    form: Form
    labels: frozenset[str]  # the titles above it that say nothing known, and so may name an account


class Repeats:
    """`holdings` goes through the whole sheet, each time. Lists that overlap and differ are refused."""

    def __init__(self, holdings: Callable[[], Iterator[tuple[Table, Key, int]]], *, may_differ: bool) -> None:
        self.notes: list[str] = []
        self._copies: set[Table] = set()
        self._repeated: defaultdict[Form, set[Key]] = defaultdict(set)
        self._may_differ = may_differ
        # Digests keep memory flat for a long report of many pages. They do not depend on the order of rows.
        digests = Counter[Table]()
        for table, key, held in holdings():
            digests[table] += hash(key) * held
        self._find_copies(digests)
        if len(digests) <= MOST_LISTS and len({table.labels for table in digests}) > 1:
            self._find_excerpts(holdings())
        self._names = {table.form: table.name for table in reversed(digests)}
        if len({form.header for form in self._names}) > 1:
            lists = defaultdict[Form, Counter[Key]](Counter)
            for table, key, held in holdings():
                if table not in self._copies:
                    lists[table.form][key] += held
            self._find_overlaps(lists)

    def has(self, table: Table, key: Key) -> bool:
        return table in self._copies or key in self._repeated[table.form]

    def _find_copies(self, digests: Counter[Table]) -> None:
        firsts: dict[tuple[Form, int], Table] = {}
        for table, digest in digests.items():
            if not digest or (first := firsts.setdefault((table.form, digest), table)) is table:
                continue
            if table.labels - first.labels:
                self.notes.append(f"{table.name} holds just what {first.name} does, and was read as well.")
            else:
                self.notes.append(f"Positions were read from {first.name}; {table.name} repeats them.")
                self._copies.add(table)

    def _find_excerpts(self, holdings: Iterator[tuple[Table, Key, int]]) -> None:
        """Under its own title, such as "Expiring this week", a table may give part of an earlier one."""
        tables = defaultdict[Table, set[tuple[Key, int]]](set)
        for table, key, held in holdings:
            tables[table].add((key, held))
        for first, table in combinations(tables, 2):
            is_part = (
                first.form == table.form and table.labels - first.labels and tables[table] < tables[first]
            )
            if is_part and all(account for (account, _), _ in tables[table]):
                self.notes.append(f"Positions were read from {first.name}; {table.name} repeats some.")
                self._copies.add(table)
            elif is_part:  # its title may name another account
                self.notes.append(f"{table.name} holds part of what {first.name} does, and was read as well.")

    def _find_overlaps(self, lists: dict[Form, Counter[Key]]) -> None:
        read: dict[Form, dict[Key, int]] = {}
        for form, held in lists.items():
            for earlier in (each for each in islice(read, MOST_LISTS) if each.header != form.header):
                if keys := self._overlap(earlier, read[earlier], form, held):
                    self._repeated[form] |= keys
                    self.notes.append(
                        f"Positions were read from {self._names[earlier]}; {self._names[form]} repeats them."
                    )
            read[form] = {key: it for key, it in held.items() if key not in self._repeated[form]}

    def _overlap(self, earlier: Form, given: dict[Key, int], later: Form, held: dict[Key, int]) -> set[Key]:
        """What the later list gives again. One of the two must hold all that the other does."""
        by_account = all(any(account for account, _ in each) for each in (given, held))
        before, after = _summed(given, by_account), _summed(held, by_account)
        common = before.keys() & after.keys()
        are_two_sides = earlier.are_shorts != later.are_shorts
        if not common or (are_two_sides and all(before[key] * after[key] < 0 for key in common)):
            return set()
        differing = [key for key in common if before[key] != after[key]]
        if not differing and len(common) == min(len(before), len(after)):
            fresh = after.keys() - common
            return {key for key in held if (key[0] if by_account else "", key[1]) not in fresh}
        if self._may_differ:
            return set()
        root, expiration, right, strike = min(differing or common, key=str)[1]
        series = f"{root} {expiration or ''} {strike or ''}{right or ''}".strip()
        raise OccwatchError(
            f"{self._names[earlier]} and {self._names[later]} both list {series},"
            " and do not hold the same positions: export one of them, or give each row its account"
        )


def _summed(held: dict[Key, int], by_account: bool) -> dict[Key, int]:
    sums = Counter[Key]()
    for (account, series), quantity in held.items():
        sums[account if by_account else "", series] += quantity
    return {key: quantity for key, quantity in sums.items() if quantity}
