"""What each desk holds under a memo, and what reconciling its book has found."""

import io
from dataclasses import dataclass

from flask import Response, request

from occwatch.book import reconcile
from occwatch.book.restate import write_csv
from occwatch.jobs.desks.breaks import Breaks, settle_breaks, version_of
from occwatch.jobs.desks.position_impact import holding_sentences
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.ledger.plan import why_no_rows
from occwatch.model.memo import Memo
from occwatch.model.reconciliation import Unadjusted
from occwatch.web.context import my_desk, my_desks, note_given, services, stored_memo, visitor
from occwatch.web.downloads import attachment
from occwatch.web.render import see_other
from occwatch.web.steps import after_step


@dataclass(frozen=True)
class Holder:
    desk: str
    sentences: list[str]
    has_rows: bool
    breaks: Unadjusted | None
    settled: list[Unadjusted]

    @property
    def has_break(self) -> bool:
        return bool(self.breaks)

    @property
    def seen(self) -> str:
        return version_of(self.breaks) if self.breaks else ""


def holders(memo: Memo) -> list[Holder]:
    """By the books' totals, so that a memo's page reads no file however many desks there are."""
    names = [desk.name for desk in my_desks()]
    breaks, found = Breaks(services(), names), []
    for name in names:
        if book := services().store.books.value(name):
            held = holding_sentences(memo, book, new_roots_too=True)
            record = next((each for each in breaks.open(name) if each.memo == memo.number), None)
            settled = [each for each in breaks.settled(name) if each.memo == memo.number]
            if held or record or settled:
                found.append(Holder(name, held, bool(held) and not why_no_rows(memo), record, settled))
    return found


def settle(number: str) -> Response:
    memo, form = stored_memo(number).memo, request.form
    desk = my_desk(form.get("desk")).name
    settle_breaks(
        services(),
        desk,
        memo.number,
        person=visitor().signature,
        note=note_given(),
        seen=form.get("seen", ""),
    )
    return after_step(f"The break under OCC {memo.number} is settled.", memo.number, "holdings")


def differences() -> Response:
    desk = my_desk(request.args.get("desk")).name
    reconciler, load = Reconciler(services(), desk), request.args.get("load")
    loads = reconciler.history.loads
    if result := reconciler.latest(load):
        day, found = result.day, result.differences
    elif loads.current and loads.every[1:] and not load:  # no memo came between its books
        day, found = loads.current.day, ()
    else:
        return see_other("book.page", desk=desk)
    write_csv(reconcile.COLUMNS, reconcile.as_rows(found), text := io.StringIO())
    return attachment(text.getvalue(), f"differences-{day}-{desk}.csv", "text/csv")
