"""Expiration day: Friday, March 20, 2026."""

import csv
import json
from datetime import date
from pathlib import Path

import pytest

from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.todo import open_items
from occwatch.model.errors import OccwatchError
from tests.jobs.desks.test_todo import sign
from tests.support.memos import CLOSING, cash_merger, export_csv, reverse_split
from tests.support.office import text_of
from tests.web.visitor import signed_in
from tests.web.visitor import text_of as page_text

HALT = f"""#91003
Date: March 19, 2026
Subject: Trading Halt/Removal From Ex-By-Ex Processing
Trading in the shares behind the option symbol HLT is halted. HLT options will not be subject to
automatic exercise for the March 20, 2026 expiration. Holders must submit exercise instructions.
{CLOSING}"""
BROKERS = f"""#91004
Date: March 11, 2026
Subject: Brokk Inc. - Broker-To-Broker Settlement
Option Symbol: BRKK
Effective March 12, 2026, BRKK exercise and assignment activity will be settled broker to broker.
{CLOSING}"""
BOOK = {
    ("A1", "QLN1  260320C00005000"): 7,  # adjusted
    ("A1", "QLN1  260619C00005000"): 1,  # adjusted, and expires later
    ("A1", "QLN   260320C00020000"): 2,  # listed since, and standard
    ("B2", "KASH  270115P00015000"): -3,  # accelerated
    ("B2", "KASH  260313P00015000"): 9,  # gone already
    ("B2", "HLT   260320C00010000"): 22,
    ("C3", "HLT   260320P00010000"): -4,
    ("C3", "HLT   260417C00010000"): 5,  # after the halt's expiration
    ("C3", "BRKK  260619C00010000"): 6,
    ("C3", "ELM   260320C00010000"): 8,
}


def load(office, book, day=19):
    rows = "".join(f"{account},{symbol},{held}\n" for (account, symbol), held in book.items())
    data = f"account,symbol,quantity\n{rows}".encode()
    load_positions(office.services, desk_named(office.services, None), data, as_of=date(2026, 3, day))


def table(office, *command):
    return list(csv.DictReader(office.run(*command).stdout.splitlines()))


def items(office):
    found = open_items(office.services, [desk_named(office.services, None)])
    return [(item.memo, item.need, item.due.day, item.held) for item in found if item.memo == 91003]


@pytest.fixture
def memos(office):
    office.take(reverse_split(91001, "QLN"))
    office.take(
        cash_merger(91002, "KASH", "All series with a later expiration will expire on March 20, 2026.")
    )
    office.take(BROKERS)
    office.take(HALT)
    office.clock.move_to(2026, 3, 20, 7)


def test_expiring_lists_by_account_what_is_adjusted_accelerated_or_under_a_condition(office, memos):
    load(office, BOOK)
    rows = table(office, "expiring")
    assert [list(row.values())[:8] for row in rows] == [
        [
            "A1",
            "QLN1  260320C00005000",
            "7",
            "2026-03-20",
            "",
            "25 QLN",
            "500.00",
            "when QLN is above $20.00",
        ],
        [
            "B2",
            "HLT   260320C00010000",
            "22",
            "2026-03-20",
            "no_automatic_exercise",
            "100 HLT",
            "1000.00",
            "when HLT is above $10.00",
        ],
        [
            "B2",
            "KASH  270115P00015000",
            "-3",
            "2026-03-20",
            "",
            "$1,200.00 cash",
            "1500.00",
            "by $300.00 a contract",
        ],
        [
            "C3",
            "HLT   260320P00010000",
            "-4",
            "2026-03-20",
            "no_automatic_exercise",
            "100 HLT",
            "1000.00",
            "when HLT is below $10.00",
        ],
    ]
    assert "instruct OCC before the cut-off" in rows[1]["to_do"]
    assert "accelerated" in rows[2]["to_do"]
    assert [row["symbol"][:4] for row in table(office, "expiring", "--date", "2026-06-19")] == [
        "QLN1",
        "BRKK",
    ]


def test_a_book_from_before_the_adjustment_is_carried_through_it(office, memos):
    load(office, {("A1", "QLN   260320C00005000"): 7}, day=10)
    assert [(row["symbol"], row["position"]) for row in table(office, "expiring")] == [
        ("QLN1  260320C00005000", "7")
    ]


def test_with_no_book_it_does_not_say_that_nothing_expires(office):
    for command in ("expiring", "holdings"):
        result = office.run(command)
        assert (result.exit_code, result.stdout) == (1, "")
        assert "has no book" in result.stderr


def test_holdings_give_each_roots_terms_source_and_conditions(office, memos):
    load(office, BOOK | {("A1", "WHO2  260619C00005000"): -11})
    assert [list(row.values())[:6] for row in table(office, "holdings")] == [
        ["BRKK", "6", "", "none", "", "broker_to_broker"],
        ["HLT", "31", "", "none", "", "no_automatic_exercise"],
        ["KASH", "12", "$1,200.00 cash", "memo", "verified", ""],
        ["QLN1", "8", "25 QLN", "memo", "verified", ""],
        ["WHO2", "11", "", "none", "", ""],
    ]


def test_a_root_with_no_terms_is_named_once_in_a_message_and_then_on_the_page(office, memos):
    def told():
        office.poll()
        return [subject for subject in office.subjects() if "No terms are on file" in subject]

    load(office, BOOK | {("A1", "WHO2  260619C00005000"): -11})
    assert told() == told() == ["No terms are on file for WHO2, which you hold"]
    load(office, BOOK | {("A1", "WHO2  260619C00005000"): 1, ("A1", "WHY1  260619C00005000"): 1}, day=20)
    assert told()[1:] == ["No terms are on file for WHY1, which you hold"]
    assert "/infomemo/search" in str(office.slack()[-1])
    page = page_text(signed_in(office, "ana").open("/book"))
    assert "WHO2 No terms on file Find its memo in OCC's memo search" in page
    assert "QLN1 delivers 25 QLN Verified" in page


@pytest.mark.parametrize("book_first", [True, False])
def test_a_long_position_with_no_automatic_exercise_is_an_item_until_it_is_signed_off(office, book_first):
    office.clock.move_to(2026, 3, 19, 17)
    steps = [lambda: load(office, BOOK), lambda: office.take(HALT, alert=True)]
    for step in steps if book_first else reversed(steps):
        step()
        office.poll()
    assert items(office) == [(91003, "sign_off", 20, 22)]
    office.poll(days=4)
    assert items(office) == [(91003, "sign_off", 20, 22)]
    sign(office, 91003)
    assert items(office) == []


def test_the_item_goes_with_the_long_position(office, memos):
    load(office, BOOK)
    load(office, BOOK | {("B2", "HLT   260320C00010000"): 0}, day=20)
    assert items(office) == []


@pytest.mark.parametrize(
    ("day", "lead", "heading"),
    [
        (19, "expiration is on the next business day", "Expiring on Fri Mar 20"),
        (20, "Today is the month's expiration day", "Expiring today"),
    ],
)
def test_the_digest_opens_with_them_and_the_day_page_lists_them(office, memos, day, lead, heading):
    load(office, BOOK)
    office.clock.move_to(2026, 3, day, 7)
    office.run("digest")
    (mail,) = [mail for mail in office.mails() if "digest" in mail["Subject"]]
    text = " ".join(text_of(mail).split())
    assert (
        text.index(lead)
        < text.index(heading)
        < text.index("Long 22 HLT 260320C00010000")
        < text.index("To do")
    )
    assert "Delivers 25 QLN for $500.00. In the money when QLN is above $20.00." in text
    assert "BRKK Exercises settle broker to broker" in text
    assert "expiring-2026-03-20.csv" in [each.get_filename() for each in mail.iter_attachments()]
    page = page_text(signed_in(office, "ana").open("/rows"))
    assert page.index(f"{heading} 4 positions are adjusted") < page.index("Rows to book")


def digest(office):
    return " ".join(office.run("digest", "--print").stdout.split())


def halt(roots, when="for the March 20, 2026 expiration"):
    return HALT.replace("HLT", roots).replace("for the March 20, 2026 expiration", when)


@pytest.mark.parametrize(
    ("root", "symbol", "book_day"),
    [("KASH", "KASH  270115P00015000", 19), ("QLN1", "QLN   260320P00015000", 10)],
    ids=["accelerated to that day", "in a book from before its adjustment"],
)
def test_whatever_is_listed_as_needing_an_instruction_is_an_item(office, root, symbol, book_day):
    office.take(reverse_split(91001, "QLN"))
    office.take(
        cash_merger(91002, "KASH", "All series with a later expiration will expire on March 20, 2026.")
    )
    office.take(halt(root))
    office.clock.move_to(2026, 3, 20, 7)
    load(office, {("A1", symbol): 3}, day=book_day)
    assert "instruct OCC" in table(office, "expiring")[0]["to_do"]
    assert items(office) == [(91003, "sign_off", 20, 3)]
    assert [(row["root"], row["conditions"]) for row in table(office, "holdings")] == [
        (root, "no_automatic_exercise")
    ]


def test_a_series_that_expires_before_an_adjustment_is_asked_about_under_its_own_root(office):
    office.take(reverse_split(91001, "HLT", effective=date(2026, 3, 25)))
    office.take(HALT)
    office.clock.move_to(2026, 3, 20, 7)
    load(office, BOOK)
    assert items(office) == [(91003, "sign_off", 20, 22)]


def test_a_sign_off_covers_one_expiration_of_a_halt_that_names_none(office):
    office.take(halt("HLT", "until further notice"))
    office.clock.move_to(2026, 3, 20, 7)
    load(office, BOOK)
    sign(office, 91003)
    assert items(office) == []
    with pytest.raises(OccwatchError, match="already signed off"):
        sign(office, 91003)
    office.clock.move_to(2026, 3, 23, 7)
    assert items(office) == [(91003, "sign_off", 17, 5)]
    sign(office, 91003)
    assert items(office) == []


def test_contracts_that_come_after_a_sign_off_are_asked_about_and_signed_on_the_page(office, memos):
    load(office, BOOK)
    sign(office, 91003)
    load(office, BOOK | {("B2", "HLT   260320C00010000"): 20}, day=20)
    assert items(office) == []
    load(office, BOOK | {("D4", "HLT   260320C00012500"): 3}, day=20)
    assert items(office) == [(91003, "sign_off", 20, 25)]
    ana = signed_in(office, "ana")
    assert "for 25 long contracts of HLT" in page_text(ana.open("/memos/91003"))
    ana.submit("/memos/91003", "/memos/91003/sign-off")
    assert items(office) == []
    assert [row["person"] for row in table(office, "export", "sign-offs")] == ["clerk", "ana"]


@pytest.mark.parametrize(
    ("subject", "body", "left"),
    [
        ("HLT Options - Trading Halt Lifted", "Trading in HLT has resumed.", []),
        ("Trading Halts", "The option symbol ZED is halted. Trading in HLT has resumed.", []),
        ("Trading Halts", "The option symbol ZED is halted.", [91003]),
        ("Trading Halt Lifted", "The option symbol ZED trades again, unlike the option symbol HLT.", [91003]),
        ("HLT Options - Trading Halt/No Longer Subject to Ex-By-Ex", "Ask your firm.", [91005]),
    ],
)
def test_a_later_notice_lifts_a_halt_only_when_it_surely_frees_the_root(office, memos, subject, body, left):
    office.take(f"#91005\nDate: March 20, 2026\nSubject: {subject}\n{body}\n{CLOSING}")
    conditions = json.loads(office.run("lookup", "HLT", "--json").stdout)["conditions"]
    assert [each["memo"] for each in conditions][-1:] == left


def test_an_empty_list_says_what_it_cannot_know(office):
    office.clock.move_to(2026, 3, 20, 7)
    load(office, {("A1", "ELM   260320C00010000"): 8}, day=16)
    titles = (
        "Weekly List of Trading Halts",
        "Acceleration of Expirations/March 2026 Expiration",
        "Elm Co - Cash Settlement/Acceleration of Expirations Option Symbol: ELM",
    )
    office.take(export_csv(*((91010 + n, date(2026, 3, 17), None, t) for n, t in enumerate(titles))))
    ana = signed_in(office, "ana")
    for said in (digest(office), page_text(ana.open("/rows")), office.run("expiring").stderr):
        for caution in ("A halt on", "A list of accelerations", "unread memos on ELM", "Your book is stale"):
            assert caution in said
    office.run("digest")
    assert text_of(office.mails()[-1]).count("OCC 91012") == 1
    for number in (91010, 91011, 91012):
        sign(office, number)
    load(office, {("A1", "ELM   260320C00010000"): 8})
    assert "No expiring position is known" in digest(office)
    assert "May be incomplete" not in digest(office)


def test_a_root_with_an_unread_memo_is_not_said_to_deliver_its_shares(office, memos):
    title = "Hlt Co - Cash Settlement Option Symbol: HLT"
    office.take(export_csv((91010, date(2026, 3, 16), date(2026, 3, 17), title)))
    load(office, {("B2", "HLT   260320C00010000"): 22})
    [row] = table(office, "expiring")
    assert (row["deliverable"], row["in_the_money"]) == ("", "")
    assert "unread" in row["to_do"]


def test_a_series_that_expires_then_anyway_is_not_called_accelerated(office, memos):
    load(office, {("B2", "KASH  260320P00015000"): 1})
    assert "accelerated" not in table(office, "expiring")[0]["to_do"]


def test_the_digest_comes_though_the_books_file_is_refused(office, memos):
    load(office, {("A1", "QLN1  260320C00005000"): 7})
    stored = Path(office.environment["OCCWATCH_HOME"], "archive", office.store.books.value("default").sha256)
    stored.write_text("what a later release cannot read as a book")
    assert "Your book could not be read" in digest(office)


def test_a_root_that_is_booked_the_night_before_has_its_terms(office):
    office.take(reverse_split(91001, "QLN"))
    load(office, {("A1", "QLN1  260320C00005000"): 7}, day=10)
    assert [(row["deliverable"], row["source"]) for row in table(office, "holdings")] == [("25 QLN", "memo")]


def test_only_a_first_book_offers_alerts_on_the_desks_own_roots(office):
    book = Path(office.environment["OCCWATCH_HOME"]).with_name("book.csv")
    offers = []
    for held in (1, 2):
        book.write_text(f"symbol,quantity\nELM   260619C00010000,{held}\n")
        offers.append("own_roots_only" in office.run("positions", book).stderr)
    assert offers == [True, False]


def test_the_list_and_the_digest_name_a_halts_held_root_first(office):
    office.take(HALT.replace("symbol HLT is", "symbols ABE, BOW and HLT is"))
    office.clock.move_to(2026, 3, 20, 7)
    load(office, BOOK)
    for said in (digest(office), office.run("todo").stdout):
        assert "HLT, ABE and 1 more: trading halt" in said


def test_the_audit_holds_a_desk_to_a_halt_though_it_signs_nothing_else(office):
    office.take(HALT)
    office.clock.move_to(2026, 3, 20, 7)
    load(office, BOOK)
    audit = office.run("export", "audit").stdout
    assert (",asked,default,,To sign it off," in audit, ",never_signed,default," in audit) == (True, True)
    sign(office, 91003)
    assert "never_signed" not in office.run("export", "audit").stdout
