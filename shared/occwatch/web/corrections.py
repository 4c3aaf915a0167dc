"""Confirming and correcting a reading in the browser."""

from collections.abc import Callable, Sequence
from functools import partial

from flask import Response, request

from occwatch.jobs.ingest import corrections
from occwatch.jobs.ingest.origins import origin
from occwatch.jobs.ingest.safe_reading import text_safely
from occwatch.jobs.ingest.second_person import needs_second_person
from occwatch.ledger.changes import what_changed
from occwatch.ledger.reviews import review_state, with_typed
from occwatch.model.errors import OccwatchError, StoreError
from occwatch.model.memo import Check
from occwatch.model.review import ManualTerms
from occwatch.store.records import Document, MemoFile
from occwatch.web.context import note_given, services, stored_memo, visitor
from occwatch.web.correction_form import Fields, fields_of, rows_in, sets_in, typed_from
from occwatch.web.render import render, see_other

_LONGEST_TEXT = 60_000


def form(number: str) -> str:
    file = stored_memo(number)
    proposal = review_state(file.occ_memo, file.acts).proposal
    typed = (proposal and proposal.act.typed) or ManualTerms.of(file.memo)
    return _form(file, fields_of(typed) | {"seen": corrections.version_of(file)})


def correct(number: str) -> Response | tuple[str, int]:
    """Whatever goes wrong, the form comes back as it was typed."""
    file, fields = stored_memo(number), request.form.to_dict()
    if "more" in fields:
        return _form(file, fields), 200
    try:
        corrections.correct(
            services(),
            file.memo.number,
            typed_from(fields, ManualTerms.of(file.memo)),
            by=visitor().signature,
            note=note_given(),
            overrule=bool(fields.get("overrule")),
            seen=fields.get("seen", ""),
        )
    except corrections.FailedChecksError as error:
        return _form(file, fields, failed=error.failed), 400
    except corrections.StaleError:
        return _conflict(stored_memo(number), fields), 409
    except OccwatchError as error:
        return _form(file, fields, problem=str(error)), 400
    return _done(file)


def confirm(number: str) -> Response:
    return _act(corrections.confirm, number)


def approve(number: str) -> Response:
    return _act(corrections.approve, number)


def retract(number: str) -> Response:
    return _act(corrections.retract, number)


def choose(number: str) -> Response:
    return _act(partial(corrections.choose, sha256=request.form.get("copy", "")), number)


def _act(action: Callable[..., MemoFile], number: str) -> Response:
    file = stored_memo(number)
    action(
        services(),
        file.memo.number,
        by=visitor().signature,
        note=note_given(),
        seen=request.form.get("seen", ""),
    )
    return _done(file)


def _done(file: MemoFile) -> Response:
    services().wake()
    return see_other("memo.page", number=file.memo.number)


def _conflict(file: MemoFile, fields: Fields) -> str:
    """Having been shown what changed, they may send it again."""
    mine = with_typed(file.occ_memo, typed_from(fields, ManualTerms.of(file.memo)))
    review, changes = file.memo.review, "; ".join(what_changed(file.memo, mine))
    now = f", and is now {review}" if review else ""
    effect = f" Saving yours would mean: {changes}." if changes else ""
    problem = f"The memo changed while you were typing{now}. Yours is below, and is not saved yet.{effect}"
    return _form(file, {**fields, "seen": corrections.version_of(file)}, problem=problem)


def _form(file: MemoFile, fields: Fields, problem: str = "", failed: Sequence[Check] = ()) -> str:
    sets = sets_in(fields)
    if not sets or fields.get("more") == "set":
        sets.append(f"{len(sets)}.")
    document = file.documents[-1] if file.documents else file.unreadable
    return render(
        "correct.html",
        memo=file.memo,
        fields=fields,
        sets={prefix: _rows(fields, prefix) for prefix in sets},
        problem=problem,
        failed=failed,
        document=document,
        origin=document and origin(document),
        text=document and _text(document),
        at_occ=services().addresses.document(file.memo.number),
        second_person=needs_second_person(services()),
        longest_note=corrections.MAX_NOTE,
    )


def _rows(fields: Fields, prefix: str) -> list[str]:
    """Those that are in use, and one more."""
    rows = rows_in(fields, prefix)
    used = [
        index + 1
        for index, row in enumerate(rows)
        if fields.get(f"{row}quantity") or fields.get(f"{row}text")
    ]
    wanted = max(len(rows) + (fields.get("more") == prefix), max(used, default=1) + 1)
    return [f"{prefix}{index}." for index in range(wanted)]


def _text(document: Document) -> str:
    try:
        return text_safely(services().store.archive.get(document.sha256))[:_LONGEST_TEXT].replace("\f", "\n")
    except (OccwatchError, StoreError):
        return ""  # the page still links to the document
