"""Tells a position that was booked wrongly from one that was traded, and follows it until it is right."""

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Instrument, booking_of, new_series
from occwatch.book.holdings import Holdings
from occwatch.ledger.endings import Ending
from occwatch.ledger.plan import Plan
from occwatch.model.reconciliation import Expectation, Quantities
from occwatch.model.symbols import parse_osi, ticker_of

# A position that is gone may only be missing from a wrong file, so it is looked for this much longer.
GONE_FOR = timedelta(days=31)
_NONE = Decimal(0)


def judge(each: Expectation, found: Quantities, day: date) -> Expectation | None:
    """What a book of that day shows of it: wrong, or gone. None once it is there, even if traded since."""
    right = found.get((each.account, each.new_symbol), _NONE)
    share = right - (each.expected - each.share) if right else _NONE
    for symbol, due in {each.symbol: each.left, **each.strays}.items():
        there = found.get((each.account, symbol), _NONE)
        if (
            symbol != each.new_symbol
            and there not in (0, due)
            and _has_strayed(each, share, symbol, there, due)
        ):
            return replace(each, found_symbol=symbol, found=there, gone_since=None)
    if not right:
        return replace(each, gone_since=each.gone_since or day)
    is_miscounted = share != each.share and share in (-each.share, each.held, -each.held)
    # A wrong quantity that is traded on stays nearer to what it was than to what it should be.
    is_unmended = each.found_symbol == each.new_symbol and abs(right - each.found) < abs(
        right - each.expected
    )
    if is_miscounted or is_unmended:
        return replace(each, found_symbol=each.new_symbol, found=right, gone_since=None)
    return None


def _has_strayed(each: Expectation, share: Decimal, symbol: str, there: Decimal, due: Decimal) -> bool:
    """Whether what is under another symbol is this position. `share` of it is where it should be."""
    excess, is_as_last_seen = there - due, (symbol, there) == (each.found_symbol, each.found)
    if share == each.share:  # so only a copy that was left behind counts
        return not due and (is_as_last_seen or (symbol == each.symbol and there == each.held))
    if is_as_last_seen or (each.is_break and symbol == each.found_symbol and not (due and share)):
        return True
    if share:  # some of its lots were booked, or none were and the new series was traded
        return excess == each.held or excess * each.share / each.held + share == each.share
    twice = each.share * each.share / each.held
    is_its_size = abs(excess) in (abs(each.held), abs(each.share), abs(twice)) or there == each.held
    return is_its_size or not (due or each.gone_since)


def follow(
    earlier: Iterable[Expectation], new: Iterable[Expectation], book: Holdings, plan: Plan, day: date
) -> Iterator[Expectation]:
    """What a book leaves in doubt, of earlier changes and of those since the last book, which `plan` has."""
    found, mended = book.quantities(), set()
    for each in earlier:
        if day < each.day:
            yield each
        elif now := judge(_carried_through(plan, each), found, day):
            yield now
        else:
            mended.add((each.account, each.found_symbol))
    # Putting a break right on the day of another memo must not look like booking that one wrongly.
    yield from (each for each in new if (each.account, each.symbol) not in mended)


def still_watched(
    watched: Iterable[Expectation], day: date, left_out: Container[str], *, is_partial: bool
) -> Iterator[Expectation]:
    """`left_out` are tickers that the book may lack by mistake. It is partial if rows could not be read."""
    for each in watched:
        if not each.gone_since:
            yield each
        elif is_partial and each.found_symbol and each.gone_since == day:
            yield replace(each, gone_since=None)  # it may be in one of those rows
        elif day - each.gone_since <= GONE_FOR and (
            each.found_symbol or is_partial or ticker_of(each.root) in left_out
        ):
            yield each


def roots_watched(watched: Iterable[Expectation]) -> set[str]:
    symbols = {symbol for each in watched for symbol in (each.symbol, each.new_symbol, *each.strays)}
    return {_series(symbol).root for symbol in symbols}


def outlived(book: Holdings, endings: Sequence[Ending], day: date) -> Iterator[Expectation]:
    """Positions that cannot exist on that day, whatever was held before."""
    by_root = {ending.root: ending for ending in endings}
    for (account, series), held in book.held.items():
        ending = by_root.get(series.root)
        if not (ending and series.lives_on(day) and (series.right or ending.step)):
            continue
        new = ending.step and new_series(series, Plan([ending.step]))
        contracts = (ending.step.terms.contract_multiplier or 1) if ending.step else 0
        yield Expectation(
            memo=ending.memo,
            day=ending.day,
            account=account,
            root=series.root,
            symbol=str(series),
            held=held,
            new_root=ending.step.root if ending.step else "",
            new_symbol=str(new or ending.step.root) if ending.step else "",
            expected=Decimal(held * contracts),
            found_symbol=str(series),
            found=Decimal(held),
        )


def open_breaks(watched: Iterable[Expectation]) -> list[Expectation]:
    """Each position once, though a second memo or a second rule may have caught it too."""
    first: dict[tuple[str, str], Expectation] = {}
    places: dict[tuple[str, str], int] = {}
    for each in watched:
        if each.is_break and places.setdefault((each.account, each.found_symbol), each.memo) == each.memo:
            first.setdefault((each.account, each.symbol), each)
    return list(first.values())


def _carried_through(plan: Plan, each: Expectation) -> Expectation:
    """A later memo moves a wrong position just as it moves a right one."""
    symbol, contracts = _moved(each.new_symbol, plan)
    strays = dict(each.strays)
    for stray, due in {each.symbol: each.left, **each.strays}.items():
        if (moved := _moved(stray, plan))[0] != stray:
            strays[moved[0]] = due * moved[1]
    found_symbol, found_contracts = _moved(each.found_symbol, plan)
    return replace(
        each,
        new_symbol=symbol,
        expected=each.expected * contracts,
        share=each.share * contracts,
        strays=strays,
        found_symbol=found_symbol,
        found=each.found * found_contracts,
    )


def _moved(symbol: str, plan: Plan) -> tuple[str, Decimal]:
    with suppress(BadCellError):
        if plan.steps and (booking := booking_of(_series(symbol), plan)) and booking.symbol:
            return booking.symbol, booking.contracts
    return symbol, Decimal(1)


def _series(symbol: str) -> Instrument:
    option = parse_osi(symbol)
    if option is None:
        return Instrument(symbol, None, None, None)
    return Instrument(option.root, option.expiration, option.right, option.strike)
