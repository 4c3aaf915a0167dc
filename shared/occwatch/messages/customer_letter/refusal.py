"""Why customers must not be told of a memo. A letter cannot be called back, so any doubt is enough."""

from collections.abc import Iterator, Sequence

from occwatch.ledger.catalog import is_consolidation
from occwatch.ledger.history import History
from occwatch.model.days import new_york_date
from occwatch.model.memo import Memo


def reasons_to_refuse(memo: Memo, history: History, other_doubts: Sequence[str] = ()) -> Iterator[str]:
    """The gravest first."""
    yield from _overtaken(memo, history)
    yield from _without_terms(memo)
    yield from _in_doubt(memo, history, other_doubts)


def _overtaken(memo: Memo, history: History) -> Iterator[str]:
    if memo.called_off:
        yield "it says that its event is called off or postponed"
    if later := history.called_off_by(memo.number):
        yield f"its event is called off or postponed by memo {later}"
    if later := history.replaced_by(memo.number):
        yield f"it is replaced by memo {later}, so make the notice from that one"
    if (revision := history.revised_by(memo.number)) and revision.certain:
        yield f"it is revised by memo {revision.later}, so its terms may no longer stand"


def _without_terms(memo: Memo) -> Iterator[str]:
    if memo.status == "headline":
        yield "its terms are missing, since only its headline is known: hand in its document first"
    if memo.status == "notice":
        yield "it changes no contract's terms"
    if is_consolidation(memo):
        yield "it only moves FLEX series to another symbol, and changes no contract's terms"
    if not memo.symbols:
        yield "its terms are missing, since none could be read: correct the memo first"


def _in_doubt(memo: Memo, history: History, other_doubts: Sequence[str]) -> Iterator[str]:
    if memo.review and memo.review.state == "proposed":
        yield "its terms are in doubt while a correction awaits approval"
    doubts = [*(check.detail for check in memo.doubts), *other_doubts]
    if memo.status == "needs_review" or (doubts and not memo.review):
        yield f"it needs review, and nobody has confirmed or corrected it. {' '.join(doubts)}".strip()
    call_off = history.call_off(memo.number)
    link = call_off or history.revised_by(memo.number)
    if link and not _is_reviewed_since(memo, link.later, history):
        fate = "called off" if call_off else "revised"
        yield f"it may be {fate} by memo {link.later}: read both, and confirm this one if it stands"


def _is_reviewed_since(memo: Memo, later: int, history: History) -> bool:
    posted = next((each.date for each in history.memos if each.number == later), None)
    return memo.review is not None and (posted is None or new_york_date(memo.review.at) >= posted)
