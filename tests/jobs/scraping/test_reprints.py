"""An exchange's reprints, against a stand-in on a port of its own."""

import csv
import json
import re
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from occwatch import USER_AGENT
from occwatch.demo.exchange import ALERTS
from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Posting, Response
from occwatch.model.days import NEW_YORK, next_business_day
from occwatch.sources import exchange as source
from occwatch.store.sqlite import SqliteTable
from tests.support.memos import reverse_split, reverse_split_title
from tests.support.site import CHALLENGE, DROP, Site
from tests.web.visitor import signed_in, text_of

ROBOTS, FILES = "/robots.txt", "/sites/default/files/alert-files/"
PATH, PDF = "/alert/2026/03/10/corporate-action-alert-91001", f"{FILES}Memo_91001.pdf"
TERMS = "[Terms] ALDR → ALDR1: 1-for-4 reverse split, effective Wed Mar 11 (OCC 91001)"


@pytest.fixture
def exchange(office):
    with Site() as stand_in:
        office.configure(REPRINTS_URL=stand_in.url + ALERTS)
        yield stand_in


@pytest.fixture
def pdf(office, exchange):
    """Of memo 91001, which OCC lists and withholds."""
    return office.publish(91001, "ALDR", refused=True)


def post(exchange, document, number=91001, title="Corporate Action Alert"):
    path = f"/alert/2026/03/10/corporate-action-alert-{number}"
    exchange.exchange.post(path, title, {f"Memo {number}": document})


def paths(exchange):
    return [request.path for request in exchange.requests]


def status(office, number=91001):
    return office.store.memos.memo(number).status


def notes(office):
    return " ".join(office.health().notes)


def visit(office):
    return office.poll(minutes=16)


def test_the_terms_come_with_no_person_and_say_whose_copy_it_is(office, exchange, pdf):
    office.poll()
    post(exchange, pdf)
    visit(office)
    whose = f"the exchange at {exchange.url.removeprefix('http://')}"
    assert office.subjects()[1:] == [TERMS]
    assert whose in office.slack_text()
    assert whose in text_of(signed_in(office, "Ann").soup("/memos/91001"))
    assert re.search(f",reprinted,.*{whose}", office.run("export", "audit").stdout)
    assert json.loads(office.run("todo", "--json").stdout)["items"] == []
    assert (office.health().documents_awaited, "91001" in notes(office)) == (0, False)
    assert paths(exchange) == [ROBOTS, ALERTS, ALERTS, PATH, PDF]
    assert {request.headers["User-Agent"] for request in exchange.requests} == {USER_AGENT}


@pytest.mark.parametrize(("ratio", "alerts"), [(4, 2), (5, 3)])
def test_occs_own_copy_outranks_it(office, exchange, pdf, ratio, alerts):
    post(exchange, pdf)
    office.poll()
    office.site.documents[91001] = as_pdf(reverse_split(91001, "ALDR", ratio=ratio))
    office.poll()
    file = office.store.memos.file(91001)
    assert (file.memo.status, file.memo.ratio.old, file.documents[-1].fetched) == ("verified", ratio, True)
    assert len(office.slack()) == alerts


def test_a_reprint_from_before_occ_replaced_the_memo_needs_review(office, exchange, pdf, clock):
    for _ in range(2):
        office.site.feed[0] = replace(office.site.feed[0], modified=clock.now())
        office.poll()
    post(exchange, pdf)
    visit(office)
    assert "[Terms] [Needs review]" in office.subjects()[1]


@pytest.mark.parametrize(
    "document",
    [
        as_pdf(reverse_split(91001, "BRCH", issuer="Aldr Works Inc.")),
        as_pdf(reverse_split(91001, "ALDR", issuer="Birch Mills Inc.")),
        as_pdf(reverse_split(91001, "ALDR").replace("ALDR1", "ALDR2")),
        reverse_split(91001, "ALDR").encode(),
        as_pdf("A schedule of fees"),
    ],
    ids=["root", "issuer", "new root", "no PDF", "no memo"],
)
def test_a_document_that_is_not_the_listed_memo_is_left_out_and_named(office, exchange, pdf, document):
    post(exchange, document)
    visit(office)
    visit(office)
    assert (status(office), len(office.slack()), paths(exchange).count(PDF)) == ("headline", 1, 1)
    assert f"No reprint was taken from {exchange.url}{PDF}" in notes(office)


def test_a_reprint_goes_by_its_own_number_and_waits_for_occ_to_list_it(office, exchange, pdf):
    post(exchange, as_pdf(reverse_split(91002, "BRCH")))
    office.poll()
    assert (status(office), office.store.memos.memo(91002)) == ("headline", None)
    office.publish(91002, "BRCH", refused=True)
    visit(office)
    assert (status(office, 91002), paths(exchange).count(PDF)) == ("verified", 1)


def test_it_is_asked_every_15_minutes_and_only_while_a_document_is_lacking(office, exchange):
    office.publish(91002, "BRCH")
    office.poll()
    assert paths(exchange) == []
    pdf = office.publish(91001, "ALDR", refused=True)
    for _ in range(10):
        office.poll()
    office.take(pdf)
    visit(office)
    assert paths(exchange) == [ROBOTS, ALERTS, ALERTS]


def test_an_idle_poll_asks_the_store_no_more_than_with_the_source_off(office, exchange, monkeypatch):
    office.publish(91001, "ALDR")
    calls = []
    for name in ("get", "get_many", "query", "transact"):
        real = getattr(SqliteTable, name)
        monkeypatch.setattr(SqliteTable, name, lambda *a, real=real, **k: calls.append(1) or real(*a, **k))

    def idle():
        visit(office)
        calls.clear()
        visit(office)
        return len(calls)

    with_it = idle()
    office.configure(REPRINTS_URL="")
    assert with_it == idle() > 0


def test_it_works_for_a_firm_that_never_asks_occ(office, exchange):
    office.configure(FETCH="off")
    office.take(f"number,post date,ex/eff date, title\n91001,Mar-10-2026,,{reverse_split_title('ALDR')}")
    post(exchange, as_pdf(reverse_split(91001, "ALDR")))
    office.poll()
    assert (status(office), len(office.slack()), office.site.asked("/infomemos")) == ("verified", 1, [])


@pytest.mark.parametrize(
    ("robots", "asked"),
    [
        (Response(200, b"User-agent: *\nDisallow: /"), []),
        (Response(200, b"User-agent: occwatch\nDisallow: /alert/\n\nUser-agent: *\nAllow: /"), [ALERTS]),
        (Response(200, b"User-agent: *\nDisallow: /*.pdf$"), [ALERTS, PATH]),
        (Response(503), []),
    ],
)
def test_robots_txt_is_obeyed(office, exchange, pdf, robots, asked):
    post(exchange, pdf)
    exchange.faults[ROBOTS] = robots
    office.poll()
    assert paths(exchange) == [ROBOTS, *asked]
    assert "exchange's" in notes(office)


def test_a_long_crawl_delay_spreads_the_work_over_visits(office, exchange, pdf, clock):
    post(exchange, pdf)
    exchange.faults[ROBOTS] = Response(200, b"User-agent: *\nCrawl-delay: 120")
    for count in range(1, 5):
        visit(office)
        assert len(paths(exchange)) == count
    assert status(office) == "verified"


@pytest.mark.parametrize("path", [ALERTS, PDF])
def test_retry_after_is_honoured_and_then_the_work_goes_on(office, exchange, pdf, path):
    post(exchange, pdf)
    exchange.faults[path] = Response(429, headers={"Retry-After": "3600"})
    office.poll()
    exchange.faults.clear()
    office.poll(minutes=50)
    assert (paths(exchange)[-1], status(office)) == (path, "headline")
    visit(office)
    assert status(office) == "verified"


@pytest.mark.parametrize(("path", "fault"), [(ALERTS, DROP), (PATH, CHALLENGE), (PDF, Response(500))])
def test_a_passing_fault_costs_one_request_and_delays_no_headline(office, exchange, pdf, path, fault):
    post(exchange, pdf)
    told_by_then = []
    exchange.faults[path] = lambda _: told_by_then.append(len(office.slack())) or fault
    assert (office.poll().health.healthy, told_by_then) == (True, [1])
    exchange.faults.clear()
    visit(office)
    assert status(office) == "verified"


def test_a_fault_of_our_own_is_reported_and_stops_no_poll(office, exchange, pdf, monkeypatch):
    monkeypatch.setattr(source, "read_alerts", lambda *_: 1 / 0)
    assert office.poll().sent == 2
    assert "The exchange's alerts could not be read" in notes(office)
    office.configure(REPRINTS_URL="")
    office.poll()
    assert "exchange" not in notes(office)


def test_no_link_or_redirect_leads_off_the_host_or_past_robots_txt(office, exchange, pdf):
    links = (f"{office.site.url}/a.pdf", "/away.pdf", "/round.pdf", "/moved.pdf")
    post(exchange, pdf)
    exchange.exchange.files[PATH] = "".join(f'<a href="{link}">Memo</a>' for link in links).encode()
    exchange.faults[ROBOTS] = Response(200, b"User-agent: *\nDisallow: /private/")
    for path, target in zip(links[1:], (links[0], "/private/a.pdf", PDF), strict=True):
        exchange.faults[path] = Response(302, headers={"Location": target})
    office.poll()
    assert (office.site.asked("/a.pdf"), exchange.asked("/private/a.pdf")) == ([], [])
    assert status(office) == "verified"


def test_an_alert_in_which_no_pdf_is_found_is_named_in_health(office, exchange, pdf):
    post(exchange, pdf)
    exchange.faults[PATH] = Response(200, b"<html>Just a moment...</html>")
    office.poll()
    visit(office)
    assert f"{PATH}: it links to no PDF" in notes(office)
    assert paths(exchange).count(PATH) == 1


def test_older_pages_are_read_back_to_the_last_visit(office, exchange, pdf):
    post(exchange, pdf)
    for number in range(100, 107):
        exchange.exchange.post(f"/alert/2026/03/10/listings-{number}", "Listing Alert (ZZZ)", {})
    office.publish(91002, "BRCH", refused=True)
    visit(office)
    visit(office)
    assert paths(exchange) == [ROBOTS, ALERTS, ALERTS, PATH, PDF, ALERTS]


def test_a_page_with_no_alerts_is_reported_after_three_business_days(office, exchange, pdf):
    reported = []
    for _ in range(4):
        office.poll(days=1)
        reported.append("has shown none since Wed Mar 11" in notes(office))
    office.poll(days=2)
    assert (reported, "has shown none since Wed Mar 11" in notes(office)) == ([False] * 4, True)
    post(exchange, pdf)
    visit(office)
    assert "exchange" not in notes(office)


def test_health_says_how_last_months_documents_came(office, exchange, pdf):
    post(exchange, pdf)
    office.publish(91002)
    office.take(office.publish(91003, refused=True))
    for number in (91004, 91005):
        office.publish(number, refused=True)
    office.take(reverse_split(90000, "OLD", posted=date(2026, 1, 5)))
    office.poll()
    said = "1 from OCC, 1 by reprint, 1 by hand, 2 not at all"
    assert said in office.run("status").stdout
    assert said in text_of(signed_in(office, "Ann").soup("/"))


def test_the_list_and_the_headline_say_when_to_expect_one_and_keep_the_deadline(office, exchange):
    def item():
        return json.loads(office.run("todo", "--json").stdout)["items"][0]

    office.publish(91001, "ALDR", refused=True, mark="Date: 03/16/2026")
    office.poll()
    expected = item()
    for said in (office.slack_text(), expected["reprint"], text_of(signed_in(office, "Ann").soup("/"))):
        assert "reprint it on Fri Mar 13" in said
    office.configure(REPRINTS_URL="")
    assert expected | {"reprint": None} == item()


def test_doctor_tries_it(office, exchange, pdf):
    assert "no alert was found on the page" in office.run("doctor").stdout
    post(exchange, pdf)
    assert "a reprint of memo 91001 was downloaded and read" in office.run("doctor").stdout


def test_two_months_of_real_alerts_bring_every_memo_that_they_carry(office, exchange, reference, clock):
    with (reference / "site" / "reprints-2026.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    roots = {}  # by number
    for row in rows:
        row["at"] = datetime.fromisoformat(row["posted"]).replace(tzinfo=NEW_YORK)
        row["pdfs"] = {}
        for label in row["attachments"].split("; "):
            root, number = label.split()[0].rstrip("123"), int(label.split()[-1])
            number += roots.get(number, root) != root  # one label has another memo's number
            roots[number], effective = root, next_business_day(row["at"].date())
            row["pdfs"][label] = as_pdf(
                reverse_split(number, root, posted=date(2026, 6, 22), effective=effective)
            )
    clock.advance(seconds=(rows[0]["at"] - timedelta(days=1) - clock.now()).total_seconds())
    office.set_desks(ops="watchlist = []")
    office.site.feed += (Posting(each, reverse_split_title(roots[each]), clock.now()) for each in roots)
    office.poll()
    office.configure(FETCH="off")
    for row in rows:
        exchange.exchange.post(re.sub(r"-\d$", "", row["path"]), row["title"], row["pdfs"])
        clock.advance(seconds=max(0, (row["at"] - clock.now()).total_seconds()))
        visit(office)
    assert {number: status(office, number) for number in roots} == dict.fromkeys(roots, "verified")
    opened = [path for path in paths(exchange) if path not in (ROBOTS, ALERTS)]
    labels = {label for row in rows for label in row["pdfs"]}
    assert len(opened) == len(set(opened)) == len(rows) + len(labels)
