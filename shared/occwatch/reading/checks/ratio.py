"""Whether the event, as the subject and the story tell it, gives the terms."""

from decimal import Decimal

from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import Other
from occwatch.model.memo import Event
from occwatch.model.symbols import ticker_of
from occwatch.reading.checks.claims import Claims, StoryClaim, read_claims
from occwatch.reading.checks.finding import Doubt, Findings, expect, words_for
from occwatch.reading.checks.holdings import STANDARD_SHARES, Holdings, gives, holdings
from occwatch.reading.checks.payouts import cash_follows, follow_up_keeps_all, reduction_follows
from occwatch.reading.checks.value import prices_follow, value_is_kept
from occwatch.reading.document.terms import Terms
from occwatch.reading.figures import plain, shortens_to
from occwatch.reading.roots import is_standard

_SPLITS: set[Event] = {"split", "reverse_split", "stock_dividend"}
_FOLLOW_UPS: set[Event] = {"further_adjustment", "cash_in_lieu"}
_ONE = Decimal(1)


def ratio(terms: Terms) -> Findings:
    told: dict[bool, Claims] = {}  # for standard roots, and for adjusted ones
    events = set(terms.subject.events)
    adjusted: set[str | None] = set()  # roots whose first stage has been seen
    for _, adjustment in terms.parts:
        is_first = adjusted.isdisjoint(symbol.old for symbol in adjustment.symbols)
        adjusted.update(symbol.new for symbol in adjustment.symbols)
        standard = any(is_standard(each.old) for each in adjustment.symbols) and events.isdisjoint(
            _FOLLOW_UPS
        )
        yield from prices_follow(adjustment, standard)
        if not adjustment.deliverable or any(isinstance(each, Other) for each in adjustment.deliverable):
            continue
        held = holdings(adjustment.deliverable)
        if standard not in told:
            told[standard] = read_claims(terms.subject.text, terms.story, follows_up=not standard)
        claims = told[standard]
        yield from value_is_kept(adjustment, held, events, standard)
        if standard:
            yield from reduction_follows(adjustment, claims)
        if standard and is_first:
            yield from _split(adjustment, held, claims, alone=events <= _SPLITS) if events & _SPLITS else ()
            yield from _shares(adjustment, held, claims, [STANDARD_SHARES], events)
            yield from cash_follows(adjustment, held, claims, events)
            yield from _cash_alone(adjustment, claims, terms) if not held.shares else ()
        elif not standard and claims.earlier:
            yield from _shares(adjustment, held, claims, list(claims.earlier.values()), events)
            yield from follow_up_keeps_all(adjustment, held, claims, events)
        elif not standard and "determination" in events:
            yield from _shares(adjustment, held, claims, [STANDARD_SHARES], events)
            if any(claim.is_firm for claim in claims.dollars):
                yield from cash_follows(adjustment, held, claims, events)


def _cash_alone(adjustment: Adjustment, claims: Claims, terms: Terms) -> Findings:
    """Unless holders choose, shares that each one receives belong in the deliverable."""
    for claim in () if "elect" in terms.story.lower() else claims.shares:
        for ticker in sorted(claim.tickers - terms.roots - {"CVR"}):
            if f"({ticker})" in claim.quote:
                yield Doubt(f"Holders receive {ticker}, but it is not delivered.", claim.beside(adjustment))


def _split(adjustment: Adjustment, held: Holdings, claims: Claims, *, alone: bool) -> Findings:
    totals = [total * (adjustment.contract_multiplier or _ONE) for total in held.shares.values()]
    for claim in claims.splits:
        # A split may come on top of a distribution, or of another split.
        others = claims.splits + ([] if alone else claims.shares)
        factors = {_ONE, *(other.ratio for other in others if other.ratio != claim.ratio)}
        agreed = any(
            _is_total(claim.ratio * factor, STANDARD_SHARES, total, claims.rounds)
            for factor in factors
            for total in totals
        )
        shares = plain(claim.ratio * STANDARD_SHARES)
        detail = f"{claim.quote} gives {shares} shares for 100, but the terms do not."
        yield expect(agreed, detail, claim.beside(adjustment))
    for claim in (
        claims.shares if len(totals) == 1 and len({each.ratio for each in claims.splits}) == 1 else ()
    ):
        if claim.is_firm and claim.ratio % 1:
            agreed = any(
                _is_total(claim.ratio + kept, STANDARD_SHARES, totals[0], claims.rounds) for kept in (0, 1)
            )
            yield expect(agreed, "The memo gives two ratios that differ.", claim.beside(adjustment))
    divisor = adjustment.strike_divisor or adjustment.settlement_divisor or _ONE
    if divisor != 1 and claims.splits:
        agreed = any(shortens_to(claim.ratio, divisor) for claim in claims.splits)
        detail = f"{claims.splits[0].quote} does not give a divisor of {divisor}."
        yield expect(agreed, detail, words_for(adjustment, "strikes", "settlement_prices"))


def _shares(
    adjustment: Adjustment, held: Holdings, claims: Claims, bases: list[Decimal], events: set[Event]
) -> Findings:
    """Each security of which the story speaks must follow from something that the story says."""
    splits = {claim.ratio for claim in claims.splits}
    underlyings = {ticker_of(symbol.old) for symbol in adjustment.symbols}
    starts = {*bases, *(Decimal(int(base)) for base in bases)}
    # A follow-up may already have turned the fraction into cash.
    rounds = claims.rounds or not events.isdisjoint({"determination", "cash_in_lieu"})
    firm = [claim for claim in claims.shares if claim.is_firm]
    loose = [claim for claim in firm if claim.tickers.isdisjoint(held.shares)]
    for ticker, quantity in held.shares.items():
        total = quantity * (adjustment.contract_multiplier or _ONE)
        own = [claim for claim in firm if ticker in claim.tickers]
        earlier = claims.earlier.get(ticker, Decimal(0))
        # The shares that a holder keeps need no ratio.
        if total in (earlier, int(earlier)) or (
            total in bases and not own and (len(held.shares) > 1 or not loose)
        ):
            continue
        if own or earlier or loose:
            # A new security with a ratio of its own must not pass on another's.
            is_new = own and not earlier and ticker_of(ticker) not in underlyings
            ratios = _ratios(own if is_new else claims.shares, splits, events) | (set() if is_new else splits)
            agreed = any(
                _is_total(each, base, total - kept, rounds)
                for each in ratios
                for base in starts
                for kept in {Decimal(0), earlier}
            )
            claim = next(iter(own + loose), StoryClaim(_ONE, f"{earlier} {ticker}"))
            yield expect(
                agreed, f"The memo's ratios do not give {plain(total)} {ticker}.", claim.beside(adjustment)
            )


def _ratios(shares: list[StoryClaim], splits: set[Decimal], events: set[Event]) -> set[Decimal]:
    told = {claim.ratio for claim in shares}
    # After a merger, a holder keeps no old share for the new ones to come on top of.
    on_top = set() if events == {"contract_adjustment"} else {1 + each for each in told}
    return told | on_top | {each * split for each in told for split in splits}


def _is_total(each: Decimal, base: Decimal, total: Decimal, rounds: bool) -> bool:
    """Where the story speaks of rounding, a whole number of shares may stand for a fraction."""
    return gives(each, base, total) or (rounds and total % 1 == 0 and abs(each * base - total) < 1)
