"""Putting messages in the outbox, each at most once for a destination, and tending those that wait."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from functools import partial

from msgspec.structs import replace

from occwatch.jobs.delivery.settings_in_force import mail_goes_to_a_folder
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.journal import noting
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.desk import Destination
from occwatch.model.message import Message
from occwatch.store.activity import active
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Delivery, Receipt
from occwatch.store.store import retrying
from occwatch.store.table import Write

HEALTH = "health"
DIGEST = "digest"


def queueing(
    services: Services,
    message: Message,
    destinations: Iterable[Destination],
    *,
    topic: str,
    occasion: str,
    needed_by: date | None = None,
    reached: tuple[str, ...] = (),
    refusal: str | None = None,
) -> list[Write]:
    """The writes that queue it for each destination that has had nothing for this occasion.

    A receipt is made with each delivery and outlives it, so a run that overlaps ours conflicts.
    It skips the recipients in `reached`. With a `refusal`, it waits for a person from the start.
    """
    store, now = services.store, services.clock.now()
    writes: list[Write] = []
    for destination in destinations:
        key = f"{topic}#{occasion}#{destination.name}"
        if store.receipts.get(key):
            continue
        delivery = Delivery(
            destination=destination.name,
            message=replace(
                message,
                attachments=message.attachments if destination.channel == "email" else (),
                memo=message.memo if destination.channel == "webhook" else None,
            ),
            topic=topic,
            needed_by=needed_by,
            queued_at=now,
            next_try=now,
            reached=reached,
            error=refusal,
            refused=bool(refusal),
        )
        receipt = Receipt(
            destination=destination.name, subject=message.subject, queued_at=now, owed=destination.recipients
        )
        writes += [
            store.deliveries.write(key, delivery, over=None),
            store.receipts.write(key, receipt, over=None),
        ]
    return [*writes, *_activity(f"{topic}#{occasion}", now)] if writes else []


def tell(
    services: Services, message: Message, destinations: Iterable[Destination], *, topic: str, occasion: str
) -> None:
    for destination in destinations:
        writes = queueing(
            services, message, [destination], topic=topic, occasion=occasion, needed_by=services.today()
        )
        services.store.try_commit(*writes)


def tell_everyone(services: Services, message: Message, *, occasion: str) -> None:
    for desk in all_desks(services):
        tell(services, message, desk.destinations, topic=HEALTH, occasion=occasion)


def receipts_for(services: Services, number: int, occasion: str = "") -> list[Receipt]:
    """Who was told of a memo, oldest first, on the occasions that start with this word."""
    receipts = [stored.value for stored in services.store.receipts.all(f"{number_key(number)}#{occasion}")]
    return sorted(receipts, key=lambda receipt: receipt.queued_at)


def waiting(services: Services, destination: str | None = None) -> list[Stored[Delivery]]:
    return [each for each in services.store.deliveries.all() if destination in (None, each.value.destination)]


def make_due(services: Services, deliveries: Sequence[Stored[Delivery]]) -> None:
    now = services.clock.now()
    for stored in deliveries:
        services.store.update(
            services.store.deliveries, stored.key, lambda d: replace(d, refused=False, next_try=now)
        )


def withdraw(services: Services, deliveries: Sequence[Stored[Delivery]], *, by: str) -> int:
    """The only way that a message leaves the outbox unsent. They must all be for one destination."""
    store, now, withdrawn = services.store, services.clock.now(), 0
    for each in deliveries:
        noted = _amending(services, each.key, partial(_withdrawn, each.value, now))
        withdrawn += store.try_commit(store.deliveries.remove(each.key, over=each), *noted)
    if withdrawn:
        first = deliveries[0].value
        what = f"Withdrew {words.count(withdrawn, 'message')} for {first.destination}"
        store.commit(noting(services, by, what, (first.desk,)))
    return withdrawn


def record_sent(
    services: Services, delivery: Stored[Delivery], destination: Destination, *, listed: bool
) -> None:
    """Whoever has touched the delivery since."""
    store, now, key = services.store, services.clock.now(), delivery.key
    in_folder = destination.channel == "email" and mail_goes_to_a_folder(services)

    def sent(receipt: Receipt) -> Receipt:
        receipt = with_reached(receipt, delivery.value, destination.recipients, now)
        return replace(
            receipt, sent_at=now, withdrawn_at=None, owed=(), error=None, listed=listed, in_folder=in_folder
        )

    retrying(lambda: store.commit(store.deliveries.remove(key), *_amending(services, key, sent)))


def amend_receipt(services: Services, key: str, change: Callable[[Receipt], Receipt]) -> None:
    retrying(lambda: services.store.commit(*_amending(services, key, change)))


def with_reached(receipt: Receipt, before: Delivery, addresses: Iterable[str], now: datetime) -> Receipt:
    """Each keeps its first time. One that only the delivery names was reached at a time that nobody kept."""
    reached = dict.fromkeys(addresses, now) | dict.fromkeys(before.reached) | receipt.reached
    return replace(receipt, reached=reached, owed=tuple(each for each in receipt.owed if each not in reached))


def _withdrawn(delivery: Delivery, now: datetime, receipt: Receipt) -> Receipt:
    return replace(with_reached(receipt, delivery, (), now), withdrawn_at=now)


def _amending(services: Services, key: str, change: Callable[[Receipt], Receipt]) -> list[Write]:
    receipts = services.store.receipts
    if (stored := receipts.get(key)) is None or (receipt := change(stored.value)) == stored.value:
        return []
    return [receipts.write(key, receipt, over=stored), *_activity(key, services.clock.now())]


def _activity(key: str, at: datetime) -> list[Write]:
    """The audit has the messages on memos, and the digests."""
    topic, occasion, *_ = key.split("#")
    if topic == DIGEST:
        return [active(f"{topic}#{occasion}", at)]
    return [active(topic, at)] if topic.isdecimal() else []
