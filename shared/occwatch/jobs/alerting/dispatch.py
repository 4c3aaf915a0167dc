"""The round that follows any filing: announce what is new, send it, and update the lists."""

from occwatch.jobs.alerting.breaks import BreakAlerts
from occwatch.jobs.alerting.unknown_roots import name_unknown_roots
from occwatch.jobs.delivery.courier import Courier
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.todo import keep_lists
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.store.store import REPORT


def deliver(services: Services, deadline: Deadline) -> Courier:
    """Queues the alerts that are ready, sends all that is due, and then brings the to-do lists up to date."""
    courier = Courier(services, deadline)
    try:
        announce(services, deadline)
    finally:
        courier.sweep()
    breaks = BreakAlerts(services, desks := all_desks(services))
    has_changed = keep_lists(services, desks, deadline, breaks.catch_up)
    if (has_changed and name_unknown_roots(services, desks)) or breaks.has_queued:
        courier.sweep()
    return courier


def announce(services: Services, deadline: Deadline) -> None:
    """With no desk to tell, announcements wait for one."""
    now = services.clock.now()
    ready = [each for each in services.store.announcements.all() if (each.value.hold_until or now) <= now]
    if ready and (desks := all_desks(services)):
        from occwatch.jobs.alerting.alerts import announce_memo  # most polls have nothing to word
        from occwatch.jobs.alerting.settlement_report import tell_of_report

        audience = Audience(services)
        for announcement in ready:
            if announcement.key != REPORT:
                announce_memo(services, announcement, desks, audience, deadline)
            elif tell_of_report(services, deadline):
                services.store.try_commit(services.store.announcements.remove(REPORT, over=announcement))
