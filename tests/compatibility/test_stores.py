"""What a release stored opens whole, with no command run."""

import csv
import json

import msgspec
import pytest

from occwatch.store.partition import FORMAT, Partition
from tests.compatibility.morning import REMARK, browser
from tests.compatibility.samples import SAMPLES, entries, upgrade_to

each_sample = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
DROPPED = {"feed_sum"}  # worked out from the feed, and no longer used
READ_ONLY = {"unadjusted"}  # partitions that only an earlier release wrote


def partitions(store):
    found = (each for owner in (store, store.memos, store.ticker_lists) for each in vars(owner).values())
    return {partition._partition: partition for partition in found if isinstance(partition, Partition)}


def leaves(value, path=()):
    if isinstance(value, dict | list):
        parts = value.items() if isinstance(value, dict) else enumerate(value)
        return {leaf for key, part in parts if key not in DROPPED for leaf in leaves(part, (*path, key))}
    return {(path, value)}


def rows(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(response.text.splitlines()))


@each_sample
def test_every_value_of_every_record_is_read_back(office, sample):
    upgrade_to(office, sample)
    by_partition = partitions(office.store)
    for partition, key, body, _, version in entries(sample, "item"):
        if version != "index":
            read = json.loads(msgspec.json.encode(by_partition[partition].value(key)))
            assert leaves(json.loads(body)) - leaves(read) == set(), (partition, key)


def test_the_newest_sample_is_of_this_format_and_has_every_kind_of_record(office):
    items = entries(SAMPLES[-1], "item")
    assert {format for _, _, _, format, _ in items} == {FORMAT}
    assert partitions(office.store).keys() - {partition for partition, *_ in items} == READ_ONLY


@each_sample
def test_a_firm_carries_on_where_it_was(any_office, mail_server, sample):
    office, secrets = any_office, upgrade_to(any_office, sample)
    client = browser(office)

    def get(path, token="night-shift"):
        return client.get(path, headers={"Authorization": f"Bearer {secrets[token]}"})

    def state():
        items = get("/api/todo?desk=ops").json["items"]
        signed = [
            (row["memo"], row["person"], row["note"], row["reopened"]) for row in rows(get("/sign-offs.csv"))
        ]
        booked = [
            (row["new_symbol"], row["new_position"]) for row in rows(get("/rows.csv?desk=ops&memo=91001"))
        ]
        return [(item["memo"], item["need"], item["held"]) for item in items], signed, booked

    # A token is an operator's, a revoked one stays so, and a browser stays signed in.
    answers = [get("/upload"), get("/admin"), get("/api/status", "leaver")]
    assert [answer.status_code for answer in answers] == [200, 403, 401]
    client.set_cookie("occwatch", secrets["cookie"])
    assert "BRCH" in client.get("/").text

    before_any_poll = state()
    assert before_any_poll == (
        [(91003, "document", 7), (91002, "review", 2), (91021, "sign_off", 0), (91022, "sign_off", 0)],
        [("91001", "night-shift", "Booked", "")],
        [("ALDR1 260619C00010000", "5"), ("ALDR1 260619P00012500", "-3")],
    )
    document = office.store.memos.file(91001).documents[-1]
    assert document.fetched
    assert get(f"/memos/91001/documents/{document.sha256}").data.startswith(b"%PDF")
    assert office.run("numbers", "list").stdout.startswith("91005")

    # What waited goes once. The mail on 91021, the other alerts and today's digest have gone already.
    office.configure(FETCH="off")
    office.poll()
    office.poll(minutes=40)
    office.run("digest")
    assert sorted(subject[-6:-1] for subject in office.subjects("ops")) == ["91021", "91022"]
    assert [mail["Subject"][-6:-1] for mail in mail_server.mails] == ["91022"]
    assert office.slack("books") == []

    assert REMARK in [remark["text"] for remark in get("/api/memos/91001").json["remarks"]]
    assert state() == before_any_poll
