"""A desk's book: loading it, and what was understood of it."""

from flask import Response, request
from flask.typing import ResponseReturnValue

from occwatch.book.reading import LARGEST_LAYOUT, Layout, read_layout, tally
from occwatch.jobs.desks.book_history import layout_of
from occwatch.jobs.desks.books import (
    Loaded,
    holdings,
    load_positions,
    redate_load,
    say_of_undated,
    staleness,
    withdraw_load,
)
from occwatch.jobs.desks.breaks import Breaks
from occwatch.jobs.desks.editing import version_of
from occwatch.jobs.desks.held_roots import HeldRoots
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.jobs.desks.waiting_book import load_or_ask
from occwatch.messages.books import DATINGS, out_of_order
from occwatch.model.days import previous_business_day
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.web import forms, limits
from occwatch.web.context import as_day, my_desk, my_desks, number_given, services, visitor
from occwatch.web.render import render, see_other

_LOADS_SHOWN = 10


def page() -> str:
    name, desks = request.args.get("desk"), my_desks()
    return _page(my_desk(name) if name else next(iter(desks), None))


def load() -> ResponseReturnValue:
    """A person may be asked how the file is read. A program never is."""
    desk = my_desk(request.form.get("desk"))
    files = [file for file in request.files.getlist("file") if file.filename]
    if len(files) != 1:
        raise OccwatchError("a desk's positions come in one file: choose one")
    name = str(files[0].filename)
    with forms.field("as_of"):
        day = request.form.get("as_of", "").strip()
        as_of = as_day(day, "the book's day") if day else None
    take = load_or_ask if forms.is_from_browser() and request.endpoint == "book.load" else load_positions
    try:
        loaded = take(
            services(), desk, files[0].read(), _layout_given(), as_of=as_of, name=name, by=visitor().signature
        )
    except OccwatchError as error:
        return _page(desk, refusal=f"{name}: {error}"), 400
    return _page(desk, loaded, file_name=name) if loaded else see_other("book_layout.page", desk=desk.name)


def withdraw() -> Response:
    desk = my_desk(request.form.get("desk"))
    withdraw_load(services(), desk, request.form.get("load", ""), by=visitor().signature)
    return see_other("book.page", desk=desk.name, _anchor="loads")


def redate() -> Response:
    form, desk = request.form, my_desk(request.form.get("desk"))
    with forms.field("day"):
        day = as_day(form.get("day", ""), "the book's day")
    redate_load(
        services(), desk, form.get("load", ""), day, by=visitor().signature, seen=form.get("seen", "")
    )
    return see_other("book.page", desk=desk.name, _anchor="loads")


def undated() -> Response:
    desk = my_desk(request.form.get("desk"))
    say_of_undated(services(), desk, last_nights="last_nights" in request.form, by=visitor().signature)
    return see_other("book.page", desk=desk.name, _anchor="loads")


def _layout_given() -> Layout | None:
    if file := request.files.get("layout"):
        return read_layout(file.read(LARGEST_LAYOUT + 1))
    return Layout() if "no_layout" in request.form else None


def _page(desk: Desk | None, loaded: Loaded | None = None, file_name: str = "", refusal: str = "") -> str:
    book = services().store.books.value(desk.name) if desk else None
    return render(
        "book.html",
        desk=desk,
        desks=my_desks(),
        book=book,
        loaded=loaded,
        desk_version=desk and version_of(desk),
        holdings=book and holdings(book),
        rows=book and tally(book.counts),
        is_stale=bool(staleness(services(), book)),
        layout=layout_of(book),
        waiting=services().store.waiting_books.value(desk.name) if desk else None,
        limit=limits.largest_book(),
        too_large=limits.book_too_large(),
        file_name=file_name,
        refusal=refusal,
        **_history(desk) if desk else {},
    )


def _history(desk: Desk) -> dict[str, object]:
    """One page of the loads, newest first, and what reconciling them has found."""
    reconciler = Reconciler(snapshot := services().snapshot(), desk.name)
    loads = reconciler.history.loads
    end = min(number_given("upto", lowest=1) or len(loads.every), len(loads.every))
    start = max(end - _LOADS_SHOWN, 0)
    return {
        "loads": loads,
        "listed": loads.every[start:end][::-1],
        "older": start,
        "side": reconciler.side,
        "pairings": {pair.after.load.id: pair.pairing for pair in reconciler.pairs},
        "reconciled": reconciler.latest(request.args.get("load")),
        "breaks": Breaks(snapshot, [desk.name]).open(desk.name),
        "unclear": [(load, previous_business_day(load.day)) for load, _ in reconciler.unclear],
        "datings": DATINGS,
        "held_roots": HeldRoots(snapshot, desk.name, services().today()).unusual() if loads.current else [],
        "search_at_occ": services().addresses.search(),
        "out_of_order": out_of_order(loads, services().today()),
    }
