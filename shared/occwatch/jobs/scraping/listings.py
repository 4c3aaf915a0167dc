"""Filing a listing that a poll has read."""

from datetime import timedelta

from msgspec.structs import replace

from occwatch.jobs.delivery import outbox
from occwatch.jobs.ingest.memos import file_headline
from occwatch.jobs.scraping.passed_over import note_gap, note_gap_below
from occwatch.jobs.scraping.progress import current_watch, is_news
from occwatch.jobs.scraping.replacements import note_sighting
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model.clock import Deadline
from occwatch.model.memo import Memo
from occwatch.model.runs import Run
from occwatch.model.schedule import is_overdue
from occwatch.reading.contents import Contents
from occwatch.store.archive import sha256_of
from occwatch.store.records import Watch
from occwatch.store.store import ONLY


def take_listing(
    services: Services, listing: Contents, deadline: Deadline, *, is_whole: bool = False
) -> bool:
    """False when time ran out. A whole listing leaves nothing for a search to find."""
    watch = current_watch(services)
    # Of two items with one number, the one listed first is the newer.
    by_number = {memo.number: memo for memo in reversed(listing.memos)}
    stamps = {stamp.number: stamp for stamp in reversed(listing.stamps)}
    headlines = sorted(by_number.values(), key=lambda memo: memo.number)
    if watch.floor is None and headlines:
        _lay_floor(services, watch, headlines)
        watch = current_watch(services)
    for headline in headlines:
        if not deadline.allows(timedelta(seconds=1)):
            return False
        known = services.store.memos.file(headline.number)
        if not (known and known.listed_as):
            # First, because once the memo is on file nothing would look below it again.
            is_oldest = headline is headlines[0]
            note_gap_below(services, watch, headline.number, is_whole=is_whole, is_oldest=is_oldest)
        verdict = note_sighting(services, headline, stamps.get(headline.number), known)
        if verdict != "stale":
            news, redated = is_news(watch, headline, known), verdict == "redated"
            file_headline(services, headline, news=news, polled=True, download=True, redated=redated)
    if listing.problems:
        message = system_alerts.listing_problems(listing.problems, services.addresses)
        which = sha256_of(str(sorted(listing.problems)).encode())[:16]
        outbox.tell_everyone(services, message, occasion=f"listing-{services.today()}-{which}")
    return True


def _lay_floor(services: Services, watch: Watch, headlines: list[Memo]) -> None:
    floor = next((memo for memo in headlines if is_news(watch, memo, None)), headlines[-1]).number
    # After a blind start, the feed may no longer reach back to the day on which we began.
    blind_start = watch.news_from and is_overdue(watch.started_at, services.clock.now())
    if blind_start and not any(memo.number == floor - 1 for memo in headlines):
        note_gap(services, watch, Run(0, floor - 1), after=None, quiet=False)
    services.store.update(
        services.store.watch, ONLY, lambda each: replace(each, floor=min(floor, each.floor or floor))
    )
