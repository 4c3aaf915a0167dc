import json
from datetime import date

import pytest

from tests.jobs.desks.test_todo import doubtful, headline, hold
from tests.support.memos import export_csv, notice, reverse_split, reverse_split_title, ticker
from tests.web.visitor import text_of


def numbers(soup):
    return [int(link["href"].rpartition("/")[2]) for link in soup.select("main .list > li > a")]


def test_the_home_page_says_what_is_needed_why_and_by_when(office, clerk):
    hold(office, ALDR=733, BRCH=2, CEDR=4)
    headline(office, 91001, "ALDR")
    office.take(doubtful(91002, "BRCH", effective=date(2026, 3, 9)))
    office.take(reverse_split(91003, "CEDR"))
    headline(office, 91004, "ELM", posted=date(2026, 3, 1))
    page = clerk.soup("/")
    assert [
        text_of(row).partition("OCC ")[2].removesuffix(" Sign off…") for row in page.select(".todo li")
    ] == [
        "91002 · You hold 2 contracts of BRCH Overdue since Mon Mar 9 Confirm or correct the reading",
        "91001 · You hold 733 contracts of ALDR Date unknown, so by Wed Mar 11 Open the PDF and hand it in",
    ]
    review, pdf = page.select(".todo .step")
    assert review["href"].endswith("/memos/91002/correct?desk=default")
    assert (pdf["href"], pdf["target"]) == (f"{office.site.url}/infomemos?number=91001", "_blank")
    assert "OCC 91003 · You hold 4 contracts of CEDR" in text_of(page.select_one("#todo"))
    assert "2 items waiting for a person" in text_of(page.select_one("#health"))
    assert numbers(clerk.soup(page.find("a", string="1 lapsed memo")["href"])) == [91004]


def test_the_menus_digest_is_the_persons_own_desks(office, clerk):
    hold(office, ALDR=733)
    headline(office, 91001, "ALDR")
    assert "You hold 733" in text_of(clerk.open(clerk.soup("/").find("a", string="Digest")["href"]))


def test_the_upload_page_puts_first_the_documents_that_the_desk_needs(office, clerk):
    hold(office, ALDR=733)
    for number, root in ((91001, "ALDR"), (91002, "BRCH"), (91003, "CEDR")):
        office.publish(number, root, refused=True)
    office.poll()
    rows = [text_of(row) for row in clerk.soup("/upload").select("#awaited li")]
    assert [(row[:4], "You hold 733" in row) for row in rows] == [
        ("ALDR", True),
        ("CEDR", False),
        ("BRCH", False),
    ]


def test_the_api_answers_as_the_command_does(office, program):
    office.configure(PAGES_URL="https://pages.example")
    headline(office, 91001, "ALDR")
    answer = program.open("/api/todo?desk=default").json
    assert [item["memo"] for item in answer["items"]] == [91001]
    assert answer == json.loads(office.run("todo", "--json").stdout)
    assert program.open("/api/todo?desk=nobody").status_code == 400


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("root=aldr1", [91001]),
        ("status=headline", [91002]),
        ("event=reverse_split", [91002, 91001]),
        ("since=2026-03-02&until=2026-03-09", [91002]),
        ("desk=default", [91001]),
        ("root=ALDR&status=notice", []),
    ],
)
def test_memos_can_be_filtered(office, clerk, query, found):
    hold(office, ALDR=1)
    office.take(reverse_split(91001, "ALDR", posted=date(2026, 3, 1)))
    headline(office, 91002, "BRCH", posted=date(2026, 3, 2))
    office.take(notice(91003, "Holiday Schedule"))
    assert numbers(clerk.soup(f"/memos?{query}")) == found


def test_a_filter_is_kept_from_page_to_page_and_a_bad_one_is_named(office, clerk):
    office.take(notice(91001, "Holiday Schedule"))
    office.take(
        export_csv(
            *((n, date(2026, 3, 2), None, reverse_split_title(ticker(n))) for n in range(91002, 91029))
        )
    )
    assert numbers(clerk.soup(clerk.soup("/memos?status=headline").select_one("[rel=next]")["href"])) == [
        91003,
        91002,
    ]
    assert "not 'lost'" in text_of(clerk.open("/memos?status=lost"))
