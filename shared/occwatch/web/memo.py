"""A memo's page, and signing it off."""

from flask import Response, request

from occwatch.jobs.alerting.settlement_report import comparisons_on
from occwatch.jobs.audit.events import act_event, desk_of
from occwatch.jobs.delivery.outbox import receipts_for
from occwatch.jobs.desks import sign_offs
from occwatch.jobs.desks.notes import add_note, notes_on
from occwatch.jobs.ingest.corrections import is_same_person, version_of
from occwatch.jobs.ingest.origins import copies_compared, origin
from occwatch.ledger.copies import is_disputed
from occwatch.ledger.reviews import review_state
from occwatch.messages.remarks import take_note, the_rest
from occwatch.messages.settlement_report import comparison_text
from occwatch.messages.terms import acceleration_text
from occwatch.store.partition import number_key
from occwatch.store.records import MemoFile
from occwatch.web.context import as_number, my_desk, my_desks, note_given, services, stored_memo, visitor
from occwatch.web.holdings import holders
from occwatch.web.readings import readings
from occwatch.web.render import render, see_other
from occwatch.web.timeline import TimelineView


def page(number: str) -> str:
    file, store = stored_memo(number), services().store
    memo, timeline = file.memo, TimelineView(store.memos)
    history, sees = timeline.history(memo), visitor().person.sees
    standings = [each for each in sign_offs.standings(services(), memo.number) if sees(each.sign_off.desk)]
    signed = {each.sign_off.desk for each in standings if each.sign_off.reading == file.reading}
    desks = [desk.name for desk in my_desks()]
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
        called_off_by=history.called_off_by(memo.number),
        revised_by=history.revised_by(memo.number),
        stops=timeline.stops(history.memos, history.links) if len(history.memos) > 1 else [],
        comparisons=[(each.verdict, comparison_text(each)) for each in comparisons_on(services(), memo)],
        wanted=store.wanted.value(number_key(memo.number)),
        at_occ=services().addresses.document(memo.number),
        receipts=[each for each in receipts_for(services(), memo.number) if sees(desk_of(each))],
        unannounced=store.announcements.get(number_key(memo.number)) is not None,
        holders=holders(memo),
        standings=standings,
        desks=desks,
        unsigned=[name for name in desks if name not in signed],
        longest_note=sign_offs.MAX_NOTE,
    )


def _review(file: MemoFile) -> dict[str, object]:
    proposal = review_state(file.occ_memo, file.acts).proposal
    return {
        "seen": version_of(file),
        "events": [act_event(act) for act in file.acts],
        "proposal": proposal,
        "is_mine": proposal and is_same_person(proposal.act.by, visitor().signature),
    }


def note(number: str) -> Response:
    memo, form = stored_memo(number).memo, request.form
    add_note(services(), memo.number, my_desk(form.get("desk")), by=visitor().signature, text=note_given())
    return see_other("memo.page", number=memo.number, _anchor="sign-off")


def sign(number: str) -> Response:
    memo, form = stored_memo(number).memo, request.form
    sign_offs.sign_off(
        services(),
        memo.number,
        as_number(form.get("reading", ""), "reading"),
        desk=my_desk(form.get("desk")).name,
        person=visitor().signature,
        note=note_given(),
    )
    return see_other("memo.page", number=memo.number, _anchor="sign-off")
