import json
from datetime import date
from decimal import Decimal

import pytest
from bs4 import BeautifulSoup
from msgspec.structs import fields

from occwatch.demo.inventions import invented
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.ledger.changes import what_changed
from occwatch.messages.summary import summary
from occwatch.messages.terms import term_sections
from occwatch.model.adjustment import Adjustment
from occwatch.reading.files import read_file
from tests.invented import memo as invented_memo
from tests.invented import terms
from tests.support.memos import cash_in_lieu, cash_merger, export_csv, notice, reverse_split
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
        assert "Cash in lieu of 0.75 SLTF · settles late" in form


def test_a_split_gives_its_strikes_and_counts(office):
    lines = [
        " ".join(line.split())
        for line in text_of(alert_on(office, invented("split.txt", TODAY, number=91001))).splitlines()
    ]
    assert {"Strikes Divided by 1.5", "Unchanged Contracts", "Multiplier 150"} <= set(lines)
    assert "Strike table 55.00 → 36.67; 60.00 → 40.00; 62.50 → 41.67; 70.00 → 46.67" in lines


def hold(office, *roots):
    book = "account,symbol,quantity\n" + "".join(f"A1,{root}260417C00010000,2\n" for root in roots)
    load_positions(office.services, desk_named(office.services, None), book.encode())


def test_an_alert_has_one_order_in_every_form(office):
    hold(office, "ALDR")
    halted = "ALDR options will not be exercised automatically."
    revised = reverse_split(91002, "ALDR", effective=date(2026, 3, 16), mark="* * * Update * * *")
    first, revised = (
        each.replace("Contract Adj", f"{halted} The agent is slow.\nContract Adj")
        for each in (reverse_split(91001, "ALDR"), revised)
    )
    mail = alert_on(office, first, revised)
    html = BeautifulSoup(mail.get_body(("html",)).get_content(), "html.parser").body.get_text(" ")
    teams = json.dumps(
        json.loads(office.run("preview", 91002, "--desk", "default", "--as", "teams").stdout),
        ensure_ascii=False,
    )
    parts = (
        "You hold 2",
        "Revises OCC 91001",
        "25 ALDR · CUSIP",
        "A $10.00 call costs $1,000.00; in the money when ALDR is above $40.00.",
        "Open orders",
        "No automatic exercise",
        "The agent is slow.",
    )
    for form in (
        text_of(mail),
        html,
        office.slack_text(),
        teams,
    ):
        places = [form.index(part) for part in parts]
        assert places == sorted(places)


def test_one_line_says_what_was_checked_and_whose_copy_it_is(office):
    office.poll()
    office.publish(91001, "ALDR")
    office.poll()
    assert (
        "Verified: the terms passed 7 checks. Fetched from OCC." in text_of(office.mails()[-1]).splitlines()
    )


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("split.txt", "A $36.67 call costs $5,500.50; in the money when THSL is above $36.67."),
        ("distribution.txt", "in the money when 100 QLRM + 23.75 SLTF is worth more than $1,000.00."),
    ],
)
def test_exercise_is_worked_from_the_new_terms(office, name, said):
    assert said in text_of(alert_on(office, invented(name, TODAY, number=91001)))


def test_a_cash_deliverable_gives_the_strikes_that_are_in_the_money_and_no_word_of_orders(office):
    text = text_of(alert_on(office, cash_merger(91001, "ALDR", "")))
    assert "Costs 100 × the strike. Calls below $12.00, and puts above it, are in the money." in text
    assert "Open orders" not in text


def test_an_event_that_is_only_anticipated_has_accelerated_nothing(office):
    merger = cash_merger(91001, "ALDR", "").replace("- Cash Settlement", "- Anticipated Cash Settlement")
    text = text_of(alert_on(office, merger))
    assert "If it happens, open series may expire early." in text
    assert "are accelerated" not in text


def test_a_monthly_list_is_not_linked_by_a_guess(office):
    table = "Option Symbol Company\nALDR1 Adjusted Aldr Works Inc."
    monthly = notice(91002, f"Acceleration of Expirations/March 2026\n{table}")
    alert_on(office, reverse_split(91001, "ALDR"), monthly)
    text = office.run("preview", 91002).stdout
    assert "(OCC 91002)" in text
    assert "91001" not in text


def test_a_subject_names_held_roots_first(office):
    hold(office, "AL4")
    title = "Alder Co - Further Adjustment Adjusted Option Symbols: AL1/AL2/AL3/AL4"
    alert_on(office, export_csv((91001, TODAY, TODAY, title)))
    assert "AL4, AL1 and 2 more: further adjustment" in "\n".join(office.subjects())


def test_reference_alerts_are_shorter_than_their_memos(office, reference):
    paths = [*reference.glob("memos/real/*.txt"), *reference.glob("memos/specimens/9000*.txt")]
    for path in paths:
        # A specimen's disclaimer is not OCC's, so an alert would quote it.
        is_specimen = path.parent.name == "specimens"
        office.take(path.read_bytes().rstrip().rpartition(b"\n")[0] if is_specimen else path.read_bytes())
        assert len(office.run("preview", path.name[:5]).stdout.split()) < len(path.read_bytes().split()), path


def test_a_reading_in_doubt_says_so_and_quotes_occ(office):
    mail = alert_on(office, reverse_split(91001, "ALDR").replace("ALDR1 = 0.25", "ALDR1 = 0.52"))
    assert mail["Subject"].startswith("[Needs review] ALDR → ALDR1")
    assert "ALDR1 = 0.52 (ALDR)" in text_of(mail).partition("What is in doubt")[2]
    assert "in the money" not in text_of(mail)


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


@pytest.mark.parametrize(
    ("prose", "told"),
    [
        ("From March 12, 2026, ALDR exercises will settle broker to broker.", "ALDR: broker-to-broker"),
        ("Broker to broker settlement is discontinued effective March 12, 2026.", "ALDR: end of broker-to-"),
    ],
)
def test_an_update_on_settlement_says_which_way_it_goes_and_gives_its_day_once(office, prose, told):
    title = "Update - Alder Inc. - Broker to Broker Settlement\nOption Symbol: ALDR"
    office.take(notice(91001, f"{title}\n{prose}"))
    shown = office.run("preview", 91001).stdout
    assert told in shown.splitlines()[0]
    assert shown.count("Thu Mar 12, 2026") == 1
