"""What each desk holds under a memo, and what reconciling its book has found."""

import io
from dataclasses import dataclass
from zipfile import ZIP_DEFLATED, ZipFile

from flask import Response, request

from occwatch.book import reconcile
from occwatch.book.restate import write_csv
from occwatch.jobs.desks import unadjusted
from occwatch.jobs.desks.position_impact import holding_sentences
from occwatch.ledger.assessment import lack_of_terms
from occwatch.model.memo import Memo
from occwatch.model.reconciliation import Unadjusted
from occwatch.web.context import my_desk, my_desks, note_given, services, stored_memo, visitor
from occwatch.web.downloads import attachment
from occwatch.web.limits import LARGEST_BODY
from occwatch.web.render import see_other
from occwatch.web.steps import after_step


@dataclass(frozen=True)
class Holder:
    desk: str
    sentences: list[str]
    has_rows: bool
    unadjusted: Unadjusted | None

    @property
    def has_break(self) -> bool:
        return bool(self.unadjusted and not self.unadjusted.settled)


def holders(memo: Memo) -> list[Holder]:
    """By the books' totals, so that a memo's page reads no file however many desks there are."""
    found = []
    for desk in my_desks():
        if book := services().store.books.value(desk.name):
            held = holding_sentences(memo, book)
            record = unadjusted.under_memo(services(), desk.name, memo.number)
            if held or record:
                found.append(Holder(desk.name, held, bool(held) and not lack_of_terms(memo), record))
    return found


def settle(number: str) -> Response:
    memo, form = stored_memo(number).memo, request.form
    desk = my_desk(form.get("desk")).name
    unadjusted.settle(services(), desk, memo.number, person=visitor().signature, note=note_given())
    return after_step(f"The break under OCC {memo.number} is settled.", memo.number, "holdings")


def differences() -> Response:
    desk = my_desk(request.args.get("desk")).name
    if (result := services().store.reconciliations.value(desk)) is None:
        return see_other("book.page", desk=desk)
    write_csv(reconcile.COLUMNS, reconcile.as_rows(result.differences), text := io.StringIO())
    name, data = f"differences-{result.day}-{desk}", text.getvalue().encode()
    if len(data) <= LARGEST_BODY:
        return attachment(data, f"{name}.csv", "text/csv")
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr(f"{name}.csv", data)
    return attachment(packed.getvalue(), f"{name}.zip", "application/zip")
