"""What a desk is told of differences and breaks that were found with nobody watching."""

from collections.abc import Sequence

from occwatch.messages.addresses import Addresses
from occwatch.model import words
from occwatch.model.message import Message, Section, row
from occwatch.model.reconciliation import Expectation, Reconciliation, Unadjusted

_SHOWN = 20


def differences_message(
    desk: str, result: Reconciliation, breaks: Sequence[Unadjusted], addresses: Addresses
) -> Message:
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
        lead=(*map(break_sentence, breaks), result.verdict, *result.warnings),
        sections=(Section(title, tuple(rows)),),
        links=addresses.page("The book, and every difference", f"/book?desk={desk}"),
    )


def breaks_message(desk: str, record: Unadjusted, addresses: Addresses) -> Message:
    rows = [row(each.account or "Book", break_line(each)) for each in record.series[:_SHOWN]]
    title = "Breaks" if len(record.series) <= _SHOWN else f"The first {_SHOWN} breaks"
    return Message(
        kind="reminder",
        subject=f"{words.count(len(record.series), 'break')} in the book under OCC {record.memo}",
        about=f"For the {desk} desk",
        lead=(break_sentence(record),),
        sections=(Section(title, tuple(rows)),),
        links=addresses.page("Check the adjustment", f"/memos/{record.memo}#holdings"),
    )


def break_sentence(record: Unadjusted) -> str:
    return f"{record}, under OCC {record.memo}. This break is on the to-do list."


def break_line(each: Expectation) -> str:
    due = f", and should hold {words.figure(each.expected)} {each.new_symbol}" if each.new_symbol else ""
    return f"Holds {words.figure(each.found)} {each.found_symbol}{due}: {each.fault}"
