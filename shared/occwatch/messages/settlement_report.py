"""What OCC's special settlements report says, always labelled as coming from it."""

from collections.abc import Sequence

from occwatch.ledger.lookup import Contract
from occwatch.messages.addresses import Addresses
from occwatch.model import words
from occwatch.model.message import Message, Section, row
from occwatch.model.settlement import ReportComparison

_VERDICTS = {
    "agrees": "This agrees with the memo.",
    "disagrees": "This DISAGREES with the memo.",
    "unsure": "This cannot be compared with a memo.",
    "no_terms": "We have not read the memo's own terms.",
    "unexplained": "No memo on file gives these terms.",
}


def comparison_text(comparison: ReportComparison) -> str:
    settlement = comparison.settlement
    return (
        f"OCC's settlements report of {words.short_day(comparison.reported_on)} has "
        f"{settlement.root} delivering {settlement}. {_VERDICTS[comparison.verdict]}"
    )


def comparison_sections(comparisons: Sequence[ReportComparison]) -> list[Section]:
    rows = tuple(row(each.settlement.root, comparison_text(each)) for each in comparisons)
    return [Section("From the settlements report", rows)] if rows else []


def disagreement(comparison: ReportComparison, contract: Contract, addresses: Addresses) -> Message:
    rows = (
        row("The memo", words.deliverable(contract.deliverable)),
        row("The report", str(comparison.settlement)),
    )
    return Message(
        kind="witness",
        subject=f"{contract.root}: OCC's settlements report disagrees with our reading (OCC {contract.memo})",
        about=contract.issuer or "",
        banner="Check OCC's memo before you deliver on this root. A later memo may also have been missed.",
        tone="warning",
        sections=(Section(f"Deliverable on {words.full_day(comparison.reported_on)}", rows),),
        links=addresses.memo_links(contract.memo),
    )


def stopgap(comparison: ReportComparison, contract: Contract, addresses: Addresses) -> Message:
    return Message(
        kind="witness",
        subject=f"[From OCC's report] {contract.root} delivers {comparison.settlement} (OCC {contract.memo})",
        about=contract.issuer or "",
        banner="This is from the special settlements report, which can lag. We still lack the memo itself.",
        tone="warning",
        sections=tuple(comparison_sections([comparison])),
        links=addresses.memo_links(contract.memo),
    )


def unexplained(comparison: ReportComparison, addresses: Addresses) -> Message:
    return Message(
        kind="witness",
        subject=f"{comparison.settlement.root}: a new adjusted root that no memo explains",
        banner="A memo may have been missed. Search OCC's site for this root, and import what you find.",
        tone="warning",
        sections=tuple(comparison_sections([comparison])),
        links=(addresses.search(),),
    )
