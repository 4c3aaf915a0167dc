"""How dates, amounts and deliverables are written for people."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal

from occwatch.model.condition import Condition
from occwatch.model.days import NEW_YORK
from occwatch.model.deliverable import Cash, CashInLieu, Component, Other, Security
from occwatch.model.memo import AcceleratedExpiration, Ratio


def short_day(when: date) -> str:
    return f"{when:%b} {when.day}"


def day(when: date) -> str:
    return f"{when:%a} {short_day(when)}"


def day_as_of(when: date, today: date | None) -> str:
    """With its year, unless that is the year of the day on which it is said."""
    return day(when) if today and when.year == today.year else full_day(when)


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
        case Cash(amount=0):
            return "nothing"
        case Cash():
            return f"{about}{dollars(part.amount)} cash"
        case Other():
            return f"“{part.text}”"


def condition(told: Condition) -> str:
    start, end = (full_day(each) if each else "" for each in (told.start, told.end))
    span = (f" from {start}" if start else "") + (f" through {end}" if end else "")
    match told.kind:
        case "no_automatic_exercise":
            return f"No automatic exercise{f' on {end}' if end else ''}: holders must instruct."
        case "broker_to_broker":
            return f"Exercises settle broker to broker, outside NSCC{span and ','}{span}."
        case "regular_settlement":
            return f"Exercises settle through NSCC again{span}."
        case "expiration_price":
            at = "as its memo says" if told.price is None else f"at {dollars(told.price)}"
            return f"OCC prices it {at} for the expiration{f' of {end}' if end else ''}."
        case "cash_owed":
            owed = "Cash" if told.amount is None else f"{dollars(told.amount)} a contract"
            return f"{owed} is owed on exercises and assignments{span}."


def deliverable(parts: Iterable[Component]) -> str:
    return " + ".join(map(component, parts))
