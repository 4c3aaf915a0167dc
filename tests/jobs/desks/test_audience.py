from datetime import date

import pytest
from msgspec.structs import replace

from occwatch.demo.inventions import invented
from occwatch.demo.stand_in import Posting, Response
from occwatch.jobs.intake import take_in
from tests.support.memos import export_csv, notice, reverse_split
from tests.support.office import text_of

TODAY = date(2026, 3, 10)
DISTRIBUTION = invented("distribution.txt", TODAY, number=91001)
FUTURES_ONLY = invented("reverse-split.txt", TODAY, number=91001)
FLEX = invented("flex.txt", TODAY, number=91001)
NOTICE = notice(91001, "Alder Co - Broker-To-Broker Settlement\nOption Symbol: ALDR")
BOOK = """account,symbol,qty
A1,ALDR  260619C00010000,300
A2,ALDR  260619P00010000,-40
A2,ALDR  260220P00010000,7
"""


def headline(title, number=91001, day=TODAY):
    return export_csv((number, day, day, title))


@pytest.mark.parametrize(
    ("desk", "memo", "alerted"),
    [
        ('watchlist = ["qlrm"]', DISTRIBUTION, True),
        ('watchlist = ["SLTF"]', DISTRIBUTION, True),
        ('watchlist = ["QLR"]', DISTRIBUTION, False),
        ('watchlist = ["WXLI"]', FUTURES_ONLY, True),
        ('watchlist = ["BRK.B"]', headline("B Co - Further Adjustment Adjusted Option Symbol: 2BRKB1"), True),
        ('products = ["option"]', FUTURES_ONLY, False),
        ('products = ["future"]', DISTRIBUTION, True),
        ('events = ["split"]', DISTRIBUTION, False),
        ('events = ["distribution"]', DISTRIBUTION, True),
        ("", FLEX, False),
        ("", headline("Multiple Flex Position Consolidations"), False),
        ("flex_consolidations = true", FLEX, True),
        ('flex_consolidations = true\nwatchlist = ["QLRM"]', FLEX, False),
        ("", NOTICE, False),
        ("notices = true", NOTICE, True),
        (
            'watchlist = []\nproducts = ["future"]\nevents = ["rights"]',
            headline("Alder Co - Reverse Split"),
            True,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_a_desk_is_alerted_of_what_it_asks_for(office, desk, memo, alerted):
    office.set_desks(ops=desk)
    assert office.take(memo, alert=True).numbers == [91001]
    office.poll()
    assert len(office.slack("ops")) == len(office.mails("ops")) == alerted


def test_what_occ_files_as_an_adjustment_is_alerted_though_we_know_nothing_in_it(office, site, clock):
    site.feed.append(Posting(91001, "Something New", clock.now()))
    site.documents[91001] = notice(91001, "Something New").encode()
    office.poll()
    assert office.subjects() == ["Something New (OCC 91001)"]


def test_a_watchlist_follows_changes_of_symbol_but_not_a_reused_ticker(office):
    office.set_desks(first='watchlist = ["AAA"]', stranger='watchlist = ["ZZZ"]')
    for number, year, old, new in (
        (81, 2020, "AAA", "BBB"),
        (82, 2022, "BBB", "CCC"),
        (83, 2024, "ZZZ", "BBB"),
    ):
        title = f"Some Co - Symbol Change Option Symbol: {old} New Symbol: {new}"
        office.take(headline(title, 80000 + number, date(year, 3, 2)))
    office.publish(91001, "CCC")
    office.poll()
    assert (len(office.slack("first")), office.slack("stranger")) == (1, [])


def test_a_desk_that_got_the_headline_gets_the_terms_whatever_they_name(office):
    office.set_desks(ops='watchlist = ["OTHER"]')
    office.take(headline("Alder Co - Reverse Split"), alert=True)
    office.poll()
    office.take(reverse_split(91001, "ALDR", issuer="Alder Co"))
    office.poll()
    assert office.subjects("ops")[1].startswith("[Terms] ALDR → ALDR1")


def test_a_file_applies_beside_the_plain_variables_and_a_bad_one_changes_nothing(office, tmp_path):
    file = tmp_path / "desks.toml"
    file.write_text('[desks.ops]\nemail = "ops@example.com"\n', encoding="utf-8-sig")
    assert "is sound" in office.run("desks", "apply", file, "--check").stdout
    assert "ops" not in office.run("desks", "show").stdout
    office.run("desks", "apply", file)
    file.write_text("[desks.ops]\nemial = 1")
    assert office.run("desks", "apply", file).stderr.startswith(f"Error: {file}: desks.ops: 'emial'")
    office.publish(91001)
    office.poll()
    assert sorted(mail["To"] for mail in office.mails()) == ["default@example.com", "ops@example.com"]
    assert office.run("desks", "show", "--toml").stdout == '[desks.ops]\nemail = "ops@example.com"\n'


def test_a_test_message_goes_to_each_destination_and_a_failure_is_named(office, site):
    office.set_desks(good="", bad="")
    site.faults["/hooks/bad"] = Response(403, b"invalid_token")
    result = office.run("desks", "test")
    assert (result.exit_code, result.stderr) == (1, "bad/slack: Slack answered HTTP 403 invalid_token\n")
    assert (office.subjects("good"), len(office.mails())) == (["occwatch test message"], 2)


@pytest.mark.parametrize("form", ["text", "html", "slack", "teams", "webhook"])
def test_a_preview_shows_the_alert_and_sends_nothing(office, form):
    office.take(reverse_split(91001, "ALDR"))
    assert "25 ALDR · CUSIP" in office.run("preview", "#91001", "--as", form).stdout
    assert (office.slack(), office.mails()) == ([], [])


@pytest.fixture
def holding(office, tmp_path):
    office.set_desks(holder="watchlist = []", other="")
    (tmp_path / "book.csv").write_text(BOOK)
    result = office.run("positions", tmp_path / "book.csv", "--desk", "holder")
    assert result.stdout == "The holder desk now holds 347 contracts under 1 root.\n"
    return office


def test_held_roots_count_as_watched_and_only_the_holders_email_has_the_rows(holding):
    holding.publish(91001, "ALDR")
    holding.publish(91002, "BRCH")
    holding.poll()
    [mail] = holding.mails("holder")
    [rows] = [each for each in mail.iter_attachments() if each.get_content_subtype() == "csv"]
    assert (
        rows.get_content()
        .splitlines()[2]
        .startswith("A2,ALDR  260619P00010000,-40,ALDR1 260619P00010000,-40,")
    )
    for text in (text_of(mail), holding.slack_text(desk="holder")):
        assert "You hold 340 contracts in 2 accounts (300 long, 40 short)." in text
    assert "A2" not in str(holding.slack("holder"))
    assert "You hold" not in str(holding.slack("other")) + "".join(map(text_of, holding.mails("other")))
    attached = {part.get_filename() for each in holding.mails("other") for part in each.iter_attachments()}
    assert all(name.startswith("routine-sentences-") for name in attached)


def test_a_headline_gives_the_totals_and_an_old_file_is_called_stale(holding):
    holding.publish(91001, "ALDR", refused=True)
    holding.poll(days=1)
    assert "You hold 347 ALDR contracts in 2 accounts." in holding.slack_text(desk="holder")
    assert "stale" not in holding.slack_text(desk="holder")
    holding.publish(91002, "ALDR")
    holding.poll(days=1)
    assert "Your positions file is stale" in holding.slack_text(desk="holder")
    assert "stale" in holding.run("digest", "--print", "--desk", "holder").stdout


def test_a_dropped_file_replaces_the_positions_and_its_bad_rows_reach_that_desk_alone(holding):
    take_in(
        holding.services,
        "inbox/positions/holder/monday.csv",
        b"symbol,qty\nBRCH  260619C00010000,5\nSECRET?,x\n",
    )
    take_in(holding.services, "inbox/positions/holder.csv", b"symbol,qty\n???,x\n")
    holding.poll()
    assert list(holding.store.books.value("holder").by_root) == ["BRCH"]
    assert "line 3" in holding.slack_text(0, "holder")
    assert "stay as they were" in holding.slack_text(1, "holder")
    assert holding.slack("other") == []


def test_a_row_that_cannot_be_restated_is_counted_in_the_alert(holding):
    dividend = reverse_split(91001, "ALDR").replace("Strike Divisor: 1", "Strike Prices: Reduced by 12.00")
    holding.take(dividend, alert=True)
    holding.poll()
    text = holding.slack_text(desk="holder")
    assert "2 rows could not be restated" in text
    assert "in no series" not in text


def test_a_stored_book_that_is_now_refused_gives_its_totals_and_the_reason(holding):
    store = holding.store
    older = store.archive.put(b"account,qty\nA1,300\n")
    store.commit(store.books.overwrite("holder", replace(store.books.value("holder"), sha256=older)))
    holding.publish(91001, "ALDR")
    holding.poll()
    text = holding.slack_text(desk="holder")
    assert "You hold 347 ALDR contracts" in text
    assert "Your book could not be restated: " in text
    assert "symbol" in text.partition("restated: ")[2].splitlines()[0]


def test_a_headline_on_an_adjusted_root_reaches_those_who_watch_what_it_delivers(office):
    office.set_desks(spun='watchlist = ["SLTF"]', other='watchlist = ["ELSE"]')
    office.take(DISTRIBUTION)
    office.take(
        headline("Adjusted Q Co - Further Adjustment Adjusted Option Symbol: QLRM1", 91002), alert=True
    )
    office.poll()
    assert (len(office.subjects("spun")), office.subjects("other")) == (1, [])


def test_a_correction_says_what_the_desk_has_already_booked_under_the_new_root(office):
    take_in(office.services, "inbox/positions/default.csv", b"symbol,qty\nALDR1 260619C00010000,10\n")
    office.take(reverse_split(91001, "ALDR", mark="*** Correction ***"), alert=True)
    office.poll()
    assert "You already hold 10 ALDR1 contracts." in office.slack_text()
