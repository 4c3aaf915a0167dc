"""Confirming and correcting a reading in the browser."""

from collections.abc import Callable
from functools import partial

from flask import Response, abort, request
from msgspec.structs import replace

from occwatch.jobs.ingest import corrections
from occwatch.jobs.ingest.origins import origin
from occwatch.jobs.ingest.safe_reading import text_safely
from occwatch.jobs.ingest.second_person import needs_second_person
from occwatch.ledger.changes import what_changed
from occwatch.ledger.reviews import is_only_a_notice, review_state, with_typed
from occwatch.model.errors import FieldError, OccwatchError, StaleError, StoreError
from occwatch.model.review import ManualTerms
from occwatch.store.records import Document, MemoFile
from occwatch.web import forms
from occwatch.web.context import note_given, services, stored_memo, visitor
from occwatch.web.correction_form import (
    Fields,
    conditions_in,
    fields_of,
    rows_in,
    says_the_same,
    sets_in,
    typed_from,
)
from occwatch.web.render import render
from occwatch.web.steps import after_step, linked_desk

_LONGEST_TEXT = 60_000


def form(number: str) -> str:
    file, typed = stored_memo(number), forms.typed().to_dict()
    return _form(file, typed if sets_in(typed) else fields_of(_shown(file)), corrections.version_of(file))


def correct(number: str) -> Response | str:
    file, fields = stored_memo(number), request.form.to_dict()
    seen = fields.get("seen", "")
    if more := fields.pop("more", None):
        return _form(file, fields, seen, more)
    typed = typed_from(fields, ManualTerms.of(file.memo))
    try:
        saved = corrections.correct(
            services(),
            file.memo.number,
            typed,
            by=visitor().signature,
            note=note_given(),
            overrule=bool(fields.get("overrule")),
            seen=seen,
        )
    except corrections.FailedChecksError as error:
        failed = " ".join(check.detail for check in error.failed)
        raise FieldError("overrule", f"{failed} Mend the terms, or overrule the checks") from error
    except StaleError:
        abort(409, _conflict(stored_memo(number), typed))
    return _done(
        saved,
        "waits for someone else to approve your correction"
        if saved.acts[-1].kind == "proposed"
        else "is corrected",
    )


def confirm(number: str) -> Response:
    """Its button may be on the form for corrections, which then comes along."""
    file, fields = stored_memo(number), request.form.to_dict()
    is_current = sets_in(fields) and fields.get("seen") == corrections.version_of(file)
    if is_current and not says_the_same(fields, ManualTerms.of(file.memo)):
        raise OccwatchError(
            "you have changed the terms, and confirming would keep the old ones: save them instead"
        )
    return _act(corrections.confirm, number, "is confirmed")


def approve(number: str) -> Response:
    return _act(corrections.approve, number, "is corrected, with your approval")


def retract(number: str) -> Response:
    return _act(corrections.retract, number, "has had its last review withdrawn")


def revert(number: str) -> Response:
    return _act(corrections.revert, number, "has the terms of OCC's document")


def choose(number: str) -> Response:
    choosing = partial(corrections.choose, sha256=request.form.get("copy", ""))
    return _act(choosing, number, "is read from the copy that you chose")


def _act(action: Callable[..., MemoFile], number: str, outcome: str) -> Response:
    memo, seen = stored_memo(number).memo, request.form.get("seen", "")
    return _done(
        action(services(), memo.number, by=visitor().signature, note=note_given(), seen=seen), outcome
    )


def _done(file: MemoFile, outcome: str) -> Response:
    services().wake()
    return after_step(f"OCC {file.memo.number} {outcome}.", file.memo.number)


def _shown(file: MemoFile) -> ManualTerms:
    proposal = review_state(file.occ_memo, file.acts).proposal
    typed = proposal and proposal.act.typed
    if not typed:
        return ManualTerms.of(file.memo)
    return replace(typed, conditions=with_typed(file.occ_memo, typed).conditions)


def _conflict(file: MemoFile, typed: ManualTerms) -> str:
    """Having been shown what changed, they may send it again."""
    review, changes = file.memo.review, "; ".join(what_changed(file.memo, with_typed(file.occ_memo, typed)))
    now = f", and is now {review}" if review else ""
    effect = f" Saving yours would mean: {changes}." if changes else ""
    return f"The memo changed while you were typing{now}.{effect}"


def _form(file: MemoFile, fields: Fields, seen: str, more: str = "") -> str:
    """`more` is the set that is to gain a row, "set" for another set, or "condition" for one of those."""
    sets = sets_in(fields)
    if not sets or more == "set":
        sets.append(f"{len(sets)}.")
    conditions = conditions_in(fields)
    if not conditions or more == "condition":
        conditions.append(f"condition{len(conditions)}.")
    document = file.documents[-1] if file.documents else file.unreadable
    return render(
        "correct.html",
        memo=file.memo,
        fields=fields,
        seen=seen,
        sets={prefix: _rows(fields, prefix, more) for prefix in sets},
        conditions=conditions,
        is_notice=is_only_a_notice(file.occ_memo),
        contradicted=review_state(file.occ_memo, file.acts).is_contradicted(file.occ_memo),
        linked_desk=linked_desk(),
        document=document,
        origin=document and origin(document),
        text=document and _text(document),
        at_occ=services().addresses.document(file.memo.number),
        second_person=needs_second_person(services()),
        longest_note=corrections.MAX_NOTE,
    )


def _rows(fields: Fields, prefix: str, more: str) -> list[str]:
    """Those that are in use, and one more."""
    rows = rows_in(fields, prefix)
    used = [
        index + 1
        for index, row in enumerate(rows)
        if fields.get(f"{row}quantity") or fields.get(f"{row}text")
    ]
    wanted = max(len(rows) + (more == prefix), max(used, default=1) + 1)
    return [f"{prefix}{index}." for index in range(wanted)]


def _text(document: Document) -> str:
    try:
        return text_safely(services().store.archive.get(document.sha256))[:_LONGEST_TEXT].replace("\f", "\n")
    except (OccwatchError, StoreError):
        return ""  # the page still links to the document
