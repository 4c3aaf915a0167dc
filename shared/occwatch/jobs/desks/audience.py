"""Which desks a memo concerns, given what they hold and what the ledger knows of changed symbols."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from occwatch.jobs.desks.cash_owed import owes_cash, was_held
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import tickers_in
from occwatch.ledger.succession import delivered_before, predecessors
from occwatch.messages.routing import Interest
from occwatch.model.desk import Desk
from occwatch.model.memo import Memo
from occwatch.model.todo import OWN_TIES, Tie
from occwatch.store.records import Book

if TYPE_CHECKING:
    from occwatch.jobs.desks.book_history import BookHistory


@dataclass(frozen=True)
class _Known:
    interest: Interest
    book: Book | None


class Audience:
    """Remembers what it has read, so make one for each run."""

    def __init__(self, services: Services) -> None:
        self._services, self._store = services, services.store
        self._histories: dict[str, BookHistory] = {}
        self._desks: dict[str, _Known] = {}
        self._formerly: dict[str, set[str]] = {}
        self._delivered: dict[int, set[str]] = {}

    def touches(self, desk: Desk, memo: Memo) -> bool:
        return self._know(desk).interest.touches(memo, self._tickers_of(desk, memo)) or self._owes(desk, memo)

    def wants_alert(self, desk: Desk, memo: Memo) -> bool:
        return self._know(desk).interest.wants_alert(memo, self._tickers_of(desk, memo)) or self._owes(
            desk, memo
        )

    def tie(self, desk: Desk, memo: Memo) -> Tie | None:
        """Why it belongs on the desk's to-do list, if it does."""
        tie = self._know(desk).interest.tie(memo, self._tickers_of(desk, memo))
        return "held" if tie not in OWN_TIES and self._owes(desk, memo) else tie

    def held(self, desk: Desk, memo: Memo) -> dict[str, int]:
        """Contracts by root."""
        book = self.book(desk)
        roots = self._know(desk).interest.roots_held(memo)
        return {root: book.by_root[root].contracts for root in roots} if book else {}

    def book(self, desk: Desk) -> Book | None:
        return self._know(desk).book

    def history(self, desk: Desk) -> "BookHistory":
        from occwatch.jobs.desks.book_history import BookHistory  # an idle poll opens no book

        if desk.name not in self._histories:
            self._histories[desk.name] = BookHistory(self._services, desk.name)
        return self._histories[desk.name]

    def _owes(self, desk: Desk, memo: Memo) -> bool:
        return owes_cash(memo) and self.book(desk) is not None and was_held(memo, self.history(desk))

    def _know(self, desk: Desk) -> _Known:
        if desk.name not in self._desks:
            book = self._store.books.value(desk.name) if desk.name else None
            self._desks[desk.name] = _Known(Interest(desk, book.by_root if book else None), book)
        return self._desks[desk.name]

    def _tickers_of(self, desk: Desk, memo: Memo) -> set[str]:
        tickers = tickers_in(memo)
        if desk.watchlist is None and self.book(desk) is None:
            return tickers
        if memo.number not in self._delivered:
            self._delivered[memo.number] = delivered_before(memo, self._store.memos)
        tickers |= self._delivered[memo.number]
        for ticker in tickers - self._formerly.keys():
            self._formerly[ticker] = predecessors(ticker, self._store.memos)
        return tickers.union(*(self._formerly[ticker] for ticker in tickers))
