"""Accounting, by OCC's search, for runs of numbers that the feed passed over."""

import logging
from datetime import date, timedelta

from msgspec.structs import replace

from occwatch.jobs.delivery import outbox
from occwatch.jobs.ingest.numbers import Account, accounts
from occwatch.jobs.scraping.listings import take_listing
from occwatch.jobs.scraping.passed_over import announce_handed_in, next_morning
from occwatch.jobs.scraping.progress import pause
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model.clock import Deadline, backoff
from occwatch.model.days import new_york_date
from occwatch.model.runs import in_words
from occwatch.sources.http import SlowDownError, SourceError

_TRIES_BEFORE_TELLING = 3
_TRIES_BEFORE_DAILY = 10
_LATEST_POSTING = timedelta(days=7)  # of a memo after those numbered above it
_LONGEST_SEARCH = timedelta(days=56)

log = logging.getLogger(__name__)


def search_gaps(services: Services, deadline: Deadline) -> None:
    due = []
    for account in accounts(services):
        announce_handed_in(services, account.on_file)
        if not account.missing:
            _close(services, account)
        elif account.gap.value.next_try <= services.clock.now():
            due.append(account)
    if not due:
        return
    try:
        _search(services, due, deadline)
    except SourceError as error:
        _postpone(services, due, error)


def _search(services: Services, due: list[Account], deadline: Deadline) -> None:
    """For the newest gaps. Those much older stay due, so that a poll's search is never long."""
    newest = max(each.gap.value.posted_since for each in due)
    sought = [each for each in due if newest - each.gap.value.posted_since <= _LONGEST_SEARCH]
    found = services.site().search(*_posting_days(services, sought), deadline)
    if not take_listing(services, found, deadline, is_whole=True):
        return
    # The memos on either side of a gap were posted on those days, so a true answer is never empty.
    if found.problems or not found.memos:
        raise SourceError("OCC's search gave an incomplete answer")
    for account in accounts(services):
        if any(each.gap.value.run.covers(account.gap.value.run) for each in sought):
            _close(services, account)


def _posting_days(services: Services, sought: list[Account]) -> tuple[date, date]:
    gaps = [account.gap.value for account in sought]
    last = new_york_date(max(gap.noticed_at for gap in gaps) + _LATEST_POSTING)
    return min(gap.posted_since for gap in gaps), min(last, services.today())


def _close(services: Services, account: Account) -> None:
    services.store.try_commit(services.store.gaps.remove(account.gap.key, over=account.gap))


def _postpone(services: Services, due: list[Account], error: SourceError) -> None:
    log.warning("could not search for numbers that the feed passed over: %s", error)
    if isinstance(error, SlowDownError):
        pause(services, error)
    for account in due:
        gap = replace(account.gap.value, tries=account.gap.value.tries + 1)
        if gap.tries == _TRIES_BEFORE_TELLING and not gap.quiet:
            message = system_alerts.unaccounted(in_words(account.missing), str(error), services.addresses)
            outbox.tell_everyone(services, message, occasion=f"gap-{gap.first}")
        wait = backoff(gap.tries + 1, first=timedelta(minutes=5), longest=timedelta(hours=6))
        daily = gap.quiet or gap.tries >= _TRIES_BEFORE_DAILY
        postponed = replace(gap, next_try=next_morning(services) if daily else services.clock.now() + wait)
        services.store.claim(services.store.gaps, account.gap.key, postponed, over=account.gap)
