"""The conditions that a title alone gives."""

import re
from collections.abc import Iterable
from datetime import date

from occwatch.model.adjustment import SymbolChange
from occwatch.model.condition import Condition, ConditionKind
from occwatch.model.memo import Event
from occwatch.reading.roots import RootChange
from occwatch.reading.subject import Subject

# "Settlement Update" is missing because it may start broker-to-broker settlement, or end it.
_KINDS: dict[Event, ConditionKind] = {
    "trading_halt": "no_automatic_exercise",
    "broker_to_broker": "broker_to_broker",
    "expiration_pricing": "expiration_price",
    "cash_in_lieu": "cash_owed",
}
# "Trading Halt Lifted", "End of Broker-to-Broker Settlement"
_IS_OVER = re.compile(
    r"""\b(?: lifted | ended | ends | end\ of | resum(?:ed|es|ption) | reinstate\w* | rescinded | return\ to
        | no\ longer (?!.{0,20}(?:automatic|ex.by.ex))  # "No Longer Subject to Automatic Exercise" begins one
    )\b""",
    re.IGNORECASE | re.VERBOSE,
)


def kinds_in_title(subject: Subject) -> list[ConditionKind]:
    if _IS_OVER.search(subject.text.replace(subject.issuer or "", "")):
        return []
    may_go_either_way = "settlement_update" in subject.events or subject.revision == "update"
    events = set(subject.events) - ({"broker_to_broker"} if may_go_either_way else set())
    return [kind for event, kind in _KINDS.items() if event in events]


def conditions_in_title(subject: Subject, effective: date | None) -> tuple[Condition, ...]:
    roots = tuple(sorted(roots_after(subject.changes) or subject.roots))
    # Under an adjustment's title, the date is the adjustment's.
    start = effective if subject.events in (("broker_to_broker",), ("expiration_pricing",)) else None
    end = start if "expiration_pricing" in subject.events else None
    return tuple(
        Condition(kind=kind, roots=roots, start=start, end=end, text=subject.text)
        for kind in kinds_in_title(subject)
    )


def roots_after(changes: Iterable[RootChange | SymbolChange]) -> set[str]:
    """The roots that stand once every stage of the changes is over."""
    roots: set[str] = set()
    for change in changes:
        roots.discard(change.old)
        roots.add(change.new or change.old)
    return roots
