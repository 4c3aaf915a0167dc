"""Marking an alert that was held up until after a newer one had gone."""

import logging

from msgspec.structs import replace

from occwatch.jobs.delivery import outbox
from occwatch.jobs.services import Services
from occwatch.ledger.history import history_of
from occwatch.model.message import Message
from occwatch.model.schedule import is_overdue
from occwatch.store.records import Delivery

log = logging.getLogger(__name__)


def as_it_stands(services: Services, delivery: Delivery) -> Message:
    message = delivery.message
    is_late = delivery.failures or is_overdue(delivery.queued_at, services.clock.now())
    try:
        newer = message.kind == "alert" and is_late and _newer_subject(services, delivery)
    except Exception:  # the mark is never worth the alert
        log.exception("could not tell whether the alert on %s is superseded", delivery.topic)
        newer = None
    if not newer:
        return message
    return replace(
        message,
        subject=f"[Superseded] {message.subject}",
        banner=f"Do not act on this alert. It was held up, and you have since been sent: {newer}",
        tone="warning",
    )


def _newer_subject(services: Services, delivery: Delivery) -> str | None:
    """Of an alert that has reached this destination, for the same memo or its revision."""
    memos, number = services.store.memos, int(delivery.topic)
    receipts = [
        each for each in outbox.receipts_for(services, number, "alert") if each.queued_at > delivery.queued_at
    ]
    if (memo := memos.memo(number)) and (revision := history_of(memo, memos).replaced_by(number)):
        receipts += outbox.receipts_for(services, revision, "alert")
    sent = [each.subject for each in receipts if each.sent_at and each.destination == delivery.destination]
    return sent[-1] if sent else None
