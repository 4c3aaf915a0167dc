"""Turning each announced memo into deliveries, desk by desk.

A memo is filed with one announcement rather than with its deliveries, since a hundred desks would not fit
in a transaction. The announcement goes only when every desk has its own.
"""

import logging
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, partial

from occwatch.jobs.alerting.settlement_report import comparisons_on
from occwatch.jobs.delivery import outbox
from occwatch.jobs.delivery.settings_in_force import knows_every_desk
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.cash_owed import cash_owed_sentences, owes_cash
from occwatch.jobs.desks.position_impact import impact_of
from occwatch.jobs.ingest.origins import copy_warning
from occwatch.jobs.services import Services
from occwatch.ledger.history import history_of
from occwatch.messages.alert import Background, alert, bare_alert
from occwatch.messages.reprints import reprint_outlook
from occwatch.model.clock import Deadline
from occwatch.model.desk import Desk
from occwatch.model.errors import StoreError
from occwatch.model.memo import Memo
from occwatch.model.message import Message
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Announcement, MemoFile

_DESK_TIME = timedelta(seconds=30)  # restating a large positions file takes a while

log = logging.getLogger(__name__)


def preview(services: Services, file: MemoFile, desk: Desk) -> Message:
    return _alert(services, file.memo, desk, Audience(services), _background(services, file), follow_up=False)


def _alert(
    services: Services, memo: Memo, desk: Desk, audience: Audience, background: Background, *, follow_up: bool
) -> Message:
    impact = impact_of(services, memo, audience.book(desk), desk.name)
    if owes_cash(memo) and audience.book(desk):
        impact = replace(
            impact, sentences=(*impact.sentences, *cash_owed_sentences(memo, audience.history(desk)))
        )
    addresses = services.addresses.for_desk(desk.name)
    return alert(memo, addresses, background, impact, follow_up=follow_up, held=audience.held(desk, memo))


def announce_memo(
    services: Services,
    announcement: Stored[Announcement],
    desks: list[Desk],
    audience: Audience,
    deadline: Deadline,
) -> None:
    store = services.store
    file = store.memos.file(announcement.value.number)
    if file is None or file.edition < announcement.value.edition:
        return  # DynamoDB can show one item of a transaction a moment before another
    memo, topic, occasion = file.memo, announcement.key, _occasion(file.edition)
    receipts = store.receipts.all(f"{topic}#alert-")
    told_before = {
        each.value.destination for each in receipts if not each.key.startswith(f"{topic}#{occasion}#")
    }
    up_to_date = {
        each.value.destination
        for each in receipts
        if each.key.startswith(f"{topic}#{_occasion(file.edition - 1)}#")
    }
    background = cache(partial(_background, services, file))
    for desk in desks:
        if not deadline.allows(_DESK_TIME):
            return
        follow_up = any(destination.name in told_before for destination in desk.destinations)
        try:
            if not (
                follow_up or audience.wants_alert(desk, memo) or _knows_previous(services, desk, background())
            ):
                continue
            known, last = background(), announcement.value.last_announced
            if last and up_to_date.isdisjoint(destination.name for destination in desk.destinations):
                known = replace(known, replaced_reading=last)
            message = _alert(services, memo, desk, audience, known, follow_up=follow_up)
        except StoreError:
            raise
        except Exception:
            log.exception("could not compose the alert for memo %s", memo.number)
            message = bare_alert(memo, services.addresses.for_desk(desk.name))
        writes = outbox.queueing(
            services,
            message,
            desk.destinations,
            topic=topic,
            occasion=occasion,
            needed_by=_needed_by(services, memo),
        )
        # A conflict means that another run is here, or that the memo has just gained a newer edition.
        if writes and not store.try_commit(*writes, store.announcements.keep(announcement)):
            return
    if knows_every_desk(services):
        store.try_commit(store.announcements.remove(announcement.key, over=announcement))


def _occasion(edition: int) -> str:
    return f"alert-{edition:03}"


def _background(services: Services, file: MemoFile) -> Background:
    memo, store = file.memo, services.store
    history = history_of(memo, store.memos)
    link = history.previous(memo.number)
    earlier = store.memos.memo(link.earlier) if link else None
    wanted = store.wanted.value(number_key(memo.number)) if memo.is_headline else None
    return Background(
        replaced_reading=file.before,
        previous=(link, earlier) if link and earlier else None,
        assessment=history.assess(memo),
        why_no_document=wanted.error if wanted else None,
        reprint_outlook=reprint_outlook(memo, services.today()) if services.settings.reprints_url else None,
        comparisons=comparisons_on(services, memo) if memo.is_headline else (),
        first_of_event=history.memos[0].number,
        handed_in=copy_warning(file),
        has_document=bool(file.documents),
    )


def _knows_previous(services: Services, desk: Desk, background: Background) -> bool:
    """A desk that was told of a memo hears of its revision, whatever its filters make of that."""
    if not background.previous or not background.previous[0].restates:
        return False
    told = {receipt.destination for receipt in outbox.receipts_for(services, background.previous[0].earlier)}
    return any(destination.name in told for destination in desk.destinations)


def _needed_by(services: Services, memo: Memo) -> date | None:
    dates = list(filter(None, (memo.effective_date, memo.election_deadline)))
    # A headline from the feed has no date, and half of all memos take effect the next day.
    if not dates and memo.is_headline and not memo.anticipated:
        return services.today() + timedelta(days=1)
    return min(dates, default=None)
