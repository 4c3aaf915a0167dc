"""Long positions that will lapse, even in the money, unless someone instructs OCC to exercise them."""

from collections import Counter
from datetime import date

from occwatch.jobs.services import Services
from occwatch.ledger.conditions import conditions_on, ever_has
from occwatch.ledger.links import Links
from occwatch.model.symbols import ticker_of
from occwatch.store.records import Book
from occwatch.store.todo import ToInstruct


def to_instruct(services: Services, book: Book, links: Links) -> tuple[ToInstruct, ...]:
    """One for each memo, root and expiration. The file is opened only if it has such a root."""
    services.store.memos.expect_tickers(map(ticker_of, book.by_root))
    if not (roots := {root for root in book.by_root if ever_has(root, "no_automatic_exercise", links)}):
        return ()
    # An idle poll opens no book.
    from occwatch.book.holdings import Holdings
    from occwatch.jobs.desks.book_history import open_stored

    with open_stored(services, book) as opened:
        holdings = Holdings(opened.positions(roots))
    long = Counter[tuple[str, date]]()
    for (_, series), held in holdings.held.items():
        if held > 0 and series.right and series.expiration:
            long[series.root, series.expiration] += held
    return tuple(
        ToInstruct(memo=condition.memo, root=root, expiration=expiration, contracts=contracts)
        for (root, expiration), contracts in sorted(long.items())
        for condition in conditions_on(root, expiration, links)
        if condition.kind == "no_automatic_exercise"
    )
