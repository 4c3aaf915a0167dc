"""Narrowing the list of memos, without ever reading the whole store for one page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import get_args

from flask import request

from occwatch.jobs.desks.audience import Audience
from occwatch.ledger.catalog import tickers_in
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Event, Memo, Status
from occwatch.model.symbols import ticker_of
from occwatch.web.context import day_given, my_desk, number_given, services

FIELDS = ("root", "status", "event", "since", "until", "desk")
_MOST_READ = 1000  # for one page, which then offers to look further back
_MOST_ON_A_TICKER = 5000


@dataclass(frozen=True)
class Page:
    memos: list[Memo]
    onward: int | None  # the `before` of the next page


def filters_given() -> dict[str, str]:
    return {name: text for name in FIELDS if (text := request.args.get(name, "").strip())}


def filtered_page(size: int) -> Page:
    tests = _tests()
    found: list[Memo] = []
    candidates, more = _candidates(_MOST_READ if tests else size + 1)
    for memo in candidates:
        if all(test(memo) for test in tests):
            if len(found) == size:
                return Page(found, found[-1].number)
            found.append(memo)
    return Page(found, more)


def _tests() -> list[Callable[[Memo], bool]]:
    given, (since, until) = filters_given(), _span()
    for name, known in (("status", get_args(Status)), ("event", get_args(Event))):
        if name in given and given[name] not in known:
            raise OccwatchError(f"{name} must be one of {', '.join(known)}, not {given[name]!r}")
    desk, audience = my_desk(given["desk"]) if "desk" in given else None, Audience(services())
    tests: dict[str, Callable[[Memo], bool]] = {
        "root": lambda memo: ticker_of(given["root"]) in tickers_in(memo),
        "status": lambda memo: memo.status == given["status"],
        "event": lambda memo: given["event"] in memo.events,
        "since": lambda memo: memo.date is not None and memo.date >= since,
        "until": lambda memo: memo.date is not None and memo.date <= until,
        "desk": lambda memo: bool(desk and audience.held(desk, memo)),
    }
    return [tests[name] for name in given]


def _candidates(limit: int) -> tuple[Iterable[Memo], int | None]:
    """The newest that might match, and the lowest of their numbers if there may be more."""
    stored, given, before = services().store.memos, filters_given(), number_given("before", lowest=1)
    if "root" in given:
        keys = (f"{kind}#{ticker_of(given['root'])[:20]}" for kind in ("root", "notice", "flex"))
        indexed = {number for key in keys for number in stored.find(key, _MOST_ON_A_TICKER)}
    elif "since" in given or "until" in given:
        indexed = stored.numbers("posted", *_span())
    else:
        memos = [file.memo for file in stored.newest(limit, below=before)]
        return memos, memos[-1].number if len(memos) == limit else None
    numbers = sorted((number for number in indexed if before is None or number < before), reverse=True)
    memos = [file.memo for file in reversed(stored.files(numbers[:limit]))]
    return memos, numbers[limit - 1] if numbers[limit:] else None


def _span() -> tuple[date, date]:
    since, until = day_given("since") or date.min, day_given("until") or date.max
    if since > until:
        raise OccwatchError(f"since, {since}, is after until, {until}")
    return since, until
