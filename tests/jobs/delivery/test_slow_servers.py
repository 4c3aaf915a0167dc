import asyncio
from datetime import timedelta
from threading import Event

import pytest

from occwatch.channels import poster, smtp
from occwatch.demo.stand_in import Response
from occwatch.jobs.delivery import courier, outbox
from occwatch.jobs.delivery.claims import DeliveryClaim
from occwatch.jobs.delivery.courier import Courier
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from tests.support.smtp import MailServer


class SlowServer(MailServer):
    """Keeps each mail at once, and answers when `seconds` of the test's clock have passed."""

    def __init__(self, clock):
        super().__init__()
        self.clock, self.seconds, self.answer_at = clock, 0, None

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        reply = await super().handle_DATA(server, session, envelope)
        self.answer_at = self.clock.now() + timedelta(seconds=self.seconds)
        try:
            while self.clock.now() < self.answer_at:
                await asyncio.sleep(0.001)
        finally:
            self.answer_at = None
        return reply

    def pass_time(self):
        """True if the answer is still owed."""
        if owed := (answer_at := self.answer_at) and self.clock.now() < answer_at:
            self.clock.advance(seconds=10)
        return owed


@pytest.fixture
def slow(office, clock, monkeypatch):
    """Each glance at a silent server takes ten seconds of the test's clock. `meanwhile` runs then."""
    keep_waiting = DeliveryClaim.keep_waiting
    monkeypatch.setattr(smtp, "_GLANCE_SECONDS", 0.005)
    monkeypatch.setattr(smtp, "_GLANCES_FOR_A_REPLY", 10_000)

    def glance(claim):
        if server.pass_time():
            server.meanwhile()
        return keep_waiting(claim)

    monkeypatch.setattr(DeliveryClaim, "keep_waiting", glance)
    with SlowServer(clock) as server:
        server.meanwhile = lambda: None
        office.configure(SMTP_URL=server.url)
        yield server


@pytest.mark.parametrize("seconds", [11, 590])
def test_a_slow_server_gets_a_mail_once_though_other_runs_overlap(office, slow, seconds):
    office.configure(SLACK_WEBHOOK="")
    slow.seconds = seconds
    slow.meanwhile = lambda: Courier(office.services, Deadline(office.clock)).sweep()
    office.publish(91001)
    assert office.poll().sent == 1
    assert (office.poll().health.deliveries_waiting, len(slow.mails)) == (0, 1)


def test_a_server_that_never_answers_gets_it_once_and_a_person_is_told(office, slow, clock):
    slow.seconds = 10_000
    office.publish(91001)
    limit = clock.now() + timedelta(seconds=295)
    poll(office.services, Deadline(clock, limit - timedelta(seconds=10)))
    assert clock.now() < limit
    assert not office.poll().health.healthy
    assert len(slow.mails) == 1
    assert "may have arrived" in office.slack_text()


def test_a_run_begins_no_mail_that_it_has_no_time_to_finish(office, slow, clock):
    office.configure(SLACK_WEBHOOK="")
    slow.seconds = 80
    for number in range(91001, 91005):
        office.publish(number)
    for _ in range(2):
        assert poll(office.services, Deadline(clock, clock.now() + timedelta(seconds=297))).failed == 0
    assert (len(slow.mails), outbox.waiting(office.services)) == (4, [])


def test_the_next_poll_need_not_wait_for_the_mail_server(office, slow, monkeypatch):
    monkeypatch.setattr(courier, "_SMTP_HOLDS_A_RUN_SECONDS", 0.05)
    released, reached, recorded = Event(), Event(), Event()
    record = outbox.record_sent
    slow.seconds, slow.meanwhile = 20, lambda: (reached.set(), released.wait(30))
    office.publish(91001)
    office.poll()
    assert reached.wait(30)
    office.publish(91002)
    office.poll(seconds=1)
    assert (len(office.slack()), len(slow.mails)) == (2, 1)

    monkeypatch.setattr(outbox, "record_sent", lambda *given, **how: recorded.set() or record(*given, **how))
    released.set()
    assert recorded.wait(30)


def test_a_service_that_timed_out_is_given_longer_the_next_time(office, site, monkeypatch):
    post = poster.requests.post

    def eleven_seconds(url, timeout, **request):
        if timeout[1] < 11:
            raise poster.requests.ReadTimeout
        return post(url, timeout=timeout, **request)

    monkeypatch.setattr(poster.requests, "post", eleven_seconds)
    site.faults["/hooks/default"] = Response(200, b"ok")
    office.publish(91001)
    assert [office.poll().health.deliveries_waiting for _ in range(2)] == [1, 0]
