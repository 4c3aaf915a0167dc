"""Which of a desk's layouts a file is read by. Each is kept with the books that it read."""

import io
from contextlib import suppress

from msgspec.structs import replace

from occwatch.book.reading import Layout, open_book
from occwatch.jobs.desks.book_history import BookHistory, layout_of, open_stored
from occwatch.jobs.services import Services
from occwatch.model.errors import OccwatchError
from occwatch.model.loads import Load
from occwatch.store.records import Book

MOST_KINDS = 5


def kept_layout(services: Services, desk: str, data: bytes) -> Layout | None:
    """The newest for this kind of file. Or else the current one, which will say what does not fit."""
    history = BookHistory(services, desk)
    newest = dict[str, Load]()
    for load in reversed(history.loads.every):
        if not load.withdrawn:
            newest.setdefault(load.shape, load)
    layouts = []
    for _, book in history.books([*newest.values()][:MOST_KINDS]):
        if not book.layout:
            break  # loading with no layout forgets those before
        layouts.append(_with_its_kind(services, book))
    fitting = (layout for layout in layouts if len(layouts) > 1 and _is_of_kind(data, layout))
    return next(fitting, layouts[0] if layouts else None)


def _with_its_kind(services: Services, book: Book) -> Layout:
    """Releases up to 0.2.0 kept a layout without its file's header and widths."""
    layout = layout_of(book) or Layout()
    with suppress(OccwatchError):
        if not (layout.header or layout.widths):
            with open_stored(services, book) as opened:
                return opened.layout_to_keep
    return layout


def _is_of_kind(data: bytes, layout: Layout) -> bool:
    with (
        suppress(OccwatchError),
        open_book(io.BytesIO(data), lambda problem: None, replace(layout, widths={})) as book,
    ):
        return bool(layout.spans) or book.layout_to_keep.header == layout.header
    return False
