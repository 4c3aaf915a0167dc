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
        '<tr><td>Acme (ACME)</td><td><a href="{0}">Read more</a></td></tr>',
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


def test_an_alert_is_known_by_the_words_beside_its_link_and_not_by_its_neighbours():
    found = alerts(
        '<div><h3>Corporate\n   Action Alert</h3><a href="/alert/2026/03/10/options-markets">More</a></div>',
        '<div><h3>New listing (ZED)</h3><a href="/alert/2026/03/10/listings">More</a></div>',
        '<article class="node node--type-alert" about="/node/7">Corporate Action: (QLN)</article>',
    )
    assert [(each.is_corporate_action, *each.tickers) for each in found] == [
        (True,),
        (False, "ZED"),
        (True, "QLN"),
    ]


@pytest.mark.parametrize(
    ("markup", "path"),
    [
        ('<iframe src="/files/alert-files/A.pdf"></iframe>', "/files/alert-files/A.pdf"),
        ('<object data="/files/A_59135.pdf"></object>', "/files/A_59135.pdf"),
        ('<a about="/media/3" href="/files/alert-files/A">x</a>', "/files/alert-files/A"),
        ('<a href="/media/3/download"><b>ACME Split</b> 59135</a>', "/media/3/download"),
        ('<base href="/files/"><a href="alert-files/A.pdf">x</a>', "/files/alert-files/A.pdf"),
    ],
)
def test_an_attachment_is_found_whatever_the_markup(markup, path):
    menu = '<a href="/files/fees_03012026.pdf">Fees</a><img src="/files/alert-files/icon.png">'
    assert read_attachments((menu + markup).encode(), SITE + STEM) == [SITE + path]


def test_a_base_on_another_host_takes_its_links_there():
    page = b'<base href="https://other.example/"><a href="/files/alert-files/A.pdf">x</a>'
    assert read_attachments(page, SITE + STEM) == []
