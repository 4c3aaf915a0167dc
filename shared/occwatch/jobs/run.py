"""The schedule that a laptop keeps, where AWS has its scheduler."""

import logging
from collections.abc import Callable
from datetime import time
from functools import partial
from pathlib import Path
from threading import Event, Thread

from occwatch.jobs.alerting.digest import desks_awaiting, send_digests
from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.alerting.outage import StoreWatch
from occwatch.jobs.poll import poll
from occwatch.jobs.services import Services
from occwatch.jobs.watched_folder import watch_folder
from occwatch.model.clock import Deadline
from occwatch.model.days import NEW_YORK, is_weekday
from occwatch.model.errors import StoreError
from occwatch.model.schedule import poll_period

DIGEST_TIME = time(6, 30)

log = logging.getLogger(__name__)


def run(
    services: Services, until: Deadline, woken: Event, store_watch: StoreWatch, folder: Path | None = None
) -> None:
    """Returns once `until.stop` is set. A round that fails is logged, and the next one comes all the same.

    Sending and the folder have threads of their own, so that a hand-in never waits for a slow poll.
    """
    threads = [Thread(target=_send_when_woken, args=(services, until, woken, store_watch), daemon=True)]
    if folder:
        failed = partial(store_watch.failed, services)
        threads.append(Thread(target=watch_folder, args=(services, folder, until.stop, failed), daemon=True))
    for thread in threads:
        thread.start()
    while not until.stop.is_set():
        started = services.clock.now()
        one_round(services, until, store_watch)
        until.wait(started + poll_period(started) - services.clock.now())
    woken.set()
    for thread in threads:
        thread.join()
    if store_watch.problem():
        store_watch.check(services)  # whoever has mended it may be restarting us, and only we know the span


def one_round(services: Services, until: Deadline, store_watch: StoreWatch | None = None) -> None:
    store_watch = store_watch or StoreWatch(services)
    polled = _attempt("the poll", poll, services, until, store_watch)
    if _attempt("the digest", _send_digest_if_due, services, until, store_watch) and polled:
        store_watch.check(services)


def _send_digest_if_due(services: Services, until: Deadline) -> None:
    now = services.clock.now().astimezone(NEW_YORK)
    if is_weekday(now) and now.time() >= DIGEST_TIME and desks_awaiting(services, now.date()):
        send_digests(services, now.date(), until)


def _send_when_woken(services: Services, until: Deadline, woken: Event, store_watch: StoreWatch) -> None:
    while not until.stop.is_set():
        woken.wait()
        woken.clear()  # first, so that a wake during the sending brings another round
        _attempt("the sending", deliver, services, until, store_watch)


def _attempt(
    name: str,
    step: Callable[[Services, Deadline], object],
    services: Services,
    until: Deadline,
    store_watch: StoreWatch,
) -> bool:
    """False if the store failed it."""
    try:
        step(services, until)
    except StoreError as error:
        store_watch.failed(services, error)
        return False
    except Exception:
        log.exception("%s failed", name)
    return True
