"""What a memo's record holds, in the shape in which a sentence is compared with it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import Cash, CashInLieu, Security
from occwatch.model.memo import Event, Memo
from occwatch.reading.roots import is_standard

Trait = (
    Event
    | Literal[
        "terms",
        "anticipated",
        "final",
        "follow_up",  # its roots were adjusted before
        "new_root",
        "cash",
        "only_cash",
        "whole_shares",
        "strikes_stay",
        "strikes_move",
        "formula",
        "expires_early",
    ]
)


@dataclass(frozen=True)
class Facts:
    issuer: str = ""
    names: frozenset[str] = (
        frozenset()
    )  # each word of the issuer's name and of the deliverable, in lower case
    tickers: frozenset[str] = frozenset()  # roots too
    cusips: frozenset[str] = frozenset()
    posted: date | None = None
    effective: frozenset[date] = frozenset()
    record_date: date | None = None
    payable_date: date | None = None
    expiration: date | None = None
    counts: frozenset[float] = frozenset()  # shares for a contract or for a share, and strikes
    ratios: frozenset[float] = frozenset()  # each N-for-M that would be true, as N over M
    dollars: frozenset[float] = frozenset()
    multipliers: frozenset[float] = frozenset()
    traits: frozenset[Trait] = frozenset()


def facts_of(memo: Memo, worked: Iterable[Decimal]) -> Facts:
    """`worked` are the figures of the memo's own sums and examples, which the checks prove."""
    parts = [part for terms in memo.adjustments for part in terms.deliverable]
    roots = {root for symbol in memo.symbols for root in (symbol.old, symbol.new) if root}
    shares = [part for part in parts if isinstance(part, Security | CashInLieu)]
    names = " ".join([memo.issuer or "", *(part.text for part in shares)]).lower()
    ratio = [memo.ratio.new, memo.ratio.old, memo.ratio.new / memo.ratio.old] if memo.ratio else []
    reductions = [each.strike_reduction or each.settlement_reduction for each in memo.adjustments]
    prices = [*worked, *filter(None, reductions)]
    cash = [part.amount / per for part in parts if isinstance(part, Cash) for per in (1, 100)]
    counts = [count for terms in memo.adjustments for count in _counts(terms)]
    return Facts(
        issuer=memo.issuer or "",
        names=frozenset(word.strip(".,()'") for word in names.replace("-", " ").split()),
        tickers=frozenset(
            {*roots, *(root.strip("0123456789") for root in roots), *(s.symbol for s in shares)}
        ),
        cusips=frozenset(part.cusip for part in parts if isinstance(part, Security) and part.cusip),
        posted=memo.date,
        effective=frozenset(each.effective_date for each in memo.adjustments if each.effective_date),
        record_date=memo.record_date,
        payable_date=memo.payable_date,
        expiration=memo.accelerated_expiration.date if memo.accelerated_expiration else None,
        counts=_as_printed([Decimal(1), *ratio, *prices, *counts]),
        ratios=_as_printed(_ratios(memo)),
        dollars=_as_printed([*prices, *cash]),
        multipliers=_as_printed([Decimal(100), *(t.multiplier for t in memo.adjustments if t.multiplier)]),
        traits=_traits(memo),
    )


def _counts(terms: Adjustment) -> Iterator[Decimal]:
    yield from (part.quantity for part in terms.deliverable if isinstance(part, Security | CashInLieu))
    for shares in _for_a_share(terms):
        yield from (shares, shares - 1)  # a stock dividend is told by what it adds
        if 0 < shares < 1:
            yield round(1 / shares, 2)  # "one share for every three"
    yield from filter(None, (terms.contract_multiplier, terms.strike_divisor, terms.settlement_divisor))


def _ratios(memo: Memo) -> Iterator[Decimal]:
    if memo.ratio:
        ratio = memo.ratio.new / memo.ratio.old
        yield from (ratio, 1 / ratio) if ratio < 1 else (ratio,)  # some write a reverse split "15-for-1"
    else:
        yield from (shares for terms in memo.adjustments for shares in _for_a_share(terms))


def _for_a_share(terms: Adjustment) -> list[Decimal]:
    """How much of each security one old share has become."""
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for part in terms.deliverable:
        if isinstance(part, Security | CashInLieu):
            totals[part.symbol] += part.quantity
    return [total * (terms.contract_multiplier or 1) / 100 for total in totals.values()]


def _as_printed(values: Iterable[Decimal]) -> frozenset[float]:
    """A fifteenth may be printed as 0.0667 or 0.066667, but 0.07 is another figure."""
    exact = frozenset(map(float, values))
    long = (value for value in exact if value != round(value, 4))
    return exact.union(round(value, places) for value in long for places in range(4, 13))


def _traits(memo: Memo) -> frozenset[Trait]:
    if not memo.adjustments:
        return frozenset()
    parts = [part for terms in memo.adjustments for part in terms.deliverable]
    strikes_move = any(
        (each.strike_divisor or each.settlement_divisor or 1) != 1
        or each.strike_reduction
        or each.settlement_reduction
        for each in memo.adjustments
    )
    holds: dict[Trait, object] = {
        "terms": True,
        "anticipated": memo.anticipated,
        "final": not memo.anticipated,
        "follow_up": any(not is_standard(symbol.old) for symbol in memo.symbols),
        "new_root": any(symbol.changes for symbol in memo.symbols),
        "cash": any(isinstance(part, Cash) for part in parts),
        "only_cash": parts and all(isinstance(part, Cash) for part in parts),
        "whole_shares": not any(isinstance(part, CashInLieu) for part in parts),
        "strikes_stay": not strikes_move,
        "strikes_move": strikes_move,
        "formula": any(each.pricing for each in memo.adjustments),
        "expires_early": memo.accelerated_expiration or "acceleration" in memo.events,
    }
    return frozenset({*memo.events, *(trait for trait, held in holds.items() if held)})
