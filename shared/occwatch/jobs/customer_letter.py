"""A notice for customers, and the rows that address it. occwatch itself writes to no customer."""

from dataclasses import dataclass

from occwatch.book.restate import Restating
from occwatch.jobs.desks.books import open_stored, staleness
from occwatch.jobs.export import csv_line
from occwatch.jobs.services import Services
from occwatch.messages.customer_letter.accounts import COLUMNS, account_rows, row_for_the_missing
from occwatch.messages.customer_letter.letter import CustomerLetter, write_letter
from occwatch.model import words
from occwatch.model.days import new_york_date
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.store.records import Book


@dataclass(frozen=True)
class MailMerge:
    csv: str
    cautions: list[str]
    problems: list[str]  # rows of the book that could not be read or restated


def letter_for(services: Services, memo: Memo) -> CustomerLetter:
    return write_letter(memo, services.store.memos)


def accounts_for(services: Services, letter: CustomerLetter, desk: Desk) -> MailMerge:
    if (book := services.store.books.value(desk.name)) is None:
        raise OccwatchError(
            f"the {desk.name} desk has no book, so its accounts are not known: load its positions"
        )
    problems: list[str] = []
    with open_stored(services, book, problems.append) as opened:
        restating = Restating(opened, letter.plan)
        rows = list(account_rows(letter, restating, new_york_date(book.loaded_at)))
    cautions = [*filter(None, [opened.assumption]), *cautions_on(services, letter, book)]
    if not rows:
        cautions.append(f"No account of the {desk.name} desk holds a series that this memo changes.")
    if problems:
        rows.append(row_for_the_missing(problems))
    return MailMerge("".join(map(csv_line, [COLUMNS, *rows])), cautions, problems)


def cautions_on(services: Services, letter: CustomerLetter, book: Book) -> list[str]:
    """Why some customers may be missing from the rows."""
    cautions = [stale] if (stale := staleness(services, book)) else []
    if book.unread_rows:
        cautions.append(f"{words.count(book.unread_rows, 'row')} of the book could not be read.")
    twins = sorted(letter.plan.twins & book.by_root.keys())
    cautions += (f"{twin} is left out, as the memo does not name it. Ask OCC about it." for twin in twins)
    new_roots = {step.new for step in letter.plan.steps} - letter.plan.steps_from.keys()
    return cautions + [
        f"The book already holds {root}. Those positions are left out, as they may be newer than the change."
        for root in sorted(book.by_root.keys() & new_roots)
    ]
