import sqlite3
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from occwatch.model.errors import StoreError
from occwatch.store.table import ABSENT, FIRST_KEY, LAST_KEY, ConflictError, Put, TableItem, Write, check_size

_BUSY_SECONDS = 30
_GET = "SELECT * FROM items WHERE partition = ? AND key = ?"
_SCHEMA = """
CREATE TABLE IF NOT EXISTS items (
    partition TEXT NOT NULL,
    key TEXT NOT NULL,
    body TEXT NOT NULL,
    format INTEGER NOT NULL,
    version TEXT NOT NULL,
    PRIMARY KEY (partition, key)
)
"""


class SqliteTable:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.RLock()
        with self._turn():
            self._db = sqlite3.connect(
                path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
            )
            self._use_write_ahead_log()
            self._db.execute(_SCHEMA)

    def get(self, partition: str, key: str) -> TableItem | None:
        with self._turn():
            found = self._db.execute(_GET, (partition, key)).fetchone()
        return TableItem(*found) if found else None

    def get_many(self, partition: str, keys: Collection[str]) -> list[TableItem]:
        with self._turn():
            rows = (self._db.execute(_GET, (partition, key)).fetchone() for key in sorted(set(keys)))
            return [TableItem(*found) for found in rows if found]

    def query(
        self,
        partition: str,
        first: str = FIRST_KEY,
        last: str = LAST_KEY,
        *,
        descending: bool = False,
        limit: int | None = None,
    ) -> list[TableItem]:
        order = "DESC" if descending else "ASC"
        sql = f"SELECT * FROM items WHERE partition = ? AND key BETWEEN ? AND ? ORDER BY key {order} LIMIT ?"
        with self._turn():
            return [
                TableItem(*found) for found in self._db.execute(sql, (partition, first, last, limit or -1))
            ]

    def transact(self, writes: Sequence[Write]) -> None:
        check_size(writes)
        with self.bulk():
            # Conditions come first, so that a conflict inside a bulk leaves nothing to undo.
            for write in writes:
                self._check(write)
            for write in writes:
                self._apply(write)

    @contextmanager
    def bulk(self) -> Iterator[None]:
        with self._turn():
            if self._db.in_transaction:
                yield
                return
            self._db.execute("BEGIN IMMEDIATE")
            with self._db:
                yield

    def _check(self, write: Write) -> None:
        if write.expect is not None:
            target = write.item if isinstance(write, Put) else write
            stored = self.get(target.partition, target.key)
            if (stored.version if stored else ABSENT) != write.expect:
                raise ConflictError(f"{target.partition} {target.key}")

    def _apply(self, write: Write) -> None:
        if isinstance(write, Put):
            item = write.item
            values = (item.partition, item.key, item.body, item.format, item.version)
            self._db.execute("REPLACE INTO items VALUES (?, ?, ?, ?, ?)", values)
        else:
            self._db.execute(
                "DELETE FROM items WHERE partition = ? AND key = ?", (write.partition, write.key)
            )

    def _use_write_ahead_log(self) -> None:
        # Processes that open a new file together can be refused here without SQLite's usual wait.
        give_up = time.monotonic() + _BUSY_SECONDS
        while True:
            try:
                self._db.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                    raise
                time.sleep(0.02)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except sqlite3.DatabaseError as error:
                raise StoreError(f"cannot use the store at {self._path}: {error}") from error
