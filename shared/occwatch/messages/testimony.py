"""What OCC's special settlements report says, always labelled as coming from it."""

from collections.abc import Sequence

from occwatch.ledger.lookup import Contract
from occwatch.messages.addresses import Addresses
from occwatch.model import words
from occwatch.model.message import Message, Section, row
from occwatch.model.settlement import Testimony

_VERDICTS = {
    "agrees": "This agrees with the memo.",
    "disagrees": "This DISAGREES with the memo.",
    "unsure": "This cannot be compared with a memo.",
    "no_terms": "We have not read the memo's own terms.",
    "unexplained": "No memo on file gives these terms.",
}


def testimony_text(testimony: Testimony) -> str:
    settlement = testimony.settlement
    return (
        f"OCC's settlements report of {words.short_day(testimony.reported_on)} has "
        f"{settlement.root} delivering {settlement}. {_VERDICTS[testimony.verdict]}"
    )


def testimony_sections(testimony: Sequence[Testimony]) -> list[Section]:
    rows = tuple(row(each.settlement.root, testimony_text(each)) for each in testimony)
    return [Section("From the settlements report", rows)] if rows else []


def disagreement(testimony: Testimony, contract: Contract, addresses: Addresses) -> Message:
    rows = (
        row("The memo", words.deliverable(contract.deliverable)),
        row("The report", str(testimony.settlement)),
    )
    return Message(
        kind="witness",
        subject=f"{contract.root}: OCC's settlements report disagrees with our reading (OCC {contract.memo})",
        about=contract.issuer or "",
        banner="Check OCC's memo before you deliver on this root. A later memo may also have been missed.",
        tone="warning",
        sections=(Section(f"Deliverable on {words.full_day(testimony.reported_on)}", rows),),
        links=addresses.memo_links(contract.memo),
    )


def stopgap(testimony: Testimony, contract: Contract, addresses: Addresses) -> Message:
    return Message(
        kind="witness",
        subject=f"[From OCC's report] {contract.root} delivers {testimony.settlement} (OCC {contract.memo})",
        about=contract.issuer or "",
        banner="This is from the special settlements report, which can lag. We still lack the memo itself.",
        tone="warning",
        sections=tuple(testimony_sections([testimony])),
        links=addresses.memo_links(contract.memo),
    )


def unexplained(testimony: Testimony, addresses: Addresses) -> Message:
    return Message(
        kind="witness",
        subject=f"{testimony.settlement.root}: a new adjusted root that no memo explains",
        banner="A memo may have been missed. Search OCC's site for this root, and import what you find.",
        tone="warning",
        sections=tuple(testimony_sections([testimony])),
        links=(addresses.search(),),
    )
