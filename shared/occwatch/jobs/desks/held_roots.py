"""What stands on the roots that a desk holds, and which of its positions expire on a day."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from occwatch.book.booking import Instrument
from occwatch.book.expiring import Expiring, expiring_on
from occwatch.book.holdings import Holdings
from occwatch.book.sides import Placed
from occwatch.jobs.desks.book_history import BookHistory
from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.jobs.services import Services
from occwatch.ledger.plan import Plan
from occwatch.ledger.roots import RootOnDay, roots_on
from occwatch.ledger.steps import Step
from occwatch.messages.held_roots import HeldRoot
from occwatch.model.errors import OccwatchError

Held = dict[tuple[str, Instrument], Decimal]  # by account and series; negative when short


class HeldRoots:
    """By the current book, unless that is of a later day and an earlier one is on file.

    Positions go under the symbols that they have by the day, whether or not the book has caught up.
    """

    def __init__(self, services: Services, desk: str, day: date, plans: Plans | None = None) -> None:
        """Those that share `plans` read each memo once between them."""
        self._services = services.snapshot()
        self._plans = plans or Plans(self._services)
        self.day = day
        self._history = BookHistory(self._services, desk)
        loads = self._history.loads
        if (current := loads.current) is None:
            raise OccwatchError(f"the {desk} desk has no book, so nothing can be said of what it holds")
        self.load = current if current.day <= day else loads.on(day) or current
        self.book = self._history.book(self.load)

    def unusual(self) -> list[HeldRoot]:
        """Those that are adjusted or under a condition."""
        by_root, moved = self.book.by_root, self._plan.steps_from
        contracts = defaultdict(int, {root: by_root[root].contracts for root in by_root if root not in moved})
        for (_, series), quantity in self.positions(moved).items():
            contracts[series.root] += int(abs(quantity))
        standing = self._standing(sorted(contracts)).values()
        return [HeldRoot(each, contracts[each.root]) for each in standing if each.is_unusual]

    def expiring(self) -> list[Expiring]:
        unusual = {root for root, each in self._standing(self.book.by_root).items() if each.is_unusual}
        held = self.positions(unusual.union(self._plan.steps_from))
        return expiring_on(self.day, held, self._standing({series.root for _, series in held}))

    def positions(self, roots: Collection[str]) -> Held:
        """Those that the book has under these roots."""
        holdings = Holdings(self._history.positions(self.load, roots))
        held: Held = defaultdict(Decimal)
        for (account, series), quantity in holdings.held.items():
            booking = holdings.booking(series, self._plan)
            if booking and not self._shows(booking.steps[0]):
                restated = booking.series._replace(expiration=series.expiration)
                held[account, restated] += quantity * booking.contracts
            else:
                held[account, series] += quantity
        return held

    def _shows(self, step: Step) -> bool:
        """A book of the very day has made the change if it holds the root that the change leaves."""
        if step.changes_series and self.load.dating in ("loading", "last night") and self._placed:
            return step.starts <= self._placed.day
        return step.day == self.load.day and step.root in self.book.by_root

    @cached_property
    def _placed(self) -> Placed | None:
        """Where what an undated book holds has decided which side of a change it is on."""
        reconciler = Reconciler(self._services, self._history.desk, self._plans)
        is_decided = reconciler.side(self.load) in ("before", "early")
        return next((each for each in reconciler.sequence if is_decided and each.load == self.load), None)

    @cached_property
    def _plan(self) -> Plan:
        # A book with no date may be last night's, and so may lack the changes of the day of its loading.
        first = self.load.day + timedelta(days=self.load.dating != "loading")
        return self._plans.span(first, self.day, self.book.by_root).plan

    def _standing(self, roots: Collection[str]) -> dict[str, RootOnDay]:
        self._services.store.memos.read_roots(roots)
        return roots_on(roots, self.day, self._plans.timeline)
