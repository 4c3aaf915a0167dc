"""One memo's story, as an auditor asks for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from occwatch.jobs.delivery.outbox import receipts_for
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.notes import notes_on
from occwatch.jobs.desks.sign_offs import standings
from occwatch.jobs.ingest.origins import origin
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import is_consolidation
from occwatch.model import words
from occwatch.model.desk import Desk
from occwatch.model.review import ReviewEvent
from occwatch.store.records import Document, MemoFile, Receipt

UNDONE = ("never_signed", "not_signed_again", "never_sent", "not_sent_yet", "bounced")


@dataclass(frozen=True)
class AuditEvent:
    at: datetime
    kind: str
    desk: str = ""  # empty for what concerns the whole firm
    by: str = ""
    detail: str = ""
    note: str = ""


def events_of(services: Services, file: MemoFile) -> list[AuditEvent]:
    """For every desk, oldest first."""
    number = file.memo.number
    documents = filter(None, (*file.documents, file.unreadable))
    events = [
        AuditEvent(file.first_seen, "arrived", detail=f"Posted {file.memo.date}" if file.memo.date else ""),
        *map(_document_event, documents),
        *map(act_event, file.acts),
        *map(_receipt_event, receipts_for(services, number)),
    ]
    for standing in standings(services, number):
        each, reopened = standing.sign_off, f"Reopened: {standing.reopened}" if standing.reopened else ""
        events.append(AuditEvent(each.at, "signed_off", each.desk, each.person, reopened, each.note))
    events += (
        AuditEvent(each.at, "note", each.desk, each.by, note=each.text) for each in notes_on(services, number)
    )
    return sorted(events, key=lambda event: event.at)


def unsigned(
    file: MemoFile, events: Sequence[AuditEvent], desks: Sequence[Desk], audience: Audience
) -> Iterator[AuditEvent]:
    """For each desk that was told of the memo, or that it concerns today, and that has not signed it."""
    signatures = [event for event in events if event.kind == "signed_off"]
    concerned = {event.desk for event in events if event.desk}
    # The daily FLEX consolidation is in every digest, but is work only for a desk that holds FLEX roots.
    concerns = audience.tie if is_consolidation(file.memo) else audience.touches
    concerned.update(desk.name for desk in desks if concerns(desk, file.memo))
    for name in sorted(concerned) if desks or concerned else [""]:
        own = [event for event in signatures if event.desk == name]
        if not own:
            yield AuditEvent(file.first_seen, "never_signed", name)
        elif all(event.detail for event in own):
            yield AuditEvent(own[-1].at, "not_signed_again", name, detail=own[-1].detail)


def act_event(act: ReviewEvent) -> AuditEvent:
    overruled = [f"overruled: {check.detail.removesuffix('.')}" for check in act.checks if not check.passed]
    return AuditEvent(
        act.at, act.kind, by=act.by, detail="; ".join((*act.changes, *overruled)), note=act.note
    )


def desk_of(receipt: Receipt) -> str:
    return receipt.destination.rpartition("/")[0]


def _document_event(document: Document) -> AuditEvent:
    kind = "fetched" if document.fetched else "handed_in"
    return AuditEvent(
        document.received_at, kind, by=document.by, detail=f"{origin(document)}. SHA-256 {document.sha256}"
    )


def _receipt_event(receipt: Receipt) -> AuditEvent:
    desk, detail = desk_of(receipt), f"{receipt.destination}: {receipt.subject}"
    if receipt.sent_at:
        said = [detail, *["Only named in a list of many"] * receipt.listed, *receipt.bounces]
        return AuditEvent(
            receipt.sent_at, "bounced" if receipt.bounces else "told", desk, detail=". ".join(said)
        )
    if receipt.withdrawn_at:
        return AuditEvent(
            receipt.queued_at,
            "never_sent",
            desk,
            detail=f"{detail}. Withdrawn {words.moment(receipt.withdrawn_at)}",
        )
    return AuditEvent(receipt.queued_at, "not_sent_yet", desk, detail=detail)
