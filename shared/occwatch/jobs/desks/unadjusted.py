"""Held series that a book did not adjust. Each stays open until a later book or a person settles it."""

from collections import defaultdict
from collections.abc import Callable

from msgspec.structs import replace

from occwatch.jobs.services import Services
from occwatch.ledger.history import history_of
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.reconciliation import BreakSettlement, Expectation, Quantities, Unadjusted
from occwatch.store.partition import number_key

LONGEST_NOTE = 2000


def still_open(services: Services, desk: str) -> list[tuple[Unadjusted, Memo]]:
    """Where the event has since been called off, the book was right."""
    memos = services.store.memos
    return [
        (each, memo)
        for each in (stored.value for stored in services.store.unadjusted.all(f"{desk}#"))
        if not each.settled and (memo := memos.memo(each.memo))
        if not history_of(memo, memos).called_off_by(each.memo)
    ]


def under_memo(services: Services, desk: str, number: int) -> Unadjusted | None:
    return services.store.unadjusted.value(_key(desk, number))


def settle(services: Services, desk: str, number: int, *, person: str, note: str) -> None:
    store = services.store
    if len(note) > LONGEST_NOTE:
        raise OccwatchError(f"a note has at most {LONGEST_NOTE:,} characters")
    stored = store.unadjusted.get(key := _key(desk, number))
    if stored is None or stored.value.settled:
        raise OccwatchError(f"the {desk} desk has nothing left to settle under memo {number}")
    settlement = BreakSettlement(person, services.clock.now(), note.strip())
    store.update(store.unadjusted, key, lambda record: replace(record, settled=settlement))


def keep(services: Services, desk: str, unmet: list[Expectation]) -> None:
    store = services.store
    by_memo: dict[int, list[Expectation]] = defaultdict(list)
    for each in unmet:
        by_memo[each.memo].append(each)
    for number, series in by_memo.items():
        kept, day = store.unadjusted.value(key := _key(desk, number)), series[0].day
        if not (kept and kept.settled and kept.day == day):
            store.commit(
                store.unadjusted.overwrite(key, Unadjusted(memo=number, day=day, series=tuple(series)))
            )


def settle_by_book(services: Services, desk: str, held_under: Callable[[set[str]], Quantities]) -> None:
    """`held_under` reads the new book, for these roots."""
    store = services.store
    waiting = [stored for stored in store.unadjusted.all(f"{desk}#") if not stored.value.settled]
    roots = {
        root for stored in waiting for each in stored.value.series for root in (each.root, each.new_root)
    }
    if not roots:
        return
    found = held_under(roots)
    for stored in waiting:
        # A conflict means that a person has just settled it.
        if left := tuple(each for each in stored.value.series if each.is_unmet(found)):
            store.try_commit(
                store.unadjusted.write(stored.key, replace(stored.value, series=left), over=stored)
            )
        else:
            store.try_commit(store.unadjusted.remove(stored.key, over=stored))


def _key(desk: str, number: int) -> str:
    return f"{desk}#{number_key(number)}"
