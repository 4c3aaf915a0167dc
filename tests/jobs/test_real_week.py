"""A real week of OCC's feed, with every PDF refused, against an invented book. June 18 is expiration day."""

import csv
import html
import re
from collections import Counter
from datetime import date
from email.utils import parsedate_to_datetime

from occwatch.demo.stand_in import Posting
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.todo import todo_lists
from occwatch.model.days import previous_business_day
from tests.jobs.desks.test_held_roots import HALT
from tests.jobs.desks.test_todo import sign
from tests.support.office import text_of

ITEM = re.compile(r"<title>#(\d+)</title>.*?<description>(.*?)</description><pubDate>(.*?)<")
BOOK = b"""account,symbol,quantity
A1,HLT   260618C00005000,22
A1,AIFU  260618P00005000,-6
B2,HOOK  260618C00001000,9
B2,NVDL  260717C00090000,15
B2,ELM   260618C00010000,8
"""


def test_the_week_reads_briefly_and_its_list_can_be_emptied(office, clock, reference):
    feed = ITEM.findall((reference / "cases" / "feed-2026-06.xml").read_text())
    postings = [
        Posting(int(n), html.unescape(title), parsedate_to_datetime(at)) for n, title, at in feed[::-1]
    ]
    desk, digests = desk_named(office.services, None), {}

    def asked():
        return {item.memo: item for item in todo_lists(office.services, [desk])[0].asked}

    for day in (16, 17, 18):
        clock.move_to(2026, 6, day, 6)
        load_positions(office.services, desk, BOOK, as_of=previous_business_day(date(2026, 6, day)))
        office.site.feed[:] = [each for each in postings if each.posted < clock.now()]
        office.poll()
        office.run("digest")
        digests[day] = text_of(office.mails()[-1])
        words = [word for word in digests[day].split() if "://" not in word]
        assert len(words) < 600
        assert set(Counter(re.findall(r"(?:OCC |#)(59\d{3})", digests[day])).values()) == {1}

    assert "Today is the month's expiration day" in digests[18]
    assert "A halt on the to-do list is unread" in digests[17]
    assert "unread memos on AIFU, HOOK, NVDL" in digests[18]
    assert {number: item.due.day for number, item in asked().items()} == {
        59168: 16,
        59173: 17,
        59178: 18,
        59183: 18,
        59190: 18,
    }

    halt = HALT.replace("91003", "59173").replace("March 19", "June 16").replace("March 20", "June 18")
    office.take(halt, alert=True)
    assert (asked()[59173].need, asked()[59173].held, asked()[59173].due.day) == ("sign_off", 22, 18)
    assert [
        (row["symbol"][:4], row["conditions"])
        for row in csv.DictReader(office.run("expiring").stdout.splitlines())
    ] == [
        ("AIFU", "broker_to_broker"),
        ("HLT ", "no_automatic_exercise"),
        ("HOOK", "expiration_price"),
    ]
    for number in asked():
        sign(office, number)
    assert asked() == {}
