"""Putting what is learnt of a memo on file. A memo only gains knowledge, and its alert is written with it."""

import logging
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Literal

from msgspec.structs import replace

from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.ingest.documents import READER, decided_again, lacks_document, with_document, with_listing
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.changes import what_changed
from occwatch.ledger.conditions import is_under
from occwatch.ledger.copies import REPLACED, differences
from occwatch.ledger.links import Links
from occwatch.ledger.reviews import review_state, reviewed
from occwatch.ledger.significance import is_urgent_find, matters, shakes_confirmation
from occwatch.ledger.titles import fits
from occwatch.messages.routing import may_adjust
from occwatch.model.memo import Memo
from occwatch.model.review import ReviewEvent
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Announcement, Document, MemoFile, Wanted
from occwatch.store.store import retrying
from occwatch.store.table import Write

Outcome = Literal["new", "updated", "unchanged"]

OCC = "OCC"  # as the source of a document
# How long a headline's alert waits for its document, should the run that is fetching it die.
_HOLD = timedelta(seconds=90)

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
        elif old.documents and not (old.listed_as or old.headline or old.documents[-1].fetched):
            file = replace(file, headline=headline)
        changed = retitled and was.is_headline
        if old.documents and (file.listed_as, file.headline) != (old.listed_as, old.headline):
            file = decided_again(file, services.store.archive)
            changed = _is_shaken(was, file.memo)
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
        file = replace(old, memo=old.occ_memo, unreadable=None)
        # A reprint may be of the version that OCC has since replaced, however lately we took it.
        if document.origin == "exchange" and (
            replaced := store.replacements.value(number_key(reading.number))
        ):
            file = replace(file, outdated_at=replaced.noticed_at)
        file = with_document(file, reading, document, store.archive)
        differs = len(file.documents) > len(old.documents) and file.memo != old.occ_memo
        cause = "Another copy of the memo has come" if old.documents else "The memo's document has come"
        file = _with_reviews(services, file, cause if differs else None)
        file = _editioned(file, old, news=news, changed=file.acts != old.acts or matters(old.memo, file.memo))
        also = _asking_less(services, file, document)
        if stored and file == old:
            store.commit(*also)
            return "unchanged"
        return _save(services, file, stored, also)

    return retrying(attempt)


def file_rereading(services: Services, seen: MemoFile, readings: dict[str, Memo], *, alert: bool) -> Memo:
    """Takes new `readings` by SHA-256, unless the file has changed since. Returns their record."""

    def attempt() -> Memo:
        stored = services.store.memos.stored(seen.memo.number)
        if stored is None or ((old := stored.value).occ_memo, old.documents) != (
            seen.occ_memo,
            seen.documents,
        ):
            return seen.occ_memo
        listed = old.listed_as and title_read_again(old.listed_as)
        file = replace(old, memo=old.occ_memo, listed_as=listed, reader=READER)
        if old.documents:
            file = decided_again(file, services.store.archive, readings)
        else:
            file = replace(file, memo=title_read_again(old.occ_memo))
        read = file.memo
        shaken = (
            old.memo.review_in_force and not old.memo.correction and shakes_confirmation(old.occ_memo, read)
        )
        file = _with_reviews(services, file, "The document has been read differently" if shaken else None)
        if old.reader < READER:
            urgent = is_urgent_find(old.memo, file.memo, services.today(), services.store.memos)
            urgent = urgent or (not old.memo.conditions and _binds_a_held_root(services, file.memo))
            file = _editioned(file, old, news=urgent, changed=urgent)
        else:
            file = _editioned(file, old, news=False, changed=matters(old.memo, file.memo), quietly=not alert)
        if file != old:
            _save(services, file, stored, [])
        return read

    return retrying(attempt)


def _binds_a_held_root(services: Services, memo: Memo) -> bool:
    """Whether a condition of the memo stands on a root in any desk's book."""
    links, today = Links(CachedCatalog(services.store.memos)), services.today()
    roots = {root for each in memo.conditions for root in each.roots}
    if not (bound := [root for root in roots if is_under(root, memo, today, links)]):
        return False
    books = services.store.books.values([desk.name for desk in all_desks(services)])
    return any(root in book.by_root for book in books for root in bound)


def file_outdated(services: Services, number: int, retitled_at: datetime) -> None:
    """Notes that a memo's title has changed, and that OCC withholds its document."""
    _file_withheld(services, number, lambda file: replace(file, retitled_at=retitled_at))


def file_replaced(services: Services, number: int, noticed_at: datetime) -> None:
    """Notes that OCC has replaced a memo's document, and withholds it."""
    _file_withheld(
        services,
        number,
        lambda file: replace(file, outdated_at=max(noticed_at, file.outdated_at or noticed_at)),
    )


def file_act(services: Services, stored: Stored[MemoFile], act: ReviewEvent) -> MemoFile:
    """Adds what a person did, or raises ConflictError if the memo is no longer `stored`."""
    old = stored.value
    file = replace(old, memo=old.occ_memo, acts=(*old.acts, act))
    if act.kind == "chosen":
        file = _with_reviews(services, decided_again(file, services.store.archive))
        # As with a confirmation, nobody need hear that the terms that they were sent stand.
        changed = bool(differences(old.memo, file.memo)) or bool(file.memo.doubts and not old.memo.doubts)
    else:
        file = _with_reviews(services, file)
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


def _asking_less(services: Services, file: MemoFile, document: Document) -> list[Write]:
    wanted, key = services.store.wanted, number_key(file.memo.number)
    if (lacks_document(file) and not document.fetched) or not (asking := wanted.value(key)):
        return []
    if document.origin == "exchange":  # OCC's own copy outranks it, and is still worth a request a day
        return [wanted.overwrite(key, replace(asking, reprinted=True))]
    return [wanted.remove(key)]


def _file_withheld(services: Services, number: int, noted: Callable[[MemoFile], MemoFile]) -> None:
    def attempt() -> None:
        stored = services.store.memos.stored(number)
        if stored is None or not (old := stored.value).documents or (file := noted(old)) == old:
            return
        file = decided_again(replace(file, memo=old.occ_memo), services.store.archive)
        # A person may have confirmed a copy that was already in doubt, and this is one more change.
        replaced_again = file.outdated_at != old.outdated_at and REPLACED in file.memo.doubts
        changed = replaced_again or _is_shaken(old.occ_memo, file.memo)
        file = _with_reviews(services, file, "OCC has changed the memo" if changed else None)
        _save(services, _editioned(file, old, news=False, changed=changed), stored, [])

    retrying(attempt)


def _is_shaken(before: Memo, after: Memo) -> bool:
    """Whether the listing has put another copy in force, or has changed the doubts about this one."""
    return before.doubts != after.doubts or bool(what_changed(before, after))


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
            number=number,
            edition=file.edition,
            at=now,
            hold_until=now + _HOLD if hold else None,
            last_announced=_last_announced(services, stored.value) if stored else None,
        )
        also = [*also, services.store.announcements.overwrite(number_key(number), announcement)]
    services.store.memos.save(file, stored, now, also)
    log.info("filed", extra={"memo": number, "status": file.memo.status, "edition": file.edition})
    return "updated" if stored else "new"


def _last_announced(services: Services, old: MemoFile) -> Memo | None:
    """The record that every desk has heard of, if the edition that replaced it is still to be announced."""
    waiting = services.store.announcements.value(number_key(old.memo.number)) if old.before else None
    return (waiting.last_announced or old.before) if waiting else None


def _is_retitled(listed: Memo, headline: Memo) -> bool:
    """By what the titles say, however the feed or the search spells them, and whichever reader read them."""

    def gist(title: Memo) -> tuple[object, ...]:
        return title.revision, title.anticipated, title.called_off, set(title.events), set(title.symbols)

    return gist(listed) != gist(headline) and gist(title_read_again(listed)) != gist(headline)


def _with_headline(memo: Memo, headline: Memo, retitled: bool) -> Memo:
    # The feed gives no effective date; the search and its export do.
    better = retitled or (headline.effective_date and not memo.effective_date)
    if memo.is_headline and better:
        memo = with_listing(headline, memo)
    return with_listing(memo, headline)
