"""The one record of how watching OCC is going."""

from typing import Any

from msgspec.structs import replace

from occwatch.jobs.services import Services
from occwatch.model.days import new_york_date, previous_business_day
from occwatch.model.memo import Memo
from occwatch.sources.http import SlowDownError
from occwatch.store.records import MemoFile, Watch
from occwatch.store.store import ONLY


def current_watch(services: Services) -> Watch:
    store = services.store
    while (watch := store.watch.value(ONLY)) is None:
        since = previous_business_day(services.today())
        first = Watch(started_at=services.clock.now(), news_from=since, keeps_every_gap=True)
        store.claim(store.watch, ONLY, first, over=None)
    return watch


def update_watch(services: Services, **changes: Any) -> None:
    services.store.update(services.store.watch, ONLY, lambda watch: replace(watch, **changes))


def is_news(watch: Watch, headline: Memo, known: MemoFile | None) -> bool:
    if known and known.listed_as:
        return False
    # One person's quiet import of a memo posted on our watch must not cost everyone else its alert.
    since = previous_business_day(new_york_date(watch.started_at)) if known else watch.news_from
    return since is None or headline.date is None or headline.date >= since


def pause(services: Services, error: SlowDownError) -> None:
    """Retry-After speaks for the whole site, whichever request it answered."""
    update_watch(services, paused_until=services.clock.now() + error.wait, error=str(error))


def is_paused(services: Services) -> bool:
    watch = services.store.watch.value(ONLY)
    return bool(watch and watch.paused_until and watch.paused_until > services.clock.now())
