import json
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.sign_offs import sign_off
from occwatch.jobs.desks.todo import todo_lists
from occwatch.model.clock import Deadline
from tests.support.clock import FakeClock
from tests.support.memos import CLOSING, export_csv, reverse_split, reverse_split_title, ticker
from tests.support.office import Office, text_of

TODAY = date(2026, 3, 10)


def days(count):
    return TODAY + timedelta(days=count)


def hold(office, desk=None, **contracts):
    rows = "".join(f"A1,{root:<6}271217C00020000,{count}\n" for root, count in contracts.items())
    book = f"account,symbol,quantity\n{rows}".encode()
    load_positions(office.services, desk_named(office.services, desk), book)


def headline(office, number, root, *, posted=TODAY, effective=None, mark=""):
    office.take(export_csv((number, posted, effective, reverse_split_title(root, mark=mark))))


def doubtful(number, root, **terms):
    return reverse_split(number, root, **terms).replace("96199Y203", "96199Y204")


def sign(office, number, desk=None):
    reading = office.store.memos.file(number).reading
    sign_off(office.services, number, reading, desk=desk, person="clerk", note="")


def listed(office, *options):
    items = json.loads(office.run("todo", "--json", *options).stdout)["items"]
    return [(item["memo"], item["need"]) for item in items]


def lapsed(office):
    return todo_lists(office.services, [desk_named(office.services, None)])[0].lapsed


def test_held_roots_come_first_then_the_soonest_and_no_date_is_the_day_after_posting(any_office):
    any_office.clock.move_to(2026, 3, 13, 9)  # a Friday
    hold(any_office, ALDR=733, BRCH=-5)
    headline(any_office, 91001, "ELM", effective=days(7))
    headline(any_office, 91002, "FIR", effective=days(3))
    any_office.take(doubtful(91003, "ALDR", effective=days(28)))
    headline(any_office, 91004, "BRCH")
    any_office.poll()
    items = json.loads(any_office.run("todo", "--json").stdout)["items"]
    assert [(each["memo"], each["desk"], each["need"], each["held"], each["due"]) for each in items] == [
        (91004, "default", "document", 5, "2026-03-11"),
        (91003, "default", "review", 733, "2026-04-07"),
        (91002, "default", "document", 0, "2026-03-13"),
        (91001, "default", "document", 0, "2026-03-17"),
    ]
    said = " ".join(any_office.run("todo").stdout.split())
    assert "You hold 733 contracts of ALDR. By Tue Apr 7" in said
    assert "OCC's CSV export gives effective dates" in said


def due_days(office):
    return {item["memo"]: item["due"] for item in json.loads(office.run("todo", "--json").stdout)["items"]}


def test_an_undated_memo_is_due_the_business_day_after_its_posting_and_then_overdue(office):
    hold(office, ALDR=1)
    headline(office, 91001, "ALDR")
    said = []
    for _ in range(3):
        assert due_days(office) == {91001: "2026-03-11"}
        said += [
            line.strip()
            for line in office.run("todo").stdout.splitlines()
            if "due" in line.lower() or "so by" in line
        ]
        office.clock.advance(days=1)
    assert said == ["Date unknown, so by Wed Mar 11", "Due today", "Overdue since Wed Mar 11"]


@pytest.mark.parametrize(
    ("title", "posted", "due"),
    [
        ("Trading Halt/Removal From Ex-By-Ex Processing", 2, 2),  # the day before Good Friday
        ("ALDR Options - Expiration Pricing Consideration", 2, 2),
        ("Acceleration of Expirations/April 2026 Expiration", 17, 17),
        ("ALDR Options - Expiration Pricing Consideration", 14, 15),
        ("ALDR Options - Expiration Pricing Consideration", 11, 13),  # a Saturday
        (reverse_split_title("ALDR"), 2, 6),
    ],
)
def test_what_concerns_an_expiration_is_due_no_later_than_it(office, title, posted, due):
    office.clock.move_to(2026, 4, posted, 12)
    hold(office, ALDR=1)
    office.take(export_csv((91001, date(2026, 4, posted), None, title)))
    assert due_days(office) == {91001: f"2026-04-{due:02}"}


def test_health_names_only_the_missing_documents_that_a_desk_needs(office):
    office.poll()
    office.publish(91001, "ALDR", refused=True)
    office.publish(91002, "BRCH", refused=True)
    assert "Still without the document: 91001, 91002." in office.poll().health.notes
    hold(office, BRCH=1)
    assert "Still without the document: 91002." in office.poll().health.notes


def test_a_held_or_named_memo_outlasts_time_and_the_book_while_others_lapse(office):
    office.set_desks(ops='watchlist = ["BRCH"]\nevents = ["split"]', every="")
    hold(office, "ops", ALDR=1)
    for number, root in enumerate(("ALDR", "BRCH", "ELM"), 91001):
        headline(office, number, root)
    office.clock.advance(days=400)
    hold(office, "ops", FIR=1)
    assert listed(office) == [(91001, "document"), (91002, "document")]
    assert "You held it when this came up" in " ".join(office.run("todo").stdout.split())


def test_a_lapsed_memo_is_counted_until_someone_deals_with_it(office):
    hold(office, FIR=1)
    for number in (91001, 91002, 91003):
        headline(office, number, ticker(number))
    office.poll(days=5)
    assert (len(listed(office)), lapsed(office)) == (3, [])
    office.poll(days=1)
    assert (listed(office), lapsed(office)) == ([], [91003, 91002, 91001])
    sign(office, 91001)
    office.take(reverse_split(91002, ticker(91002)))
    assert lapsed(office) == [91003]
    hold(office, **{ticker(91003): 9})
    assert (listed(office), lapsed(office)) == ([(91003, "document")], [])


@pytest.mark.parametrize("book_first", [True, False])
@pytest.mark.parametrize("others", [0, 320])
def test_a_book_or_history_brings_in_only_what_is_recent_or_to_come(office, book_first, others):
    rows = [
        (91001, days(-31), days(-1), reverse_split_title("ALDR")),
        (91002, days(-30), days(-29), reverse_split_title("BRCH")),
        (91003, days(-90), days(0), reverse_split_title("CEDR")),
        *((80000 + n, days(-900), None, reverse_split_title(ticker(n))) for n in range(others)),
    ]
    steps = [lambda: hold(office, ALDR=1, BRCH=1, CEDR=1), lambda: office.take(export_csv(*rows))]
    for step in steps if book_first else reversed(steps):
        step()
    office.clock.advance(days=200)
    assert listed(office) == [(91002, "document"), (91003, "document")]


def test_a_replaced_headline_passes_its_place_on_though_the_root_is_no_longer_held(office):
    hold(office, ALDR=1)
    headline(office, 91001, "ALDR", effective=days(1))
    hold(office, FIR=1)
    headline(office, 91002, "ALDR", effective=days(2), mark="*** Revised ***")
    office.poll(days=100)
    assert listed(office) == [(91002, "document")]


def test_a_verified_memo_needs_signing_only_where_the_desk_asks_and_again_if_it_changes(office):
    office.set_desks(strict="sign_off = true", easy="")
    for desk in ("strict", "easy"):
        hold(office, desk, ALDR=1)
    office.take(reverse_split(91001, "ALDR"))
    assert (listed(office, "--desk", "strict"), listed(office, "--desk", "easy")) == (
        [(91001, "sign_off")],
        [],
    )
    sign(office, 91001, "strict")
    office.poll(days=100)
    assert listed(office) == []
    office.take(doubtful(91001, "ALDR", ratio=5))
    assert listed(office) == [(91001, "review")] * 2


def test_a_correction_waits_for_approval_and_its_withdrawal_reopens_the_item(office, tmp_path):
    office.configure(SECOND_PERSON="on")
    hold(office, ALDR=1)
    office.take(doubtful(91001, "ALDR"))
    (text := tmp_path / "memo.txt").write_text(reverse_split(91001, "ALDR"))
    (record := tmp_path / "memo.json").write_text(office.run("parse", text, "--json").stdout)
    office.run("correct", 91001, record, "--by", "clerk", "--note", "The CUSIP")
    assert listed(office) == [(91001, "approval")]
    office.run("approve", 91001, "--by", "manager")
    office.poll(days=100)
    assert listed(office) == []
    office.run("retract", 91001, "--by", "clerk", "--note", "Not so")
    office.run("approve", 91001, "--by", "manager")
    assert listed(office) == [(91001, "review")]


def test_a_halt_is_for_any_desk_with_a_book_and_a_consolidation_for_one_with_flex(office):
    office.set_desks(bookless="flex_consolidations = true", plain="", flex="")
    hold(office, "plain", ALDR=1)
    hold(office, "flex", **{"2ALDR": 1})
    titles = (
        "Trading Halts Weekly Update",
        "Multiple Flex Position Consolidations",
        "Aldr Works - Flex Position Consolidations Option Symbol: 2ALDR",
    )
    office.take(export_csv(*((n, TODAY, None, title) for n, title in enumerate(titles, 91001))))
    found = {desk: {n for n, _ in listed(office, "--desk", desk)} for desk in ("bookless", "plain", "flex")}
    assert (found["bookless"] - {91001}, found["plain"], found["flex"]) == (
        set(),
        {91001},
        {91001, 91002, 91003},
    )
    office.poll(days=60)
    assert listed(office, "--desk", "plain") == [(91001, "document")]


def test_the_digest_opens_with_it_and_never_calls_a_day_with_an_open_item_empty(office):
    hold(office, ALDR=733)
    office.publish(91001, "ALDR", refused=True)
    office.poll()
    office.run("digest")
    office.poll(days=21)
    office.run("digest")
    digest = office.mails()[-1]
    assert digest["Subject"].endswith("OCC digest for Tue Mar 31: 1 to do")
    assert "Open the PDF and hand it in. You hold 733" in " ".join(
        text_of(digest).partition("To do")[2].split()
    )


def test_a_headline_asks_for_its_pdf_and_the_events_mails_form_a_thread(office):
    office.configure(PAGES_URL="https://pages.example")
    hold(office, ALDR=733)
    office.publish(91001, "ALDR", refused=True)
    office.publish(91002, "BRCH")
    office.poll()
    office.publish(91003, "ALDR", mark="*** Revised ***")
    office.poll()
    first, revised = (mail for mail in office.mails() if "ALDR" in mail["Subject"])
    [other] = (mail for mail in office.mails() if "BRCH" in mail["Subject"])
    assert first["Subject"] == "[No terms yet] ALDR → ALDR1: reverse split, you hold 733 (OCC 91001)"
    assert "you hold" not in other["Subject"]
    assert first["References"] == revised["References"] != other["References"]
    said = " ".join(text_of(first).split())
    assert "Open the PDF on OCC's site and hand it in" in said
    assert "/infomemos?number=91001 Hand in the PDF: https://pages.example/upload" in said


def test_a_desk_can_leave_all_but_its_own_roots_to_its_digest(office):
    office.set_desks(ops='own_roots_only = true\nwatchlist = ["BRCH"]', unsaid="own_roots_only = true")
    hold(office, "ops", ALDR=1)
    for number, root in enumerate(("ALDR", "BRCH", "ELM"), 91001):
        office.publish(number, root, refused=True)
    office.poll()
    assert sorted(subject[-6:-1] for subject in office.subjects("ops")) == ["91001", "91002"]
    assert len(office.subjects("unsaid")) == 3
    assert "OCC 91003" in office.run("digest", "--print", "--desk", "ops").stdout


ROOTS = ("ALDR", "BRCH", "CEDR")
STEPS = st.one_of(
    st.tuples(st.sampled_from(["headline", "doubtful", "revise", "hand in", "sign"]), st.sampled_from(ROOTS)),
    st.tuples(st.just("book"), st.sets(st.sampled_from(ROOTS))),
    st.tuples(st.just("wait"), st.sampled_from([1, 6, 29, 45, 400])),
    st.tuples(st.just("poll"), st.none()),
)


@settings(max_examples=40)
@given(st.lists(STEPS, min_size=6, max_size=16))
def test_a_memo_on_a_held_root_is_open_until_a_person_or_a_later_memo_finishes_it(tmp_path_factory, steps):
    environment = {
        "OCCWATCH_HOME": str(tmp_path_factory.mktemp("home")),
        "OCCWATCH_EMAIL_TO": "a@example.com",
    }
    office = Office(environment | {"OCCWATCH_FETCH": "off"}, None, FakeClock())
    held, unfinished, owed = set(ROOTS[:2]), {}, set()  # unfinished: a root's memo, and its date
    seen = set()
    hold(office, **dict.fromkeys(held, 1))
    for number, (step, what) in enumerate(steps, 91001):
        today = office.services.today()
        if step in ("headline", "doubtful") and what not in seen:
            seen.add(what)
            unfinished[what] = number, today
            if step == "headline":
                headline(office, number, what, posted=today, effective=today)
            else:
                office.take(doubtful(number, what, posted=today, effective=today))
        elif step == "revise" and what in unfinished and (today - unfinished[what][1]).days < 10:
            unfinished[what] = number, today
            office.take(doubtful(number, what, posted=today, effective=today, mark="*** Revised ***"))
        elif step in ("hand in", "sign") and what in unfinished:
            memo, day = unfinished.pop(what)
            if step == "sign":
                sign(office, memo)
            else:
                office.take(reverse_split(memo, what, posted=day, effective=day, mark="*** Revised ***"))
        elif step == "book":
            hold(office, FIR=1, **dict.fromkeys(held := what, 1))
        elif step == "wait":
            office.clock.advance(days=what)
        elif step == "poll":
            deliver(office.services, Deadline(office.clock))
        owed |= {root for root, (_, day) in unfinished.items() if root in held and (today - day).days <= 30}
        [todo] = todo_lists(office.services, [desk_named(office.services, None)])
        # No book here is ever adjusted, so there are breaks too.
        kept = {
            item.memo for item in todo.items if not item.may_lapse and item.what != "Check the adjustment"
        }
        assert kept == {memo for root, (memo, _) in unfinished.items() if root in owed}


@pytest.mark.parametrize("book_first", [True, False], ids=["book first", "history first"])
def test_an_older_memo_that_still_waits_for_its_date_comes_in_on_a_held_root(office, book_first):
    def merger(number, root, age, stage="Anticipated Cash Settlement"):
        return number, days(-age), None, f"{root.title()} Works Inc. - {stage} Option Symbol: {root}"

    history = export_csv(
        merger(91001, "CEDR", 400),
        merger(91002, "ALDR", 90),
        merger(91003, "BRCH", 90),
        merger(91004, "ELM", 90),
        merger(91005, "BRCH", 60, "Cash Settlement/Acceleration of Expirations"),
    )
    steps = [lambda: hold(office, ALDR=1, BRCH=1, CEDR=1), lambda: office.take(history)]
    for step in steps if book_first else reversed(steps):
        step()
        office.poll()
    assert (listed(office), lapsed(office)) == ([(91002, "document")], [])


def test_a_replaced_memo_stays_on_the_list_while_its_revision_keeps_terms_that_are_in_doubt(office):
    hold(office, ALDR=5)
    office.take(doubtful(91001, "ALDR"))
    revised = reverse_split(91002, "ALDR", effective=days(3), mark="*** Revised ***")
    office.take(revised.partition("New Deliverable")[0] + CLOSING)
    office.run("confirm", 91002, "--by", "Ann")
    items = json.loads(office.run("todo", "--json").stdout)["items"]
    assert [(item["memo"], item["need"]) for item in items] == [(91001, "review")]
    office.run("confirm", 91001, "--by", "Ann")
    assert listed(office) == []
