"""What a notice says of exercise and settlement, as data. What the memo does not give is None."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

ConditionKind = Literal[
    "no_automatic_exercise",  # holders must instruct; `end` is the expiration that the memo names
    "broker_to_broker",  # exercises settle outside NSCC from `start`
    "regular_settlement",  # they settle through NSCC again from `start`
    "expiration_price",  # OCC judges the root at `price`, or by a formula, on the day `start` and `end`
    "cash_owed",  # `amount` a contract, on exercises and assignments from `start` to `end`
]


class Condition(Struct, frozen=True, kw_only=True):
    kind: ConditionKind
    roots: tuple[str, ...]  # sorted
    start: date | None = None
    end: date | None = None
    price: Decimal | None = None
    amount: Decimal | None = None
    text: str = ""  # OCC's words; empty for what a person typed
