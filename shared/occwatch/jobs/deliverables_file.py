"""The deliverables file and the pending file: CSV with a row for each component."""

from collections.abc import Iterator
from datetime import date

from occwatch.book.safe_csv import csv_line
from occwatch.jobs.services import Services
from occwatch.ledger.deliverables_file import DeliverableEntry, DeliverablesFile, bearing_on
from occwatch.model import words
from occwatch.model.adjustment import CHANGES
from occwatch.model.deliverable import Component
from occwatch.model.settlement import ReportComparison

_COLUMNS = (
    "root",
    "kind",
    "symbol",
    "quantity",
    "amount",
    "cusip",
    "approximate",
    "delayed",
    "text",
    "product",
    "multiplier",
    "issuer",
    "effective_date",
    "accelerated_expiration",
    "memo",
    "trust",
    "status",
    "anticipated",
    "called_off_by",
    "review",
    "caveats",
)


def deliverables_csv(services: Services, day: date) -> str:
    register = DeliverablesFile(services.store.memos.adjusting(*bearing_on(day)), day, _report(services))
    lines = [csv_line((*_COLUMNS, "came_from", "as_of", "source", "call_off", "reported_on"))]
    for entry in register.deliverables():
        contract = entry.contract
        ending = contract.came_from, day, contract.source, contract.call_off, contract.reported_on
        lines += (csv_line((*row, *ending)) for row in _rows(entry))
    return "".join(lines)


def pending_csv(services: Services) -> str:
    today = services.today()
    first, _ = bearing_on(today)
    register = DeliverablesFile(services.store.memos.adjusting(first, date.max), today, _report(services))
    lines = [csv_line((*_COLUMNS, "old_root", "events", *CHANGES, "as_of", "source", "call_off"))]
    for entry in register.pending():
        changes = [entry.terms and getattr(entry.terms, name) for name in CHANGES]
        events, ending = " ".join(entry.events), (today, entry.contract.source, entry.contract.call_off)
        lines += (csv_line((*row, entry.old_root, events, *changes, *ending)) for row in _rows(entry))
    return "".join(lines)


def _report(services: Services) -> list[ReportComparison]:
    return [stored.value for stored in services.store.report_comparisons.all()]


def _rows(entry: DeliverableEntry) -> Iterator[tuple[object, ...]]:
    contract, review = entry.contract, entry.contract.review
    early = contract.accelerated_expiration
    for part in contract.deliverable or [None]:
        yield (
            contract.root,
            *_component(part),
            contract.product,
            contract.multiplier,
            contract.issuer,
            contract.effective_date,
            early and f"{early.date}{'' if early.stated else ' (expected)'}",
            contract.memo,
            contract.trust,
            contract.status,
            _yes_or_no(contract.anticipated),
            contract.called_off_by,
            review and review.state,
            " ".join(contract.caveats),
        )


def _component(part: Component | None) -> tuple[object, ...]:
    if part is None:
        return ("unknown", *[None] * 7)
    return (
        part.__struct_config__.tag,
        *(getattr(part, name, None) for name in ("symbol", "quantity", "amount", "cusip")),
        _yes_or_no(part.approximate),
        _yes_or_no(part.delayed),
        part.text or words.component(part),
    )


def _yes_or_no(fact: bool) -> str:
    return "yes" if fact else "no"
