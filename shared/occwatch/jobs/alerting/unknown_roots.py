"""Naming to a desk, once, each adjusted root that it holds and whose terms nothing on file gives."""

from collections.abc import Sequence

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.services import Services
from occwatch.model.desk import Desk
from occwatch.model.symbols import is_adjusted
from occwatch.store.findings import digest_of

REPORT_CHORE = "settlements report"


def name_unknown_roots(services: Services, desks: Sequence[Desk]) -> bool:
    """Whether a message was queued."""
    store, names = services.store, [desk.name for desk in desks]
    adjusted = {each.key: set(filter(is_adjusted, each.value.by_root)) for each in store.books.many(names)}
    named = {each.key: each for each in store.named_roots.many(names)} if any(adjusted.values()) else {}
    before = {name: named[name].value if name in named else frozenset() for name in names}
    if not (desks := [desk for desk in desks if adjusted.get(desk.name, set()) - before[desk.name]]):
        return False
    if services.settings.fetch and not store.chores.get(REPORT_CHORE):
        return False  # the first poll has yet to ask for the report, which may give their terms

    from occwatch.jobs.desks.held_roots import HeldRoots  # most books have no such root
    from occwatch.messages.held_roots import unknown_roots_message

    snapshot = services.snapshot()
    plans, queued = Plans(snapshot), False
    for desk in desks:
        held = HeldRoots(snapshot, desk.name, services.today(), plans).unusual()
        if unknown := [each for each in held if each.is_unknown and each.root not in before[desk.name]]:
            roots = before[desk.name].union(each.root for each in unknown)
            message = unknown_roots_message(desk.name, unknown, services.addresses)
            writes = outbox.queueing(
                services, message, desk.destinations, topic="holdings", occasion=digest_of(sorted(roots))
            )
            queued |= store.try_commit(
                *writes, store.named_roots.write(desk.name, roots, over=named.get(desk.name))
            )
    return queued
