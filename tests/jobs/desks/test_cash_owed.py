from datetime import date

import pytest

from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.todo import open_items
from tests.support.memos import cash_in_lieu, export_csv, reverse_split
from tests.support.office import text_of

OWED = "The cash is owed on exercises and assignments from March 11, 2026 through March 18, 2026.\n"
SETTLED = cash_in_lieu(91002, "QLN", cites=91001, posted=date(2026, 3, 19)).replace(
    "New Deliv", f"{OWED}New Deliv"
)


@pytest.fixture
def desk(office):
    office.set_desks(ops="own_roots_only = true")
    office.take(reverse_split(91001, "QLN", ratio=8))
    office.clock.move_to(2026, 3, 19, 9)
    return desk_named(office.services, "ops")


def load(office, desk, day, *positions):
    rows = [
        f"{account},{root:<6}260619C00005000,{held}" for account, root, held in (*positions, ("Z", "ELM", 1))
    ]
    load_positions(
        office.services,
        desk,
        "\n".join(["account,symbol,quantity", *rows]).encode(),
        as_of=date(2026, 3, day),
    )


def alerts(office):
    office.take(SETTLED, alert=True)
    office.poll()
    return [" ".join(text_of(mail).split()) for mail in office.mails() if "91002" in mail["Subject"]]


def test_a_desk_that_was_assigned_hears_the_amount_and_the_accounts(office, desk):
    load(office, desk, 10, ("A1", "QLN", -7), ("B2", "QLN", -3), ("C3", "QLN", 2))
    load(office, desk, 12, ("B2", "QLN1", -3), ("C3", "QLN1", 2))
    load(office, desk, 19)
    (alert,) = alerts(office)
    assert (
        "QLN1 while $4.00 a contract was owed on its exercises and assignments from Wed Mar 11 to Wed Mar 18"
        in alert
    )
    assert "A1 (7), B2 (3), C3 (2)." in alert


def test_a_desk_that_let_the_root_go_before_the_period_does_not(office, desk):
    load(office, desk, 6, ("A1", "QLN", -7))
    load(office, desk, 10)
    assert alerts(office) == []


def test_it_is_asked_for_the_document_while_only_the_headline_is_known(office, desk):
    load(office, desk, 12, ("B2", "QLN1", -3))
    load(office, desk, 17)
    title = "Qln Works Inc. - Cash In Lieu Settlement Adjusted Option Symbol: QLN1"
    office.take(export_csv((91002, date(2026, 3, 19), None, title)), alert=True)
    (item,) = [item for item in open_items(office.services, [desk]) if item.memo == 91002]
    assert (item.need, item.may_lapse, item.why) == (
        "document",
        False,
        "You held this root while the cash was owed",
    )
