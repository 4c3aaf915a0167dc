from datetime import date

import pytest

from occwatch.reading.listings.exchange_alerts import read_alerts, read_attachments

SITE = "https://exchange.example"
STEM = "/alert/2026/03/10/corporate-action-alert-acme"


def alerts(*markup):
    return read_alerts("".join(markup).encode(), f"{SITE}/alerts").alerts


@pytest.mark.parametrize(
    "markup",
    [
        '<article about="{0}"><span>Acme (ACME1)</span></article>',
        "<li><a href={0}#top>Acme (ACME1)</a>",
        '<div about="{0}">(ACME)<a href="https://exchange.example{0}?from=list">Read more</a></div>',
    ],
)
def test_four_copies_are_one_alert_whatever_the_markup(markup):
    (alert,) = alerts(*(markup.format(STEM + copy) for copy in ("-2", "-1", "-0", "")))
    assert (alert.addresses[0], len(alert.addresses)) == (SITE + STEM, 4)
    assert (alert.day, alert.is_corporate_action, alert.tickers) == (date(2026, 3, 10), True, {"ACME"})


def test_two_alerts_whose_slugs_were_cut_to_the_same_words_stay_two():
    found = alerts(*(f'<a href="{STEM}-{copy}">Splits</a>' for copy in range(8)))
    assert [alert.addresses[0][-2:] for alert in found] == ["-0", "-4"]


def test_what_is_no_alert_of_this_host_is_passed_over():
    links = ("/alerts?page=1", f"https://other.example{STEM}", "http://[", "mailto:a@example.com")
    assert alerts(*(f'<a href="{link}">Corporate Action Alert</a>' for link in links)) == []


def test_the_pdfs_of_the_sites_menus_are_no_attachments():
    links = ("/files/fees.pdf", "/files/alert-files/A__1.PDF?v=2", "/files/alert-files/list.xlsx")
    page = "".join(f'<a href="{link}">x</a>' for link in links * 2).encode()
    assert read_attachments(page, SITE + STEM) == [SITE + links[1]]
