"""Long positions that will lapse, even in the money, unless someone instructs OCC to exercise them."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta

from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.services import Services
from occwatch.ledger.conditions import conditions_on, ever_has
from occwatch.model.symbols import ticker_of
from occwatch.store.records import Book, SignOff, ToInstruct

_AHEAD = timedelta(days=30)  # how far a book is carried through the adjustments that are on file


def to_instruct(services: Services, desk: str, book: Book, plans: Plans) -> tuple[ToInstruct, ...]:
    """One for each memo, root and expiration. The file is opened only if it has such a ticker."""
    timeline, tickers = plans.timeline, set(map(ticker_of, book.by_root))
    services.store.memos.expect_tickers(tickers)
    if not (halted := {each for each in tickers if ever_has(each, "no_automatic_exercise", timeline.links)}):
        return ()
    from occwatch.jobs.desks.held_roots import HeldRoots  # an idle poll opens no book

    held = HeldRoots(services, desk, services.today() + _AHEAD, plans)
    positions = held.positions([root for root in book.by_root if ticker_of(root) in halted])
    ends_early = {
        root: early[0].date
        for root in {series.root for _, series in positions}
        if (early := timeline.acceleration(root, held.day)) and early[0].date >= held.load.day
    }
    long = Counter[tuple[str, date]]()
    for (_, series), quantity in positions.items():
        if quantity > 0 and series.right and series.expiration:
            long[series.root, min(series.expiration, ends_early.get(series.root, date.max))] += int(quantity)
    return tuple(
        ToInstruct(memo=condition.memo, root=root, expiration=expiration, contracts=contracts)
        for (root, expiration), contracts in sorted(long.items())
        for condition in conditions_on(root, expiration, timeline.links)
        if condition.kind == "no_automatic_exercise"
    )


def next_to_instruct(
    positions: Iterable[ToInstruct], sign_offs: Iterable[SignOff], today: date
) -> list[ToInstruct]:
    """Of one memo's positions, those of the first expiration that its sign-offs do not cover.

    A sign-off covers the contracts that were asked about. The next expiration waits until theirs is past.
    """
    covered = Counter[tuple[str, date]]()
    for sign_off in sign_offs:
        covered |= Counter({(each.root, each.expiration): each.contracts for each in sign_off.instructed})
    left, waits_after = [], date.max
    for each in positions:
        if each.contracts > covered[each.root, each.expiration]:
            left.append(each)
        elif each.expiration >= today:
            waits_after = min(waits_after, each.expiration)
    first = min((each.expiration for each in left), default=date.max)
    return [each for each in left if each.expiration == first <= waits_after]
