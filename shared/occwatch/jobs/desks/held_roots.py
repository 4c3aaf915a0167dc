"""What stands on the roots that a desk holds, and which of its positions expire on a day."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from occwatch.book.booking import Instrument
from occwatch.book.expiring import Expiring, expiring_on
from occwatch.book.holdings import Holdings
from occwatch.jobs.desks.book_history import BookHistory
from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.services import Services
from occwatch.ledger.roots import RootOnDay, roots_on
from occwatch.messages.held_roots import HeldRoot
from occwatch.model.days import next_business_day
from occwatch.model.errors import OccwatchError
from occwatch.model.symbols import ticker_of


def expiring_soon(services: Services, desk: str, day: date, plans: Plans) -> list[list[Expiring]]:
    """Those of that day, and those of the next business day, leaving out a day that has none."""
    found = (HeldRoots(services, desk, each, plans).expiring() for each in (day, next_business_day(day)))
    return list(filter(None, found))


class HeldRoots:
    """By the current book, unless that is of a later day and an earlier one is on file."""

    def __init__(self, services: Services, desk: str, day: date, plans: Plans | None = None) -> None:
        """Those that share `plans` read each memo once between them."""
        self._services = services.snapshot()
        self._plans = plans or Plans(self._services)
        self._day = day
        self._history = BookHistory(self._services, desk)
        loads = self._history.loads
        if (current := loads.current) is None:
            raise OccwatchError(f"the {desk} desk has no book, so nothing can be said of what it holds")
        self.load = current if current.day <= day else loads.on(day) or current
        self._held = self._history.book(self.load).by_root

    def unusual(self) -> list[HeldRoot]:
        """Those that are adjusted or under a condition."""
        return [HeldRoot(each, self._held[each.root].contracts) for each in self._unusual]

    def expiring(self) -> list[Expiring]:
        """Under the symbols that they have by that day, whether or not the book has caught up."""
        load = self.load
        # A book with no date may be last night's, and so may lack the changes of the day of its loading.
        first = load.day if load.dating == "loading" else load.day + timedelta(days=1)
        plan = self._plans.span(first, self._day, self._held).plan
        holdings = Holdings(self._history.positions(load, {*plan.roots, *(r.root for r in self._unusual)}))
        held = defaultdict[tuple[str, Instrument], Decimal](Decimal)
        for (account, series), quantity in holdings.held.items():
            booking = holdings.booking(series, plan)
            if not booking or (booking.steps[0].day == load.day and booking.steps[0].root in self._held):
                held[account, series] += quantity
            else:
                held[account, booking.series._replace(expiration=series.expiration)] += (
                    quantity * booking.contracts
                )
        return expiring_on(self._day, held, self._standing({series.root for _, series in held}))

    @cached_property
    def _unusual(self) -> list[RootOnDay]:
        return [each for each in self._standing(sorted(self._held)).values() if each.is_unusual]

    def _standing(self, roots: Collection[str]) -> dict[str, RootOnDay]:
        self._services.store.memos.expect_tickers(map(ticker_of, roots))
        return roots_on(roots, self._day, self._plans.timeline)
