"""Learning of new memos: from the feed, or from the search when the feed fails."""

import logging
from datetime import datetime, timedelta

from occwatch.jobs.scraping import gaps
from occwatch.jobs.scraping.listings import take_listing
from occwatch.jobs.scraping.passed_over import note_earlier_gaps
from occwatch.jobs.scraping.progress import current_watch, pause, update_watch
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.clock import Deadline
from occwatch.model.days import new_york_date, previous_business_day
from occwatch.model.schedule import WEEKDAY_PERIOD
from occwatch.reading.contents import Contents
from occwatch.sources.http import SlowDownError, SourceError
from occwatch.store.partition import number_key
from occwatch.store.records import Watch

_LONGEST_REST = timedelta(minutes=10)

log = logging.getLogger(__name__)


def discover(services: Services, deadline: Deadline) -> str | None:
    """Files every unseen headline. Returns the cause when no listing could be read."""
    watch, now = current_watch(services), services.clock.now()
    if (until := max(filter(None, (watch.paused_until, watch.rest_until)), default=now)) > now:
        return f"not asking OCC for another {(until - now).total_seconds():.0f} s: {watch.error}"
    try:
        if not _take_feed_or_search(services, watch, deadline):
            return None  # out of time: nothing is marked as read, so the next poll carries on
    except SourceError as error:
        _record_failure(services, watch, error)
        return str(error)
    update_watch(services, read_at=now, news_from=None, failing_since=None, error=None, rest_until=None)
    if not watch.keeps_every_gap:
        note_earlier_gaps(services)
    gaps.search_gaps(services, deadline)
    return None


def _take_feed_or_search(services: Services, watch: Watch, deadline: Deadline) -> bool:
    try:
        return _take_feed(services, watch, deadline)
    except SlowDownError:
        raise
    except SourceError as feed_error:
        log.warning("the feed failed (%s), so trying the search", feed_error)
        return take_listing(services, _search_instead(services, watch, deadline, feed_error), deadline)


def _take_feed(services: Services, watch: Watch, deadline: Deadline) -> bool:
    now = services.clock.now()
    gained_at = watch.feed_moved_at or now
    if feed := services.site().feed(deadline, etag=watch.feed_etag, sha256=watch.feed_sha256):
        if watch.floor is not None and not feed.contents.memos:
            raise SourceError("it lists no memos, though it did before")
        if not take_listing(services, feed.contents, deadline):
            return False
        gained_at = max([gained_at, *_first_sightings(services, feed.contents)])
        update_watch(services, feed_etag=feed.etag, feed_sha256=feed.sha256, feed_moved_at=gained_at)
    # OCC posts about nine memos a business day, so a feed that gains none for a whole one is broken.
    quiet = now - gained_at > timedelta(days=1)
    if quiet and new_york_date(gained_at) < previous_business_day(services.today()):
        raise SourceError(f"it has shown no new memo since {words.moment(gained_at)}")
    return True


def _first_sightings(services: Services, feed: Contents) -> list[datetime]:
    """Items that age off, come back or change are no sign of life, so only a first showing counts."""
    keys = sorted(number_key(memo.number) for memo in feed.memos)
    sightings = services.store.sightings.between(keys[0], keys[-1]) if keys else []
    return [stored.value.first_at for stored in sightings]


def _search_instead(
    services: Services, watch: Watch, deadline: Deadline, feed_error: SourceError
) -> Contents:
    since = previous_business_day(new_york_date(watch.read_at or watch.started_at))
    try:
        return services.site().search(since, services.today(), deadline)
    except SlowDownError:
        raise
    except SourceError as search_error:
        raise SourceError(f"the feed: {feed_error}; the search: {search_error}") from search_error


def _record_failure(services: Services, watch: Watch, error: SourceError) -> None:
    now = services.clock.now()
    since = watch.failing_since or now
    # The longer the trouble has lasted, the less often we ask.
    rest = min((now - since) / 4, _LONGEST_REST)
    update_watch(
        services,
        failing_since=since,
        error=str(error),
        rest_until=now + rest if rest > WEEKDAY_PERIOD else None,
    )
    if isinstance(error, SlowDownError):
        pause(services, error)
