"""The ledger on records from the real reader."""

from datetime import date

from occwatch.ledger.changes import what_changed
from occwatch.ledger.history import history_of
from occwatch.model import words
from occwatch.reading.files import read_file
from tests.invented import MemoryCatalog, contract_on


def read(folder, pattern):
    return [memo for path in sorted(folder.glob(pattern)) for memo in read_file(path.read_bytes()).memos]


def test_a_reverse_split_and_its_follow_ups_are_one_history(reference):
    memos = read(reference, "memos/specimens/9000[1-4]*.txt")
    catalog = MemoryCatalog(*memos)
    assert [(link.later, link.kind, link.certain) for link in history_of(memos[0], catalog).links] == [
        (90002, "revises", True),
        (90003, "settles", True),
        (90004, "adjusts_further", True),
    ]
    assert what_changed(memos[0], memos[1]) == ["effective date moved from Mar 9 to Mar 16"]
    assert (
        words.deliverable(contract_on("LRKS1", date(2026, 4, 1), catalog).deliverable)
        == "6 LRKS + $2.75 cash"
    )


def test_real_headlines_of_a_twice_moved_distribution_are_one_history(reference):
    catalog = MemoryCatalog(*read(reference, "site/search-*.html"))
    history = history_of(catalog.memo(59573), catalog)
    assert [(link.earlier, link.later, link.certain) for link in history.links] == [
        (59436, 59499, True),
        (59499, 59573, True),
    ]
