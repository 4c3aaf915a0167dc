"""All that stands on one root on one day: its terms, its conditions, and an early expiration."""

from collections.abc import Iterable
from datetime import date

from msgspec import Struct

from occwatch.ledger.catalog import CachedCatalog, Catalog
from occwatch.ledger.conditions import CitedCondition, conditions_on
from occwatch.ledger.contracts import Contract, contract_in_force
from occwatch.ledger.timeline import Timeline
from occwatch.model.memo import AcceleratedExpiration


class RootOnDay(Struct, frozen=True, kw_only=True):
    root: str
    contract: Contract | None  # None when neither a memo nor the settlements report gives it terms
    conditions: tuple[CitedCondition, ...]
    expiration: AcceleratedExpiration | None  # of the series that would have outlived it; it may have passed
    expiration_memo: int | None


def roots_on(roots: Iterable[str], day: date, catalog: Catalog) -> dict[str, RootOnDay]:
    timeline, roots = Timeline(CachedCatalog(catalog)), list(roots)
    timeline.catalog.reported(roots)  # in one request
    return {root: root_on(root, day, timeline) for root in roots}


def root_on(root: str, day: date, timeline: Timeline) -> RootOnDay:
    expiration, by = timeline.acceleration(root, day) or (None, None)
    return RootOnDay(
        root=root,
        contract=contract_in_force(root, day, timeline),
        conditions=tuple(conditions_on(root, day, timeline.links)),
        expiration=expiration,
        expiration_memo=by,
    )
