"""Messages that have not gone out."""

from itertools import groupby

from flask import Response, request

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.roster import all_destinations
from occwatch.model import words
from occwatch.model.errors import OccwatchError, StaleError
from occwatch.store.archive import sha256_of
from occwatch.store.partition import Stored
from occwatch.store.records import Delivery
from occwatch.web.context import services, visitor
from occwatch.web.forms import flash
from occwatch.web.render import render, see_other


def page() -> str:
    waiting = sorted(_mine(), key=lambda each: (each.value.destination, each.value.queued_at))
    groups = {name: list(own) for name, own in groupby(waiting, key=lambda each: each.value.destination)}
    return render(
        "admin/outbox.html",
        waiting={name: [each.value for each in own] for name, own in groups.items()},
        seen={name: _version(own) for name, own in groups.items()},
        in_force=_in_force(),
    )


def resend() -> Response:
    """It only makes them due, since what serves the pages may have no right to send."""
    waiting = _mine(request.form.get("destination") or None)
    in_force = _in_force()
    due = [each for each in waiting if each.value.destination in in_force]
    outbox.make_due(services(), due)
    services().wake()
    return see_other("admin.outbox.page", resent=1 if due else None)


def withdraw() -> Response:
    if not (destination := request.form.get("destination")) or "sure" not in request.form:
        raise OccwatchError("tick the box to confirm that these messages will never be sent")
    waiting = _mine(destination)
    if request.form.get("seen") not in (None, _version(waiting)):
        raise StaleError(
            f"the messages for {destination} have changed since you opened the page: look at them again"
        )
    if withdrawn := outbox.withdraw(services(), waiting, by=visitor().signature):
        flash(f"{words.count(withdrawn, 'message')} for {destination} will never be sent. The audit says so.")
    return see_other("admin.outbox.page")


def _version(waiting: list[Stored[Delivery]]) -> str:
    """So that an alert which was queued since is not withdrawn unseen."""
    return sha256_of("\n".join(sorted(each.key for each in waiting)).encode())[:16]


def _in_force() -> set[str]:
    return {destination.name for destination in all_destinations(services())}


def _mine(destination: str | None = None) -> list[Stored[Delivery]]:
    return [
        each for each in outbox.waiting(services(), destination) if visitor().person.sees(each.value.desk)
    ]
