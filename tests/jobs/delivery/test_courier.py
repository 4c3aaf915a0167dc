import logging
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from threading import Event

import pytest

from occwatch.demo.stand_in import Response
from occwatch.jobs.alerting import alerts
from occwatch.jobs.delivery import superseded
from occwatch.jobs.delivery.outbox import receipts_for
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.wiring import wire
from tests.support.memos import reverse_split
from tests.support.office import SLACK, text_of
from tests.support.site import CHALLENGE, DROP, FEED, SEARCH


@pytest.mark.parametrize(
    "outage", [Response(500), Response(429), Response(200, b"<html>Sign in</html>"), DROP]
)
def test_a_failed_delivery_is_retried_at_the_very_next_poll_even_with_occ_down(office, site, outage):
    office.publish(91001)
    site.faults[SLACK] = outage
    office.poll()
    assert (len(site.asked(SLACK)), len(office.mails())) == (1, 1)

    site.faults = {FEED: CHALLENGE, SEARCH: CHALLENGE}
    office.poll(seconds=1)
    assert (len(office.slack()), len(office.mails())) == (1, 1)
    assert all(receipt.sent_at for receipt in receipts_for(office.services, 91001))


def test_then_it_is_retried_less_often_and_never_dropped(office, site):
    office.publish(91001)
    site.faults[SLACK] = Response(503)
    for _ in range(60):
        office.poll()
    assert len(site.asked(SLACK)) == 8
    assert "1 delivery stuck for default/slack: Slack answered HTTP 503" in office.run("status").stdout

    site.faults.clear()
    assert office.poll(days=40).health.healthy
    assert len(office.slack()) == 1


def test_email_goes_while_slack_hangs(office, site, mail_server, monkeypatch):
    office.configure(SMTP_URL=mail_server.url)
    office.publish(91001)
    mailed, take = Event(), mail_server.mails.append
    mail_server.mails = type("Mails", (), {"append": lambda _, mail: (take(mail), mailed.set())})()
    site.faults[SLACK] = lambda request: site.answer_well(request) if mailed.wait(5) else Response(500)
    assert office.poll().sent == 2


def test_slacks_retry_after_holds_back_all_its_messages(office, site):
    office.publish(91001)
    office.publish(91002)
    site.faults[SLACK] = Response(429, headers={"Retry-After": "300"})
    office.poll()
    site.faults.clear()
    office.poll()
    assert (len(site.asked(SLACK)), len(office.mails())) == (1, 2)
    office.poll(minutes=4)
    assert len(office.slack()) == 2


def test_a_burst_goes_most_urgent_first_and_a_second_apart(office, site, clock):
    for number, day in ((91001, 20), (91002, 10), (91003, 12)):
        office.publish(number, effective=date(2026, 3, day))
    times = []
    site.faults[SLACK] = lambda request: times.append(clock.now()) or site.answer_well(request)
    office.poll()
    assert [subject[-6:-1] for subject in office.subjects()] == ["91002", "91003", "91001"]
    assert min(times[1] - times[0], times[2] - times[1]) >= timedelta(seconds=1)


def test_a_headline_held_up_by_an_outage_still_comes_before_its_terms(office, site):
    pdf = office.publish(91001, refused=True)
    site.faults[SLACK] = Response(500)
    for _ in range(6):
        office.poll()
    site.faults.clear()
    office.take(pdf)
    office.poll()
    assert [subject.partition("]")[0] for subject in office.subjects()] == ["[No terms yet", "[Terms"]


def test_a_permanent_failure_is_told_elsewhere_once_and_can_be_sent_again(office, site):
    office.publish(91001, "ALDR")
    site.faults[SLACK] = Response(404, b"no_service")
    office.poll()
    assert not office.poll(hours=1).health.healthy
    assert len(site.asked(SLACK)) == 1
    _, report = office.mails()
    assert report["Subject"].startswith("Not delivered to default/slack: ALDR → ALDR1")
    assert "HTTP 404 no_service" in text_of(report)
    assert "refused" in office.run("outbox", "list").stdout
    assert office.run("outbox", "resend").exit_code == 1

    site.faults.clear()
    assert office.run("outbox", "resend", "default/slack").exit_code == 0
    assert (len(office.slack()), len(office.mails()), office.health().healthy) == (1, 2, True)


def test_two_broken_destinations_do_not_report_each_other_for_ever(office, site, mail_server):
    office.configure(SMTP_URL=mail_server.url)
    office.publish(91001)
    site.faults[SLACK], mail_server.reply = Response(410), "554 rejected"
    office.poll()
    assert office.poll().health.deliveries_waiting == 4


def test_a_delivery_whose_destination_is_gone_stays_until_withdrawn(office, site):
    office.publish(91001)
    site.faults[SLACK] = Response(500)
    office.poll()
    office.configure(SLACK_WEBHOOK="")
    assert "no longer a destination" in office.poll(hours=1).health.problems[0]

    assert office.run("outbox", "withdraw", "default/slack", "--yes").stdout == "1 message withdrawn.\n"
    assert office.health().healthy
    assert [bool(each.withdrawn_at) for each in receipts_for(office.services, 91001)] == [False, True]


def test_alerts_wait_for_a_first_destination(office, site):
    office.configure(SLACK_WEBHOOK="", EMAIL_TO="")
    office.publish(91001)
    assert "No destination is set" in office.run("poll").stderr
    office.configure(SLACK_WEBHOOK=site.hook("default"))
    office.poll()
    assert len(office.slack()) == 1


def test_a_run_stops_before_its_time_limit_and_the_next_carries_on(office, site, clock):
    for number in range(91001, 91011):
        office.publish(number)
    site.faults[SLACK] = lambda request: clock.sleep(15) or site.answer_well(request)
    limit = clock.now() + timedelta(seconds=110)
    poll(office.services, Deadline(clock, limit))
    assert clock.now() < limit
    assert 0 < len(office.slack()) < 10
    office.poll()
    assert len(set(office.subjects())) == len(office.slack()) == 10


def test_overlapping_polls_send_each_alert_once(any_office, clock, mail_server):
    for number in range(91001, 91007):
        any_office.publish(number)
    runs = [wire(any_office.environment, clock) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda services: poll(services, Deadline(clock)), runs))
    any_office.poll()
    assert [subject[-6:-1] for subject in sorted(any_office.subjects())] == [
        str(n) for n in range(91001, 91007)
    ]
    assert len(mail_server.mails) == 6


def test_an_alert_that_cannot_be_composed_goes_out_bare(office, monkeypatch):
    office.publish(91001, "ALDR")
    monkeypatch.setattr(alerts, "alert", lambda *_, **__: 1 / 0)
    office.poll()
    assert "Read OCC's memo" in office.slack_text()


def test_the_slack_address_is_in_no_log_and_not_in_the_store(office, site, caplog, tmp_path):
    office.configure(SLACK_WEBHOOK=site.hook("T0PSECRET"))
    office.publish(91001)
    caplog.set_level(logging.INFO)
    for failure in (DROP, Response(400, b"bad request to /hooks/T0PSECRET")):
        site.faults["/hooks/T0PSECRET"] = failure
        office.poll()
    assert "not sent to default/slack" in caplog.text
    kept = b"".join(path.read_bytes() for path in (tmp_path / "home").rglob("*") if path.is_file())
    assert "T0PSECRET" not in caplog.text + kept.decode("latin-1")


def test_an_announcement_seen_before_its_memo_is_left_for_the_next_sweep(office, monkeypatch):
    pdf = office.publish(91001, refused=True)
    office.poll()
    before = office.store.memos.file(91001)
    office.take(pdf)
    with monkeypatch.context() as lagging:
        lagging.setattr(type(office.store.memos), "file", lambda _, number: before)
        office.poll()
    office.poll()
    assert [subject.partition("]")[0] for subject in office.subjects()] == ["[No terms yet", "[Terms"]


@pytest.mark.parametrize("number", [91001, 91002], ids=["same number", "revision"])
def test_an_alert_sent_again_after_a_newer_one_says_that_it_is_superseded(office, site, number):
    office.publish(91001, "ALDR")
    site.faults[SLACK] = Response(403)
    office.poll()
    site.faults.clear()
    office.clock.advance(minutes=1)
    office.take(reverse_split(number, "ALDR", ratio=5, mark="*** Correction ***"), alert=True)
    office.poll()
    office.run("outbox", "resend")
    newer, older = office.subjects()
    assert older.startswith("[Superseded] ALDR → ALDR1")
    assert f"you have since been sent: {newer}" in office.slack_text()
    assert "Verified" not in office.slack_text()


@pytest.mark.parametrize(("reply", "by_command"), [("451 try later", False), ("550 no such user", True)])
def test_mail_that_one_recipient_refused_goes_again_to_that_one_alone(office, mail_server, reply, by_command):
    office.configure(SMTP_URL=mail_server.url, EMAIL_TO="a@example.com,b@example.com", SLACK_WEBHOOK="")
    office.publish(91001)
    mail_server.refusals = {"b@example.com": reply}
    office.poll()
    mail_server.refusals = {}
    office.poll()
    assert len(mail_server.mails) == (1 if by_command else 2)
    office.run("outbox", "resend")
    assert mail_server.recipients == ["a@example.com", "b@example.com"]


def test_one_full_mailbox_holds_up_nothing_for_the_other_recipients(office, mail_server):
    office.configure(SMTP_URL=mail_server.url, EMAIL_TO="a@example.com,full@example.com", SLACK_WEBHOOK="")
    mail_server.refusals = {"full@example.com": "452 mailbox full"}
    documents = [office.publish(number, refused=True) for number in range(91001, 91006)]
    office.poll()
    office.take(documents[0])
    office.poll()
    assert mail_server.recipients == ["a@example.com"] * 6

    mail_server.refusals = {}
    assert office.poll(minutes=30).health.deliveries_waiting == 0
    assert mail_server.recipients[6:] == ["full@example.com"] * 6


def test_a_late_alert_goes_even_if_its_history_cannot_be_worked_out(office, site, monkeypatch):
    office.publish(91001)
    site.faults[SLACK] = Response(500)
    office.poll()
    site.faults.clear()
    monkeypatch.setattr(superseded, "history_of", lambda *_: 1 / 0)
    office.poll()
    assert len(office.slack()) == 1
