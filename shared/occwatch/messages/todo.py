"""The words of a to-do item: what is needed, why it matters, by when, and where to do it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from occwatch.ledger.copies import is_disputed
from occwatch.messages.addresses import Addresses
from occwatch.messages.routing import is_notice, may_accelerate_anything
from occwatch.model import words
from occwatch.model.memo import Memo
from occwatch.model.message import Line, Message, Row, Section, row
from occwatch.model.person import Person, is_same_person
from occwatch.model.todo import Item, Need, Tie

NOT_HELD = "on no root that you are known to hold"
NO_DESK = "No desk's book was checked"
_TIES: dict[Tie, str] = {
    "held": "You held this root while the cash was owed",
    "related": "You hold a related root",
    "named": "It is on your watchlist",
    "halt": "A halt may name any root that you hold",
    "accelerations": "The list may name any root that you hold",
    "flex": "It may name the FLEX roots that you hold",
    "followed": f"It is {NOT_HELD}",
}


def what(need: Need, memo: Memo, reader: Person | None = None) -> str:
    match need:
        case "document":
            return "Open the PDF and hand it in"
        case "review":
            return "Choose which copy counts" if is_disputed(memo) else "Confirm or correct the reading"
        case "approval" if reader and memo.review and is_same_person(memo.review.by, reader.name):
            return "Have a colleague review your correction"
        case "approval":
            return f"Approve the correction by {memo.review.by}" if memo.review else "Approve the correction"
        case "sign_off":
            return "Sign it off"


def why(tie: Tie, held: Mapping[str, int], *, former: bool) -> str:
    if former:
        return f"You {'watched' if tie == 'named' else 'held'} it when this came up"
    if not held:
        return _TIES[tie]
    return f"You hold {words.count(sum(held.values()), 'contract')} of {words.some_of([*held])}"


def instruct(long: Mapping[str, int], expiration: date) -> tuple[str, str]:
    """What to do, and why, about long contracts that have no automatic exercise."""
    contracts = f"{words.count(sum(long.values()), 'long contract')} of {words.some_of([*long])}"
    why = f"No automatic exercise on {words.day(expiration)} for {contracts}"
    return "Send any exercise instructions, and sign it off", why


def when(item: Item, today: date) -> str:
    if item.due < today:
        return f"Overdue since {words.day_as_of(item.due, today)}"
    if item.due == today:
        return "Due today"
    return f"{'By' if item.due_known else 'Date unknown, so by'} {words.day_as_of(item.due, today)}"


def place(need: Need, memo: Memo, addresses: Addresses) -> str:
    """OCC's own copy, when the pages have no address."""
    number = memo.number
    if not addresses.pages:
        return addresses.document(number)
    if need == "document":
        return f"{addresses.pages}/upload"
    if need == "review":
        return (
            f"{addresses.memo(number)}#documents" if is_disputed(memo) else addresses.memo(number, "/correct")
        )
    return addresses.memo(number) + ("#review" if need == "approval" else "#sign-off")


def export_advice(memos: Iterable[Memo]) -> str | None:
    """The feed gives no effective dates, and one file gives them all."""
    undated = {memo.number for memo in memos if _has_date_at_occ(memo)}
    if not undated:
        return None
    return (
        f"We have no date for {words.count(len(undated), 'memo')}. OCC's CSV export gives effective dates: "
        "run OCC's memo search for the last month, export the results, and hand in that one file."
    )


def _has_date_at_occ(memo: Memo) -> bool:
    """OCC has no date to give for a notice, a list, or an event that is only anticipated."""
    has_none = memo.anticipated or is_notice(memo) or may_accelerate_anything(memo)
    return memo.is_headline and not (memo.effective_date or has_none)


def request(item: Item, today: date) -> Line:
    return Line(". ".join(filter(None, (item.what, item.why, item.reprint))) + ".", when(item, today))


def first_step(item: Item) -> str:
    return item.document_url if item.need == "document" else item.url


def list_message(
    desk: str,
    items: Sequence[Item],
    lapsed: Sequence[int],
    advice: str | None,
    today: date,
    addresses: Addresses,
) -> Message:
    """The whole list, for the command line."""
    rows = [
        Row(f"OCC {item.memo}", (Line(item.summary), request(item, today), Line(first_step(item))))
        for item in items
    ]
    sections = [Section("Most pressing first", tuple(rows))] if rows else []
    if lapsed:
        sections.append(
            Section(f"Lapsed: {len(lapsed):,}", (row("Memos", ", ".join(map(str, lapsed))),), "aside")
        )
    return Message(
        kind="answer",
        subject=(f"To do for the {desk} desk" if desk else "To do") + f": {len(items) or 'nothing'}",
        lead=(advice,) if advice else (),
        sections=tuple(sections),
        links=(addresses.search(),) if advice else (),
    )
