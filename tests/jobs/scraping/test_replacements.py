"""OCC replaces a PDF under its number."""

import json
from dataclasses import replace
from datetime import date, timedelta

import pytest

from occwatch.demo.stand_in import Response
from occwatch.jobs.ingest.corrections import confirm
from occwatch.model import words
from tests.support.memos import reverse_split, reverse_split_title
from tests.support.site import CHALLENGE, DOCUMENT, FEED

CHANGED = "OCC has changed this memo since our copy"
TITLE = reverse_split_title("ALDR")
NEW_COPY = reverse_split(91001, "ALDR", ratio=5)
SIGNS = {
    "lastModifiedDate": lambda now: {"modified": now},
    "pubDate": lambda now: {"posted": now},
    "date in the title": lambda now: {"title": f"{TITLE} Date: 03/18/2026"},
    "year in the title": lambda now: {"title": f"{TITLE} Date: 03/11/2027"},
    "date withdrawn": lambda now: {"title": f"{TITLE} Date: ???"},
}


@pytest.fixture
def office(office, clock):
    """With memo 91001 on file and told."""
    office.publish(91001, "ALDR")
    relist(office, title=f"{TITLE} Date: 03/11/2026", modified=clock.now())
    office.poll()
    clock.advance(minutes=10)
    office.site.posts.clear()
    office.site.requests.clear()
    return office


def relist(office, **changes):
    office.site.feed[0] = replace(office.site.feed[0], **changes)


def replace_pdf(office, sign="lastModifiedDate"):
    office.site.documents[91001] = NEW_COPY.encode()
    relist(office, **SIGNS[sign](office.clock.now()))


def reading(office):
    memo = office.store.memos.memo(91001)
    return memo.status, words.deliverable(memo.adjustments[0].deliverable)


def forget_stamps(office):
    office.store.commit(*(office.store.sightings.remove(each.key) for each in office.store.sightings.all()))


@pytest.mark.parametrize("sign", SIGNS)
def test_it_is_fetched_once_more(office, site, sign):
    replace_pdf(office, sign)
    for _ in range(3):
        office.poll()
    assert (site.documents_asked(), reading(office)[1]) == ([91001], "20 ALDR")
    assert len(office.slack()) == 1
    assert "deliverable changed from 25 ALDR to 20 ALDR" in office.slack_text()


@pytest.mark.parametrize("sign", SIGNS)
def test_if_that_is_refused_staff_hear_once_and_a_fresh_copy_settles_it(office, site, sign):
    replace_pdf(office, sign)
    site.faults[DOCUMENT] = CHALLENGE
    for _ in range(5):
        office.poll()
    assert (reading(office), len(office.slack())) == (("needs_review", "25 ALDR"), 1)
    assert CHANGED in office.slack_text()

    office.take(NEW_COPY)
    office.poll()
    assert reading(office) == ("verified", "20 ALDR")


def test_handing_in_the_old_copy_settles_nothing(office, site):
    old_copy = site.documents[91001]
    replace_pdf(office)
    site.faults[DOCUMENT] = CHALLENGE
    office.poll()
    office.take(old_copy)
    assert reading(office) == ("needs_review", "25 ALDR")


def test_a_new_stamp_on_the_same_pdf_tells_nobody(office, site, clock):
    relist(office, modified=clock.now())
    office.poll()
    assert (site.documents_asked(), office.slack()) == ([91001], [])


def test_a_cache_that_serves_the_older_feed_again_is_no_change(office, site):
    older = site._rss()
    replace_pdf(office)
    office.poll()
    site.faults[FEED] = Response(200, older)
    office.poll()
    site.faults.clear()
    office.poll()
    assert site.documents_asked() == [91001]


@pytest.mark.parametrize("ending", ["Date: 3/11/26", "DATE:  March 11, 2026", "Date: 3/11", "Date: 03/1", ""])
def test_a_search_that_spells_the_title_another_way_is_no_change(office, site, ending):
    in_feed = site.feed[0].title
    for number, faults, title in ((91002, {FEED: CHALLENGE}, f"{TITLE} {ending}"), (91003, {}, in_feed)):
        office.publish(number)
        relist(office, title=title)
        site.faults = faults
        office.poll()
    assert site.documents_asked() == [91002, 91003]


def test_the_search_too_can_show_a_new_date(office, site):
    replace_pdf(office, "date in the title")
    site.faults[FEED] = CHALLENGE
    office.poll()
    assert reading(office)[1] == "20 ALDR"


@pytest.mark.parametrize(("replaced", "asked"), [(False, [91002]), (True, [91001, 91002])])
def test_a_copy_with_no_stamp_is_fetched_again_only_if_it_is_older_than_the_change(office, replaced, asked):
    forget_stamps(office)
    if replaced:
        replace_pdf(office)
    office.publish(91002)
    office.poll()
    assert office.site.documents_asked() == asked


def test_a_slow_download_from_before_the_feed_first_showed_the_memo_is_not_trusted(office, site, clock):
    def replace_it_meanwhile(request):
        old_copy, site.faults = site.answer_well(request), {DOCUMENT: CHALLENGE}
        clock.advance(seconds=5)
        site.feed[-1] = replace(site.feed[-1], modified=clock.now())
        office.poll(seconds=5)
        return old_copy

    office.publish(91002)
    site.faults = {FEED: CHALLENGE, DOCUMENT: replace_it_meanwhile}
    office.poll()
    office.poll()
    assert office.store.memos.memo(91002).status == "needs_review"


def test_a_persons_confirmation_settles_it_for_good(office, site):
    replace_pdf(office)
    site.faults[DOCUMENT] = CHALLENGE
    office.poll()
    assert [item["need"] for item in json.loads(office.run("todo", "--json").stdout)["items"]] == ["review"]
    confirm(office.services, 91001, by="Ops")
    for _ in range(4):
        office.poll(minutes=10)
    assert reading(office)[0] == "verified"


def test_a_bare_headline_takes_the_new_date(office, site):
    office.publish(91002, "BRCH", refused=True, mark="Date: 03/11/2026")
    office.poll()
    site.feed.pop()
    office.publish(91002, "BRCH", refused=True, mark="Date: 03/18/2026")
    office.poll()
    assert office.store.memos.memo(91002).effective_date == date(2026, 3, 18)
    assert "Mar 18" in office.subjects()[-1]


def test_a_feed_that_has_gained_nothing_for_days_is_still_read_for_changes(office, clock):
    clock.advance(days=3)
    replace_pdf(office)
    office.poll()
    assert reading(office)[1] == "20 ALDR"


def test_a_memo_that_was_filed_quietly_is_told_when_it_changes(site, clock, tmp_path, office):
    office.configure(HOME=str(tmp_path / "another"))
    relist(office, posted=clock.now() - timedelta(days=5))
    office.poll()
    assert office.slack() == []
    replace_pdf(office)
    office.poll()
    assert "20 ALDR" in office.slack_text()
