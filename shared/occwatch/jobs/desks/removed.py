"""What a removed desk leaves behind, none of which may pass to a new desk with its name.

Its sign-offs, notes and receipts are the audit's, and stay on record, though they count for no other desk.
"""

from collections.abc import Collection
from typing import TypeVar

from msgspec.structs import replace

from occwatch.jobs.journal import noting
from occwatch.jobs.services import Services
from occwatch.store.partition import Partition
from occwatch.store.records import Ask, SignOff
from occwatch.store.store import retrying
from occwatch.store.table import LAST_KEY, MAX_WRITES, Write

_NOT_ITS_OWN = "it was meant for a desk that has been removed, and a new one has that name"

Record = TypeVar("Record", Ask, SignOff)


def release_people(services: Services, names: Collection[str], by: str) -> None:
    """Takes these desks from those who were limited to them. Someone left with none sees none."""
    store = services.store

    def attempt() -> None:
        for stored in store.people.all():
            person, had = stored.value, stored.value.desks or ()
            if person.revoked_at is None and (lost := [name for name in had if name in names]):
                left = replace(person, desks=tuple(name for name in had if name not in lost))
                what = f"Took the removed desk {', '.join(lost)} from {person.name}"
                store.commit(
                    store.people.write(stored.key, left, over=stored), noting(services, by, what, had)
                )

    retrying(attempt)
    calendars = store.subscriptions
    _commit_all(
        services, [calendars.remove(each.key) for each in calendars.all() if each.value.desk in names]
    )


def clear_names(services: Services, names: Collection[str], by: str) -> None:
    """For before desks are added, so it holds however the old ones went, and wherever that was cut short."""
    store = services.store
    release_people(services, names, by)
    for partition in store.of_one_desk:
        keys = (each.key for name in names for each in partition.between(name, f"{name}#{LAST_KEY}"))
        _commit_all(services, [partition.remove(key) for key in keys])
    _set_aside(services, store.sign_offs, names)
    _set_aside(services, store.asks, names)
    for waiting in store.deliveries.all():
        if waiting.value.desk in names:  # an administrator sends it on, or withdraws it
            store.update(
                store.deliveries, waiting.key, lambda each: replace(each, refused=True, error=_NOT_ITS_OWN)
            )


def _set_aside(services: Services, partition: Partition[Record], names: Collection[str]) -> None:
    """Moves each record to a key that no desk will look under."""
    writes: list[Write] = []
    for old in partition.all():
        if old.value.desk in names and not old.value.of_former_desk:
            moved = partition.overwrite(f"{old.key}#{old.version}", replace(old.value, of_former_desk=True))
            writes += moved, partition.remove(old.key)  # in one transaction, since each takes an even number
    _commit_all(services, writes)


def _commit_all(services: Services, writes: list[Write]) -> None:
    for start in range(0, len(writes), MAX_WRITES):
        services.store.commit(*writes[start : start + MAX_WRITES])
