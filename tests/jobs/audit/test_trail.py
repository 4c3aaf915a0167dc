import csv
import io
from datetime import date

import pytest

from occwatch.jobs.audit.trail import Question, Trail
from occwatch.jobs.delivery.failures import report_bounce
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.desks.notes import add_note
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.sign_offs import sign_off
from occwatch.model.message import Bounce
from tests.compatibility.samples import SAMPLES, upgrade_to
from tests.jobs.desks.test_todo import hold
from tests.support.memos import export_csv, reverse_split


def everything(office, *question):
    return list(csv.DictReader(io.StringIO(office.run("export", "audit", *question).stdout)))


def audit(office, *question):
    return [row for row in everything(office, *question) if row["memo"]]


def mail(rows):
    """When, what and to whom."""
    mails = [row for row in rows if "/email" in row["detail"]]
    return [(row["at"][5:16], row["event"], row["detail"].partition(": ")[0]) for row in mails]


def gist(rows):
    return [(row["memo"], row["event"], row["desk"], row["person"]) for row in rows]


@pytest.fixture
def signed(office):
    """ALDR's memo comes as a headline on March 10, is handed in, and is signed off by one desk of two."""
    office.set_desks(ops="sign_off = true", risk="sign_off = true", other='watchlist = ["ZINC"]')
    pdf = office.publish(91001, "ALDR", refused=True)
    office.poll()
    office.clock.advance(minutes=1)
    office.take(pdf, name="91001.pdf")
    office.clock.advance(minutes=1)
    office.run("confirm", 91001, "--by", "Ann")
    sign_off(office.services, 91001, 1, desk="ops", person="Ann", note="=Booked")
    return office


def test_it_tells_what_was_done_and_which_desk_never_signed(signed):
    rows = audit(signed)
    assert [row[1:] for row in gist(rows) if row[1] not in ("told", "written_to_a_folder")] == [
        ("arrived", "", ""),
        ("asked", "ops", ""),
        ("asked", "risk", ""),
        ("handed_in", "", ""),
        ("confirmed", "", "Ann"),
        ("signed_off", "ops", "Ann"),
        ("never_signed", "risk", ""),
    ]
    assert {row["desk"] for row in rows if row["event"] == "told"} == {"ops", "risk"}
    assert "'=Booked" in [row["note"] for row in rows]


def test_a_sign_off_that_a_change_reopened_counts_as_missing(signed):
    signed.take(reverse_split(91001, "ALDR", ratio=5))
    assert ("91001", "not_signed_again", "ops", "") in gist(audit(signed))


def test_a_span_gives_its_own_days(signed):
    signed.clock.advance(days=100)
    signed.take(reverse_split(91002, "BRCH"))
    today = signed.services.today()
    assert {row["memo"] for row in audit(signed, "--since", today) if row["event"] != "overdue"} == {"91002"}
    add_note(signed.services, 91001, desk_named(signed.services, "ops"), by="Ben", text="A late break")
    late = [row for row in gist(audit(signed, "--since", today)) if row[0] == "91001"]
    assert late == [
        ("91001", "note", "ops", "Ben"),
        ("91001", "never_signed", "risk", ""),
        ("91001", "overdue", "risk", ""),
    ]
    assert {row["memo"] for row in audit(signed, "--until", "2026-03-10")} == {"91001"}
    assert gist(audit(signed, "--until", "2026-03-09")) == [("91001", "overdue", "risk", "")]
    assert (
        "before it starts" in signed.run("export", "audit", "--since", today, "--until", "2026-03-09").stderr
    )


def test_an_alert_that_went_out_days_late_is_in_the_span_of_its_sending(office):
    office.take(reverse_split(91001, "ALDR"), alert=True)
    office.poll(days=20)
    assert {row["event"] for row in audit(office, "--since", office.services.today())} == {
        "told",
        "written_to_a_folder",
    }


@pytest.fixture
def one_refused(office, mail_server):
    office.configure(
        SMTP_URL=mail_server.url, SLACK_WEBHOOK="", EMAIL_TO="a@x.example, b@x.example, c@x.example"
    )
    mail_server.refusals["b@x.example"] = "450 busy"
    office.clock.move_to(2026, 3, 10, 9)
    office.publish(91001, "ALDR")
    office.poll()
    return office


TOOK_IT = ("03-10T09:02", "told", "default/email to a@x.example, c@x.example")


def test_each_address_is_recorded_when_it_took_the_mail(one_refused, mail_server):
    assert mail(audit(one_refused)) == [
        ("03-10T09:02", "not_sent_yet", "default/email to b@x.example"),
        TOOK_IT,
    ]
    mail_server.refusals.clear()
    one_refused.poll(hours=5)
    assert mail(audit(one_refused)) == [TOOK_IT, ("03-10T14:02", "told", "default/email to b@x.example")]


def test_a_withdrawal_takes_nothing_from_those_who_had_the_mail(one_refused):
    one_refused.run("outbox", "withdraw", "default/email", "--yes")
    assert mail(audit(one_refused)) == [
        ("03-10T09:02", "never_sent", "default/email to b@x.example"),
        TOOK_IT,
    ]
    assert "Withdrew 1 message" in everything(one_refused)[-1]["detail"]


def test_a_mail_that_came_back_is_not_counted_as_told_whatever_is_sent_later(one_refused, mail_server):
    [receipt] = one_refused.store.receipts.all("0")
    one_refused.clock.advance(hours=1)
    report_bounce(one_refused.services, Bounce(receipt.key, "C@x.example", "unknown"))
    mail_server.refusals.clear()
    one_refused.poll(hours=1)
    assert mail(audit(one_refused)) == [
        ("03-10T09:02", "told", "default/email to a@x.example"),
        ("03-10T10:02", "bounced", "default/email"),
        ("03-10T11:02", "told", "default/email to b@x.example"),
    ]


def test_who_was_asked_does_not_change_with_the_desks(office):
    office.set_desks(old="sign_off = true")
    office.take(reverse_split(91001, "ALDR"))
    office.poll()
    office.set_desks(new='sign_off = true\nwatchlist = ["ALDR", "BRCH"]')
    office.take(reverse_split(91002, "BRCH"))
    office.poll(days=3)
    assert [row[:3] for row in gist(audit(office)) if row[2]] == [
        ("91002", "asked", "new"),
        ("91002", "never_signed", "new"),
        ("91001", "asked", "old"),
        ("91001", "never_signed", "old"),
        ("91002", "overdue", "new"),
    ]


def test_an_overdue_sign_off_shows_whatever_the_span_until_it_is_given(office):
    office.set_desks(ops="sign_off = true", risk="sign_off = true", easy="")
    office.take(reverse_split(91001, "ALDR"))
    office.poll()
    assert "overdue" not in [row["event"] for row in audit(office)]
    office.poll(days=60)
    assert gist(audit(office, "--since", "2026-05-01")) == [("91001", "overdue", "ops risk", "")]
    sign_off(office.services, 91001, 0, desk="ops", person="Ann", note="")
    assert gist(audit(office, "--until", "2026-01-01")) == [("91001", "overdue", "risk", "")]


def test_it_is_narrowed_to_a_memo_a_desk_or_a_person(signed):
    signed.take(reverse_split(91002, "ZINC"), alert=True)
    signed.poll()
    assert {row["memo"] for row in everything(signed, "--memo", 91002)} == {"91002"}
    assert {row[0::2] for row in gist(audit(signed, "--desk", "other"))} == {
        ("91002", ""),
        ("91002", "other"),
    }
    assert [row["event"] for row in everything(signed, "--person", "ann")] == ["confirmed", "signed_off"]
    assert {row["desk"] for row in audit(signed, "--person", "risk@example.com")} == {"risk"}


def test_digests_and_settled_numbers_are_in_it(office):
    office.publish(91001, "ALDR")
    office.poll()
    office.publish(91003, "BRCH")
    office.poll()
    office.run("numbers", "settle", 91002, "--by", "Ann", "--note", "Not in the search")
    office.clock.advance(days=20)
    office.run("digest", "--date", "2026-03-11")
    [settled] = everything(office, "--person", "Ann")
    assert (settled["event"], settled["note"]) == ("numbers_settled", "Not in the search")
    sent = [row["event"] for row in everything(office, "--since", "2026-03-30") if "digest" in row["detail"]]
    assert sorted(sent) == ["told", "written_to_a_folder"]


def test_small_parts_give_what_one_large_part_does(office):
    apply_desks(office.services, '[desks.ops]\nemail = "ops@example.com"\n')
    for number in range(91001, 91004):
        office.publish(number)
        office.poll(days=1)
        office.run("digest")

    def told(rows):
        stories = Trail(office.services, Question(), rows).whole()
        return sorted(
            str((story.memo and story.memo.number, each)) for story in stories for each in story.events
        )

    assert told(rows=1) == told(rows=1000) != []


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_an_earlier_releases_audit_is_the_same_before_and_after_polls_index_it(office, sample):
    upgrade_to(office, sample)
    office.configure(FETCH="off")
    span = ("--since", "2026-03-01", "--until", office.services.today())

    def past():
        return [row for row in gist(audit(office, *span)) if row[1] in ("arrived", "told", "signed_off")]

    before = past()
    assert {("91001", "told", "ops", ""), ("91001", "signed_off", "ops", "night-shift")} <= set(before)
    office.poll(days=2)
    assert office.store.upgrade.value("only").below == 0
    assert past() == before


def test_a_flex_consolidation_is_not_left_unsigned_by_a_desk_with_no_flex_root(office):
    office.set_desks(ops="sign_off = true")
    office.take(export_csv((91002, date(2026, 3, 10), None, "Multiple Flex Position Consolidations")))
    assert [row["event"] for row in audit(office)] == ["arrived"]
    hold(office, **{"2ALDR": 1})
    assert [row["event"] for row in audit(office)] == ["arrived", "asked", "never_signed"]


def test_only_a_desk_that_had_to_sign_is_said_never_to_have(office):
    office.set_desks(strict="sign_off = true", easy="", late="")
    office.publish(91001, "ALDR", refused=True)
    office.poll()
    assert [row[2] for row in gist(audit(office)) if row[1] == "never_signed"] == ["strict"]
    office.set_desks(strict="", easy="", late="sign_off = true")
    office.poll()
    assert [row[2] for row in gist(audit(office)) if row[1] == "never_signed"] == ["late", "strict"]


def test_a_new_desk_does_not_count_the_sign_offs_of_a_removed_one_with_its_name(office):
    office.take(reverse_split(91001, "ALDR"))
    for person in ("Ann", "Ben", "Cy"):
        office.set_desks(other="")
        office.set_desks(ops="sign_off = true")
        office.poll()
        assert "91001" in office.run("todo").stdout
        sign_off(office.services, 91001, 0, desk="ops", person=person, note="")
        assert "91001" not in office.run("todo").stdout
    assert [row[1:] for row in gist(audit(office)) if "sign" in row[1]] == [
        ("signed_off", "ops", person) for person in ("Ann", "Ben", "Cy")
    ]
