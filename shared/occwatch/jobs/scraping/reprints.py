"""Visiting an exchange's alerts for the memos that OCC withholds. Each step is saved before the next."""

import logging
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from http import HTTPStatus
from typing import Any

from msgspec.structs import replace

from occwatch.jobs.ingest.reprints import file_reprint, note_unused
from occwatch.jobs.ingest.safe_reading import note_reader_down, read_file_safely
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import index_kind, tickers_in
from occwatch.ledger.copies import is_cut
from occwatch.ledger.titles import title_doubt
from occwatch.messages.routing import may_adjust
from occwatch.model import words
from occwatch.model.clock import Deadline
from occwatch.model.days import NEW_YORK, new_york_date, next_business_day
from occwatch.model.errors import ReaderError, StoreError, UnreadableError
from occwatch.model.memo import Memo
from occwatch.reading.listings.exchange_alerts import ExchangeAlert
from occwatch.reading.pdf import is_pdf
from occwatch.sources.exchange import Exchange
from occwatch.sources.http import OutageError, SlowDownError, SourceError
from occwatch.store.archive import sha256_of
from occwatch.store.exchange import AwaitedMemo, ExchangeLink, ExchangeWatch, HeldReprint
from occwatch.store.records import Chore, Document
from occwatch.store.store import ONLY

_VISIT_TIME = timedelta(seconds=75)  # less than a poll's period, so that OCC's next headline is never late
_AWAITED_FOR = timedelta(days=90)  # a reprint comes on the eve, which may be months after the memo
_ROBOTS_KEPT = timedelta(days=1)
_MOST_PAGES = 5
_MOST_TRIES = 8
_MAY_PASS = (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND)  # a challenge, or a file that is not up yet
_EMPTY_DAYS = 3  # business days with no alert, after which the page has surely changed
_LARGE_BACKLOG = 300  # changes; past this, the diary finds the memos sooner than reading each

log = logging.getLogger(__name__)


def visit_exchange(services: Services, address: str, deadline: Deadline, period: timedelta) -> Chore:
    """Whatever goes wrong there is a SourceError, which Health shows and which stops no poll."""
    try:
        visit = _Visit(services, address, deadline)
        if not visit.is_needed():
            return Chore(next_at=services.clock.now(), idle_at=visit.cursor)
        visit.make()
    except (SourceError, StoreError):
        raise
    except ReaderError as error:
        note_reader_down(services, error)
        raise SourceError(str(error)) from error
    except Exception as error:
        log.exception("the visit to the exchange failed")
        raise SourceError("occwatch failed on them, and its log says how") from error
    return Chore(next_at=services.clock.now() + max(period, visit.pause))


class _Visit:
    """Only one runs at a time, since each is a chore that a poll has claimed."""

    def __init__(self, services: Services, address: str, deadline: Deadline) -> None:
        self._services, self._store = services, services.store
        self._exchange = Exchange(address, services.clock)
        self._deadline = deadline.within(_VISIT_TIME)
        saved = self._store.exchange.value(ONLY) or ExchangeWatch(address=address)
        self._saved = saved
        self._watch = saved if saved.address == address else ExchangeWatch(address=address, held=saved.held)
        self._failed: set[tuple[str, ...]] = set()

    @property
    def cursor(self) -> int | None:
        return self._watch.cursor

    @property
    def pause(self) -> timedelta:
        return self._exchange.pause

    def is_needed(self) -> bool:
        """Whether any memo lacks its document, once the reprints that we already hold are filed."""
        self._catch_up()
        if any(each.number in self._watch.awaited for each in self._watch.held):
            self._file_held()
            self._catch_up()
        return bool(self._watch.awaited)

    def make(self) -> None:
        """Raises SourceError when the page of alerts is of no use."""
        if not self._exchange.has_time(self._deadline):
            return
        now = self._services.clock.now()
        if self._watch.robots_at is None or now - self._watch.robots_at > _ROBOTS_KEPT:
            self._save(robots=self._exchange.robots(), robots_at=now)
        self._exchange.obey(self._watch.robots)
        self._follow_links()  # those left from the last visit first, or a slow site would never give them
        self._read_pages()
        self._follow_links()
        if (since := self._watch.empty_since) and _business_days_after(since) <= self._services.today():
            raise SourceError(f"their page has shown none since {words.day(since)}, and may have changed")

    def _catch_up(self) -> None:
        memos, since = self._store.memos, self._services.today() - _AWAITED_FOR
        cursor, seen = memos.cursor(), self._watch.cursor
        changed: Iterable[Memo | None]
        if seen is None or cursor - seen > _LARGE_BACKLOG:
            awaited, changed = {}, memos.adjusting(since, date.max)
        else:
            numbers = {change.number for _, change in memos.changes_after(seen)}
            awaited = {number: each for number, each in self._watch.awaited.items() if number not in numbers}
            changed = map(memos.memo, numbers)
        for memo in filter(None, changed):
            if _may_be_reprinted(memo):
                posted = memo.date or self._services.today()
                last = max(posted, memo.effective_date or posted)
                awaited[memo.number] = AwaitedMemo(posted, last, tuple(sorted(tickers_in(memo))))
        self._save(
            cursor=cursor,
            awaited={number: each for number, each in awaited.items() if each.last_day >= since},
            held=tuple(
                each for each in self._watch.held if new_york_date(each.document.received_at) >= since
            ),
        )

    def _read_pages(self) -> None:
        """Back to the alerts that the last visit saw, or to before any awaited memo."""
        earliest = min((each.posted for each in self._watch.awaited.values()), default=date.max)
        known, first_page, address = set(self._watch.first_page), None, None
        for _ in range(_MOST_PAGES):
            if not self._exchange.has_time(self._deadline):
                break
            page = self._exchange.alerts(address)
            self._queue(page.alerts)
            listed = tuple(_key(alert.addresses[0]) for alert in page.alerts)
            first_page = listed if first_page is None else first_page
            last = page.alerts[-1] if page.alerts else None
            if not (last and page.older) or listed[-1] in known or (last.day or date.max) < earliest:
                break
            address = page.older
        if first_page is not None:
            empty_since = None if first_page else self._watch.empty_since or self._services.today()
            self._save(first_page=first_page, empty_since=empty_since)

    def _queue(self, alerts: list[ExchangeAlert]) -> None:
        tickers = {ticker for each in self._watch.awaited.values() for ticker in each.tickers}
        links = [
            ExchangeLink(alert.addresses, "alert", alert.day)
            for alert in alerts
            if alert.is_corporate_action or alert.tickers & tickers
        ]
        asked = self._asked(address for link in links for address in link.addresses)
        for link in links:
            if asked.isdisjoint(link.addresses):
                self._save(link.addresses, queue=(*self._watch.queue, link))

    def _follow_links(self) -> None:
        while self._exchange.has_time(self._deadline):
            link = next((each for each in self._watch.queue if each.addresses not in self._failed), None)
            if link is None:
                return
            # The try is counted first, so that a file that kills the process is given up in the end.
            rest = tuple(each for each in self._watch.queue if each != link)
            again = (replace(link, tries=link.tries + 1),) if link.tries + 1 < _MOST_TRIES else ()
            self._save(queue=(*rest, *again))
            try:
                self._follow(link, rest)
            except (SlowDownError, ReaderError):
                self._save(queue=(link, *rest))
                raise
            except (SourceError, UnreadableError) as error:
                log.warning("nothing came of %s: %s", link.address, error)
                self._failed.add(link.addresses)
                if not (again and _may_pass(error)):
                    note_unused(self._services, link.address, str(error))
                    self._save(queue=rest)

    def _follow(self, link: ExchangeLink, rest: tuple[ExchangeLink, ...]) -> None:
        if link.kind == "alert":
            if not (attached := self._exchange.attachments(link.address)):
                raise UnreadableError("it links to no PDF on the exchange's own site")
            asked = self._asked(attached)
            new = [address for address in attached if address not in asked]
            self._save(new, queue=(*(ExchangeLink((each,), "attachment", link.day) for each in new), *rest))
            return
        if not is_pdf(data := self._exchange.document(link.address)):
            raise UnreadableError("it is no PDF")
        readings, now = read_file_safely(data).memos, self._services.clock.now()
        document = Document(
            sha256=self._store.archive.put(data),
            received_at=now,
            source=link.address,
            way="reprint",
            # It shows nothing of what OCC did after the exchange took its copy.
            current_at=min(now, datetime.combine(link.day, time(), NEW_YORK)) if link.day else None,
        )
        held = (HeldReprint(reading.number, document) for reading in readings)
        self._save(queue=rest, held=(*self._watch.held, *held))
        self._file_held()

    def _file_held(self) -> None:
        """A reprint of a memo that OCC has yet to list is kept until it does."""
        for reprint in self._watch.held:
            if file_reprint(self._services, reprint.number, reprint.document):
                self._save(held=tuple(each for each in self._watch.held if each != reprint))

    def _asked(self, addresses: Iterable[str]) -> set[str]:
        return set(self._store.exchange_links.values({_key(address) for address in addresses}))

    def _save(self, queued: Iterable[str] = (), /, **changes: Any) -> None:
        self._watch = replace(self._watch, **changes)
        writes = [self._store.exchange_links.overwrite(_key(address), address) for address in queued]
        if writes or self._watch != self._saved:
            self._store.commit(self._store.exchange.overwrite(ONLY, self._watch), *writes)
            self._saved = self._watch


def _may_be_reprinted(memo: Memo) -> bool:
    """Exchanges reprint adjustments, and never a notice or a FLEX consolidation."""
    lacks_document = memo.is_headline or title_doubt(memo) or is_cut(memo)
    return bool(lacks_document) and index_kind(memo) == "root" and may_adjust(memo)


def _may_pass(error: Exception) -> bool:
    return isinstance(error, OutageError) or (isinstance(error, SourceError) and error.status in _MAY_PASS)


def _business_days_after(day: date) -> date:
    for _ in range(_EMPTY_DAYS):
        day = next_business_day(day)
    return day


def _key(address: str) -> str:
    return sha256_of(address.encode())[:20]
