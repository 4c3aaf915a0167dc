"""A contract as an answer gives it: its terms, and every reason to take care with them."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from occwatch.ledger.assessment import Concern, Trust, of_lone_acceleration
from occwatch.ledger.link_rules import LONGEST_SERIES, SAME_NEWS, SETTLEMENTS, SPLITS, TAKEOVERS, new_roots
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model import words
from occwatch.model.adjustment import Pricing, Product
from occwatch.model.deliverable import Component, Security
from occwatch.model.memo import AcceleratedExpiration, CallOff, Remark, Review, Status
from occwatch.model.settlement import ReportComparison
from occwatch.model.symbols import is_adjusted, is_future, normal

_WEAKEST_FIRST: tuple[Status, ...] = ("headline", "needs_review", "notice")


class Contract(Struct, frozen=True, kw_only=True):
    root: str
    product: Product
    memo: int | None  # None when only the settlements report knows the root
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
    trust: Trust = "verified"
    source: Literal["memo", "person", "report"] = "memo"
    call_off: CallOff | None = None  # what `called_off_by` says of the event
    expired: bool = False  # its accelerated expiration has passed
    reported_on: date | None = None  # the report's date, when that is its source


def contract_in_force(root: str, day: date, timeline: Timeline) -> Contract | None:
    """By the memos; or, where they give no deliverable, by the settlements report."""
    step = timeline.in_force(root, day)
    contract = contract_of(step, day, timeline) if step else None
    if contract and (contract.deliverable or contract.called_off_by):
        return contract
    for entry in timeline.catalog.reported([root]):
        if _speaks_for(entry, day, timeline):
            return _as_reported(entry, contract, day, timeline)
    return contract


def contract_of(step: Step, as_of: date, timeline: Timeline) -> Contract:
    whole, memo = timeline.resolve(step), step.memo
    remarked = [each for each in timeline.last_words(step) if each.notable_remarks]
    caveats = (*_assumed_date(step), *_unread(step, timeline), *_missed_adjustments(step, as_of, timeline))
    early = whole.expiration
    if (
        timeline.in_force(step.root, as_of) is step
        and not early
        and (listed := timeline.acceleration(step.root, as_of))
    ):
        early, by = listed
        caveats += (of_lone_acceleration(by, step.root).caveat,)
    expired = () if whole.assessment.call_off else _expired(early, as_of)
    caveats += expired
    assessment = whole.assessment.plus(Concern("caveat", memo.number, detail=each) for each in caveats)
    kinds = {concern.kind for concern in assessment.concerns}
    call_off = assessment.call_off
    called_off_by = timeline.catalog.memo(call_off.other) if call_off and call_off.other else None
    return Contract(
        root=step.root,
        product=step.terms.product,
        memo=memo.number,
        multiplier=whole.terms.multiplier,
        deliverable=whole.terms.deliverable,
        effective_date=step.day,
        came_from=_origin(step, timeline),
        issuer=memo.issuer,
        status=next((status for status in _WEAKEST_FIRST if status in kinds), "verified"),
        anticipated=memo.anticipated,
        pricing=whole.terms.pricing,
        caveats=assessment.caveats,
        called_off_by=called_off_by.number if called_off_by else None,
        accelerated_expiration=early,
        remarks_in=tuple(each.number for each in remarked),
        remarks=tuple(remarked[0].notable_remarks) if remarked else (),
        review=memo.review,
        trust=assessment.trust,
        source="person" if "corrected" in kinds else "memo",
        call_off=called_off_by.call_off if called_off_by else None,
        expired=bool(expired),
    )


def _expired(early: AcceleratedExpiration | None, as_of: date) -> tuple[str, ...]:
    if not early or as_of <= early.date:
        return ()
    return (f"It has expired: its series ended on {words.accelerated(early)}, and any listed since are new.",)


def _speaks_for(entry: ReportComparison, day: date, timeline: Timeline) -> bool:
    """Whether the entry is whole, and no memo has changed the root between the report and the day."""
    root = entry.settlement.root
    is_current = entry.first_reported <= day <= entry.reported_on + timedelta(LONGEST_SERIES)
    return (
        entry.settlement.complete
        and is_current
        and not any(_overtakes(step, entry) for step in timeline.steps_from(root) if step.starts <= day)
    )


def _overtakes(step: Step, entry: ReportComparison) -> bool:
    """The report lags, so it may list a root once more on the day that it goes."""
    return step.starts > entry.reported_on or (step.starts == entry.reported_on and step.root != step.old)


def _as_reported(
    entry: ReportComparison, contract: Contract | None, day: date, timeline: Timeline
) -> Contract:
    root = entry.settlement.root
    # As for a headline, no memo's terms have been read.
    known = contract or Contract(
        root=root,
        product="future" if is_future(root) else "option",
        memo=None,
        multiplier=None,
        deliverable=(),
        status="headline",
    )
    whose = " (a copy that was handed in)" if entry.handed_in else ""
    concern = Concern("reported", known.memo or 0, detail=words.full_day(entry.reported_on) + whose)
    early, _ = timeline.acceleration(root, day) or (None, None)
    expired = _expired(early, day)
    return replace(
        known,
        deliverable=entry.settlement.components,
        caveats=tuple(dict.fromkeys((concern.caveat, *known.caveats, *expired))),
        trust=concern.trust,
        source="report",
        accelerated_expiration=early,
        expired=bool(expired),
        reported_on=entry.reported_on,
    )


def _origin(step: Step | None, timeline: Timeline) -> str | None:
    while step and step.old == step.root:
        step = timeline.previous(step)
    return step.old if step else None


def _assumed_date(step: Step) -> Iterator[str]:
    if step.assessment.own("headline") and not step.dated and step.day == step.memo.date:
        yield f"#{step.memo.number} has no effective date in its headline, so it counts from its posting."


def _unread(step: Step, timeline: Timeline) -> list[str]:
    return [
        f"#{memo.number} names {step.root}, but no terms could be read in it."
        for memo in timeline.catalog.about(step.root)
        if memo.number > step.memo.number and step.root in new_roots(memo) and memo.is_unread
    ]


def _missed_adjustments(step: Step, as_of: date, timeline: Timeline) -> Iterator[str]:
    """OCC adjusts a root again when a share that it delivers splits or merges, so a memo is missing."""
    if not (is_adjusted(step.root) or (is_future(step.root) and _origin(step, timeline))):
        return
    parts, lineage = timeline.resolve(step).terms.deliverable, timeline.lineage(step)
    own = [*lineage, *timeline.onward([step])]
    for symbol in dict.fromkeys(normal(part.symbol) for part in parts if isinstance(part, Security)):
        for event in timeline.steps_from(symbol):
            memo = event.memo
            if (
                (SPLITS | TAKEOVERS).intersection(memo.events)
                and event.day
                and min(memo.date or event.day, event.day) <= as_of
                and event.day > lineage[-1].starts
                and (event.day - step.starts).days <= LONGEST_SERIES
                and not any(_allows_for(each, event) for each in own)
                and not timeline.links.call_off(memo, symbol)
            ):
                what = "a split" if SPLITS.intersection(memo.events) else "a merger or other exchange"
                yield (
                    f"{symbol} has {what} on {words.full_day(event.day)} (#{memo.number}), and no further "
                    f"adjustment of {step.root} is on file: this deliverable may be out of date."
                )


def _allows_for(step: Step, event: Step) -> bool:
    memo = step.memo
    if SETTLEMENTS.issuperset(memo.events) and not step.terms.deliverable:
        return False
    if memo.number == event.memo.number or step.starts >= event.starts:
        return True
    # A further adjustment that gives no date counts from its posting, a little before the event.
    undated = "further_adjustment" in memo.events and not step.dated
    return undated and (event.starts - step.starts).days <= SAME_NEWS
