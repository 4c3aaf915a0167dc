"""What a memo does to each class of contracts, with what it leaves unsaid filled in from the ledger."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from occwatch.book.booking import Instrument, booking_of
from occwatch.book.plan import Plan
from occwatch.book.steps import Step
from occwatch.ledger.link_rules import SETTLEMENTS
from occwatch.ledger.timeline import Timeline
from occwatch.model.adjustment import Adjustment
from occwatch.model.memo import Memo
from occwatch.model.symbols import is_adjusted

USUAL_MULTIPLIER = Decimal(100)


class ClassChange(Struct, frozen=True):
    """Roots that go through the same steps, such as a standard root and its FLEX twin."""

    roots: dict[str, list[Step]]
    multiplier_before: Decimal | None  # None for an adjusted root whose earlier memo is not on file

    @property
    def steps(self) -> list[Step]:
        return next(iter(self.roots.values()))


def changes_in(memo: Memo, plan: Plan, timeline: Timeline) -> list[ClassChange]:
    """Options first."""
    alike: dict[tuple[Decimal | None, Hashable], dict[str, list[Step]]] = defaultdict(dict)
    for root in plan.steps_from:
        if not (booking := booking_of(Instrument(root, None, None, None), plan)):
            continue
        before = _terms_before(root, memo, timeline)
        multiplier = (before and before.multiplier) or (None if is_adjusted(root) else USUAL_MULTIPLIER)
        # A memo that settles the deliverable and does not give it has left the old one in doubt.
        kept = before.deliverable if before and not SETTLEMENTS.intersection(memo.events) else ()
        standing = replace(booking.steps[0].terms, multiplier=multiplier, deliverable=kept)
        steps = list(_made_whole(booking.steps, standing))
        course = steps[0].terms.deliverable, tuple(id(step.terms) for step in booking.steps)
        alike[multiplier, course][root] = steps
    changes = [ClassChange(roots, multiplier) for (multiplier, _), roots in alike.items()]
    return sorted(changes, key=lambda change: change.steps[0].terms.product != "option")


def _made_whole(steps: Sequence[Step], standing: Adjustment) -> Iterator[Step]:
    for step in steps:
        standing = replace(
            step.terms,
            multiplier=step.terms.multiplier or standing.multiplier,
            deliverable=step.terms.deliverable or standing.deliverable,
        )
        yield replace(step, terms=standing)


def _terms_before(root: str, memo: Memo, timeline: Timeline) -> Adjustment | None:
    """Those of the adjusted contract that the memo acts on, if they can be relied on."""
    move = next((move for move in timeline.moves_from(root) if move.memo.number == memo.number), None)
    if not (move and (earlier := timeline.continued(move))):
        return None
    whole = timeline.whole(earlier)
    return whole.terms if whole.status == "verified" else None
