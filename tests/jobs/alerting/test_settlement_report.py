from datetime import date

import pytest

from occwatch.demo.stand_in import Response
from tests.support.files import report, shares
from tests.support.memos import cash_in_lieu, export_csv, reverse_split
from tests.support.site import REPORT

MONDAY, TUESDAY = date(2026, 3, 9), date(2026, 3, 10)
LAST_WEEK = {"posted": date(2026, 3, 2), "effective": date(2026, 3, 3)}


def verdict(office, root):
    return office.store.report_comparisons.value(root).verdict


def test_the_report_is_read_once_a_day_and_agreement_is_shown_without_a_message(office, site):
    office.take(reverse_split(91001, "ALDR", **LAST_WEEK))
    site.report = report(MONDAY, shares("ALDR1", "ALDR", 25))
    for hours in (0, 3, 10, 11):
        office.poll(hours=hours)
    assert [request.query["reportDate"] for request in site.asked(REPORT)] == ["20260309", "20260310"]
    assert "This agrees with the memo" in office.run("lookup", "ALDR1").stdout
    assert office.slack() == []


def test_a_disagreement_is_told_once(office, site):
    office.take(reverse_split(91001, "ALDR", **LAST_WEEK))
    for day in (MONDAY, TUESDAY):
        site.report = report(day, shares("ALDR1", "ALDR", 52))
        office.poll(days=1)
    assert office.subjects() == ["ALDR1: OCC's settlements report disagrees with our reading (OCC 91001)"]
    assert "*The memo:* 25 ALDR\n*The report:* 52 ALDR" in office.slack_text()


@pytest.mark.parametrize(
    ("amount", "expected"), [("0.040000", "agrees"), ("0.400000", "disagrees"), ("0.000000", "unsure")]
)
def test_fixed_cash_is_compared_too(office, site, amount, expected):
    office.take(reverse_split(91001, "ALDR", ratio=8, **LAST_WEEK))
    office.take(cash_in_lieu(91002, "ALDR", cites=91001, posted=date(2026, 3, 5)))
    site.report = report(
        MONDAY, ("ALDR1", 2, 1, "ALDR", 12, "CNS", "0"), ("ALDR1", 2, 2, "USD", 100, "MON", amount)
    )
    office.poll()
    assert verdict(office, "ALDR1") == expected


def test_absence_a_lag_or_a_missing_component_proves_nothing(office, site):
    office.take(reverse_split(91001, "GONE", **LAST_WEEK))
    office.take(reverse_split(91002, "LAGS", posted=date(2026, 3, 2), effective=MONDAY))
    office.take(reverse_split(91003, "PART", **LAST_WEEK))
    site.report = report(MONDAY, shares("LAGS1", "LAGS", 100), ("PART1", 2, 2, "USD", 100, "MON", "0.5"))
    office.poll()
    assert (office.slack(), verdict(office, "LAGS1"), verdict(office, "PART1")) == ([], "unsure", "unsure")


def test_only_a_new_adjusted_root_with_no_memo_is_told_and_only_once(office, site):
    old = shares("OLD1", "OLD", 10)
    site.report = report(MONDAY, old)
    office.poll()
    for units in (10, 11):
        site.report = report(TUESDAY, old, shares("NEW1", "NEW", units), shares("PLAIN", "PLAIN", 100))
        office.poll(days=1)
    assert office.subjects() == ["NEW1: a new adjusted root that no memo explains"]


def test_a_headline_shows_the_reports_deliverable_labelled_as_such(office, site):
    site.report = report(MONDAY, shares("ALDR1", "ALDR", 25))
    office.poll()
    office.publish(91001, "ALDR", refused=True)
    office.poll()
    said = "OCC's settlements report of Mar 9 has ALDR1 delivering 25 ALDR"
    assert said in office.slack_text()
    assert said in office.run("digest", "--print").stdout
    assert "from OCC's settlements report of Mon Mar 9, 2026" in office.run("lookup", "ALDR1").stdout


def test_a_report_that_fails_is_noted_and_tried_again_in_an_hour(office, site):
    site.faults[REPORT] = Response(404)
    assert office.poll().health.notes == ("The settlements report could not be read: OCC answered HTTP 404.",)
    office.poll()
    site.faults, site.report = {}, report(MONDAY)
    assert office.poll(hours=1).health.notes == ()
    assert len(site.asked(REPORT)) == 2


def test_staff_with_only_a_headline_are_sent_the_reports_deliverable_once(office, site):
    office.publish(91001, "ALDR", refused=True)
    office.poll()
    office.run("digest")
    for _ in range(2):
        site.report = report(TUESDAY, shares("ALDR1", "ALDR", 25))
        office.poll(days=1)
    assert office.subjects()[2:] == ["[From OCC's report] ALDR1 delivers 25 ALDR (OCC 91001)"]
    assert "delivering 25 ALDR" in office.run("digest", "--print").stdout.partition("To do")[2]
    answer = office.run("lookup", "ALDR1").stdout
    assert "has no effective date" in answer
    assert "series open before" not in answer


@pytest.mark.parametrize(("amount", "expected"), [("5.030000", "agrees"), ("0.500000", "disagrees")])
def test_cash_that_the_memo_states_is_the_least_even_while_a_fraction_is_unpriced(
    office, site, amount, expected
):
    text = reverse_split(91001, "ALDR", ratio=8, **LAST_WEEK)
    office.take(
        text.replace("\nCUSIP", "\n3) $500.00 Cash\nCUSIP").replace("0.125 (ALDR)", "0.125 (ALDR) + 5")
    )
    site.report = report(
        MONDAY, ("ALDR1", 2, 1, "ALDR", 12, "CNS", "0"), ("ALDR1", 2, 2, "USD", 100, "MON", amount)
    )
    office.poll()
    assert verdict(office, "ALDR1") == expected


def test_a_root_that_goes_live_while_its_memo_is_only_anticipated_is_told(office, site):
    title = "Alder Co - Anticipated Adjustment Option Symbol: ALDR New Symbol: BIG1"
    office.take(export_csv((91001, date(2026, 3, 2), None, title)))
    site.report = report(MONDAY, shares("OLD1", "OLD", 25))
    office.poll()
    site.report = report(TUESDAY, shares("BIG1", "BIG", 10))
    office.poll(days=1)
    [subject] = office.subjects()
    assert "BIG1" in subject
