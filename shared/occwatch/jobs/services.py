import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

from occwatch.channels.channel import Channel, Reveal
from occwatch.messages.addresses import Addresses
from occwatch.model.clock import Clock
from occwatch.model.days import new_york_date
from occwatch.model.desk import ChannelName
from occwatch.settings import Settings
from occwatch.store.recording import Recording
from occwatch.store.store import Store

if TYPE_CHECKING:
    from occwatch.sources.settlements import Reports
    from occwatch.sources.site import Site

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Services:
    """All that a job may touch. `wiring` chooses the parts."""

    settings: Settings
    clock: Clock
    store: Store
    # These three are made on first use, so that a lookup never loads what it takes to reach others.
    site: Callable[[], "Site"]
    reports: Callable[[], "Reports"]
    channel: Callable[[ChannelName], Channel]
    reveal: Reveal
    rouse_sender: Callable[[], None] | None = None  # None where only a poll sends
    store_problem: Callable[[], str | None] = lambda: None  # what `occwatch run` knows and cannot store

    @property
    def addresses(self) -> Addresses:
        return Addresses(self.settings.site_url, self.settings.pages_url)

    def today(self) -> date:
        return new_york_date(self.clock.now())

    def snapshot(self) -> "Services":
        """For a page or a run that reads much, and need not see what others write meanwhile."""
        return replace(self, store=self.store.snapshot())

    def recording(self) -> tuple["Services", "Services"]:
        """The first always reads the store. The second is content with what the first last read."""
        table, archive = Recording(self.store.table), self.store.archive
        return replace(self, store=Store(table, archive)), replace(self, store=Store(table.replay(), archive))

    def wake(self) -> bool:
        """Asks whatever sends to send now, and never fails. False means that the next poll will do it."""
        if self.rouse_sender is None:
            return False
        try:
            self.rouse_sender()
        except Exception as error:
            log.warning("could not start sending, which is left to the next poll: %s", error)
            return False
        return True
