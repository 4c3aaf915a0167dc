"""One round: discover, download, read, store, and deliver what is due."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from msgspec import to_builtins
from msgspec.structs import replace

from occwatch.jobs.alerting.dispatch import announce, deliver
from occwatch.jobs.alerting.health import check_health, tell_of_blindness
from occwatch.jobs.delivery.settings_in_force import note_settings
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.ingest.safe_reading import reader_recovered
from occwatch.jobs.ingest.second_person import note_second_person
from occwatch.jobs.ingest.upgrade import upgrade_some
from occwatch.jobs.scraping.discovery import discover
from occwatch.jobs.scraping.documents import fetch_wanted
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.days import NEW_YORK
from occwatch.model.health import Health
from occwatch.sources.http import REQUEST_TIME, SlowDownError, SourceError
from occwatch.store.records import Chore

_KEPT_FOR_DELIVERY = timedelta(seconds=60)
_CHORE_RETRY = timedelta(hours=1)
_REPORT_TIME = time(5, 30)  # before the digest
_REMINDER_PERIOD = timedelta(minutes=30)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Round:
    listing_error: str | None
    filed: int
    sent: int
    failed: int
    health: Health


def poll(services: Services, deadline: Deadline) -> Round:
    cursor = services.store.memos.cursor()
    listing_error = None
    note_settings(services)
    note_second_person(services)
    try:
        if services.settings.fetch:
            asking = deadline.sooner_by(_KEPT_FOR_DELIVERY)
            listing_error = discover(services, asking)
            fetch_wanted(services, asking)
    finally:
        # Whatever befell the fetching, what is already filed goes out.
        tell_of_blindness(services)
        courier = deliver(services, deadline)
    if deadline.allows(REQUEST_TIME):
        services.store.memos.words.catch_up()
    if upgrade_some(services, deadline):
        announce(services, deadline)
        courier.sweep()
    if deadline.allows(REQUEST_TIME) and _do_chores(services, deadline):
        courier.sweep()
    filed = {change.number for _, change in services.store.memos.changes_after(cursor)}
    health = check_health(services)
    if not health.healthy and reader_recovered(services):
        health = check_health(services)
    result = Round(listing_error, len(filed), len(courier.sent), len(courier.failed), health)
    log.info("polled", extra={**vars(result), "health": to_builtins(result.health)})
    return result


def _do_chores(services: Services, deadline: Deadline) -> bool:
    """Whether any was due. Few polls find one, so each is imported when it is."""

    def read_report(chore: Chore) -> datetime:
        from occwatch.jobs.alerting.settlement_report import compare_report

        compare_report(services, deadline, first_time=chore.done_at is None)
        return datetime.combine(services.today() + timedelta(days=1), _REPORT_TIME, NEW_YORK)

    def send_reminders(_: Chore) -> datetime:
        from occwatch.jobs.alerting.reminders import remind

        remind(services)
        return services.clock.now() + _REMINDER_PERIOD

    reported = services.settings.fetch and _if_due(services, "settlements report", read_report)
    asked = any(desk.sign_off for desk in all_desks(services))
    return (asked and _if_due(services, "reminders", send_reminders)) or reported


def _if_due(services: Services, name: str, work: Callable[[Chore], datetime]) -> bool:
    """`work` returns when it is next due. If it fails or dies, it is tried again in an hour."""
    store, now = services.store, services.clock.now()
    stored = store.chores.get(name)
    chore = stored.value if stored else Chore(next_at=now)
    claimed = replace(chore, next_at=now + _CHORE_RETRY)
    if chore.next_at > now or not store.claim(store.chores, name, claimed, over=stored):
        return False
    try:
        outcome = Chore(next_at=work(chore), done_at=now)
    except SourceError as error:
        log.warning("the %s could not be read: %s", name, error)
        wait = max(_CHORE_RETRY, error.wait) if isinstance(error, SlowDownError) else _CHORE_RETRY
        outcome = replace(chore, next_at=now + wait, error=str(error))
    store.commit(store.chores.overwrite(name, outcome))
    return True
