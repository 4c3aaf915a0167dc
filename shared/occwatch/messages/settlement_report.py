"""What OCC's special settlements report says, always labelled as coming from it."""

from collections.abc import Sequence

from occwatch.ledger.steps import Step
from occwatch.messages.addresses import Addresses
from occwatch.model import words
from occwatch.model.message import Message, Section, row
from occwatch.model.settlement import ReportComparison


def comparison_sections(comparisons: Sequence[ReportComparison]) -> list[Section]:
    rows = tuple(row(each.settlement.root, str(each)) for each in comparisons)
    return [Section("From the settlements report", rows)] if rows else []


def disagreement(comparison: ReportComparison, step: Step, addresses: Addresses) -> Message:
    rows = (
        row("The memo", words.deliverable(step.terms.deliverable)),
        row("The report", str(comparison.settlement)),
    )
    return Message(
        kind="witness",
        subject=f"{step.root}: OCC's settlements report disagrees with our reading (OCC {step.memo.number})",
        about=step.memo.issuer or "",
        banner="Check OCC's memo before you deliver on this root. A later memo may also have been missed.",
        tone="warning",
        sections=(Section(f"Deliverable on {words.full_day(comparison.reported_on)}", rows),),
        links=addresses.memo_links(step.memo.number),
    )


def stopgap(comparison: ReportComparison, step: Step, addresses: Addresses) -> Message:
    return Message(
        kind="witness",
        subject=f"[From OCC's report] {step.root} delivers {comparison.settlement} (OCC {step.memo.number})",
        about=step.memo.issuer or "",
        banner="This is from the special settlements report, which can lag. We still lack the memo itself.",
        tone="warning",
        sections=tuple(comparison_sections([comparison])),
        links=addresses.memo_links(step.memo.number),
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
