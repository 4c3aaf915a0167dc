"""On which days something befell which memo or digest, so that an audit reads only those."""

from collections.abc import Iterator
from datetime import date, datetime

from occwatch.model.days import new_york_date
from occwatch.store.partition import FORMAT
from occwatch.store.records import MemoFile
from occwatch.store.table import LAST_KEY, Put, Table, TableItem

ACTIVITY = "activity"


def activity_key(topic: str, at: datetime) -> str:
    """The topic is how the keys of its records start: a memo's number, or "digest#2026-03-10"."""
    return f"{new_york_date(at)}#{topic}"


def active(topic: str, at: datetime) -> Put:
    """To commit together with whatever happened."""
    return Put(TableItem(ACTIVITY, activity_key(topic, at), "", FORMAT, "index"))


def topics_active(table: Table, first: date, last: date) -> set[str]:
    return {item.key.partition("#")[2] for item in table.query(ACTIVITY, str(first), f"{last}{LAST_KEY}")}


def moments_in(file: MemoFile) -> Iterator[datetime]:
    yield file.first_seen
    yield from (document.received_at for document in (*file.documents, file.unreadable) if document)
    yield from (act.at for act in file.acts)
