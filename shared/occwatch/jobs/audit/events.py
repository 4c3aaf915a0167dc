"""Each stored fact, as an auditor reads it. Nothing here looks at today's desks or settings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from occwatch.jobs.desks.sign_offs import SignOffState
from occwatch.jobs.ingest.origins import origin
from occwatch.model import words
from occwatch.model.review import ReviewEvent
from occwatch.model.runs import in_words
from occwatch.model.todo import Need
from occwatch.store.records import Ask, JournalEntry, MemoFile, Note, Receipt, Settled, SignOff

UNDONE = ("never_signed", "not_signed_again", "never_sent", "not_sent_yet", "bounced")
_DOCUMENT_KINDS = {"occ": "fetched", "exchange": "reprinted", "person": "handed_in"}
_ASKED_FOR: dict[Need | None, str] = {
    "document": "To hand in the document",
    "review": "To check the terms",
    "approval": "To approve a correction",
    "sign_off": "To sign it off",
}


@dataclass(frozen=True)
class AuditEvent:
    at: datetime
    kind: str
    desk: str = ""  # empty for what concerns the whole firm
    by: str = ""
    detail: str = ""
    note: str = ""

    @property
    def label(self) -> str:
        return self.kind.replace("_", " ").capitalize()

    @property
    def is_undone(self) -> bool:
        return self.kind in UNDONE


def file_events(file: MemoFile) -> Iterator[AuditEvent]:
    yield AuditEvent(file.first_seen, "arrived", detail=f"Posted {file.memo.date}" if file.memo.date else "")
    for document in filter(None, (*file.documents, file.unreadable)):
        detail = f"{origin(document)}. SHA-256 {document.sha256}"
        yield AuditEvent(
            document.received_at, _DOCUMENT_KINDS[document.origin], by=document.by, detail=detail
        )
    yield from map(act_event, file.acts)


def act_event(act: ReviewEvent) -> AuditEvent:
    overruled = [f"overruled: {check.detail.removesuffix('.')}" for check in act.checks if not check.passed]
    return AuditEvent(
        act.at, act.kind, by=act.by, detail="; ".join((*act.changes, *overruled)), note=act.note
    )


def receipt_events(receipt: Receipt) -> Iterator[AuditEvent]:
    """One for the addresses that took it at each moment, one for each bounce, and one for those left."""

    def event(at: datetime, kind: str, addresses: Sequence[str] = (), *remarks: str | None) -> AuditEvent:
        to = f" to {', '.join(addresses)}" if addresses else ""
        detail = ". ".join((f"{receipt.destination}{to}: {receipt.subject}", *filter(None, remarks)))
        return AuditEvent(at, kind, receipt.desk, detail=detail)

    told = "written_to_a_folder" if receipt.in_folder else "told"
    bounced = {said.partition(":")[0].casefold() for said in receipt.bounces}
    by_moment = defaultdict(list)
    for address, moment in receipt.reached.items():
        if address.casefold() not in bounced:
            by_moment[moment].append(address)
    for moment, addresses in by_moment.items():
        yield event(moment or receipt.queued_at, told, addresses, None if moment else "At this time or later")
    # A chat has no addresses, and earlier releases kept none.
    if receipt.sent_at and not (receipt.reached or receipt.bounces):
        yield event(receipt.sent_at, told, (), "Only named in a list of many" if receipt.listed else None)
    for said in receipt.bounces:
        yield event(receipt.bounced_at.get(said) or receipt.sent_at or receipt.queued_at, "bounced", (), said)
    if receipt.withdrawn_at:
        withdrawn = f"Withdrawn {words.moment(receipt.withdrawn_at)}"
        yield event(receipt.queued_at, "never_sent", receipt.owed, withdrawn)
    elif not receipt.sent_at:
        yield event(
            receipt.queued_at, "not_sent_yet", receipt.owed, receipt.error and f"Cause: {receipt.error}"
        )


def ask_events(asks: Sequence[Ask]) -> Iterator[AuditEvent]:
    return (
        AuditEvent(ask.at, "asked", ask.desk, detail=_ASKED_FOR.get(ask.need, "")) for ask in asks if ask.at
    )


def sign_off_event(state: SignOffState) -> AuditEvent:
    each, reopened = state.sign_off, f"Reopened: {state.reopened}" if state.reopened else ""
    return AuditEvent(each.at, "signed_off", each.desk, each.person, reopened, each.note)


def note_event(note: Note) -> AuditEvent:
    return AuditEvent(note.at, "note", note.desk, note.by, note=note.text)


def journal_event(entry: JournalEntry) -> AuditEvent:
    return AuditEvent(entry.at, entry.kind, " ".join(entry.desks or ()), entry.by, entry.what, entry.note)


def settled_event(settled: Settled) -> AuditEvent:
    detail = f"OCC has no memo under {in_words(settled.runs)}"
    return AuditEvent(settled.at, "numbers_settled", by=settled.by, detail=detail, note=settled.note)


def unsigned(file: MemoFile, asks: Sequence[Ask], states: Sequence[SignOffState]) -> Iterator[AuditEvent]:
    """For each desk that had to sign it off, or once did, and has no sign-off that still holds."""
    asked = {_who(ask): ask.at or file.first_seen for ask in asks if ask.must_sign}
    latest = {_who(state.sign_off): state for state in states}
    signed = {_who(state.sign_off) for state in states if not state.reopened}
    for who in sorted({*asked, *latest} - signed):
        desk, _ = who
        if who in latest:
            last = sign_off_event(latest[who])
            yield AuditEvent(last.at, "not_signed_again", desk, detail=last.detail)
        else:
            yield AuditEvent(asked[who], "never_signed", desk)


def _who(record: Ask | SignOff) -> tuple[str, bool]:
    return record.desk, record.of_former_desk
