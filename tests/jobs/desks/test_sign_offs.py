import csv
from datetime import date

import pytest

from occwatch.jobs.desks.sign_offs import audit_csv, sign_off, standings
from occwatch.model.errors import OccwatchError
from tests.support.memos import reverse_split


@pytest.fixture
def office(office):
    office.set_desks(strict="sign_off = true", easy="")
    office.publish(91001, "ALDR", effective=date(2026, 3, 16))
    office.poll()
    return office


def sign(office, number=91001, note="Booked", reading=None):
    reading = office.store.memos.file(number).reading if reading is None else reading
    sign_off(office.services, number, reading, desk="strict", person="night-shift", note=note)


def reminders(office, desk="strict"):
    return [subject for subject in office.subjects(desk) if subject.startswith("[Not signed off]")]


def test_a_sign_off_cannot_be_changed_and_exports_as_text(office):
    sign(office, note="=cmd()")
    with pytest.raises(OccwatchError, match="cannot be changed"):
        sign(office, note="Second thoughts")
    [row] = csv.DictReader(audit_csv(office.services).splitlines())
    assert (row["memo"], row["desk"], row["person"], row["note"], row["reopened"]) == (
        "91001",
        "strict",
        "night-shift",
        "'=cmd()",
        "",
    )


def test_a_revision_reopens_it(office):
    sign(office)
    office.take(reverse_split(91002, "ALDR", effective=date(2026, 3, 17), mark="*** Update ***"))
    assert [each.reopened for each in standings(office.services, 91001)] == ["revised by OCC 91002"]
    digest = office.run("digest", "--print", "--desk", "strict").stdout
    assert "Sign it off" in digest
    assert "Not signed off" not in digest  # which the request has said


def test_changed_terms_reopen_it_and_must_be_seen_before_signing_again(office):
    seen = office.store.memos.file(91001).reading
    sign(office)
    office.take(reverse_split(91001, "ALDR", effective=date(2026, 3, 16), ratio=5))
    with pytest.raises(OccwatchError, match="changed since you opened it"):
        sign(office, reading=seen)
    sign(office)
    assert [bool(each.reopened) for each in standings(office.services)] == [True, False]


def test_a_desk_that_asks_gets_one_reminder_on_the_business_day_before(office, clock):
    clock.move_to(2026, 3, 13, 12)
    office.poll()
    assert reminders(office) == []
    for hours in (1, 1, 66):
        office.poll(hours=hours)
        assert reminders(office) == [
            "[Not signed off] ALDR → ALDR1: 1-for-4 reverse split, effective Mon Mar 16 (OCC 91001)"
        ]
    assert reminders(office, "easy") == []


def test_a_memo_that_was_signed_off_needs_no_reminder(office, clock):
    sign(office)
    clock.move_to(2026, 3, 13, 15)
    office.poll()
    assert reminders(office) == []


def test_a_revision_known_only_as_a_headline_is_the_one_that_the_desk_is_reminded_of(office, clock):
    sign(office)
    office.publish(91002, "ALDR", refused=True, mark="*** Correction ***")
    office.poll()
    assert "Signed off" not in office.run("digest", "--print", "--desk", "strict").stdout
    clock.move_to(2026, 3, 13, 15)
    office.poll()
    assert [subject[-11:] for subject in reminders(office)] == ["(OCC 91002)"]
