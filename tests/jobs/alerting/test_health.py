import json

import pytest

from tests.support.site import CHALLENGE, FEED, SEARCH

BLIND = "occwatch cannot see OCC: new memos may be missed"
RECOVERED = "occwatch has recovered and can see OCC again"


def test_a_store_that_never_read_a_listing_is_unhealthy(office):
    result = office.run("status", "--json")
    assert (result.exit_code, json.loads(result.stdout)["blind"]) == (1, True)
    office.poll()
    assert office.run("status").exit_code == 0


@pytest.mark.parametrize(
    ("read_at", "minutes"),
    [
        pytest.param((2026, 3, 10, 9), 15, id="weekday"),
        pytest.param((2026, 3, 14, 9), 90, id="weekend"),
        pytest.param((2026, 3, 15, 23, 30), 90, id="sunday night"),
    ],
)
def test_it_is_unhealthy_after_three_poll_periods_and_at_least_15_minutes(office, clock, read_at, minutes):
    clock.move_to(*read_at)
    office.poll(seconds=0)
    clock.advance(minutes=minutes - 1)
    assert office.health().healthy
    clock.advance(minutes=2)
    assert "No listing has been read since" in office.health().problems[0]


def test_staff_are_told_once_of_each_blindness_and_each_recovery(office, site):
    office.poll()
    for _ in range(2):
        site.faults = {FEED: CHALLENGE, SEARCH: CHALLENGE}
        told = len(office.slack())
        office.poll()
        assert len(office.slack()) == told
        for _ in range(20):
            office.poll()
        assert "browser challenge" in office.slack_text()
        site.faults = {}
        for _ in range(7):
            office.poll()
    assert office.subjects() == [mail["Subject"] for mail in office.mails()] == [BLIND, RECOVERED] * 2


def test_a_first_poll_that_reads_nothing_is_told_at_once(office, site):
    site.faults = {FEED: CHALLENGE, SEARCH: CHALLENGE}
    office.poll()
    assert office.subjects() == [BLIND]


@pytest.mark.parametrize("memos", [0, 1])
def test_a_feed_that_stands_still_for_a_business_day_has_failed(office, site, memos):
    for number in range(91001, 91001 + memos):
        office.publish(number)
    office.poll()
    office.publish(91002)
    site.off_the_feed.append(site.feed.pop())
    office.poll(days=1)
    assert site.asked(SEARCH) == []
    office.poll(days=1)
    assert office.subjects()[-1].endswith("(OCC 91002)")

    site.faults[SEARCH] = CHALLENGE
    office.poll(minutes=20)
    assert "has shown no new memo since Tue Mar 10" in office.slack_text()


@pytest.mark.parametrize("come_back", [False, True])
def test_a_feed_that_only_loses_its_old_items_is_blind(office, site, come_back):
    for number in range(91001, 91009):
        office.publish(number)
    site.faults[SEARCH] = CHALLENGE
    office.poll()
    for _ in range(4):
        site.roll_off(2 if come_back else 1)
        if come_back:
            site.feed.append(site.off_the_feed.pop(0))
        office.poll(hours=12)
    office.poll(minutes=20)
    assert (office.health().blind, office.subjects()[-1]) == (True, BLIND)

    office.publish(91009)
    assert office.poll(minutes=20).health.healthy
