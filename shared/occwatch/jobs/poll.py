"""One round: discover, download, read, store, and deliver what is due."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from msgspec import to_builtins
from msgspec.structs import replace

from occwatch.jobs.alerting.dispatch import announce, deliver
from occwatch.jobs.alerting.health import check_health, tell_of_blindness
from occwatch.jobs.alerting.unknown_roots import REPORT_CHORE, name_unknown_roots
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
from occwatch.store.partition import Stored
from occwatch.store.records import Chore

_KEPT_FOR_DELIVERY = timedelta(seconds=60)
_CHORE_RETRY = timedelta(hours=1)
_EXCHANGE, _EXCHANGE_PERIOD = "exchange's alerts", timedelta(minutes=15)
_REPORT_TIME = time(5, 30)  # before the digest
_REMINDER_PERIOD = timedelta(minutes=30)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Round:
    listing_error: str | None
    filed: int
    sent: int
    in_folder: int  # of those
    failed: int
    health: Health


def poll(services: Services, deadline: Deadline) -> Round:
    services, as_read = services.recording()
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
    if deadline.allows(REQUEST_TIME) and _do_chores(services, as_read, deadline):
        name_unknown_roots(services, all_desks(services))  # which waits for the first report
        announce(services, deadline)
        courier.sweep()
    changes = services.store.memos.changes_after(cursor) if as_read.store.memos.cursor() > cursor else []
    filed = {change.number for _, change in changes}
    health = check_health(as_read)
    if not health.healthy and reader_recovered(services):
        health = check_health(services)
    result = Round(
        listing_error, len(filed), len(courier.sent), courier.in_folder, len(courier.failed), health
    )
    log.info("polled", extra={**vars(result), "health": to_builtins(result.health)})
    return result


def _do_chores(services: Services, as_read: Services, deadline: Deadline) -> bool:
    """Whether any was due. Few polls find one, so each is imported when it is."""
    store, address, cursor = services.store, services.settings.reprints_url, as_read.store.memos.cursor()

    def read_report() -> Chore:
        from occwatch.jobs.alerting.settlement_report import compare_report

        compare_report(services, deadline)
        return Chore(next_at=datetime.combine(services.today() + timedelta(days=1), _REPORT_TIME, NEW_YORK))

    def send_reminders() -> Chore:
        from occwatch.jobs.alerting.reminders import remind

        remind(services)
        return Chore(next_at=services.clock.now() + _REMINDER_PERIOD)

    def seek_reprints() -> Chore:
        from occwatch.jobs.scraping.reprints import visit_exchange

        return visit_exchange(
            services, address or "", deadline.sooner_by(_KEPT_FOR_DELIVERY), _EXCHANGE_PERIOD
        )

    chores = {stored.key: stored for stored in store.chores.all()}

    def if_due(name: str, work: Callable[[], Chore], retry: timedelta = _CHORE_RETRY) -> bool:
        stored = chores.get(name)
        return not (stored and stored.value.idle_at == cursor) and _if_due(
            services, name, stored, work, retry
        )

    if _EXCHANGE in chores and not address:
        store.commit(store.chores.remove(_EXCHANGE))  # or Health would show its last error for ever
    asked = any(desk.sign_off for desk in all_desks(as_read))
    done = (
        services.settings.fetch and if_due(REPORT_CHORE, read_report),
        asked and if_due("reminders", send_reminders),
        address and if_due(_EXCHANGE, seek_reprints, _EXCHANGE_PERIOD),
    )
    return any(done)


def _if_due(
    services: Services,
    name: str,
    stored: Stored[Chore] | None,
    work: Callable[[], Chore],
    retry: timedelta,
) -> bool:
    """`work` says when it is next due. If it fails or dies, it is tried again after `retry`."""
    store, now = services.store, services.clock.now()
    chore = stored.value if stored else Chore(next_at=now)
    claimed = replace(chore, next_at=now + retry)
    if chore.next_at > now or not store.claim(store.chores, name, claimed, over=stored):
        return False
    try:
        outcome = replace(work(), done_at=now)
    except SourceError as error:
        log.warning("the %s could not be read: %s", name, error)
        wait = max(retry, error.wait) if isinstance(error, SlowDownError) else retry
        outcome = replace(chore, next_at=services.clock.now() + wait, error=str(error))
    store.commit(store.chores.overwrite(name, outcome))
    return True
