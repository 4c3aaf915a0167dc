"""A notice for customers, and the rows that address it. occwatch itself writes to no customer."""

from collections.abc import Sequence
from dataclasses import dataclass

from occwatch.book.restate import Restating
from occwatch.book.safe_csv import csv_line
from occwatch.jobs.desks.book_history import open_stored
from occwatch.jobs.desks.row_sources import RowSources, Source
from occwatch.jobs.services import Services
from occwatch.messages.customer_letter.accounts import COLUMNS, account_rows, row_for_the_missing
from occwatch.messages.customer_letter.letter import CustomerLetter, write_letter
from occwatch.model import words
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo


@dataclass(frozen=True)
class MailMerge:
    csv: str
    cautions: list[str]
    problems: list[str]  # rows of the book that could not be read or restated


def letter_for(services: Services, memo: Memo) -> CustomerLetter:
    return write_letter(memo, services.store.memos)


def accounts_for(services: Services, letter: CustomerLetter, desk: Desk) -> MailMerge:
    if not (sources := RowSources(services, desk.name)):
        raise OccwatchError(
            f"the {desk.name} desk has no book, so its accounts are not known: load its positions"
        )
    problems: list[str] = []
    source = sources.source(letter.plan)
    with open_stored(services, source.book, problems.append) as opened:
        restating = Restating(opened, source.plan, source.day)
        rows = list(account_rows(letter, restating, source.load.day))
    cautions = [*restating.doubts, *cautions_on(letter, source)]
    if not rows:
        cautions.append(f"No account of the {desk.name} desk holds a series that this memo changes.")
    if problems:
        rows.append(row_for_the_missing(problems))
    return MailMerge("".join(map(csv_line, [COLUMNS, *rows])), cautions, problems)


def sources_for(services: Services, letter: CustomerLetter, desks: Sequence[str]) -> dict[str, Source]:
    """Of those desks that hold the memo's roots, under their old names or their new."""
    services.store.expect_desks(desks)
    services.store.expect_last_books(desks)
    every = {desk: sources for desk in desks if (sources := RowSources(services, desk))}
    for sources in every.values():
        sources.expect(letter.plan)
    found = {desk: sources.source(letter.plan) for desk, sources in every.items()}
    return {
        desk: source
        for desk, source in found.items()
        if any(source.book.by_root.keys() & {step.old, step.new} for step in source.plan.steps)
    }


def origin_of(source: Source) -> str:
    return f"The accounts come from {source.name}."


def cautions_on(letter: CustomerLetter, source: Source) -> list[str]:
    """Why some customers may be missing from the rows."""
    book, cautions = source.book, list(source.cautions)
    if book.unread_rows:
        cautions.append(f"{words.count(book.unread_rows, 'row')} of the book could not be read.")
    twins = sorted(letter.plan.twins & book.by_root.keys())
    cautions += (f"{twin} is left out, as the memo does not name it. Ask OCC about it." for twin in twins)
    new_roots = {step.new for step in letter.plan.steps} - letter.plan.steps_from.keys()
    return cautions + [
        f"The book already holds {root}. Those positions are left out, as they may be newer than the change."
        for root in sorted(book.by_root.keys() & new_roots)
    ]
