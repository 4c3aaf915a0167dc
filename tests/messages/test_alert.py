from datetime import date
from decimal import Decimal

import pytest
from bs4 import BeautifulSoup
from msgspec.structs import fields

from occwatch.demo.inventions import invented
from occwatch.ledger.changes import what_changed
from occwatch.messages.summary import summary
from occwatch.messages.terms import term_sections
from occwatch.model.adjustment import Adjustment
from occwatch.reading.files import read_file
from tests.invented import memo as invented_memo
from tests.invented import terms
from tests.support.memos import cash_in_lieu, export_csv, reverse_split
from tests.support.office import text_of

TODAY = date(2026, 3, 10)


def alert_on(office, *memos):
    """The email for the last of them."""
    for memo in memos:
        office.take(memo, alert=True)
        office.poll()
    return office.mails()[-1]


def test_the_subject_tells_the_story_and_shared_terms_are_given_once(office):
    mail = alert_on(office, invented("distribution.txt", TODAY, number=91001))
    assert mail["Subject"] == "QLRM → QLRM1: distribution, effective Wed Mar 11 (OCC 91001)"
    html = BeautifulSoup(mail.get_body(("html",)).get_content(), "html.parser").body.get_text(" ")
    for form in (text_of(mail), html, office.slack_text()):
        for term in (
            "2QLRM → 2QLRM1",
            "QLRM1D → QLRM2D",
            "23 SLTF · CUSIP 79599Y106 · 15%",
            "QLRM + 0.2375 × SLTF",
        ):
            assert form.count(term) == 1
        assert "cash in lieu of 0.75 SLTF" in form.partition("Settles late")[2]


def test_a_split_gives_its_strikes_and_counts(office):
    lines = [
        " ".join(line.split())
        for line in text_of(alert_on(office, invented("split.txt", TODAY, number=91001))).splitlines()
    ]
    assert {"Strikes Divided by 1.5", "Contracts Number unchanged", "Multiplier 150"} <= set(lines)
    assert "Strike table 55.00 → 36.67; 60.00 → 40.00; 62.50 → 41.67; 70.00 → 46.67" in lines


def test_a_reading_in_doubt_says_so_and_quotes_occ(office):
    mail = alert_on(office, reverse_split(91001, "ALDR").replace("ALDR1 = 0.25", "ALDR1 = 0.52"))
    assert mail["Subject"].startswith("[Needs review] ALDR → ALDR1")
    assert "ALDR1 = 0.52 (ALDR)" in text_of(mail).partition("What is in doubt")[2]


def test_a_revision_leads_with_what_changed(office):
    revised = reverse_split(91002, "ALDR", effective=date(2026, 3, 16), mark="* * * Update * * *")
    mail = alert_on(office, reverse_split(91001, "ALDR"), revised)
    assert text_of(mail).splitlines()[:2] == [
        "[Update] ALDR → ALDR1: 1-for-4 reverse split, effective Mon Mar 16 (OCC 91002)",
        "Revises OCC 91001: effective date moved from Mar 11 to Mar 16.",
    ]


def test_a_memo_that_arrives_after_its_revision_says_so(office):
    revised = reverse_split(91002, "ALDR", effective=date(2026, 3, 16), mark="* * * Update * * *")
    assert "A later memo, OCC 91002, revises this one." in text_of(
        alert_on(office, revised, reverse_split(91001, "ALDR"))
    )


def test_cash_in_lieu_names_the_memo_that_it_settles(office):
    settled = cash_in_lieu(91002, "ALDR", cites=91001, posted=date(2026, 3, 20))
    lead = text_of(alert_on(office, reverse_split(91001, "ALDR", ratio=8), settled)).splitlines()[1]
    assert lead.startswith("Settles OCC 91001: ")
    assert lead.endswith("12 ALDR + $4.00 cash.")


def test_alerts_link_to_the_pages_when_they_have_an_address(office):
    office.configure(PAGES_URL="https://pages.example/")
    assert "https://pages.example/memos/91001" in text_of(alert_on(office, reverse_split(91001, "ALDR")))


@pytest.mark.parametrize(
    ("title", "told"),
    [
        ("Alder Co - Name/Symbol Change Option Symbols: 2AL/AL New Symbols: 2AD/AD", "AL → AD: "),
        (
            "Alder Co - Anticipated Cash Settlement Option Symbol: AL",
            "AL: anticipated cash settlement, date not yet known",
        ),
        (
            "Alder Co - Further Adjustment Adjusted Option Symbols: AL1/AL2/AL3/AL4",
            "AL1, AL2 and 2 more: further adjustment",
        ),
        (
            "Alder Co - Contract Adjustment Option Symbol: 03/11/2026 - AL remains AL "
            "03/12/2026 - AL becomes BR1",
            "AL → BR1: contract adjustment, effective Thu Mar 12",
        ),
        ("Alder Co - 25 For 1 Stock Split Option Symbols: AL/2AL", "AL: 25-for-1 split"),
        ("Multiple Flex Position Consolidations", "Multiple Flex Position Consolidations"),
    ],
)
def test_a_headlines_story_names_what_it_can(title, told):
    [memo] = read_file(export_csv((91001, TODAY, None, title))).memos
    assert summary(memo).startswith(told)


def test_every_figure_of_the_terms_shows_in_the_alert_and_counts_as_a_change():
    plain = invented_memo(1, "03-02", "split", terms("QLN"))
    for name in (field.name for field in fields(Adjustment) if field.type == Decimal | None):
        changed = invented_memo(1, "03-02", "split", terms("QLN", **{name: "7.25"}))
        assert "7.25" in str(term_sections(changed)), name
        assert "7.25" in str(what_changed(plain, changed)), name
