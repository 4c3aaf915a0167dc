"""Teaching a layout: a waiting book's first rows, how they would be read, and accepting that."""

from flask import Response, abort, request
from flask.typing import ResponseReturnValue

from occwatch.book.reading import read_layout, tally
from occwatch.jobs.desks import waiting_book
from occwatch.jobs.desks.books import holdings
from occwatch.model.errors import StaleError
from occwatch.model.grid import IGNORED
from occwatch.store.archive import sha256_of
from occwatch.store.waiting_book import WaitingBook
from occwatch.web import book, forms, layout_form
from occwatch.web.context import my_desk, services, visitor
from occwatch.web.render import render, see_other

# The reader's advice is for those who write a layout as a file.
_ON_THIS_PAGE = {
    "as strike_decimals in a layout": "under Implied decimals",
    "give strike_decimals in a layout": "set the implied decimals",
    "A layout can describe it": "Say what each column holds",
    " in a layout": " on this page",
}
_NOT_CHOICES = ("csrf", "desk", "seen", "action", "was_cut")
_ROOTS_SHOWN = 12


def page() -> ResponseReturnValue:
    desk = my_desk(request.args.get("desk"))
    if (waiting := services().store.waiting_books.value(desk.name)) is None:
        return book.page()
    read = waiting.book
    return render(
        "book_layout.html",
        desk=desk,
        waiting=waiting,
        grid=waiting.grid,
        book=read,
        holdings=read and holdings(read),
        rows=read and tally(read.counts),
        roots=read and sorted(read.by_root.items(), key=lambda each: -each[1].contracts)[:_ROOTS_SHOWN],
        values=layout_form.shown(waiting.grid, read_layout(waiting.layout.encode())),
        form=layout_form,
        ignored=IGNORED,
        seen=_seen(waiting),
        was_changed="changed" in request.args,
        advice=_advice,
    )


def answer() -> ResponseReturnValue:
    """Only what has been shown is accepted. After a change, Accept shows the new reading first."""
    desk, action = my_desk(request.form.get("desk")), request.form.get("action")
    waiting = services().store.waiting_books.value(desk.name)
    if waiting is None or request.form.get("seen") != _seen(waiting):
        raise StaleError("this file has been accepted, changed or replaced since the page was shown")
    if action == "discard":
        waiting_book.discard(services(), desk)
        return see_other("book.page", desk=desk.name)
    layout = read_layout(waiting.layout.encode())
    sent = {name: value for name, value in request.form.items() if value and name not in _NOT_CHOICES}
    is_changed = sent != layout_form.shown(waiting.grid, layout)
    if action == "accept" and not is_changed:
        loaded = waiting_book.accept(services(), desk, waiting, by=visitor().signature)
        forms.flash(f"The {desk.name} desk now holds {loaded.summary}. Its layout is kept.")
        return see_other("book.page", desk=desk.name)
    if is_changed or waiting.book is None:
        waiting_book.try_layout(services(), desk, waiting, layout_form.layout_in(request.form, waiting.grid))
    return see_other(
        "book_layout.page", desk=desk.name, changed="yes" if action == "accept" else None, _anchor="as-read"
    )


def download() -> Response:
    desk = my_desk(request.args.get("desk"))
    current = services().store.books.value(desk.name)
    if not (current and current.layout):
        abort(404, f"the {desk.name} desk keeps no layout")
    disposition = f'attachment; filename="{desk.name}-layout.toml"'
    return Response(current.layout, mimetype="application/toml", headers={"Content-Disposition": disposition})


def _seen(waiting: WaitingBook) -> str:
    return sha256_of(f"{waiting.sha256} {waiting.as_of} {waiting.layout}".encode())[:16]


def _advice(text: str) -> str:
    for said, better in _ON_THIS_PAGE.items():
        text = text.replace(said, better)
    return text
