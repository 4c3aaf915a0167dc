from datetime import date
from decimal import Decimal

import pytest

from occwatch.model import settlement
from tests.support import memos
from tests.web.visitor import soup_of, text_of


def texts(soup, selector):
    return [text_of(each) for each in soup.select(selector)]


def test_home_lists_what_takes_effect_next_and_marks_what_was_replaced(story, clerk):
    coming, recent = clerk.soup("/").select(".columns section")
    assert texts(coming, "li a") == ["QLN → QLN1: 1-for-8 reverse split, effective Mon Mar 16"]
    assert texts(recent, ".badge") == ["Verified", "Verified", "Replaced by 70002"]


def test_home_says_first_of_all_that_it_is_unhealthy(office, clerk):
    assert text_of(clerk.open("/")).startswith("occwatch is unhealthy")
    assert "no poll has run" in text_of(clerk.soup("/").select_one("#health"))
    office.poll()
    assert texts(clerk.soup("/"), "#health .badge, .banner") == ["Healthy"]


def test_the_list_of_memos_leads_on_to_older_ones(office, clerk):
    office.take(memos.export_csv(*((n, date(2020, 1, 2), None, f"Notice {n}") for n in range(100, 126))))
    older = clerk.soup("/memos").select_one("[rel=next]")["href"]
    assert texts(clerk.soup(older), ".list a, [rel=next]") == ["Notice 100"]


@pytest.mark.parametrize(
    ("day", "delivers"),
    [("2026-03-16", "Cash in lieu of 0.5 QLN"), ("2026-03-24", "$4.00 cash")],
)
def test_a_contract_shows_its_terms_on_the_chosen_date(story, clerk, day, delivers):
    card = clerk.soup(f"/lookup?q=QLN1&as_of={day}").select_one(".card")
    assert texts(card, "strong") == ["12 QLN · CUSIP 96199Y203", delivers]


def test_the_timeline_puts_the_chosen_date_among_the_memos(story, clerk):
    stops = clerk.soup("/lookup?q=QLN&as_of=2026-03-20").select(".timeline li")
    assert [(stop["class"][0], stop.time["datetime"][5:]) for stop in stops] == [
        ("posted", "03-09"),
        ("posted", "03-10"),
        ("effective", "03-16"),
        ("asked", "03-20"),
        ("posted", "03-24"),
        ("effective", "03-24"),
    ]
    assert text_of(stops[0].select_one(".badge")) == "Replaced by 70002"
    assert text_of(stops[4]).endswith("It settles OCC 70002.")


def test_an_uncertain_link_is_drawn_and_worded_as_uncertain(office, clerk):
    office.take(memos.reverse_split(70001, "QLN"))
    office.take(memos.reverse_split(70002, "QLN", issuer="Harrow Mills Corp.", mark="***Revised***"))
    assert "Uncertain: perhaps it revises OCC 70001" in texts(clerk.soup("/lookup?q=QLN"), ".uncertain")[0]
    assert "may revise this one" in text_of(clerk.open("/memos/70001"))


def test_a_contract_is_valued_at_typed_prices(story, clerk):
    page = clerk.soup("/lookup?q=QLN1&as_of=2026-03-16&price.QLN=$1,000.50")
    assert texts(page, ".worth") == ["about $12,506.25", "$12,010.00"]


@pytest.mark.parametrize("price", ["abc", "-1", "NaN", "1e9", "23,5", ".", "1" * 10])
def test_a_mistyped_price_is_named_and_gives_no_value(story, clerk, price):
    response = clerk.open(f"/lookup?q=QLN1&as_of=2026-03-24&price.QLN={price}")
    assert response.status_code == 400
    assert texts(soup_of(response), "[role=alert], .worth") == [
        f"The price of QLN must be a number such as 23.50, not “{price}”."
    ]


def test_a_miss_says_which_dates_the_store_covers(story, clerk):
    text = text_of(clerk.open("/lookup?q=ZZZZ"))
    assert "Nothing found. The store holds memos dated from 2026-03-09 to 2026-03-24" in text


def test_a_memo_shows_each_term_beside_occs_words(story, clerk):
    rows = [texts(row, "th, td") for row in clerk.soup("/memos/70002").select("tbody tr")]
    assert ["Effective", "Mon Mar 16, 2026", "Effective Date: March 16, 2026"] in rows
    assert ["Symbols", "QLN → QLN1", "Option Symbol: QLN changes to QLN1"] in rows
    assert ["Strikes", "Unchanged", "Strike Divisor: 1"] in rows


def test_a_revised_memo_says_so_before_its_terms(story, clerk):
    assert texts(clerk.soup("/memos/70001"), ".banner")[0].startswith(
        "Replaced. A later memo, OCC 70002, revises"
    )


def test_a_doubtful_reading_is_flagged_on_the_memo_and_the_contract(office, clerk):
    office.take(memos.reverse_split(70001, "QLN").replace("96199Y203", "96199Y209"))
    trust, doubt = texts(clerk.soup("/memos/70001"), ".banner.warning")
    assert trust.startswith("Needs review")
    assert "96199Y209" in doubt
    assert texts(clerk.soup("/lookup?q=QLN1&as_of=2026-03-11"), ".card .badge") == ["Needs review"]


def test_a_memo_shows_who_was_told_and_who_was_not_yet(office, clerk):
    office.site.faults["/hooks/default"] = None
    office.publish(70001)
    office.poll()
    text = text_of(clerk.open("/memos/70001"))
    assert "Written to a folder Tue Mar 10, 2026, 09:02 New York time default/email to " in text
    assert "Not sent yet queued Tue Mar 10, 2026, 09:02 New York time default/slack: " in text


def test_a_memo_shows_that_the_settlements_report_agrees(office, story, clerk):
    reported = settlement.ReportedDeliverable(
        root="QLN1", shares={"QLN": Decimal(12)}, cash=Decimal(4), cash_pending=False, complete=True
    )
    said = settlement.ReportComparison(
        settlement=reported, reported_on=date(2026, 3, 25), verdict="agrees", memo=70003
    )
    office.store.commit(office.store.report_comparisons.overwrite("QLN1", said))
    assert texts(clerk.soup("/memos/70003"), ".banner.good")[-1].endswith("This agrees with the memo.")


def test_a_memos_text_stays_text(office, clerk):
    title = memos.reverse_split_title("QLN", "Natura &Co <i>Holding</i>")
    office.take(memos.export_csv((70001, date(2026, 3, 10), date(2026, 3, 11), title)))
    office.take(memos.notice(70002, "1 < 2 &amp; <u x>"))
    for path in ("/", "/memos", "/memos/70001", "/memos/70002", "/lookup?q=QLN", "/lookup?q=<i>", "/digest"):
        assert clerk.soup(path).select("i, u") == [], path
    assert "Natura &Co" in text_of(clerk.open("/memos/70001"))


def test_the_digest_is_for_one_desk_or_for_all_and_links_to_these_pages(office, story, clerk):
    office.set_desks(equity='watchlist = ["ZZZ"]')
    assert clerk.soup("/digest?desk=equity&date=2026-03-16").select("dt a") == []
    page = clerk.soup("/digest?desk=&date=2026-03-16")
    assert page.h2.text == "Effective today"
    assert page.select_one("dt a")["href"] == "https://pages.example/memos/70002"


def test_with_no_desk_nothing_says_healthy_to_a_person(office, clerk, program):
    office.configure(SLACK_WEBHOOK="", EMAIL_TO="")
    office.poll()
    assert "Health Nobody is told" in text_of(clerk.open("/"))
    assert office.run("status").stdout.startswith("Nobody is told\n")
    assert program.open("/api/status").json["nobody_is_told"]
    assert program.open("/health").status_code == 200
