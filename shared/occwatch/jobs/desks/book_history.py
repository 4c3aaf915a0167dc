"""The books that a desk has on file, and what it held on a day."""

import io
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from msgspec.structs import replace

from occwatch.book.reading import Layout, OpenBook, Position, Report, open_book, read_layout
from occwatch.jobs.services import Services
from occwatch.model.days import new_york_date
from occwatch.model.loads import Load, Loads
from occwatch.store.records import Book


class BookHistory:
    """As it stood when this was made. It remembers what it has read."""

    def __init__(self, services: Services, desk: str) -> None:
        self._services, self._store, self.desk = services, services.store, desk
        self.stored = self._store.loads.get(desk)
        self._books: dict[str, Book] = {}
        self._unkept: list[Load] = []
        if self.stored:
            self.loads = self.stored.value
        elif book := self._store.books.value(desk):
            # Releases up to 0.2.0 kept only the current book, which becomes the first of the history.
            self.loads = Loads((first := load_of(book, Loads()),))
            self.add(first, book)
        else:
            self.loads = Loads()

    def book(self, load: Load) -> Book:
        if load.id not in self._books and (book := self._store.kept_books.value(self._key(load))):
            self._books[load.id] = book
        return self._books[load.id]

    def expect(self, load: Load) -> None:
        self._store.kept_books.expect([self._key(load)])

    def add(self, load: Load, book: Book) -> None:
        self._books[load.id] = book
        self._unkept.append(load)

    def keep_books(self) -> None:
        """Stores those that were added. They go ahead of the loads that name them."""
        for load in self._unkept:
            self._store.commit(self._store.kept_books.overwrite(self._key(load), self._books[load.id]))

    def books(self, loads: Sequence[Load]) -> list[tuple[Load, Book]]:
        self._fetch(loads)
        return [(load, self._books[load.id]) for load in loads]

    def positions(self, load: Load, roots: Collection[str]) -> list[Position]:
        """The open ones under these roots. The file is read only if it has some."""
        if (book := self.book(load)).by_root.keys().isdisjoint(roots):
            return []
        with open_stored(self._services, book) as opened:
            return [position for position in opened.positions(set(roots)) if position.held]

    def _fetch(self, loads: Sequence[Load]) -> None:
        """In a few trips, and not one for each."""
        wanted = {self._key(load): load.id for load in loads if load.id not in self._books}
        for stored in self._store.kept_books.many(wanted):
            self._books[wanted[stored.key]] = stored.value

    def _key(self, load: Load) -> str:
        return f"{self.desk}#{load.id}"


def load_of(book: Book, earlier: Loads) -> Load:
    """With its own date, or else the day of its loading."""
    return Load(
        id=f"{len(earlier.every) + 1}-{book.sha256[:12]}",
        at=book.loaded_at,
        day=book.as_of or new_york_date(book.loaded_at),
        dating="file" if book.as_of else "loading",
        contracts=sum(holding.contracts for holding in book.by_root.values()),
        unread_rows=book.unread_rows,
    )


def layout_of(book: Book | None) -> Layout | None:
    return read_layout(book.layout.encode()) if book and book.layout else None


@contextmanager
def open_stored(services: Services, book: Book, report: Report = lambda _: None) -> Iterator[OpenBook]:
    """The rows of a loaded book, read as they were on loading, which is when its faults were reported."""
    layout = replace(
        layout_of(book) or Layout(), checked=bool(book.shape)
    )  # releases up to 0.2.0 kept no shape
    with open_book(io.BytesIO(services.store.archive.get(book.sha256)), report, layout) as opened:
        yield opened
