import hashlib
from datetime import UTC, date, datetime

import boto3
import pytest

from occwatch.model.adjustment import Adjustment, SymbolChange
from occwatch.model.errors import StoreError
from occwatch.model.memo import Memo
from occwatch.store.records import HealthNote, MemoFile
from occwatch.store.table import ConflictError, Put, TableItem
from tests.support.memos import ticker

NOW = datetime(2026, 3, 10, tzinfo=UTC)


def memo_on(*roots, number=7, effective=None):
    symbols = tuple(SymbolChange(root, f"{root}1") for root in roots)
    adjustments = (Adjustment(product="option", symbols=symbols),)
    memo = Memo(number=number, status="verified", effective_date=effective, adjustments=adjustments)
    return MemoFile(memo=memo, first_seen=NOW)


def test_a_document_is_kept_under_its_sha256(store):
    sha256 = store.archive.put(b"%PDF one")
    assert sha256 == hashlib.sha256(b"%PDF one").hexdigest() == store.archive.put(b"%PDF one")
    assert store.archive.get(sha256) == b"%PDF one"


def test_archiving_twice_makes_one_version_in_the_bucket(office, aws):
    office.environment |= aws
    office.configure()
    office.store.archive.put(b"same")
    office.store.archive.put(b"same")
    assert len(boto3.client("s3").list_object_versions(Bucket=aws["OCCWATCH_BUCKET"])["Versions"]) == 1


def test_a_missing_document_is_an_error_that_names_the_place(store):
    with pytest.raises(StoreError, match="archive"):
        store.archive.get("0" * 64)


def test_a_record_too_large_for_an_item_comes_back_whole(store):
    note = HealthNote("é" * 400_000, NOW)
    store.commit(store.health_notes.overwrite("long", note))
    assert store.health_notes.value("long") == note
    assert len(store.table.get("remark", "long").body) < 100


def test_a_record_from_a_newer_release_is_refused_by_name(store):
    store.commit(Put(TableItem("remark", "future", "{}", 4, "v")))
    with pytest.raises(StoreError, match=r"newer occwatch.*format 4"):
        store.health_notes.get("future")


def test_a_memo_with_hundreds_of_roots_is_found_by_each(store):
    roots = [ticker(index) for index in range(250)]
    store.memos.save(memo_on(*roots), None, NOW, [])
    assert {tuple(store.memos.find(f"root#{root}", 5)) for root in roots[::25] + roots[-1:]} == {(7,)}


def test_a_memo_and_what_goes_with_it_land_together_or_not_at_all(store):
    store.commit(store.health_notes.overwrite("taken", HealthNote("first", NOW)))
    with pytest.raises(ConflictError):
        store.memos.save(
            memo_on("ABC"), None, NOW, [store.health_notes.write("taken", HealthNote("x", NOW), over=None)]
        )
    assert (store.memos.memo(7), store.memos.cursor(), store.memos.find("root#ABC", 5)) == (None, 0, [])


def test_a_date_that_a_memo_no_longer_has_is_not_in_the_diary(store):
    store.memos.save(memo_on("ABC", effective=date(2026, 3, 9)), None, NOW, [])
    store.memos.save(memo_on("ABC", effective=date(2026, 3, 16)), store.memos.stored(7), NOW, [])
    assert [day for day, _ in store.memos.dated("effective", date(2026, 1, 1))] == [date(2026, 3, 16)]


def test_changes_are_numbered_in_the_order_that_they_land(store):
    for number in (9, 3, 5):
        store.memos.save(memo_on("ABC", number=number), None, NOW, [])
    assert [(cursor, change.number) for cursor, change in store.memos.changes_after(1)] == [(2, 3), (3, 5)]
    assert [file.memo.number for file in store.memos.every()] == [9, 5, 3]
