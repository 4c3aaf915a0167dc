"""Reconciles where nobody is watching, as after a late memo or a book from the bucket, and tells the desk."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.breaks import Breaks, version_of
from occwatch.jobs.services import Services
from occwatch.messages.reconciliation import breaks_message, differences_message
from occwatch.model.desk import Desk
from occwatch.model.message import Message
from occwatch.store.findings import digest_of

if TYPE_CHECKING:
    from occwatch.jobs.desks.reconciling import Reconciler


class BreakAlerts:
    """Remembers what it has read, so make one for each run."""

    def __init__(self, services: Services, desks: Sequence[Desk]) -> None:
        self._services = services
        self._breaks = Breaks(services, [desk.name for desk in desks])
        self.has_queued = False

    def catch_up(self, desk: Desk) -> bool:
        """False when another run saved its findings first. They go last, so a crash loses no message."""
        if (reconciler := self._breaks.stale(desk.name, to_keep=True)) is None:
            return True
        for occasion, message in self._news(desk.name, reconciler):
            outbox.tell(self._services, message, desk.destinations, topic="reconciliation", occasion=occasion)
            self.has_queued = True
        return reconciler.keep()

    def _news(self, desk: str, reconciler: "Reconciler") -> Iterator[tuple[str, Message]]:
        addresses = self._services.addresses.for_desk(desk)
        untold = self._breaks.unsettled(desk, reconciler.findings, reconciler.new_breaks)
        for pair in reconciler.new_pairs:
            if pair.pairing.differences and pair.after.load.unattended:
                result = reconciler.reconciliation(pair)
                own = [each for each in untold if each.memo in result.memos]
                untold = [each for each in untold if each not in own]
                yield (
                    f"{result.day}-{digest_of(result.differences, own)}",
                    differences_message(desk, result, own, addresses),
                )
        for record in untold:
            yield f"{record.day}-{record.memo}-{version_of(record)}", breaks_message(desk, record, addresses)
