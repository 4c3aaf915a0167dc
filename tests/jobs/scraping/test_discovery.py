from datetime import date, timedelta

import pytest

from occwatch.demo.stand_in import Posting, Response
from tests.support.memos import export_csv, reverse_split, reverse_split_title
from tests.support.site import CHALLENGE, CHALLENGE_PAGE, DOCUMENT, FEED, SEARCH


def alerted(office):
    return sorted(int(subject[-6:-1]) for subject in office.subjects() if "(OCC " in subject)


@pytest.fixture
def watching(office):
    """An office whose first poll is behind it, with memo 91000 in the feed."""
    office.publish(91000)
    office.poll()
    office.site.posts.clear()
    office.site.requests.clear()
    return office


def test_the_first_poll_alerts_only_since_the_previous_business_day(office, clock):
    clock.move_to(2026, 4, 6, 9)  # the Monday after Good Friday
    for number, days_ago in ((91001, 5), (91002, 4), (91003, 0)):
        office.publish(number, posted=clock.now() - timedelta(days=days_ago))
    office.poll()
    assert alerted(office) == [91002, 91003]
    assert office.store.memos.memo(91001).status == "verified"


def test_later_every_unseen_memo_is_news_whatever_its_date_or_number(watching, clock):
    watching.publish(90500, posted=clock.now() - timedelta(days=300))
    watching.poll()
    assert alerted(watching) == [90500]


def test_a_quiet_import_of_todays_memo_does_not_swallow_its_alert(watching):
    watching.take(watching.publish(91001))
    watching.poll()
    assert (alerted(watching), watching.site.documents_asked()) == ([91001], [])


def test_a_memo_of_another_category_is_stored_but_neither_fetched_nor_alerted(watching, site, clock):
    site.feed.append(Posting(91001, "Holiday Processing Schedule", clock.now(), "Operational"))
    watching.poll()
    assert (watching.slack(), site.documents_asked()) == ([], [])
    assert "Holiday Processing Schedule" in watching.run("digest", "--print").stdout


def test_an_unchanged_feed_is_asked_for_by_its_etag(watching, site):
    def tagged(request):
        if request.headers.get("If-None-Match") == '"1"':
            return Response(304)
        return Response(200, site.answer_well(request).body, {"ETag": '"1"'})

    site.faults[FEED] = tagged
    watching.publish(91001)
    watching.poll()
    assert watching.poll().listing_error is None
    assert site.requests[-1].headers["If-None-Match"] == '"1"'


@pytest.mark.parametrize(
    "failure",
    [
        CHALLENGE,
        Response(200, CHALLENGE_PAGE),
        Response(500),
        Response(200, b""),
        Response(200, b"<rss><channel><item>"),
    ],
)
def test_when_the_feed_fails_the_search_stands_in_and_when_both_fail_the_poll_does(watching, site, failure):
    site.faults[FEED] = failure
    watching.publish(91001)
    assert watching.poll().listing_error is None
    assert alerted(watching) == [91001]

    site.faults[SEARCH] = failure
    result = watching.run("poll")
    assert result.exit_code == 1
    assert "no listing could be read: the feed: " in result.stderr


def test_a_feed_that_empties_is_a_failure(watching, site):
    site.feed.clear()
    site.faults[SEARCH] = CHALLENGE
    assert "lists no memos" in watching.poll().listing_error


def test_retry_after_silences_us_towards_the_whole_site(watching, site):
    site.faults[FEED] = Response(429, headers={"Retry-After": "600"})
    watching.poll()
    del site.faults[FEED]
    watching.publish(91001)
    assert "not asking OCC" in watching.poll(minutes=9).listing_error
    assert len(site.requests) == 1
    watching.poll()
    assert alerted(watching) == [91001]


def test_a_long_failure_is_asked_about_less_often(watching, site):
    site.faults |= {FEED: CHALLENGE, SEARCH: CHALLENGE}
    for _ in range(30):
        watching.poll()
    site.requests.clear()
    for _ in range(30):
        watching.poll()
    assert 5 <= len(site.asked(FEED)) <= 6


def test_a_short_gap_is_probed_now_and_then_until_the_memo_appears(watching, site):
    watching.publish(91001, "LATE", refused=True)
    unlisted = site.feed.pop()
    watching.publish(91002)
    for _ in range(10):
        watching.poll()
    assert (alerted(watching), site.documents_asked()) == ([91002], [91002, 91001])
    assert "perhaps never used: 91001" in str(watching.health().notes)

    site.documents[91001] = reverse_split(91001, "LATE").encode()
    watching.poll(minutes=30)
    site.feed.append(unlisted)
    watching.poll()
    assert alerted(watching) == [91001, 91002]


def test_a_number_that_is_never_used_is_given_up(watching, site):
    watching.publish(91002)
    for _ in range(20):
        watching.poll(days=1)
    assert watching.store.wanted.all() == []
    assert site.documents_asked().count(91001) < 15


def test_a_long_gap_is_searched_and_never_probed(watching, site):
    for number in range(91001, 91014):
        watching.publish(number)
    site.roll_off(13)
    watching.poll()
    assert alerted(watching) == sorted(site.documents_asked()) == list(range(91001, 91014))
    assert watching.store.gaps.all() == []


def test_after_an_outage_even_a_short_gap_is_searched(watching, site):
    watching.publish(91001, refused=True)
    watching.publish(91002)
    site.roll_off(2)
    watching.poll(hours=5)
    assert alerted(watching) == [91001, 91002]


def test_staff_hear_once_of_a_long_gap_that_cannot_be_searched(watching, site):
    site.faults[SEARCH] = CHALLENGE
    watching.publish(91030)
    for _ in range(30):
        watching.poll()
    assert watching.subjects()[1:] == ["Memos may have been missed: OCC's numbers 91001 to 91029"]
    assert site.documents_asked() == [91030]

    watching.take(
        export_csv(*((n, date(2026, 3, 10), None, reverse_split_title("ABC")) for n in range(91001, 91030)))
    )
    watching.poll(hours=6)
    assert "not accounted for" not in str(watching.health().notes)


def test_an_item_that_cannot_be_read_is_told_and_costs_no_other(watching, site):
    watching.publish(91001)
    odd = b"<item><title>Something else</title></item></channel>"
    site.faults[FEED] = lambda request: Response(
        200, site.answer_well(request).body.replace(b"</channel>", odd)
    )
    watching.poll()
    assert alerted(watching) == [91001]
    assert "Part of OCC's listing could not be read" in watching.subjects()


def test_with_fetching_off_occ_is_never_asked_and_imports_still_alert(office, site):
    office.configure(FETCH="off")
    office.take(reverse_split(91001, "ABCD"), alert=True)
    assert office.poll().health.healthy
    assert (alerted(office), site.asked(FEED), site.asked(DOCUMENT)) == ([91001], [], [])


def test_a_memo_handed_in_during_an_outage_hides_none_below_it(watching, site):
    documents = [watching.publish(number) for number in range(91001, 91015)]
    site.roll_off(14)
    watching.take(documents[-2])
    watching.poll(days=3)
    assert alerted(watching) == list(range(91001, 91015))


def test_after_a_blind_start_what_has_left_the_feed_is_searched_for(office, site):
    site.faults |= {FEED: CHALLENGE, SEARCH: CHALLENGE}
    office.poll()
    for number in range(91001, 91007):
        office.publish(number)
    site.roll_off(3)
    site.faults.clear()
    office.poll(days=1)
    assert alerted(office) == list(range(91001, 91007))


def test_after_a_blind_start_staff_hear_if_that_search_is_refused(office, site):
    site.faults |= {FEED: CHALLENGE, SEARCH: CHALLENGE}
    office.poll()
    office.publish(91004)
    del site.faults[FEED]
    for _ in range(4):
        office.poll(minutes=30)
    assert "Memos may have been missed: OCC's numbers below 91004" in office.subjects()


def test_a_burst_that_overflows_the_feed_is_searched_for_when_probes_are_refused(watching, site):
    for number in range(91001, 91009):
        watching.publish(number, refused=True)
    site.roll_off(4)
    watching.poll()
    assert alerted(watching) == list(range(91001, 91009))


@pytest.mark.parametrize("before_recovery", [True, False])
def test_a_quiet_import_during_an_outage_cancels_no_alert(watching, site, before_recovery):
    for number in range(91001, 91016):
        watching.publish(number)
    site.roll_off(14)
    site.faults[SEARCH] = CHALLENGE
    if not before_recovery:
        watching.poll(hours=3)
    watching.take(site.search_page())
    watching.poll(hours=3)
    assert alerted(watching) == sorted(site.documents_asked()) == list(range(91001, 91016))


def test_each_new_item_that_cannot_be_read_is_told(watching, site):
    odd = []
    site.faults[FEED] = lambda request: Response(
        200, site.answer_well(request).body.replace(b"</channel>", b"".join([*odd, b"</channel>"]))
    )
    for title in (b"One thing", b"Another"):
        odd.append(b"<item><title>" + title + b"</title></item>")
        watching.poll()
        watching.publish(91000 + len(odd))
        watching.poll()
    assert watching.subjects().count("Part of OCC's listing could not be read") == 2
