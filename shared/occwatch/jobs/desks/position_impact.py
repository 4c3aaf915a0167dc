"""What a memo means for a desk's positions. Nothing here mixes one desk's with another's."""

import io
from collections.abc import Container, Iterator
from dataclasses import replace
from datetime import date

from occwatch.book.restate import Restating, write_csv
from occwatch.jobs.desks.book_history import BookHistory, open_stored
from occwatch.jobs.desks.books import staleness
from occwatch.jobs.desks.row_sources import RowSources
from occwatch.jobs.desks.rows import rows_to_book
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.plan import Plan, plan_for_memos, unnamed_twins
from occwatch.ledger.schedule import led_in
from occwatch.ledger.timeline import Timeline
from occwatch.messages.alert import PositionImpact
from occwatch.model import words
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.message import Attachment
from occwatch.model.symbols import normal
from occwatch.store.records import Book

_MAX_ATTACHED = 5_000_000  # many mail servers stop at 10 MB, and encoding adds a third


def impact_of(services: Services, memo: Memo, book: Book | None, desk: str) -> PositionImpact:
    """`book` is the desk's current one."""
    if book is None:
        return PositionImpact()
    held = ". ".join(holding_sentences(memo, book))
    impact = _restated(services, memo, book, desk, held) if held else PositionImpact()
    return replace(impact, sentences=(*impact.sentences, *_cautions(services, memo, book)))


def impact_of_day(
    services: Services, desk: str, day: date, plan: Plan, asked: Container[int]
) -> PositionImpact:
    """The day's rows, and the held memos that they leave out. The digest has named those `asked` for."""
    try:
        rows = rows_to_book(services, desk, plan, f"Rows to book on {words.full_day(day)}", day)
    except OccwatchError as error:
        return PositionImpact((_not_restated(error),))
    if not (rows and rows.is_touched):
        return PositionImpact()
    named_above = {each.text: each.memo for each in rows.omitted if each.memo in asked}
    warnings = [each for each in rows.warnings if each not in named_above]
    if count := len(set(named_above.values())):
        warnings.append(f"The rows lack the terms of {words.count(count, 'unread memo')} on the to-do list.")
    if not rows.parts:
        return PositionImpact(tuple(warnings))
    held, more = (
        f"The day's memos touch your book: {rows.exposure}.",
        (rows.origin, *warnings, *rows.cautions),
    )
    if rows.parts > 1:
        return PositionImpact((f"{held} The rows are too many to attach: they are on the day's page.", *more))
    files = (
        Attachment(f"restated-{day}.csv", "csv", rows.as_csv()),
        Attachment(f"restated-{day}.xlsx", "xlsx", data=rows.as_workbook()),
    )
    return PositionImpact((f"{held} The email has the rows attached.", *more), files)


def _restated(services: Services, memo: Memo, book: Book, desk: str, held: str) -> PositionImpact:
    rows = io.StringIO()
    try:
        plan = plan_for_memos([memo], services.store.memos)
    except OccwatchError:
        # A headline, or terms too few to restate by: the totals still show what is at stake.
        return PositionImpact((f"{held}.",))
    day, origin = book.as_of, []
    # The memo is late, so the current book may show it already.
    if any(step.starts <= services.today() for step in plan.steps) and (
        sources := RowSources(services, desk)
    ):
        source = sources.source(plan)
        origin = [f"That is by {source.name}."] if source.book != book else []
        book, day, plan = source.book, source.day, source.plan
    elif load := BookHistory(services, desk).loads.current:
        plan = led_in(plan, load.day, Timeline(CachedCatalog(services.store.memos)))
    try:
        with open_stored(services, book) as opened:
            restating = Restating(opened, plan, day)
            write_csv(restating.header, restating.rows(), rows)
    except OccwatchError as error:
        return PositionImpact((f"{held}.", _not_restated(error)))
    elsewhere = (
        "follow “See the rows to book” on the memo's page."
        if services.addresses.pages
        else f"run occwatch restate FILE --memo {memo.number}"
    )
    failed = restating.failed
    lost = (
        [f"{words.count(failed, 'row')} could not be restated. To learn why, {elsewhere}"] if failed else []
    )
    if not restating.exposure.rows:
        return PositionImpact(
            (f"{held}.", *lost) if lost else (f"{held}, but in no series that this memo changes.",)
        )
    said = (f"You hold {restating.exposure}.", *origin, *lost, *restating.doubts)
    if len(text := rows.getvalue()) > _MAX_ATTACHED:
        return PositionImpact((*said, f"The rows are too many to attach: {elsewhere}"))
    return PositionImpact(said, (Attachment(f"restated-{memo.number}.csv", "csv", text),))


def _not_restated(error: OccwatchError) -> str:
    return f"Your book could not be restated: {error}."


def _cautions(services: Services, memo: Memo, book: Book) -> Iterator[str]:
    if stale := staleness(services, book):
        yield stale
    if book.unread_rows:
        yield f"{words.count(book.unread_rows, 'row')} of your positions file could not be read."
    # A correction may come after the desk has booked the new root.
    for root in sorted({each.new for each in memo.symbols if each.new} - {each.old for each in memo.symbols}):
        if holding := book.by_root.get(normal(root)):
            yield f"You already hold {words.count(holding.contracts, f'{root} contract')}."
    for twin in sorted(unnamed_twins(memo) & book.by_root.keys()):
        yield f"You also hold {twin}, which the memo does not name. Ask OCC whether it changes too."


def holding_sentences(memo: Memo, book: Book | None, *, new_roots_too: bool = False) -> list[str]:
    new = (symbol.new for symbol in memo.symbols if symbol.new and new_roots_too)
    roots = dict.fromkeys([*(symbol.old for symbol in memo.symbols), *new]) or memo.roots
    return [
        f"You hold {words.count(holding.contracts, f'{root} contract')} "
        f"in {words.count(holding.accounts, 'account')}"
        for root in roots
        if book and (holding := book.by_root.get(normal(root)))
    ]
