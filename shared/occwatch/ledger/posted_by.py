"""A catalog as it stood on a past day."""

from collections.abc import Collection
from datetime import date

from occwatch.ledger.catalog import Catalog
from occwatch.model.memo import Memo
from occwatch.model.settlement import ReportComparison


class PostedBy:
    """Hides the memos that OCC posted after the day."""

    def __init__(self, catalog: Catalog, day: date) -> None:
        self._catalog = catalog
        self._day = day

    def has(self, memo: Memo) -> bool:
        return (memo.date or date.max) <= self._day

    def memo(self, number: int) -> Memo | None:
        memo = self._catalog.memo(number)
        return memo if memo and self.has(memo) else None

    def find(self, key: str, limit: int) -> list[int]:
        return self._catalog.find(key, limit)

    def reported(self, roots: Collection[str]) -> list[ReportComparison]:
        return [each for each in self._catalog.reported(roots) if each.first_reported <= self._day]
