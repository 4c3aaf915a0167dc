"""What one series has become by a date, through every memo on file."""

from datetime import date
from decimal import Decimal

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import ALREADY_ADJUSTED, Instrument, booking_of, cannot_be_listed
from occwatch.ledger.link_rules import SETTLEMENTS, new_roots
from occwatch.ledger.lookup import NewSeries
from occwatch.ledger.plan import Omission, Plan
from occwatch.ledger.schedule import Schedule, as_plan
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model import words
from occwatch.model.symbols import OptionSymbol


def follow(option: OptionSymbol, as_of: date, timeline: Timeline) -> NewSeries:
    held = Instrument(option.root, option.expiration, option.right, option.strike)
    plan, too_early = _plan(held, min(as_of, option.expiration), timeline)
    warnings = [
        f"This series cannot have been listed by {step.day}, when OCC {step.memo.number} took effect, so "
        "that memo is not applied. It is a newer series, or already adjusted."
        for step in too_early[-1:]
    ]
    try:
        booking = booking_of(held, plan)
    except BadCellError as fault:
        return NewSeries(symbol=str(held), warnings=(f"It cannot be worked out: {fault}.",))
    steps = booking.steps if booking else ()
    omitted = [each for each in plan.omitted({held.root, *(step.new or "" for step in steps)}) if each.roots]
    if booking:
        warnings += (f"This series is {ALREADY_ADJUSTED}: {sign}." for sign in booking.signs)
        warnings += dict.fromkeys(
            f"OCC {step.source.number}: {mark}." for step in steps for mark in step.assessment.marks
        )
    warnings += (each.text for each in omitted)
    now, expiration = booking.series if booking else held, option.expiration
    if acceleration := timeline.acceleration(steps[-1].root if steps else held.root, min(as_of, expiration)):
        early, by = acceleration
        if early.date < expiration and not cannot_be_listed(held, early.date):
            expiration, verb = early.date, "expired" if early.date < as_of else "expires"
            now = now._replace(expiration=expiration) if early.stated else now
            warnings.append(f"Under #{by}, this series {verb} early, on {words.accelerated(early)}.")
    if any(_hides_a_change(each, timeline) for each in omitted):
        return NewSeries(symbol=str(held), warnings=tuple(warnings), expiration=expiration)
    return NewSeries(
        symbol=str(held),
        new_symbol=None if booking and not booking.symbol else str(now),
        new_strike=now.strike,
        contracts=Decimal(f"{booking.contracts.normalize():f}" if booking else 1),
        memos=tuple(booking.memos if booking else ()),
        warnings=tuple(warnings),
        expiration=expiration,
    )


def _hides_a_change(omission: Omission, timeline: Timeline) -> bool:
    """A memo that only fixes the cash leaves a series as it is, whatever its terms."""
    memo = timeline.catalog.memo(omission.memo)
    only_settles = memo and memo.events and SETTLEMENTS.issuperset(memo.events)
    return omission.cause in ("no terms", "no date") and not only_settles


def _plan(held: Instrument, last: date, timeline: Timeline) -> tuple[Plan, list[Step]]:
    """The steps on each root that it may pass through; and those on its own, from before it could exist."""
    schedule = Schedule(date(1900, 1, 1), last, timeline)
    entries: list[Step | Omission] = []
    too_early: list[Step] = []
    roots = [held.root]
    for root in roots:
        nearby = [*timeline.catalog.about(root), *timeline.catalog.about(root, "flex")]
        aside = (
            each for memo in nearby if root in new_roots(memo) for each in schedule.beside_the_ledger(memo)
        )
        for entry in (*schedule.on_root(root), *aside):
            if isinstance(entry, Omission):
                memo = timeline.catalog.memo(entry.memo)
                if not (memo and cannot_be_listed(held, memo.effective_date or memo.date or last)):
                    entries.append(entry)
            elif entry.old == root and not cannot_be_listed(held, entry.day or last):
                entries.append(entry)
                roots += [entry.new] if entry.new and entry.new not in roots else []
            elif entry.old == root == held.root and entry.changes_series and not entry.terms.series:
                too_early.append(entry)
    return as_plan(entries), sorted(too_early, key=lambda step: step.order)
