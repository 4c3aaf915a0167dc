"""A memo's page, and signing it off."""

from flask import Response, request

from occwatch.jobs.alerting.settlement_report import comparisons_on
from occwatch.jobs.audit.events import act_event, receipt_events
from occwatch.jobs.delivery.outbox import receipts_for
from occwatch.jobs.desks import sign_offs
from occwatch.jobs.desks.notes import add_note, notes_on
from occwatch.jobs.desks.todo import open_items
from occwatch.jobs.desks.todo_rules import need_of_reading
from occwatch.jobs.ingest.corrections import version_of
from occwatch.jobs.ingest.origins import copies_compared, origin
from occwatch.ledger.assessment import Assessment, Trust
from occwatch.ledger.copies import is_disputed
from occwatch.ledger.history import History
from occwatch.ledger.reviews import review_state
from occwatch.messages.remarks import take_note, the_rest
from occwatch.messages.terms import acceleration_text
from occwatch.model.desk import Desk
from occwatch.model.memo import Memo
from occwatch.model.person import is_same_person
from occwatch.model.todo import Item
from occwatch.store.partition import number_key
from occwatch.store.records import MemoFile
from occwatch.web import forms
from occwatch.web.context import as_number, my_desk, my_desks, note_given, services, stored_memo, visitor
from occwatch.web.holdings import holders
from occwatch.web.readings import readings
from occwatch.web.render import render, see_other
from occwatch.web.steps import after_step, linked_desk
from occwatch.web.timeline import stops, timeline

_BEFORE_SIGNING: dict[Trust, str] = {
    "headline": "Its terms are unread.",
    "needs_review": "Its terms are in doubt.",
    "caution": "Its terms may not stand.",
    "replaced": "It is not the latest word.",
}


def page(number: str) -> str:
    file, store = stored_memo(number), services().store
    memo = file.memo
    history, sees = History(memo, timeline()), visitor().person.sees
    assessment = history.assess(memo)
    standings = [each for each in sign_offs.standings(services(), memo.number) if sees(each.sign_off.desk)]
    records = (each.sign_off for each in standings)
    signed = {each.desk for each in records if each.reading == file.reading and not each.of_former_desk}
    desks, linked, held = my_desks(), linked_desk(), holders(memo)
    chosen = linked or (desks[0].name if len(desks) == 1 else None)
    in_view = [desk for desk in desks if chosen in (None, desk.name)]
    instructions = _instructions(memo, in_view)
    signed -= {item.desk for item in instructions}
    unsigned = [desk for desk in in_view if desk.name not in signed]
    has_break = any(holder.has_break for holder in held if chosen in (None, holder.desk))
    return render(
        "memo.html",
        file=file,
        memo=memo,
        readings=readings,
        review=_review(file),
        origin=origin,
        copies=copies_compared(file, store.archive),
        disputed=is_disputed(memo),
        notes=[note for note in notes_on(services(), memo.number) if sees(note.desk)],
        acceleration=acceleration_text(memo),
        take_note=take_note(memo.remarks),
        the_rest=the_rest(memo.remarks),
        assessment=assessment,
        stops=stops(history.memos, history.links) if len(history.memos) > 1 else [],
        comparisons=[(each.verdict, str(each)) for each in comparisons_on(services(), memo)],
        wanted=store.wanted.value(number_key(memo.number)),
        at_occ=services().addresses.document(memo.number),
        told=[
            event
            for each in receipts_for(services(), memo.number)
            if sees(each.desk)
            for event in receipt_events(each)
        ],
        unannounced=store.announcements.get(number_key(memo.number)) is not None,
        holders=held,
        standings=standings,
        desks=[desk.name for desk in desks],
        linked_desk=linked,
        desk=chosen,
        unsigned=[desk.name for desk in unsigned],
        step=_next_step(
            file,
            has_break=has_break,
            is_signed=bool(desks) and not unsigned,
            must_sign=bool(instructions) or any(desk.sign_off for desk in unsigned),
        ),
        instructions=instructions,
        sign_off_warning=_sign_off_warning(assessment),
        longest_note=sign_offs.MAX_NOTE,
    )


def _next_step(file: MemoFile, *, has_break: bool, is_signed: bool, must_sign: bool) -> str | None:
    state, need = review_state(file.occ_memo, file.acts), need_of_reading(file.memo)
    if state.proposal:
        return "others_approval" if is_same_person(state.proposal.act.by, visitor().signature) else "approval"
    if need == "review" and is_disputed(file.memo):
        return "choice"
    if need == "review" and state.is_contradicted(file.occ_memo):
        return "revert"
    if need and not is_signed:
        return need
    if has_break:
        return "break"
    return "sign_off" if must_sign else None


def _instructions(memo: Memo, desks: list[Desk]) -> list[Item]:
    """What their lists ask under a halt, whether or not the desks sign other memos off."""
    if not any(each.kind == "no_automatic_exercise" for each in memo.conditions):
        return []
    return [
        item for item in open_items(services(), desks) if (item.memo, item.need) == (memo.number, "sign_off")
    ]


def _sign_off_warning(assessment: Assessment) -> str | None:
    lead = _BEFORE_SIGNING.get(assessment.trust)
    return lead and " ".join((lead, *assessment.caveats))


def _review(file: MemoFile) -> dict[str, object]:
    proposal = review_state(file.occ_memo, file.acts).proposal
    return {
        "seen": version_of(file),
        "events": [act_event(act) for act in file.acts],
        "proposal": proposal,
    }


def note(number: str) -> Response:
    memo = stored_memo(number).memo
    add_note(services(), memo.number, _desk_given(), by=visitor().signature, text=note_given())
    return see_other("memo.page", number=memo.number, desk=linked_desk(), _anchor="notes")


def sign(number: str) -> Response | str:
    memo, desk = stored_memo(number).memo, _desk_given().name
    reading = as_number(request.form.get("reading", ""), "reading")
    warning = _sign_off_warning(History(memo, timeline()).assess(memo))
    if warning and forms.is_from_browser() and "sure" not in request.form:
        return render(
            "sure_of_sign_off.html",
            memo=memo,
            desk=desk,
            reading=reading,
            warning=warning,
            note=note_given(),
            longest_note=sign_offs.MAX_NOTE,
        )
    sign_offs.sign_off(
        services(), memo.number, reading, desk=desk, person=visitor().signature, note=note_given()
    )
    return after_step(f"OCC {memo.number} is signed off for {desk}.", memo.number, "sign-off")


def _desk_given() -> Desk:
    with forms.field("desk"):
        return my_desk(request.form.get("desk"))
