"""Putting what is learnt of a memo on file. A memo only gains knowledge, and its alert is written with it."""

import logging
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

from msgspec.structs import replace

from occwatch.jobs.ingest.documents import READER, lacks_document, with_document, with_listing
from occwatch.jobs.services import Services
from occwatch.ledger.copies import against_listing, source_doubt
from occwatch.ledger.reviews import review_state, reviewed
from occwatch.ledger.significance import is_urgent_find, matters, shakes_confirmation
from occwatch.ledger.titles import doubted, fits, outdated
from occwatch.messages.routing import may_adjust
from occwatch.model.memo import Check, Memo
from occwatch.model.review import ReviewEvent
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Announcement, Document, MemoFile, Wanted
from occwatch.store.store import retrying
from occwatch.store.table import Write

Outcome = Literal["new", "updated", "unchanged"]

OCC = "OCC"  # as the source of a document
# How long a headline's alert waits for its document, should the run that is fetching it die.
_HOLD = timedelta(seconds=90)
_REPLACED = Check("title", False, "OCC has changed this memo since our copy, and we could not get it again.")

log = logging.getLogger(__name__)


def file_headline(
    services: Services,
    headline: Memo,
    *,
    news: bool,
    polled: bool = False,
    download: bool = False,
    redated: bool = False,
) -> Outcome:
    def attempt() -> Outcome:
        now = services.clock.now()
        stored = services.store.memos.stored(headline.number)
        old = stored.value if stored else MemoFile(memo=headline, first_seen=now, reader=READER)
        was = old.occ_memo
        retitled = polled and old.listed_as is not None and (redated or _is_retitled(old.listed_as, headline))
        file = replace(old, memo=_with_headline(was, headline, retitled))
        if polled and (retitled or not old.listed_as):
            file = replace(file, listed_as=headline)
        changed = retitled and was.status == "headline"
        if old.documents and not (old.documents[-1].fetched or source_doubt(was)):
            memo = against_listing(file.memo, headline)
            if changed := memo != file.memo:
                file = replace(file, memo=memo, headline=headline)
        other_date = file.memo.effective_date not in (was.effective_date, old.memo.effective_date)
        file = _with_reviews(services, file, "OCC's listing has changed" if changed or other_date else None)
        file = _editioned(file, old, news=news, changed=changed or file.acts != old.acts)
        if stored and file == old:
            return "unchanged"
        stale = retitled or bool(polled and old.documents and not old.listed_as and not fits(was, headline))
        fetch = download and may_adjust(headline) and (stale or lacks_document(file))
        wanted = Wanted(number=headline.number, since=now, next_try=now, retitled=stale)
        also = [services.store.wanted.overwrite(number_key(headline.number), wanted)] if fetch else []
        return _save(services, file, stored, also, hold=fetch and polled)

    return retrying(attempt)


def file_document(services: Services, reading: Memo, document: Document, *, news: bool) -> Outcome:
    def attempt() -> Outcome:
        store = services.store
        stored = store.memos.stored(reading.number)
        old = (
            stored.value if stored else MemoFile(memo=reading, first_seen=document.received_at, reader=READER)
        )
        file = with_document(
            replace(old, memo=old.occ_memo, unreadable=None), reading, document, store.archive
        )
        differs = file.documents != old.documents and file.memo != old.occ_memo
        cause = "Another copy of the memo has come" if old.documents else "The memo's document has come"
        file = _with_reviews(services, file, cause if differs else None)
        file = _editioned(file, old, news=news, changed=file.acts != old.acts or matters(old.memo, file.memo))
        key, settled = number_key(reading.number), document.fetched or not lacks_document(file)
        also: list[Write] = [store.wanted.remove(key)] if settled and store.wanted.get(key) else []
        if stored and file == old:
            store.commit(*also)
            return "unchanged"
        return _save(services, file, stored, also)

    return retrying(attempt)


def file_rereading(services: Services, seen: MemoFile, reading: Memo, *, alert: bool) -> None:
    """Replaces the record with a new reading of what it came from, unless that has changed since."""

    def attempt() -> None:
        stored = services.store.memos.stored(reading.number)
        if stored is None or (old := stored.value).occ_memo != seen.occ_memo:
            return
        listed = old.listed_as and title_read_again(old.listed_as)
        read = with_listing(reading, old.occ_memo)
        if source_doubt(read):
            read = replace(read, roots=tuple(sorted({*read.roots, *old.occ_memo.roots})))
        shaken = (
            old.memo.review_in_force and not old.memo.correction and shakes_confirmation(old.occ_memo, read)
        )
        file = replace(old, memo=read, listed_as=listed, reader=READER)
        file = _with_reviews(services, file, "The document has been read differently" if shaken else None)
        if old.reader < READER:
            urgent = is_urgent_find(old.memo, file.memo, services.today(), services.store.memos)
            file = _editioned(file, old, news=urgent, changed=urgent)
        else:
            file = _editioned(file, old, news=False, changed=matters(old.memo, file.memo), quietly=not alert)
        if file != old:
            _save(services, file, stored, [])

    retrying(attempt)


def file_outdated(services: Services, number: int) -> None:
    """Puts a reading in doubt, when its title has changed and the document cannot be had again."""

    def attempt() -> None:
        stored = services.store.memos.stored(number)
        if stored and (old := stored.value).documents:
            memo = outdated(old.occ_memo, old.listed_as)
            if memo != old.occ_memo:
                _save_in_doubt(services, replace(old, memo=memo), stored)

    retrying(attempt)


def file_replaced(services: Services, number: int, noticed_at: datetime) -> None:
    """Puts a reading in doubt, once for each change, when OCC has replaced its document and withholds it."""

    def attempt() -> None:
        stored = services.store.memos.stored(number)
        if stored is None or not (old := stored.value).documents or old.outdated_at == noticed_at:
            return
        if old.documents[-1].received_at < noticed_at:
            file = replace(old, memo=doubted(old.occ_memo, _REPLACED), outdated_at=noticed_at)
            _save_in_doubt(services, file, stored)

    retrying(attempt)


def file_act(services: Services, stored: Stored[MemoFile], act: ReviewEvent) -> MemoFile:
    """Adds what a person did, or raises ConflictError if the memo is no longer `stored`."""
    old = stored.value
    file = _with_reviews(services, replace(old, memo=old.occ_memo, acts=(*old.acts, act)))
    changed = file.memo.correction != old.memo.correction or matters(old.memo, file.memo)
    file = _editioned(file, old, news=False, changed=changed and act.kind != "confirmed")
    _save(services, file, stored, [])
    return file


def file_unreadable(services: Services, number: int, document: Document) -> None:
    """Keeps it with the headline, for people to open and for a better reader to try."""

    def attempt() -> None:
        stored = services.store.memos.stored(number)
        if stored and not (stored.value.unreadable and stored.value.unreadable.sha256 == document.sha256):
            _save(services, replace(stored.value, unreadable=document), stored, [])

    retrying(attempt)


def title_read_again(headline: Memo) -> Memo:
    from occwatch.reading.listings.headline import read_headline  # an idle poll reads nothing

    return read_headline(
        headline.number, headline.subject, headline.date, headline.effective_date, headline.categories
    )


def _with_reviews(services: Services, file: MemoFile, question: str | None = None) -> MemoFile:
    """`file.memo` comes in as the reading. `question` is why what people made of it may no longer hold."""
    reading, acts = file.memo, file.acts
    if not acts:
        return file
    standing = review_state(reading, acts)
    if question and (standing.in_force or standing.proposal):
        acts = (*acts, ReviewEvent(kind="questioned", by="", at=services.clock.now(), note=question))
    return replace(file, memo=reviewed(reading, acts), as_read=reading, acts=acts)


def _save_in_doubt(services: Services, file: MemoFile, stored: Stored[MemoFile]) -> None:
    file = _with_reviews(services, file, "OCC has changed the memo")
    _save(services, _editioned(file, stored.value, news=False, changed=True), stored, [])


def _editioned(
    file: MemoFile, old: MemoFile, *, news: bool, changed: bool, quietly: bool = False
) -> MemoFile:
    """A memo that staff know is told again when it changes; any other, only when it is news."""
    file = replace(file, reading=old.reading + changed)
    if quietly or not (changed if old.edition else news):
        return file
    return replace(file, edition=old.edition + 1, before=old.memo if old.edition else None)


def _save(
    services: Services,
    file: MemoFile,
    stored: Stored[MemoFile] | None,
    also: Sequence[Write],
    hold: bool = False,
) -> Outcome:
    now, number = services.clock.now(), file.memo.number
    if file.edition > (stored.value.edition if stored else 0):
        announcement = Announcement(
            number=number, edition=file.edition, at=now, hold_until=now + _HOLD if hold else None
        )
        also = [*also, services.store.announcements.overwrite(number_key(number), announcement)]
    services.store.memos.save(file, stored, now, also)
    log.info("filed", extra={"memo": number, "status": file.memo.status, "edition": file.edition})
    return "updated" if stored else "new"


def _is_retitled(listed: Memo, headline: Memo) -> bool:
    """By what the titles say, however the feed or the search spells them, and whichever reader read them."""

    def gist(title: Memo) -> tuple[object, ...]:
        return title.revision, title.anticipated, title.called_off, set(title.events), set(title.symbols)

    return gist(listed) != gist(headline) and gist(title_read_again(listed)) != gist(headline)


def _with_headline(memo: Memo, headline: Memo, retitled: bool) -> Memo:
    # The feed gives no effective date; the search and its export do.
    better = retitled or (headline.effective_date and not memo.effective_date)
    if memo.status == "headline" and better:
        memo = with_listing(headline, memo)
    return with_listing(memo, headline)
