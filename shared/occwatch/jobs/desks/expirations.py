"""What a desk has expiring today and on the next business day, and why that list may not be whole."""

from collections.abc import Iterator
from datetime import date

from occwatch.jobs.desks.held_roots import HeldRoots
from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.desks.todo import Todo
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import roots_in
from occwatch.messages.held_roots import Expirations
from occwatch.messages.routing import may_accelerate_anything, may_halt_anything
from occwatch.model import words
from occwatch.model.days import next_business_day, next_weekly_expiration, previous_business_day
from occwatch.model.symbols import normal


def expiring_soon(services: Services, todo: Todo, day: date, plans: Plans) -> Expirations:
    """A day with nothing to list is left out, unless it is the week's expiration."""
    held = [HeldRoots(services, todo.desk, each, plans) for each in (day, next_business_day(day))]
    found = {each.day: each.expiring() for each in held}
    by_day = {each: positions for each, positions in found.items() if positions or _ends_the_week(each)}
    return Expirations(by_day, list(cautions(held[0], todo, services.today())) if by_day else [])


def cautions(held: HeldRoots, todo: Todo, today: date) -> Iterator[str]:
    """An unread memo counts for as long as the desk's list asks for it."""
    unread = [memo for memo in todo.memos if memo.is_headline]
    if any(map(may_halt_anything, unread)):
        yield "A halt on the to-do list is unread. It may take any of your roots out of automatic exercise."
    if any(map(may_accelerate_anything, unread)):
        yield "A list of accelerations on the to-do list is unread. It may name any root that you hold."
    if roots := {normal(root) for memo in unread for root in roots_in(memo)} & held.book.by_root.keys():
        yield f"The to-do list has unread memos on {words.some_of(sorted(roots), 10)}, which you hold."
    if held.load.day < previous_business_day(min(held.day, today)):
        yield f"Your book is stale: this goes by {held.load}."
    if held.load.unread_rows:
        yield f"{words.count(held.load.unread_rows, 'row')} of your positions file could not be read."


def _ends_the_week(day: date) -> bool:
    return next_weekly_expiration(day) == day
