"""A contract as an answer gives it: its terms, and every reason to take care with them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec import Struct

from occwatch.ledger.link_rules import LONGEST_SERIES, SAME_NEWS, SETTLEMENTS, SPLITS, TAKEOVERS, new_roots
from occwatch.ledger.moves import UNDATED, Move, acceleration_list
from occwatch.ledger.timeline import Timeline
from occwatch.model import words
from occwatch.model.adjustment import Pricing, Product
from occwatch.model.deliverable import Component, Security
from occwatch.model.memo import AcceleratedExpiration, Memo, Remark, Review, Status
from occwatch.model.symbols import is_adjusted, is_future, normal


class Contract(Struct, frozen=True, kw_only=True):
    root: str
    product: Product
    memo: int
    multiplier: Decimal | None
    deliverable: tuple[Component, ...]  # empty when only a headline is known
    effective_date: date | None = None
    came_from: str | None = None  # the root that it had before this one
    issuer: str | None = None
    status: Status = "verified"  # the weakest among the memos that its terms rest on
    anticipated: bool = False
    pricing: Pricing | None = None
    caveats: tuple[str, ...] = ()
    called_off_by: int | None = None
    accelerated_expiration: AcceleratedExpiration | None = None
    remarks_in: tuple[int, ...] = ()  # the memos behind it that have remarks with a topic, newest first
    remarks: tuple[Remark, ...] = ()  # those of the first of them
    review: Review | None = None  # its memo's


def contract_of(move: Move, as_of: date, timeline: Timeline) -> Contract:
    whole, lineage = timeline.whole(move), _lineage(move, timeline)
    memos = list({memo.number: memo for each in lineage for memo in _last_word(each, timeline)}.values())
    remarked = [memo for memo in memos if memo.notable_remarks]
    call_off = timeline.links.call_off(move.memo, move.old)
    listed = acceleration_list(move, timeline.links)
    return Contract(
        root=move.new,
        product=move.terms.product,
        memo=move.memo.number,
        multiplier=whole.terms.multiplier,
        deliverable=whole.terms.deliverable,
        effective_date=None if move.day == UNDATED else move.day,
        came_from=_origin(move, timeline),
        issuer=move.memo.issuer,
        status=whole.status,
        anticipated=move.memo.anticipated,
        pricing=whole.terms.pricing,
        caveats=(
            *whole.caveats,
            *_assumed_date(move),
            *_unread(move, timeline),
            *_missed_adjustments(lineage, as_of, timeline),
        ),
        called_off_by=call_off.later if call_off and call_off.certain else None,
        accelerated_expiration=listed.accelerated_expiration if listed else _accelerated(memos),
        remarks_in=tuple(memo.number for memo in remarked),
        remarks=tuple(remarked[0].notable_remarks) if remarked else (),
        review=move.memo.review,
    )


def _lineage(move: Move, timeline: Timeline) -> list[Move]:
    """This move, and back from it those that made the same adjusted contract."""
    moves = [move]
    while before := timeline.continued(moves[-1]):
        moves.append(before)
    return moves


def _last_word(move: Move, timeline: Timeline) -> Iterator[Memo]:
    """Its versions, newest first, as far as the first whose document was read."""
    for memo in filter(None, map(timeline.catalog.memo, reversed(move.versions))):
        yield memo
        if memo.status != "headline":
            return


def _accelerated(memos: list[Memo]) -> AcceleratedExpiration | None:
    """The newest, though a date that OCC stated beats one worked out from the same effective date."""
    dated = [(memo.effective_date, early) for memo in memos if (early := memo.accelerated_expiration)]
    alike = [early for effective, early in dated if effective == dated[0][0]]
    return max(alike, key=lambda early: early.stated, default=None)


def _origin(move: Move | None, timeline: Timeline) -> str | None:
    while move and move.old == move.new:
        move = timeline.previous(move)
    return move.old if move else None


def _assumed_date(move: Move) -> list[str]:
    memo = move.memo
    assumed = memo.status == "headline" and memo.effective_date is None and move.day == memo.date
    return [f"#{memo.number} has no effective date in its headline, so it counts from its posting."] * assumed


def _unread(move: Move, timeline: Timeline) -> list[str]:
    return [
        f"#{memo.number} names {move.new}, but no terms could be read in it."
        for memo in timeline.catalog.about(move.new)
        if memo.number > move.memo.number and move.new in new_roots(memo)
        if not (memo.adjustments or memo.called_off) and memo.status != "notice"
    ]


def _missed_adjustments(lineage: list[Move], as_of: date, timeline: Timeline) -> Iterator[str]:
    """OCC adjusts a root again when a share that it delivers splits or merges, so a memo is missing."""
    move = lineage[0]
    if not (is_adjusted(move.new) or (is_future(move.new) and _origin(move, timeline))):
        return
    parts = timeline.whole(move).terms.deliverable
    own = [*lineage, *timeline.onward([move])]
    for symbol in dict.fromkeys(normal(part.symbol) for part in parts if isinstance(part, Security)):
        for event in timeline.moves_from(symbol):
            memo = event.memo
            if (
                (SPLITS | TAKEOVERS).intersection(memo.events)
                and event.day != UNDATED
                and min(memo.date or event.day, event.day) <= as_of
                and (event.day - lineage[-1].day).days > 0
                and (event.day - move.day).days <= LONGEST_SERIES
                and not any(_allows_for(each, event) for each in own)
                and not timeline.links.call_off(memo, symbol)
            ):
                what = "a split" if SPLITS.intersection(memo.events) else "a merger or other exchange"
                yield (
                    f"{symbol} has {what} on {words.full_day(event.day)} (#{memo.number}), and no further "
                    f"adjustment of {move.new} is on file: this deliverable may be out of date."
                )


def _allows_for(move: Move, event: Move) -> bool:
    memo = move.memo
    if SETTLEMENTS.issuperset(memo.events) and not move.terms.deliverable:
        return False
    if memo.number == event.memo.number or move.day >= event.day:
        return True
    # A further adjustment that gives no date counts from its posting, a little before the event.
    undated = "further_adjustment" in memo.events and not memo.effective_date
    return undated and (event.day - move.day).days <= SAME_NEWS
