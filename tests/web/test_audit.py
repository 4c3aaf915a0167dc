"""The audit and the outbox, as pages."""

from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.breaks import settle_breaks
from occwatch.jobs.desks.roster import desk_named
from occwatch.web import audit
from tests.support import memos
from tests.web.visitor import signed_in, text_of


def test_the_csvs_parts_hold_all_that_the_command_prints(office, monkeypatch):
    for number in range(91001, 91004):
        office.publish(number)
        office.poll(days=1)
        office.run("digest")
    monkeypatch.setattr(audit, "_ROWS_IN_A_CSV", 2)
    admin, parts, path = signed_in(office, "boss", role="admin"), [], "/audit.csv"
    while path:
        response = admin.open(path)
        parts.append(response.text.splitlines()[1:])
        path = response.headers.get("Link", "")[1:].partition(">")[0]
    assert len(parts) > 2
    assert sorted(row for part in parts for row in part) == sorted(
        office.run("export", "audit").stdout.splitlines()[1:]
    )


def test_a_desks_books_breaks_and_overdue_sign_offs_show_to_that_desk_alone(office):
    office.set_desks(ops="sign_off = true", risk="")
    office.take(memos.reverse_split(91001, "ALDR"))
    for day in ("03/10/2026", "03/11/2026"):
        book = f"Positions as of {day}\nsymbol,quantity\nALDR  260619C00010000,4\n"
        load_positions(office.services, desk_named(office.services, "ops"), book.encode())
        office.clock.advance(days=1)
    settle_breaks(office.services, "ops", 91001, person="Ann", note="Booked by hand")
    ann, ben = signed_in(office, "Ann", desks=["ops"]), signed_in(office, "Ben", desks=["risk"])
    for said in ("Book loaded", "Break settled Ann, for ops", "Overdue sign-offs 1 memo"):
        assert said in text_of(ann.open("/audit"))
        assert said not in text_of(ben.open("/audit"))
    assert ben.open("/audit?desk=ops").status_code == 403
    assert "Booked by hand" in text_of(ann.open("/audit?memo=91001&person=ann"))


def test_the_outbox_promises_nothing_to_a_destination_that_is_gone(office, admin):
    office.set_desks(ops="", risk="")
    office.site.faults["/hooks/risk"] = None
    office.publish(91001)
    office.poll()
    assert "Will be tried again" in text_of(admin.open("/admin/outbox"))
    office.set_desks(ops="")
    page = text_of(admin.open("/admin/outbox"))
    assert ("Cannot be sent" in page, "tried again" in page, "Send again" in page) == (True, False, False)
    admin.submit("/admin/outbox", "/admin/outbox/withdraw", sure="on")
    assert "No message is waiting" in text_of(admin.open("/admin/outbox"))
    assert "Never sent risk risk/slack" in text_of(admin.open("/audit"))


def test_a_memo_and_a_desk_are_found_as_people_write_them(office, clerk):
    office.publish(91001)
    office.poll()
    for memo in ("91001", "OCC 91001", "%2391001"):
        assert "default/slack" in text_of(clerk.open(f"/audit?memo={memo}&desk=Default"))
