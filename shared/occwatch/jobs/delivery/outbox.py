"""Putting messages in the outbox, each at most once for a destination, and tending those that wait."""

from collections.abc import Iterable, Sequence
from datetime import date

from msgspec.structs import replace

from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.services import Services
from occwatch.model.desk import Destination
from occwatch.model.message import Message
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Delivery, Receipt
from occwatch.store.table import Write

HEALTH = "health"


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
        receipt = Receipt(destination=destination.name, subject=message.subject, queued_at=now)
        writes += [
            store.deliveries.write(key, delivery, over=None),
            store.receipts.write(key, receipt, over=None),
        ]
    return writes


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


def withdraw(services: Services, deliveries: Sequence[Stored[Delivery]]) -> int:
    """The only way that a message leaves the outbox unsent. Its receipt says so."""
    return sum(services.store.try_commit(*closing(services, each, sent=False)) for each in deliveries)


def closing(
    services: Services, delivery: Stored[Delivery], *, sent: bool, listed: bool = False
) -> list[Write]:
    store, now, value = services.store, services.clock.now(), delivery.value
    receipt = Receipt(
        destination=value.destination,
        subject=value.message.subject,
        queued_at=value.queued_at,
        sent_at=now if sent else None,
        withdrawn_at=None if sent else now,
        listed=listed,
    )
    # What was sent is recorded whoever has touched the delivery since.
    removal = store.deliveries.remove(delivery.key, over=None if sent else delivery)
    return [removal, store.receipts.overwrite(delivery.key, receipt)]
