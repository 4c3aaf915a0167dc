"""Each memo number is on file, or named to staff until a search or a person settles it."""

import json
import random
import re
from datetime import date

import pytest

from occwatch.demo.stand_in import Response
from occwatch.jobs.ingest.numbers import settle
from occwatch.jobs.scraping.progress import update_watch
from occwatch.model.runs import Run
from tests.support.memos import export_csv, reverse_split, reverse_split_title
from tests.support.site import CHALLENGE, DOCUMENT, FEED, SEARCH

RUN = re.compile(r"(9\d{4})(?: to (9\d{4}))?")  # "91001", or "91001 to 91040"


@pytest.fixture
def office(office, site):
    """With memo 91000 on file, and the search refused."""
    office.publish(91000)
    office.poll()
    site.posts.clear()
    site.faults[SEARCH] = CHALLENGE
    return office


def named(office):
    """As a person reads them."""
    text = " ".join(note for note in office.health().notes if "not accounted for" in note)
    return {n for first, last in RUN.findall(text) for n in range(int(first), int(last or first) + 1)}


def warnings(office):
    return [subject for subject in office.subjects() if "may have been missed" in subject]


def listing_of(numbers):
    return export_csv(*((n, date(2026, 3, 10), None, reverse_split_title("ABC")) for n in numbers))


def test_what_an_import_leaves_of_a_gap_is_named_for_as_long_as_it_takes(office, site):
    office.publish(91041)
    for _ in range(4):
        office.poll(minutes=10)
    office.take(listing_of(set(range(91001, 91041)) - {91007, 91023}))
    assert named(office) == {91007, 91023}
    for number in range(91042, 91052):
        office.publish(number)
        office.poll(days=7)
    assert warnings(office) == ["Memos may have been missed: OCC's numbers 91001 to 91040"]
    assert "91007, 91023" in office.run("status").stdout
    assert "91007, 91023" in office.run("digest", "--print").stdout
    assert json.loads(office.run("status", "--json").stdout)["unaccounted"][0] == {
        "first": 91007,
        "last": 91007,
    }

    del site.faults[SEARCH]
    office.poll(days=1)
    assert named(office) == set()


def test_skipped_numbers_alert_nobody_and_share_one_search_a_day(office, site):
    for number in range(91002, 91032, 2):
        office.publish(number)
        office.poll(minutes=10)
    for _ in range(12):
        office.publish(site.feed[-1].number + 1)
        office.poll(hours=6)
    assert named(office) == set(range(91001, 91031, 2))
    assert (warnings(office), len(site.asked(SEARCH)), office.health().healthy) == ([], 3, True)


@pytest.mark.parametrize("count", [b"0 Results", b"9 Results"])
def test_a_search_that_is_empty_or_lacks_rows_settles_nothing(office, site, count):
    office.publish(91020)
    page = site.search_page(last=date.min if count.startswith(b"0") else date.max)
    site.faults = {f"{SEARCH}-memo": Response(200, page.replace(b"2 Results", count))}
    office.poll()
    assert named(office) == set(range(91001, 91020))


def test_a_person_settles_some_or_all_by_a_command(office):
    office.publish(91020)
    office.poll()
    assert office.run("numbers", "settle", "91001-91010", "#91015", "--by", "Ops").exit_code == 0
    assert office.run("numbers", "list").stdout.split() == ["91011-91014", "91016-91019"]
    office.run("numbers", "settle", "91011-91014", "91016-91019", "--by", "Ops")
    for _ in range(4):
        office.poll(minutes=10)
    assert (named(office), warnings(office), office.store.gaps.all()) == (set(), [], [])

    office.publish(91015)
    office.poll()
    assert office.subjects()[-1].endswith("(OCC 91015)")


@pytest.mark.parametrize(
    ("which", "cause"),
    [
        ("91000-91001", "not wholly"),
        ("91030", "not wholly"),
        ("9100x", "not a memo number"),
        ("5-4", "not a memo"),
    ],
)
def test_a_mistyped_number_settles_nothing(office, which, cause):
    office.publish(91003)
    office.poll()
    result = office.run("numbers", "settle", "91002", which, "--by", "Ops")
    assert (result.exit_code, named(office)) == (1, {91001, 91002})
    assert cause in result.stderr


def test_settling_the_numbers_below_a_misprint_hides_no_later_gap(office):
    office.publish(99001)
    office.poll()
    office.run("numbers", "settle", "91001-99000", "--by", "Ops")
    office.publish(91002)
    office.poll()
    assert named(office) == {91001}


def test_numbers_that_the_release_forgot_are_named_again_without_an_alert(office):
    office.publish(91003)
    office.poll()
    office.store.commit(*(office.store.gaps.remove(each.key) for each in office.store.gaps.all()))
    update_watch(office.services, keeps_every_gap=False)
    office.poll()
    assert (named(office), warnings(office)) == ({91001, 91002}, [])


@pytest.mark.parametrize("seed", range(8))
def test_whatever_happens_each_number_is_on_file_or_named_or_settled(office, site, seed):
    chance, top, posted, by_people = random.Random(seed), 91000, {91000}, set()
    searched_to = top
    for _ in range(14):
        for _ in range(chance.choice((0, 1, 2, 7))):
            top += chance.choice((1, 1, 1, 2, 4, 13))
            office.publish(top, refused=True)
            posted.add(top)
        site.roll_off(max(0, len(site.feed) - 4))
        if chance.random() < 0.4:
            office.take(listing_of(chance.sample(sorted(posted), k=(len(posted) + 3) // 4)))
        if chance.random() < 0.2:
            office.take(reverse_split(chance.choice(sorted(posted)), "ABC"))
        if chance.random() < 0.3 and (unused := sorted(named(office) - posted)):
            by_people.add(number := chance.choice(unused))
            settle(office.services, [Run(number, number)], by="Ops", note="")
        site.faults = {
            path: CHALLENGE for path, odds in ((FEED, 0.2), (SEARCH, 0.8)) if chance.random() < odds
        }
        site.faults[DOCUMENT] = CHALLENGE
        site.requests.clear()
        office.poll(minutes=chance.choice((2, 2, 40, 24 * 60, 20 * 24 * 60)))
        searched_to = top if site.asked(f"{SEARCH}-memo") else searched_to

        files = list(office.store.memos.every())
        on_file, seen_to = {f.memo.number for f in files}, max(f.memo.number for f in files if f.listed_as)
        unused_and_searched = set(range(91000, searched_to)) - posted
        assert set(range(91000, seen_to)) - on_file - by_people - unused_and_searched <= named(office)
        assert not named(office) & on_file
    assert len(warnings(office)) == len(set(warnings(office)))
