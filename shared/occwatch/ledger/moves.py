"""What the memos do to one root, once every revision has been applied."""

from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from occwatch.ledger.link_rules import ROOT_RESERVED, Link, new_roots
from occwatch.ledger.links import Links
from occwatch.model import words
from occwatch.model.adjustment import Adjustment
from occwatch.model.memo import Memo, Status
from occwatch.model.symbols import class_of

UNDATED = date.max
WEAKEST_FIRST: tuple[Status, ...] = ("headline", "needs_review", "notice", "verified")


class Move(Struct, frozen=True, kw_only=True, eq=False):
    """One stage of one memo, for one root."""

    memo: Memo
    terms: Adjustment
    old: str
    new: str
    day: date  # UNDATED while nobody knows
    status: Status
    caveats: tuple[str, ...]
    versions: tuple[int, ...]  # the memos that this one replaced, then itself


def moves_from(root: str, links: Links) -> list[Move]:
    chain = links.on(root)
    memos = [memo for memo in links.catalog.about(root) if root in new_roots(memo)]
    memos = [memo for memo in memos if not links.is_echo(memo, root)]
    live: dict[int, list[Move]] = {}
    for memo in memos:
        stages, link = _stages(memo, root), chain.get(memo.number)
        if stages and link and link.restates and link.certain and link.earlier in live:
            stages = _revise(live.pop(link.earlier), stages)
        if stages:
            live[memo.number] = stages
    return [_with_doubts(move, links) for stages in live.values() for move in stages]


def weakest(*statuses: Status) -> Status:
    return min(statuses, key=WEAKEST_FIRST.index)


def carry_over(earlier: Move, later: Move) -> Move:
    """`later`, with the terms that it leaves out still in force."""
    before, after = earlier.terms, later.terms
    if after.multiplier is None and before.multiplier is not None:
        after = replace(after, multiplier=before.multiplier)
    # A pricing formula describes one deliverable, and goes when that does.
    if not after.deliverable and before.deliverable:
        after = replace(after, deliverable=before.deliverable, pricing=after.pricing or before.pricing)
    elif after.pricing is None and before.pricing and after.deliverable == before.deliverable:
        after = replace(after, pricing=before.pricing)
    if after is later.terms:
        return later
    caveats = [*later.caveats, *earlier.caveats]
    if later.memo.status == "headline" and earlier.memo.status != "headline":
        caveats.append(f"The terms shown are those of #{earlier.memo.number}, and may have changed.")
    status = weakest(earlier.status, later.status)
    return replace(later, terms=after, status=status, caveats=tuple(dict.fromkeys(caveats)))


def _stages(memo: Memo, root: str) -> list[Move]:
    by_day: dict[date, Move] = {}  # of stages that share a day, the last is what stands
    for terms in memo.adjustments:
        stated = terms.effective_date or memo.effective_date
        day = stated or (None if memo.anticipated else memo.date) or UNDATED
        for symbol in terms.symbols:
            if symbol.old == root:
                by_day[day] = Move(
                    memo=memo,
                    terms=terms,
                    old=root,
                    new=symbol.new or root,
                    day=day,
                    status=memo.status,
                    caveats=_caveats(memo, unnamed=symbol.new is None),
                    versions=(memo.number,),
                )
    return list(by_day.values())


def _caveats(memo: Memo, *, unnamed: bool) -> tuple[str, ...]:
    causes = {
        "is known only by its headline: its terms have not been read.": memo.status == "headline",
        "needs review: check its terms against OCC's words.": memo.status == "needs_review",
        f"was {memo.correction}: what they typed is not OCC's words.": memo.correction is not None,
        "is anticipated: the event may change or not happen.": memo.anticipated,
        "does not give the new symbol.": unnamed and memo.status != "headline",
    }
    return tuple(f"#{memo.number} {cause}" for cause, applies in causes.items() if applies)


def _revise(earlier: list[Move], later: list[Move]) -> list[Move]:
    memo, last = later[-1].memo, earlier[-1]
    if memo.status == "headline" and len(later) == 1 and memo.effective_date in (None, earlier[0].day):
        # A title tells a staged change as one; unless it moves the date, the stages stand.
        later = [replace(later[0], day=stage.day) if memo.effective_date else later[0] for stage in earlier]
    revised = []
    for stage, move in enumerate(later):
        before = earlier[stage] if len(earlier) == len(later) else last
        move = replace(carry_over(before, move), versions=(*last.versions, memo.number))
        if new_roots(memo)[move.old] is None or (memo.status == "headline" and before is not last):
            move = replace(move, new=before.new)
        revised.append(_keep_date(before, move))
    return revised


def _keep_date(earlier: Move, later: Move) -> Move:
    """A revision that gives no date leaves the earlier one standing."""
    memo = later.memo
    if later.terms.effective_date or memo.effective_date or memo.anticipated or earlier.day == UNDATED:
        return later
    if not (earlier.terms.effective_date or earlier.memo.effective_date):
        return replace(later, day=earlier.day)
    caveat = f"#{memo.number} gives no effective date; that of #{earlier.memo.number} is shown."
    return replace(later, day=earlier.day, caveats=(*later.caveats, caveat))


def _with_doubts(move: Move, links: Links) -> Move:
    chain = links.on(move.old)
    doubts = [
        _in_words(link)
        for link in chain.values()
        if not link.certain
        and (link.later in move.versions or (link.restates and link.earlier in move.versions))
    ]
    for link in links.after(move.memo):
        later = links.catalog.memo(link.later)
        if not (later and link.restates and link.certain) or later.called_off:
            continue
        if not later.adjustments:
            doubts.append(f"#{later.number} revises #{link.earlier}, but no terms were read in it.")
            if later.effective_date and later.effective_date != move.memo.effective_date:
                doubts.append(f"#{later.number} moves the date to {words.full_day(later.effective_date)}.")
        elif move.old not in new_roots(later) and class_of(move.old) in map(class_of, new_roots(later)):
            doubts.append(f"#{later.number} revises #{link.earlier}, but does not name {move.old}.")
    if (listed := acceleration_list(move, links)) and (early := listed.accelerated_expiration):
        own = move.memo.accelerated_expiration
        if not own or own.date != early.date:
            doubts.append(f"#{listed.number} has since put its expiration on {words.full_day(early.date)}.")
    call_off = links.call_off(move.memo, move.old)
    warning = [call_off_warning(call_off)] if call_off else []
    return replace(move, caveats=(*warning, *move.caveats, *doubts))


def acceleration_list(move: Move, links: Links) -> Memo | None:
    """The newest notice that states when this contract expires, as OCC's monthly list does."""
    if not (own := move.memo.accelerated_expiration):
        return None
    for memo in reversed(links.catalog.about(move.new)):
        is_later = memo.status == "notice" and memo.number > move.memo.number and move.new in memo.roots
        early = memo.accelerated_expiration
        if is_later and early and early.stated and abs((early.date - own.date).days) <= ROOT_RESERVED:
            return memo
    return None


def call_off_warning(link: Link) -> str:
    if link.earlier == link.later:
        return f"#{link.later} says that its event is called off or postponed: read it before you act."
    verb = "says" if link.certain else "may mean"
    return f"#{link.later} {verb} that #{link.earlier} is called off or postponed: read it before you act."


def _in_words(link: Link) -> str:
    verb = "replace" if link.restates else "follow"
    return f"It is uncertain whether #{link.later} is meant to {verb} #{link.earlier}: {link.reason}."
