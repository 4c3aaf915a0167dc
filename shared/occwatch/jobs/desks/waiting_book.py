"""A book that is refused, or of a new shape, waits until a person accepts how it is read. A desk has one."""

import gzip
import io
from contextlib import suppress
from datetime import date

from msgspec.structs import replace

from occwatch.book.reading import Layout, open_book, read_layout
from occwatch.book.teaching import columns_picked, confirming, grid_of, layout_from
from occwatch.jobs.desks.book_history import BookHistory
from occwatch.jobs.desks.books import Loaded, content_of, load_positions, read_book
from occwatch.jobs.desks.kept_layouts import kept_layout
from occwatch.jobs.services import Services
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError, StaleError
from occwatch.store.archive import sha256_of
from occwatch.store.waiting_book import WaitingBook

PIECE = 200_000  # bytes; in base64 it still fits one item of the table


def load_or_ask(
    services: Services,
    desk: Desk,
    data: bytes,
    layout: Layout | None,
    *,
    as_of: date | None,
    name: str,
    by: str,
) -> Loaded | None:
    """None when it waits. A file that has no rows to show, such as a PDF, is simply refused."""
    data, why = content_of(data), ""
    layout = layout or kept_layout(services, desk.name, data) or Layout()
    is_given = not (layout.header or layout.widths)
    try:
        if _is_familiar(services, desk, data, layout):
            loaded = load_positions(services, desk, data, layout, as_of=as_of, name=name, by=by)
            discard(services, desk)  # accepting an earlier file would undo this one
            return loaded
    except OccwatchError as error:
        why = str(error)
    waiting = WaitingBook(sha256=sha256_of(data), name=name, as_of=as_of, why=why)
    waiting = _as_read(
        services, waiting, data, layout if is_given and layout.toml else _best_guess(data, layout)
    )
    discard(services, desk)
    packed, store = gzip.compress(data, compresslevel=3), services.store
    for start in range(0, len(packed), PIECE):
        key = f"{desk.name}#{waiting.sha256}#{start:010}"
        store.commit(store.waiting_pieces.overwrite(key, packed[start : start + PIECE]))
    store.commit(store.waiting_books.overwrite(desk.name, waiting))
    return None


def try_layout(services: Services, desk: Desk, waiting: WaitingBook, layout: Layout) -> None:
    tried = _as_read(services, waiting, _data(services, desk, waiting), layout)
    store = services.store
    store.update(store.waiting_books, desk.name, lambda now: tried if now.sha256 == tried.sha256 else now)


def accept(services: Services, desk: Desk, waiting: WaitingBook, *, by: str) -> Loaded:
    if waiting.book is None:
        raise OccwatchError(f"it cannot be read this way: {waiting.refusal}")
    layout = read_layout(waiting.layout.encode())
    layout = confirming(waiting.book.columns) if layout.adds_nothing else layout
    data = _data(services, desk, waiting)
    loaded = load_positions(services, desk, data, layout, as_of=waiting.as_of, name=waiting.name, by=by)
    discard(services, desk)
    return loaded


def discard(services: Services, desk: Desk) -> None:
    store = services.store
    store.commit(store.waiting_books.remove(desk.name))
    for piece in store.waiting_pieces.all(f"{desk.name}#"):
        store.commit(store.waiting_pieces.remove(piece.key))


def _is_familiar(services: Services, desk: Desk, data: bytes, layout: Layout) -> bool:
    """Whether it is of the kind that the layout was made for, or has a shape that the desk has loaded."""
    with open_book(io.BytesIO(data), lambda problem: None, layout) as book:
        fits = (layout.header or layout.widths) and book.layout_to_keep.toml == layout.toml
        return bool(fits) or any(
            load.shape == book.shape for load in BookHistory(services, desk.name).loads.by_day
        )


def _best_guess(data: bytes, kept: Layout) -> Layout:
    """The kept layout's columns, or no layout if that will do, or guessed columns. Never a scale."""
    with suppress(OccwatchError):
        unscaled = layout_from(**{key: it for key, it in kept.said.items() if not key.endswith("_decimals")})
        grid = grid_of(data, Layout())
        if grid.is_fixed_width if kept.spans else kept.header and _mostly_shared(kept.header, grid.header):
            return unscaled
    with suppress(OccwatchError), open_book(io.BytesIO(data), lambda problem: None):
        return Layout()
    grid = grid_of(data, Layout())
    with suppress(OccwatchError):
        return layout_from(**columns_picked(grid, grid.fields))
    return Layout()


def _mostly_shared(kept: tuple[str, ...], header: tuple[str, ...]) -> bool:
    return len(set(kept) & set(header)) > len(kept) * 3 / 4


def _as_read(services: Services, waiting: WaitingBook, data: bytes, layout: Layout) -> WaitingBook:
    waiting, problems = replace(waiting, layout=layout.toml, grid=grid_of(data, layout)), list[str]()
    try:
        return replace(waiting, book=read_book(services, data, layout, problems), refusal="")
    except OccwatchError as error:
        return replace(waiting, book=None, refusal="; ".join([str(error), *problems[:1]]))


def _data(services: Services, desk: Desk, waiting: WaitingBook) -> bytes:
    pieces = services.store.waiting_pieces.all(f"{desk.name}#{waiting.sha256}#")
    with suppress(EOFError, OSError):
        if sha256_of(data := gzip.decompress(b"".join(piece.value for piece in pieces))) == waiting.sha256:
            return data
    raise StaleError("another file has taken its place: load it again")
