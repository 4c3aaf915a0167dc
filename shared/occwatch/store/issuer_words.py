"""Every word of every issuer, in order, so that the start of one can be looked up."""

from collections.abc import Callable, Iterable

from occwatch.ledger.catalog import filed_words
from occwatch.model.memo import Memo
from occwatch.store.partition import FORMAT
from occwatch.store.table import LAST_KEY, MAX_WRITES, Put, Table, TableItem

WORDS = "issuer_word"
_PROGRESS = ("issuer_word_progress", "only")  # the number below which memos are still to be entered
_MEMOS_IN_A_STEP = 1000
_MEMOS_MEANWHILE = 200

Newest = Callable[[int, int | None], list[Memo]]  # so many memos, below this number


class IssuerWords:
    """Saving a memo enters its words. Polls enter those of a store that was written without them."""

    def __init__(self, table: Table, newest: Newest) -> None:
        self._table, self._newest = table, newest

    def starting(self, start: str, limit: int) -> list[str]:
        words = {item.key for item in self._table.query(WORDS, start, start + LAST_KEY, limit=limit)}
        if (below := self._below()) != 0:
            waiting = _words_of(self._newest(_MEMOS_MEANWHILE, below))
            words |= {word for word in waiting if word.startswith(start)}
        return sorted(words)[:limit]

    def catch_up(self) -> None:
        """One step, from the newest memo down."""
        if (below := self._below()) == 0:
            return
        memos = self._newest(_MEMOS_IN_A_STEP, below)
        rows = [Put(TableItem(WORDS, word, "", FORMAT, "index")) for word in _words_of(memos)]
        for first in range(0, len(rows), MAX_WRITES):
            self._table.transact(rows[first : first + MAX_WRITES])
        self._table.transact([progress(memos[-1].number if len(memos) == _MEMOS_IN_A_STEP else 0)])

    def _below(self) -> int | None:
        item = self._table.get(*_PROGRESS)
        return int(item.body) if item else None


def progress(below: int) -> Put:
    return Put(TableItem(*_PROGRESS, str(below), FORMAT, "index"))


def _words_of(memos: Iterable[Memo]) -> set[str]:
    return {word for memo in memos for word in filed_words(memo)}
