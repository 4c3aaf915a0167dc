"""Which desks hear of a notice."""

from datetime import date

import pytest

from occwatch.demo.stand_in import Posting
from tests.support.memos import export_csv, notice

BROKERS = "Alder Co - Broker-To-Broker Settlement/Exercise Considerations Option Symbol: ALDR1/2ALDR1"
PRICING = "ALDR Options - Expiration Pricing Consideration"
HALT = "Trading Halt/Removal From Ex-By-Ex Processing/Expiration Summary"


def load_book(office, tmp_path, root="ALDR"):
    (tmp_path / "book.csv").write_text(f"symbol,qty\n{root:<6}260619C00010000,5\n")
    office.run("positions", tmp_path / "book.csv", "--desk", "ops")


def post(office, title, categories="Expiration"):
    office.site.feed.append(Posting(91001, title, office.clock.now(), categories))
    office.poll()
    return sum("OCC 91001" in subject for subject in office.subjects("ops"))


@pytest.mark.parametrize("title", [BROKERS, PRICING])
@pytest.mark.parametrize(
    ("desk", "held", "alerts"),
    [
        ("", None, 0),
        ("", "ALDR", 1),
        ("", "ELSE", 0),
        ('watchlist = ["ALDR"]', None, 1),
        ('watchlist = []\nevents = ["split"]', "ALDR1", 1),
        ("notices = false", "ALDR", 0),
        ("notices = true", None, 1),
    ],
)
def test_a_notice_goes_to_those_who_hold_or_name_its_root(office, tmp_path, title, desk, held, alerts):
    office.set_desks(ops=desk)
    if held:
        load_book(office, tmp_path, held)
    assert post(office, title) == alerts


@pytest.mark.parametrize(
    ("desk", "has_book", "alerts"), [("", True, 1), ("", False, 0), ("notices = false", True, 0)]
)
def test_a_halt_with_no_document_goes_to_a_desk_with_a_book(office, tmp_path, desk, has_book, alerts):
    office.set_desks(ops=desk)
    if has_book:
        load_book(office, tmp_path)
    assert post(office, HALT) == alerts


@pytest.mark.parametrize(("held", "alerts"), [("ALDR", 1), ("ELSE", 0)])
def test_a_root_that_only_the_body_names_counts(office, tmp_path, held, alerts):
    office.set_desks(ops="")
    load_book(office, tmp_path, held)
    body = "Alder Co (ALDR) is halted. ALDR options will not be exercised automatically."
    office.site.documents[91001] = notice(91001, HALT).replace("This is for information only.", body).encode()
    assert post(office, HALT) == alerts
    assert all("You hold 5 ALDR contracts" in str(payload) for payload in office.slack("ops"))


@pytest.mark.parametrize(
    ("events", "title"),
    [
        ("split", "Alder Co - Settlement Update Option Symbol: ALDR"),
        ("split", "Alder Co - Position Consolidation Adjusted Option Symbol: ALDR1"),
        ("split", "Alder Co - Redemption/Split Off Option Symbol: ALDR New Symbol: ALDR1"),
        ("split", HALT),
        ("rights", "Alder Co - Rights Expiration Adjusted Option Symbol: ALDR1"),
        ("cash_distribution", "Alder Co - Cash Distribution Settlement Adjusted Option Symbol: ALDR1"),
    ],
)
def test_a_filter_written_before_an_event_had_its_name_still_lets_it_in(office, events, title):
    office.set_desks(ops=f'events = ["{events}"]')
    office.take(export_csv((91001, date(2026, 3, 10), None, title)), alert=True)
    office.poll()
    assert len(office.slack("ops")) == 1


@pytest.mark.parametrize(
    ("desk", "title", "categories"),
    [
        ('notices = true\nwatchlist = ["ELSE"]', "Expiration Pricing Consideration", "Expiration"),
        ('notices = true\nevents = ["split"]', HALT, "Expiration"),
        ('events = ["expiration_pricing"]', "Expiration Prices", ""),
        ('watchlist = ["ELSE"]', "Trading Halt/Expiration Pricing Considerations", "Contract Adjustment"),
    ],
)
def test_a_root_found_in_the_body_takes_no_alert_away(office, desk, title, categories):
    office.set_desks(ops=desk)
    body = "ALDR options will not be exercised automatically."
    office.site.documents[91001] = (
        notice(91001, title).replace("This is for information only.", body).encode()
    )
    assert post(office, title, categories) == 1
    assert office.store.memos.memo(91001).roots == ("ALDR",)


def test_a_root_in_the_title_is_held_to_the_watchlist(office):
    office.set_desks(ops='notices = true\nwatchlist = ["ELSE"]')
    office.site.documents[91001] = notice(91001, PRICING).encode()
    assert post(office, PRICING) == 0


def test_a_title_that_once_gave_no_product_still_passes_a_filter_on_products(office):
    office.set_desks(ops='products = ["future"]')
    assert post(office, "Alder Co - Position Consolidation Adjusted Option Symbol: ALDR1") == 1


def test_a_real_weeks_notices_reach_the_desk_that_holds_their_roots(office, clock, reference, tmp_path):
    clock.move_to(2026, 6, 22, 18)
    office.set_desks(ops='watchlist = ["CEPO", "DISO", "ATRO1"]')
    office.take((reference / "cases" / "feed-2026-06.xml").read_bytes(), alert=True)
    office.poll()
    told = " ".join(office.subjects("ops"))
    assert all(f"OCC {number}" in told for number in (59217, 59202, 59169))
