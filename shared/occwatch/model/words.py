"""How dates, amounts and deliverables are written for people."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal

from occwatch.model.days import NEW_YORK
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security
from occwatch.model.memo import AcceleratedExpiration, Ratio


def short_day(when: date) -> str:
    return f"{when:%b} {when.day}"


def day(when: date) -> str:
    return f"{when:%a} {short_day(when)}"


def full_day(when: date) -> str:
    return f"{day(when)}, {when.year}"


def moment(when: datetime) -> str:
    local = when.astimezone(NEW_YORK)
    return f"{full_day(local)}, {local:%H:%M} New York time"


def accelerated(expiration: AcceleratedExpiration) -> str:
    return full_day(expiration.date) + ("" if expiration.stated else " (expected)")


def ratio(split: Ratio) -> str:
    return f"{figure(split.new)}-for-{figure(split.old)}"


def figure(amount: Decimal) -> str:
    return f"{amount.normalize():,f}"


def price(amount: Decimal) -> str:
    """At least cents, and never rounded."""
    whole, _, fraction = figure(amount).partition(".")
    return f"{whole}.{fraction:0<2}"


def dollars(amount: Decimal) -> str:
    return f"-${price(-amount)}" if amount < 0 else f"${price(amount)}"


def count(number: int, noun: str) -> str:
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun[:-1]}ies" if noun.endswith("ry") else f"{number:,} {noun}s"


def some_of(names: Sequence[str], most: int = 3) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def component(part: Component) -> str:
    about = "about " if part.approximate else ""
    match part:
        case Security():
            return f"{about}{figure(part.quantity)} {part.symbol}"
        case CashInLieu():
            return f"cash in lieu of {about}{figure(part.quantity)} {part.symbol}"
        case Cash():
            return f"{about}{dollars(part.amount)} cash"
        case Other():
            return f"“{part.text}”"


def deliverable(parts: Iterable[Component]) -> str:
    return " + ".join(map(component, parts))
