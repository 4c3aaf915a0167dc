"""What a desk is told of a book that came in with nobody watching, and did not reconcile."""

from occwatch.messages.addresses import Addresses
from occwatch.model import words
from occwatch.model.message import Message, Section, row
from occwatch.model.reconciliation import Reconciliation

_SHOWN = 20


def differences_message(desk: str, result: Reconciliation, addresses: Addresses) -> Message:
    rows = [
        row(
            each.account or "Book",
            f"{each.symbol}: expected {words.figure(each.expected)}, found {words.figure(each.found)}",
        )
        for each in result.differences[:_SHOWN]
    ]
    title = "Differences" if len(result.differences) <= _SHOWN else f"The first {_SHOWN} differences"
    count = words.count(len(result.differences), "difference")
    return Message(
        kind="reminder",
        subject=f"{count} in the book for {words.day(result.day)}",
        about=f"For the {desk} desk",
        lead=(result.verdict, *result.warnings),
        sections=(Section(title, tuple(rows)),),
        links=addresses.page("The book, and every difference", f"/book?desk={desk}"),
    )
