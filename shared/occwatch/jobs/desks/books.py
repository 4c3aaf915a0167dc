"""Loading a desk's positions, and putting right a load that was wrong. Each is one change to its history."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import chain, islice
from typing import NamedTuple

from msgspec.structs import replace

from occwatch.book.reading import LARGEST_BOOK, Layout, Position, open_book, totals, unpacked
from occwatch.jobs.desks.book_history import BookHistory, load_of
from occwatch.jobs.desks.breaks import keep_findings
from occwatch.jobs.desks.kept_layouts import kept_layout
from occwatch.jobs.desks.todo import keep_list
from occwatch.jobs.journal import COMMAND_LINE, noting
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.days import new_york_date, previous_business_day
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError, StaleError
from occwatch.model.loads import Load, Loads
from occwatch.store.archive import sha256_of
from occwatch.store.records import Book, RowAsRead
from occwatch.store.store import ONLY, retrying

MOST_PROBLEMS = 1000  # told on loading; the rest are counted
PROBLEMS_KEPT = 20
ROWS_KEPT = 5
BUCKET = "the bucket"  # as who loaded a book
_LONGEST_NAME = 80
_BY_KEPT_LAYOUT = "it was read by the desk's kept layout, so load it with no layout if its form has changed"


@dataclass(frozen=True)
class Loaded:
    book: Book
    problems: list[str]

    @property
    def summary(self) -> str:
        return holdings(self.book)


class _Amendment(NamedTuple):
    loads: Loads  # as they should be
    event: str = ""  # in the audit
    what: str = ""


def load_positions(
    services: Services,
    desk: Desk,
    data: bytes,
    layout: Layout | None = None,
    *,
    as_of: date | None = None,
    name: str = "",
    by: str = COMMAND_LINE,
) -> Loaded:
    """Makes it the desk's current book, unless it is refused. With no layout, a kept one is used."""
    problems, kept = list[str](), None
    try:
        data = content_of(data)
        kept = kept_layout(services, desk.name, data) if layout is None else None
        book = read_book(services, data, layout or kept, problems)
    except OccwatchError as error:
        told = (
            *([_BY_KEPT_LAYOUT] if kept and not kept.adds_nothing else []),
            str(error),
            *problems[:1],
            "the positions stay as they were",
        )
        raise OccwatchError("; ".join(told)) from error
    services.store.archive.put(data)
    _change(services, desk, by, lambda history: _adding(history, book, as_of, name[-_LONGEST_NAME:], by))
    if untold := book.unread_rows - len(problems):
        problems.append(f"{words.count(untold, 'more row')} could not be read")
    return Loaded(book, problems)


def withdraw_load(services: Services, desk: Desk, load_id: str, *, by: str) -> None:
    """It stays on the list of loads, and counts for nothing."""

    def withdrawing(history: BookHistory) -> _Amendment:
        load = _find(history, load_id)
        loads = history.loads.amended(replace(load, withdrawn=True))
        return _Amendment(loads, "book_withdrawn", f"Withdrew {load}")

    _change(services, desk, by, withdrawing)


def redate_load(services: Services, desk: Desk, load_id: str, day: date, *, by: str, seen: str = "") -> None:
    """`seen` is the day that the person was shown, if they were."""

    def redating(history: BookHistory) -> _Amendment:
        load = _find(history, load_id)
        if load.withdrawn or (seen and load.day != day and seen != str(load.day)):
            raise StaleError(f"{load} has been withdrawn or given another day meanwhile: look at it again")
        return _redating(history.loads, load, day)

    _change(services, desk, by, redating)


def say_of_undated(services: Services, desk: Desk, *, last_nights: bool, by: str) -> None:
    """Whether the undated files that the desk loads from now on are of the business day before."""
    what = "last night's" if last_nights else "of the day of their loading"

    def saying(history: BookHistory) -> _Amendment:
        loads = replace(history.loads, undated_is_last_nights=last_nights)
        return _Amendment(loads, "administered", f"Said that undated books are {what}")

    _change(services, desk, by, saying)


def content_of(data: bytes) -> bytes:
    """A book is the same book however it was packed."""
    require_loadable(len(data))
    return unpacked(io.BytesIO(data)) or data


def require_loadable(size: int) -> None:
    if size > LARGEST_BOOK:
        raise OccwatchError(
            f"it is larger than {LARGEST_BOOK // 2**20} MB, which is the most that a desk can load"
        )


def holdings(book: Book) -> str:
    contracts = sum(holding.contracts for holding in book.by_root.values())
    return f"{words.count(contracts, 'contract')} under {words.count(len(book.by_root), 'root')}"


def staleness(services: Services, book: Book | None) -> str | None:
    if book is None or new_york_date(book.loaded_at) >= previous_business_day(services.today()):
        return None
    return f"Your positions file is stale: it was loaded on {words.moment(book.loaded_at)}."


def _change(services: Services, desk: Desk, by: str, change: Callable[[BookHistory], _Amendment]) -> None:
    store = services.store

    def attempt() -> None:
        history = BookHistory(services, desk.name)
        loads, event, what = change(history)
        if loads == history.loads:
            return
        history.keep_books()
        current = loads.current and history.book(loads.current)
        store.commit(
            store.loads.write(desk.name, loads, over=history.stored),
            store.books.overwrite(desk.name, current) if current else store.books.remove(desk.name),
            store.todo_kept.overwrite(ONLY, ""),  # should this run die here, the next poll does the rest
            noting(services, by, what, (desk.name,), kind=event),
        )

    keep_list(services, desk)  # what came on the old book's roots stays on the list
    retrying(attempt)
    keep_list(services, desk)
    if by != BUCKET:  # where the desk is sent the findings before they are kept
        keep_findings(services, desk.name)


def _adding(history: BookHistory, book: Book, as_of: date | None, name: str, by: str) -> _Amendment:
    loads = history.loads
    load = replace(load_of(book, loads), name=name, shape=book.shape, unattended=by == BUCKET)
    if as_of:
        load = replace(load, day=as_of, dating="person")
    elif load.dating == "loading" and loads.undated_is_last_nights:
        load = replace(load, day=previous_business_day(load.day), dating="last night")

    if (last := loads.current) and _is_same_reading(history.book(last), book):
        is_same_day = new_york_date(last.at) == new_york_date(load.at)
        # Loaded again to say which day it is of.
        if last.dating == "loading" and load.dating != "loading" and is_same_day:
            return _redating(loads, last, load.day)
        if last.day == load.day or (is_same_day and not as_of):
            return _Amendment(loads)
    history.add(load, book)
    loads = replace(loads, every=(*loads.every, load))
    return _Amendment(loads, "book_loaded", f"Loaded {load}: {holdings(book)}")


def _is_same_reading(one: Book, other: Book) -> bool:
    return (one.sha256, one.layout, one.by_root) == (other.sha256, other.layout, other.by_root)


def _redating(loads: Loads, load: Load, day: date) -> _Amendment:
    redated = replace(load, day=day, dating="person")
    return _Amendment(loads.amended(redated), "book_redated", f"Said that {load} is of {words.full_day(day)}")


def _find(history: BookHistory, load_id: str) -> Load:
    for load in history.loads.every:
        if load.id == load_id:
            return load
    raise OccwatchError(f"the {history.desk} desk has no such book")


def read_book(services: Services, data: bytes, layout: Layout | None, problems: list[str]) -> Book:
    """Stores nothing."""

    def report(problem: str) -> None:
        if len(problems) < MOST_PROBLEMS:
            problems.append(problem)

    with open_book(io.BytesIO(data), report, layout) as opened:
        positions = opened.positions()
        first = list(islice(positions, ROWS_KEPT))
        by_root = totals(chain(first, positions))
    return Book(
        sha256=sha256_of(data),
        loaded_at=services.clock.now(),
        by_root=by_root,
        unread_rows=opened.unread,
        layout=opened.layout_to_keep.toml,
        shape=opened.shape,
        as_of=opened.as_of,
        counts=dict(opened.counts),
        columns=opened.understood,
        first_rows=tuple(map(_as_read, first)),
        problems=tuple(problems[:PROBLEMS_KEPT]),
        assumption=opened.assumption,
    )


def _as_read(position: Position) -> RowAsRead:
    terms = [position.root, str(position.expiration or "")]
    if position.strike:
        terms += [words.price(position.strike), "call" if position.right == "C" else "put"]
    return RowAsRead(position.line, position.account[:100], " ".join(terms).strip(), position.held)
