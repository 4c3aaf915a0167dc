"""What is said of a desk's books and their days."""

from datetime import date

from occwatch.model import words
from occwatch.model.loads import Dating, Load, Loads
from occwatch.model.reconciliation import Side

DATINGS: dict[Dating, str] = {
    "file": "the file's own date",
    "person": "the day that was given for it",
    "last night": "the business day before its loading",
    "loading": "the day of its loading",
}


def day_of(load: Load, side: Side | None) -> str:
    if side == "unclear":
        return may_be_either_side(load)
    if side == "early":
        return "It is not last night's, since it already shows the adjustments of the next business day."
    said = f"It counts as the book of {words.full_day(load.day)}, which is {DATINGS[load.dating]}."
    return f"{said} By what it holds, it is from {side} that day's adjustments." if side else said


def out_of_order(loads: Loads, today: date) -> str | None:
    if loads.current and (later := loads.later_day):
        return (
            f"The current book is of {words.full_day(loads.current.day)}, "
            f"but one of a later day, {words.full_day(later)}, is on file."
        )
    if loads.current and loads.current.day > today:
        return f"The current book is of {words.full_day(loads.current.day)}, which has not come yet."
    return None


def named(load: Load) -> str:
    return f"{load}, loaded {words.moment(load.at)}"


def may_be_either_side(load: Load) -> str:
    return (
        f"The book that was loaded on {words.full_day(load.day)} has no date, and what it holds does not "
        "show whether it is from before that day's adjustments or after them. "
        "Give it its day on the Book page, or load it again with --as-of."
    )


def not_held_before(memo: int) -> str:
    return (
        f"The earlier book has nothing that OCC {memo} changes, so that adjustment could not be checked. "
        "If it was a wrong file, withdraw it on the Book page."
    )
