from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from occwatch.store.partition import number_key
from occwatch.store.snapshot import Snapshot
from occwatch.store.sqlite import SqliteTable
from occwatch.store.table import Delete, Put, TableItem
from tests.support import memos
from tests.support.firm import CountedTable, counted

KEYS = st.sampled_from("abcdef")
CALLS = st.one_of(
    st.tuples(st.sampled_from(["get", "put", "delete"]), KEYS),
    st.tuples(st.sampled_from(["get_many", "expect"]), st.lists(KEYS)),
    st.tuples(st.just("query"), KEYS, KEYS, st.booleans(), st.sampled_from([None, 1, 2])),
)


@given(st.sampled_from(["memo", "testimony"]), st.lists(CALLS, min_size=10, max_size=40))
def test_a_snapshot_answers_as_the_table_does(partition, calls):
    table = SqliteTable(Path(":memory:"))
    table.transact([Put(TableItem(partition, key, "", 1, "")) for key in "ace"])
    snapshot = Snapshot(table)
    for step, (name, given_first, *rest) in enumerate(calls):
        if name == "put":
            snapshot.transact([Put(TableItem(partition, given_first, str(step), 1, ""))])
        elif name == "delete":
            snapshot.transact([Delete(partition, given_first)])
        elif name == "expect":
            snapshot.expect(partition, given_first)
        else:
            arguments = partition, given_first, *rest[:1]
            options = dict(zip(("descending", "limit"), rest[1:], strict=False))
            assert getattr(snapshot, name)(*arguments, **options) == getattr(table, name)(
                *arguments, **options
            )


def test_the_tickers_lists_find_what_the_index_does_whether_or_not_a_poll_has_caught_up(any_office):
    office, today = any_office, any_office.services.today()

    def file(numbers):
        rows = [(n, today, None, memos.reverse_split_title(memos.ticker(n % 4))) for n in numbers]
        office.take(memos.export_csv(*rows))

    file(range(100, 112))
    office.poll()
    file([50, 200])
    services, requests = counted(office.services)
    ahead, keys = services.snapshot().store.memos, [f"root#{memos.ticker(n)}" for n in range(5)]
    ahead.newest(10)
    assert [ahead.find(key, 4) for key in keys] == [office.store.memos.find(key, 4) for key in keys]
    assert ahead.find(keys[2], 9) == [110, 106, 102, 50]
    assert (requests["find"], requests["ticker_list"]) == (0, 2)


@pytest.mark.parametrize(
    ("wanted", "requests"),
    [
        (range(0, 3000, 2), 1),
        (range(0, 3000, 20), 2),
        ([*range(150), 1500, *range(2850, 3100)], 3),
    ],
)
def test_memos_that_lie_close_are_read_by_span_and_the_others_by_key(wanted, requests):
    table = SqliteTable(Path(":memory:"))
    for first in range(0, 3000, 100):
        table.transact([Put(TableItem("memo", number_key(n), "", 1, "")) for n in range(first, first + 100)])
    keys, counting = list(map(number_key, wanted)), CountedTable(table)
    assert Snapshot(counting).get_many("memo", keys) == table.get_many("memo", keys)
    assert counting.requests.total() == requests
