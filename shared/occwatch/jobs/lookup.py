"""The ledger's answer, with what only the store can add."""

from datetime import date

from msgspec.structs import replace

from occwatch.book.series import follow
from occwatch.jobs.services import Services
from occwatch.ledger.lookup import Answer, look_up


def lookup(services: Services, query: str, as_of: date | None = None) -> Answer:
    answer = look_up(query, as_of or services.today(), services.store.memos, follow)
    if answer.contracts or answer.upcoming:
        return answer
    return replace(answer, notes=(*answer.notes, coverage(services)))


def coverage(services: Services) -> str:
    """So that nobody takes a miss for "never adjusted"."""
    if (dates := services.store.memos.coverage()) is None:
        return "The store holds no memos yet, so it cannot say whether this was ever adjusted."
    first, last = dates
    return (
        f"The store holds memos dated from {first} to {last}, and may not hold them all. "
        "Finding no adjusted contract here does not mean that there never was one."
    )
