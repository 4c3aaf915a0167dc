from concurrent.futures import ThreadPoolExecutor

import pytest

from occwatch.store.table import ABSENT, MAX_WRITES, ConflictError, Delete, Put, TableItem


def item(key, body="body", version="v1", partition="p"):
    return TableItem(partition, key, body, 1, version)


def keys(items):
    return [each.key for each in items]


def test_an_item_comes_back_as_written(store):
    written = item("k", body='{"price": "1.50", "name": "Ærø & Söhne →"}')
    store.commit(Put(written))
    assert store.table.get("p", "k") == written
    assert store.table.get("p", "other") is None
    assert store.table.get("other", "k") is None


def test_many_items_come_at_once_and_absent_ones_are_passed_over(store):
    names = [f"k{number:03}" for number in range(120)]
    for some in (names[:60], names[60:]):
        store.commit(*(Put(item(name)) for name in some))
    assert keys(store.table.get_many("p", ["absent", *reversed(names), "k007"])) == names
    assert store.table.get_many("p", []) == []


def test_a_query_keeps_to_its_partition_and_range(store):
    store.commit(*(Put(item(key)) for key in "dbca"), Put(item("b", partition="other")))
    assert keys(store.table.query("p")) == ["a", "b", "c", "d"]
    assert keys(store.table.query("p", "b", "c")) == ["b", "c"]
    assert keys(store.table.query("p", last="c", descending=True, limit=2)) == ["c", "b"]
    assert store.table.query("p", "c", "b") == []


def test_a_query_reads_past_a_page_of_one_megabyte(store):
    store.commit(*(Put(item(f"{index:02}", body="x" * 300_000)) for index in range(9)))
    assert len(store.table.query("p")) == 9
    assert keys(store.table.query("p", limit=5)) == ["00", "01", "02", "03", "04"]


@pytest.mark.parametrize(
    "stale",
    [Put(item("k"), ABSENT), Put(item("k"), "v0"), Put(item("gone"), "v1"), Delete("p", "k", "v0")],
    ids=["exists", "changed", "missing", "delete changed"],
)
def test_one_failed_condition_undoes_the_whole_transaction(store, stale):
    store.commit(Put(item("k")))
    with pytest.raises(ConflictError):
        store.commit(Put(item("bystander")), stale)
    assert store.table.query("p") == [item("k")]


def test_met_conditions_let_writes_through(store):
    store.commit(Put(item("a"), ABSENT), Put(item("b"), ABSENT))
    store.commit(Put(item("a", version="v2"), "v1"), Delete("p", "b", "v1"), Delete("p", "never there"))
    assert store.table.query("p") == [item("a", version="v2")]


def test_a_conflict_inside_a_bulk_costs_only_its_own_transaction(store):
    with store.table.bulk():
        store.commit(Put(item("a")))
        assert not store.try_commit(Put(item("b")), Put(item("a"), ABSENT))
        store.commit(Put(item("c")))
    assert keys(store.table.query("p")) == ["a", "c"]


def test_a_transaction_is_held_to_dynamodbs_limit(store):
    with pytest.raises(ValueError, match="at most 100"):
        store.commit(*(Put(item(str(index))) for index in range(MAX_WRITES + 1)))


def test_a_race_between_connections_has_one_winner(any_office):
    def rival():
        any_office.configure()
        return any_office.store

    rivals = [rival() for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        for key in "abcde":
            assert sum(pool.map(lambda each, key=key: each.try_commit(Put(item(key), ABSENT)), rivals)) == 1
