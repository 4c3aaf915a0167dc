import csv
import io

import pytest

from occwatch.jobs.access.people import add_person
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from tests.invented import memo, shares, terms
from tests.jobs.test_deliverables_file import file
from tests.support.memos import reverse_split
from tests.web.visitor import Visitor, text_of

BOOK = """account,symbol,quantity
=A1,QLN   260417C00005000,2
=A1,QLN   260417P00007500,-1
B2,QLN   260313C00005000,9
C3,ELM   260417C00005000,4
"""


@pytest.fixture
def desks(office, story):
    office.set_desks(retail="", prime="")
    for name in ("retail", "prime"):
        load_positions(office.services, desk_named(office.services, name), BOOK.encode())


def rows_in(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def test_the_memos_page_leads_to_the_notice_that_the_command_prints(office, story, clerk):
    link = clerk.soup("/memos/70002").find("a", string="Notice for customers")["href"]
    page = clerk.soup(link)
    assert page.textarea.text == office.run("notice", 70002).stdout
    assert "The symbol QLN becomes QLN1." in text_of(page.article)
    assert "no book of yours holds QLN" in text_of(page.aside)


def test_a_refusal_names_its_cause_everywhere(office, desks, clerk):
    result = office.run("notice", 70001)
    assert (result.exit_code, result.stdout) == (1, "")
    rows = clerk.open("/memos/70001/accounts.csv?desk=retail")
    assert rows.status_code == 400
    for said in (result.stderr, text_of(clerk.open("/memos/70001/notice")), text_of(rows)):
        assert "replaced by memo 70002" in said


def test_each_account_that_is_touched_gets_one_row(office, desks):
    [row] = rows_in(office.run("notice", 70002, "--desk", "retail").stdout)
    assert (row["account"], row["long"], row["short"], row["check"]) == ("'=A1", "2", "1", "")
    assert row["positions"].splitlines() == [
        "You hold 2 QLN calls with a $5.00 strike (Apr 17, 2026). "
        "That becomes 2 QLN1 calls with a $5.00 strike. The exercise amount is $500.00 for each contract.",
        "You are short 1 QLN put with a $7.50 strike (Apr 17, 2026). "
        "That becomes 1 QLN1 put with a $7.50 strike. The exercise amount is $750.00 for each contract.",
    ]


def test_a_book_that_may_be_adjusted_already_is_marked(office, desks):
    split = terms("ELM", shares(100, "ELM"), contract_multiplier=2, strike_divisor=2)
    file(office, memo(70009, "03-02", "split", split, effective="03-05"))
    [row] = rows_in(office.run("notice", 70009, "--desk", "retail").stdout)
    assert row["positions"] == "You hold 4 ELM calls with a $5.00 strike (Apr 17, 2026)."
    assert row["check"].startswith("perhaps already adjusted: the book is of 2026-03-10, and OCC 70009 took")


def test_a_download_says_so_when_a_position_could_not_be_restated(office, desks, clerk):
    dividend = terms("QLN", shares(100), strike_reduction=6)
    file(office, memo(70009, "03-09", "cash_distribution", dividend, effective="03-14"))
    account, missing = rows_in(clerk.open("/memos/70009/accounts.csv?desk=retail").text)
    assert "1 QLN put with a $1.50 strike" in account["positions"]
    assert missing["check"].startswith("accounts may be missing, as the book has 1 fault: line 2")


def test_a_person_gets_only_their_own_desks_accounts(office, desks):
    visitor = Visitor(office)
    visitor.sign_in(add_person(office.services, "teller", role="viewer", desks=("retail",)))
    [link] = visitor.soup("/memos/70002/notice").select("a[href*='accounts.csv']")
    assert [row["account"] for row in rows_in(visitor.open(link["href"]).text)] == ["'=A1"]
    assert visitor.open("/memos/70002/accounts.csv?desk=prime").status_code == 403


def test_a_desk_with_no_book_is_told_so(office, story):
    assert "has no book" in office.run("notice", 70002, "--accounts").stderr


def test_staff_see_an_unrecognised_sentence_above_the_notice(office, clerk):
    office.take(
        reverse_split(91002, "BRCH").replace("Contract Adj", "The whole thing is on ice.\nContract Adj")
    )
    page = clerk.soup("/memos/91002/notice")

    assert "on ice" in page.find("aside").text
    assert "on ice" not in page.find("article").text
