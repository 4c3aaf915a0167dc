"""Recording, for the audit, that a memo came onto a desk's list."""

from msgspec.structs import replace

from occwatch.jobs.services import Services
from occwatch.model.desk import Desk
from occwatch.model.todo import Need
from occwatch.store.activity import active
from occwatch.store.partition import number_key
from occwatch.store.records import Ask
from occwatch.store.table import Write
from occwatch.store.todo import TodoList


def recording_asks(
    services: Services, desk: Desk, old: TodoList, kept: TodoList, needs: dict[int, Need]
) -> list[Write]:
    """The writes for what `kept` asks of the desk that `old` did not."""
    asks, now = services.store.asks, services.clock.now()
    halts = {each.memo for each in kept.to_instruct}
    new = halts.union(kept.asked or ())
    if old.filters == kept.filters:  # or else it may just have begun to sign off
        new -= (old.asked or frozenset()) - halts
        new -= {each.memo for each in old.to_instruct}
    keys = {f"{number_key(number)}#{desk.name}": number for number in sorted(new)}
    on_file = {stored.key: stored for stored in asks.many(keys)}
    undated = {*old.lapsed, *(entry.number for entry in old.entries)} if old.asked is None else set()
    writes: list[Write] = []
    for key, number in keys.items():
        wanted: Need | None = "sign_off" if number in halts else needs.get(number)
        need, at = (None, None) if number in undated else (wanted, now)
        must_sign = desk.sign_off or number in halts
        if (first := on_file.get(key)) is None:
            ask = Ask(number=number, desk=desk.name, need=need, at=at, must_sign=must_sign)
            writes += asks.write(key, ask, over=None), active(number_key(number), at or now)
        elif must_sign and not first.value.must_sign:
            writes.append(asks.write(key, replace(first.value, must_sign=True), over=first))
    return writes
