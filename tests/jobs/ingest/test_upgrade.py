"""Memos that an earlier reader stored."""

from datetime import date

import pytest
from msgspec.structs import replace

from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.sign_offs import sign_off, standings
from occwatch.jobs.ingest import corrections, upgrade
from occwatch.store.store import ONLY
from tests.support.memos import cash_merger, notice, reverse_split

POSTPONED = reverse_split(91001, "ALDR").replace(
    "Contract Adjustment", "The reverse split has been postponed indefinitely.\nContract Adjustment"
)
MARCH_2 = date(2026, 3, 2)
ACCELERATED = cash_merger(91001, "ALDR", "All series will be accelerated to expire on March 20, 2026.")


def age(office, number=91001, **misread):
    """Makes the record what a reader without remarks would have left."""
    stored = office.store.memos.stored(number)
    bare = {"remarks": (), "ratio": None, "accelerated_expiration": None, "called_off": False}
    bare["conditions"] = ()
    file = replace(stored.value, memo=replace(stored.value.memo, **bare | misread), reader=1)
    office.store.memos.save(file, stored, office.clock.now(), [office.store.upgrade.remove(ONLY)])


def handled(office, text, **misread):
    office.take(text, alert=True)
    office.poll()
    age(office, **misread)
    sign_off(
        office.services, 91001, office.store.memos.file(91001).reading, desk="default", person="P", note=""
    )
    office.site.posts.clear()


def reopened(office):
    return [bool(each.reopened) for each in standings(office.services)]


def test_remarks_come_from_the_archive_with_no_alert_and_no_reopening(any_office):
    text = reverse_split(91001, "ALDR").replace(
        "Disclaimer", "Background\nExercises are restricted.\nDisclaimer"
    )
    handled(any_office, text)
    any_office.poll()
    memo = any_office.store.memos.memo(91001)
    assert (memo.notable_remarks[-1].text, memo.ratio.old) == ("Exercises are restricted.", 4)
    assert (any_office.slack(), reopened(any_office)) == ([], [False])


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize(("days", "urgent"), [(0, True), (14, False)])
@pytest.mark.parametrize(
    ("text", "misread"),
    [
        (POSTPONED, {}),
        (ACCELERATED, {}),
        (reverse_split(91001, "ALDR"), {"record_date": date(2026, 3, 2)}),
        (reverse_split(91001, "ALDR").replace("= 0.25", "= 0.52"), {"status": "verified", "checks": ()}),
    ],
    ids=["call-off", "acceleration", "other terms", "doubt"],
)
def test_a_find_is_told_only_while_its_date_is_to_come(office, clock, text, misread, days, urgent, by_hand):
    office.configure(FETCH="off")
    handled(office, text, **misread)
    clock.advance(days=days)
    if by_hand:
        office.run("reparse")
    office.poll()
    office.poll()
    assert (len(office.slack()), reopened(office)) == (urgent, [urgent])


def test_each_poll_takes_a_bounded_step_and_a_lost_document_stops_nothing(office, monkeypatch, tmp_path):
    monkeypatch.setattr(upgrade, "_DOCUMENTS_IN_A_STEP", 2)
    for number in range(91001, 91006):
        office.take(reverse_split(number, "ALDR"))
        age(office, number)
    (tmp_path / "home" / "archive" / office.store.memos.file(91003).documents[0].sha256).unlink()
    read = []
    for _ in range(3):
        office.poll()
        read.append([file.memo.number for file in office.store.memos.every() if file.memo.remarks])
    assert read == [[91005, 91004], [91005, 91004, 91002], [91005, 91004, 91002, 91001]]
    assert "most lately 91003" in " ".join(office.health().notes)


def test_a_title_that_now_reads_differently_is_not_taken_for_a_new_title(office):
    office.publish(91001, "ALDR")
    office.poll()
    stored = office.store.memos.stored(91001)
    file = replace(stored.value, listed_as=replace(stored.value.listed_as, events=()), reader=1)
    office.store.memos.save(file, stored, office.clock.now(), [])
    office.site.documents.clear()
    office.publish(91002, "BRCH")
    office.poll()
    assert (len(office.slack()), office.site.documents_asked()) == (2, [91001, 91002])


LEAVES = notice(
    91001,
    "Alder - Broker-To-Broker Settlement\nOption Symbol: ALDR\nNSCC will not accept ALDR.",
    posted=MARCH_2,
)
RETURNS = notice(
    91002, "Alder - Settlement Update\nOption Symbol: ALDR\nNSCC takes it again.", posted=MARCH_2
)


@pytest.mark.parametrize(
    ("held", "later", "alerts"),
    [("ALDR", [], 1), ("BRCH", [], 0), ("ALDR", [RETURNS], 0)],
    ids=["held", "not held", "ended"],
)
def test_a_notice_gains_its_condition_and_is_told_only_if_it_stands_on_a_held_root(
    office, held, later, alerts
):
    book = f"account,symbol,quantity\nA-1,{held}260619C00010000,3\n"
    load_positions(office.services, desk_named(office.services, None), book.encode())
    for text in later:
        office.take(text)
        age(office, 91002)
    handled(office, LEAVES)
    corrections.confirm(office.services, 91001, by="Ann")
    stored = office.store.memos.stored(91001)
    assert (stored.value.reader, stored.value.memo.conditions) == (1, ())

    office.poll()
    office.poll()

    memo = office.store.memos.memo(91001)
    assert ([each.kind for each in memo.conditions], str(memo.review)) == (
        ["broker_to_broker"],
        "confirmed by Ann",
    )
    assert (len(office.slack()), reopened(office)) == (alerts, [bool(alerts)])
