"""Recording what did not arrive, and telling staff by a way that still works."""

import logging
from datetime import timedelta

from msgspec.structs import replace

from occwatch.channels.channel import DeliveryError
from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.roster import all_destinations
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model.clock import backoff
from occwatch.model.desk import Destination
from occwatch.model.message import Bounce, Message
from occwatch.store.partition import Stored
from occwatch.store.records import Delivery, HealthNote, Receipt

_TOPIC = "failure"

log = logging.getLogger(__name__)


def record_failure(services: Services, claim: Stored[Delivery], error: DeliveryError) -> None:
    store, delivery, now = services.store, claim.value, services.clock.now()
    log.warning("not sent to %s: %s", delivery.destination, error, extra={"delivery": claim.key})
    if error.permanent and delivery.message.kind != "failure":
        _report_refusal(services, claim, error)
    failures = delivery.failures + 1
    failed = replace(
        delivery,
        failures=failures,
        next_try=now + backoff(failures, first=timedelta(minutes=3), longest=timedelta(minutes=30)),
        claimed_until=None,
        paused_until=now + error.wait if error.wait else None,
        error=str(error),
        refused=error.permanent,
        timed_out=error.timed_out,
        reached=(*delivery.reached, *error.reached),
    )
    store.claim(store.deliveries, claim.key, failed, over=claim)

    def noted(receipt: Receipt) -> Receipt:
        return replace(outbox.with_reached(receipt, delivery, error.reached, now), error=str(error))

    outbox.amend_receipt(services, claim.key, noted)


def report_bounce(services: Services, bounce: Bounce) -> None:
    """Each mail's receipt says so. Staff hear once a day of each address, which also ends any loop."""
    store, address, said = services.store, bounce.recipient, f"{bounce.recipient}: {bounce.cause}"
    log.warning("mail came back from %s", said, extra={"delivery": bounce.delivery})

    def marked(receipt: Receipt) -> Receipt:
        if said in receipt.bounces:
            return receipt
        bounced_at = receipt.bounced_at | {said: services.clock.now()}
        return replace(receipt, bounces=(*receipt.bounces, said), bounced_at=bounced_at)

    if receipt := store.receipts.value(bounce.delivery) if bounce.delivery else None:
        outbox.amend_receipt(services, bounce.delivery, marked)
    for failed in all_destinations(services):
        # A mailing list's member bounces under an address that no destination has.
        if receipt and receipt.destination == failed.name:
            _report_address(services, failed, address, bounce.cause, receipt.subject)
        elif _named(failed, address):
            _report_address(services, failed, address, bounce.cause, None)


def _report_address(
    services: Services, failed: Destination, address: str, cause: str, subject: str | None
) -> None:
    store, now = services.store, services.clock.now()
    note = HealthNote(f"Mail for {failed.name} came back or was marked as spam.", now, failed.desk)
    store.commit(store.health_notes.overwrite(f"bounce {failed.name}", note))
    occasion = f"bounce-{services.today()}-{failed.desk}-{address.lower()}"
    full = system_alerts.bounced(failed.name, f"{address}: {cause}", subject)
    brief = system_alerts.bounced(failed.name, "An address of that desk's is not taking mail", None)
    working = [
        each
        for each in all_destinations(services)
        if each.channel != "email" or _named(each, address) != each.recipients
    ]
    for destination in _nearest(failed, working):
        message = full if destination.desk == failed.desk else brief
        _queue(services, message, destination, occasion, reached=_named(destination, address))
    if not working:
        # A refused delivery makes occwatch unhealthy, and that raises the alarm.
        _queue(services, full, failed, occasion, error=f"mail to {address} is not arriving: {cause}")


def _report_refusal(services: Services, claim: Stored[Delivery], error: DeliveryError) -> None:
    destinations, lost = all_destinations(services), claim.value
    for failed in (each for each in destinations if each.name == lost.destination):
        full = system_alerts.undelivered(failed.name, lost.message, str(error))
        # Another desk may see neither the subject, which tells what is held, nor addresses.
        about = f"a message on OCC memo {int(lost.topic)}" if lost.topic.isdigit() else "a message"
        brief = system_alerts.undelivered(
            failed.name, Message(kind="failure", subject=about), "It was refused"
        )
        for destination in _nearest(failed, [each for each in destinations if each != failed]):
            _queue(services, full if destination.desk == failed.desk else brief, destination, claim.key)


def _nearest(failed: Destination, working: list[Destination]) -> list[Destination]:
    """The desk's own or, if it has none, everyone else's."""
    return [each for each in working if each.desk == failed.desk] or working


def _named(destination: Destination, address: str) -> tuple[str, ...]:
    """The address as this destination writes it, if it has it."""
    return tuple(each for each in destination.recipients if each.lower() == address.lower())


def _queue(
    services: Services,
    message: Message,
    destination: Destination,
    occasion: str,
    *,
    reached: tuple[str, ...] = (),
    error: str | None = None,
) -> None:
    writes = outbox.queueing(
        services,
        message,
        [destination],
        topic=_TOPIC,
        occasion=occasion,
        needed_by=services.today(),
        reached=reached,
        refusal=error,
    )
    services.store.try_commit(*writes)
