"""The ledger's answer, with what only the store can add."""

from datetime import date

from msgspec.structs import replace

from occwatch.book.series import follow
from occwatch.jobs.services import Services
from occwatch.ledger.lookup import Answer, look_up
from occwatch.messages.settlement_report import comparison_text
from occwatch.model.symbols import is_root, normal


def lookup(services: Services, query: str, as_of: date | None = None) -> Answer:
    answer = look_up(query, as_of or services.today(), services.store.memos, follow)
    roots = [contract.root for contract in (*answer.contracts, *answer.upcoming)]
    if not roots and is_root(normal(query)):
        roots = [normal(query)]
    memos = {None, *(contract.memo for contract in (*answer.contracts, *answer.upcoming))}
    comparisons = services.store.report_comparisons.values(roots)
    notes = [*answer.notes, *(comparison_text(each) for each in comparisons if each.memo in memos)]
    if not (answer.contracts or answer.upcoming):
        notes.append(coverage(services))
    return replace(answer, notes=tuple(notes))


def coverage(services: Services) -> str:
    """So that nobody takes a miss for "never adjusted"."""
    if (dates := services.store.memos.coverage()) is None:
        return "The store holds no memos yet, so it cannot say whether this was ever adjusted."
    first, last = dates
    return (
        f"The store holds memos dated from {first} to {last}, and may not hold them all. "
        "Finding no adjusted contract here does not mean that there never was one."
    )
