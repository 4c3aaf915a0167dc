"""Compares a book with what the memos should have made of the one before it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from string import digits

from msgspec import structs

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Booking, Instrument, new_series
from occwatch.book.breaks import judge
from occwatch.book.holdings import Holdings
from occwatch.book.restate import plain
from occwatch.ledger.plan import Plan
from occwatch.model.reconciliation import Difference, Expectation, Quantities
from occwatch.model.symbols import is_adjusted

COLUMNS = ["account", "symbol", "expected", "found"]
_NONE = Decimal(0)
_STRIKE_STEP = Decimal("0.5")  # standard series are listed at its multiples


@dataclass(frozen=True)
class Comparison:
    memos: list[int]  # that changed a series of the earlier book
    differences: list[Difference]
    watched: list[Expectation]  # the breaks, and the positions that are gone
    warnings: list[str]
    failed: bool  # to work out what some series becomes


def roots_to_read(plan: Plan) -> set[str]:
    """Also each that differs from a new root only by its last digit, since a position may land there."""
    new = {step.new for step in plan.steps if step.new}
    siblings = {root.rstrip(digits) + digit for root in filter(is_adjusted, new) for digit in digits}
    return plan.roots | new | siblings


def compare(before: Holdings, after: Holdings, plan: Plan, day: date) -> Comparison:
    """`day` is the later book's."""
    bookings, left_out, faults = _bookings(before, plan)
    roots = {root for step in plan.steps for root in (step.old, step.new) if root} - left_out.keys()
    early = _early_expirations(plan, day)

    def spelled(series: Instrument) -> str:
        """Until an accelerated expiration, a book may show the later series under either date."""
        moved = series.expiration and early.get(series.root, date.max) < series.expiration
        return str(series._replace(expiration=early[series.root]) if moved else series)

    due: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
    found: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
    compared = set()
    for (account, series), quantity in before.held.items():
        booking = bookings.get(series)
        if (now := booking.series if booking else series).lives_on(day):
            due[key := (account, spelled(now))] += quantity * (booking.contracts if booking else 1)
            compared |= {key} if now.root in roots else set()
    for (account, series), quantity in after.held.items():
        if series.lives_on(day):
            found[key := (account, spelled(series))] += quantity
            compared |= {key} if series.root in roots else set()

    unexpected = _unexpected(after, due, spelled)
    watched: list[Expectation] = []
    for (account, series), held in before.held.items():
        booking = bookings.get(series)
        # One that seems to have been adjusted before is no evidence that it was not.
        if booking and booking.changes_series and not booking.signs and booking.series.lives_on(day):
            sizes = {abs(held * booking.contracts**times) for times in range(3)}
            beside = unexpected[account, series.expiration, series.right]
            alike = [each for each, excess in beside.items() if abs(excess) in sizes]
            strays = list(map(spelled, _strays(series, booking, alike, plan)))
            expected = _expectation(account, series, held, booking, strays, due, day)
            if doubt := judge(expected, found, day):
                watched.append(_under_the_memo_missed(doubt, series, booking))

    pairs = ((key, due.get(key, _NONE), found.get(key, _NONE)) for key in sorted(compared))
    new_roots = {booking.series.root for booking in bookings.values()}
    return Comparison(
        memos=sorted({number for booking in bookings.values() for number in booking.memos}),
        differences=[Difference(*key, ours, theirs) for key, ours, theirs in pairs if ours != theirs],
        watched=sorted(watched, key=lambda each: each.key),
        warnings=[
            *(each.text for each in plan.omitted(before.roots | new_roots)),
            *sorted(left_out.values()),
            *faults,
        ],
        failed=bool(faults),
    )


def with_outlived(comparison: Comparison, outlived: list[Expectation]) -> Comparison:
    """Adds the positions that cannot exist any more, where the comparison has not found them."""
    known = {(each.account, each.symbol) for each in comparison.differences}
    more = (Difference(each.account, each.symbol, _NONE, each.found) for each in outlived)
    differences = [
        *comparison.differences,
        *(each for each in more if (each.account, each.symbol) not in known),
    ]
    return replace(comparison, differences=sorted(differences), watched=[*comparison.watched, *outlived])


def as_rows(differences: Iterable[Difference]) -> Iterator[list[str]]:
    """The cells to go under COLUMNS."""
    return ([each.account, each.symbol, plain(each.expected), plain(each.found)] for each in differences)


def _bookings(before: Holdings, plan: Plan) -> tuple[dict[Instrument, Booking], dict[str, str], list[str]]:
    """What becomes of each series; then why nobody can say so of some roots, and of some series."""
    bookings, left_out, faults = {}, {}, []
    for root in before.roots & plan.twins:
        left_out[root] = f"{root} is not compared, as the memo does not name it. Ask OCC whether it changes."
    for series in sorted(before.series, key=str):
        try:
            booking = before.booking(series, plan)
        except BadCellError as fault:
            faults.append(f"{series} could not be checked: {fault}.")
            continue
        if booking and booking.symbol:
            bookings[series] = booking
        elif booking and not booking.steps[-1].new:
            left_out[series.root] = f"{series.root} is not compared, as its memo gives no new symbol."
    return bookings, left_out, faults


def _early_expirations(plan: Plan, day: date) -> dict[str, date]:
    """By root, those that are still to come."""
    stated = ((step.root, step.expiration) for step in plan.steps)
    return {root: early.date for root, early in stated if early and early.stated and early.date >= day}


def _unexpected(
    book: Holdings, due: Quantities, spelled: Callable[[Instrument], str]
) -> defaultdict[tuple[object, ...], dict[Instrument, Decimal]]:
    """How much more of each series is held than is due, by account, expiration and right."""
    unexpected: defaultdict[tuple[object, ...], dict[Instrument, Decimal]] = defaultdict(dict)
    for (account, series), quantity in book.held.items():
        if excess := quantity - due.get((account, spelled(series)), _NONE):
            unexpected[account, series.expiration, series.right][series] = excess
    return unexpected


def _strays(old: Instrument, booking: Booking, alike: list[Instrument], plan: Plan) -> Iterator[Instrument]:
    """Where a mistake would put it. `alike` are unexpected holdings of its size, expiration and right."""
    new = booking.series
    yield old._replace(root=new.root)
    yield old._replace(strike=new.strike)
    # Through only some of its steps
    yield from filter(None, (new_series(old, Plan([step])) for step in booking.steps))
    for series in alike:
        is_sibling = series.root.rstrip(digits) == new.root.rstrip(digits)
        if (is_sibling and series.strike in (old.strike, new.strike)) or (
            series.root == new.root
            and (series == new_series(new, plan) or not _could_be_listed(series, old, booking, plan))
        ):
            yield series


def _could_be_listed(series: Instrument, old: Instrument, booking: Booking, plan: Plan) -> bool:
    """Whether a trade could have gone into this strike: it is a new one, or what an old one has become."""
    strike = series.strike or _NONE
    if not (strike % _STRIKE_STEP or is_adjusted(series.root)):
        return True
    if any(row.new == strike for row in booking.steps[-1].terms.strikes):
        return True
    for step in reversed(booking.steps):
        strike = strike * (step.terms.strike_divisor or 1) + (step.terms.strike_reduction or 0)
    nearest = old._replace(strike=round(strike / _STRIKE_STEP) * _STRIKE_STEP)
    return series == new_series(nearest, plan)


def _under_the_memo_missed(each: Expectation, old: Instrument, booking: Booking) -> Expectation:
    """A position that was taken rightly through its first memos is a break under the next."""
    steps = [step for step in booking.steps if step.changes_series]
    for taken, step in enumerate(steps[1:], 1):
        if each.found_symbol == str(new_series(old, Plan(steps[:taken]))) != each.symbol:
            return structs.replace(each, memo=step.source.number)
    return each


def _expectation(
    account: str, old: Instrument, held: int, booking: Booking, strays: list[str], due: Quantities, day: date
) -> Expectation:
    step, symbol = next(step for step in booking.steps if step.changes_series), str(booking.series)
    return Expectation(
        memo=step.source.number,
        day=step.day or day,
        account=account,
        root=old.root,
        symbol=str(old),
        held=held,
        new_root=booking.series.root,
        new_symbol=symbol,
        expected=due[account, symbol],
        share=held * booking.contracts,
        left=due.get((account, str(old)), _NONE),
        strays={each: due.get((account, each), _NONE) for each in strays if each not in (symbol, str(old))},
    )
