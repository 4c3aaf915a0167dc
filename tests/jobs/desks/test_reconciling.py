"""Books and memos as a desk gets them: late, undated, twice and half loaded."""

import csv
import io
import json
from datetime import date
from functools import partial
from itertools import count, permutations

import pytest
from msgspec.structs import replace

from occwatch.jobs import intake
from occwatch.jobs.desks.books import redate_load, say_of_undated, withdraw_load
from occwatch.jobs.desks.breaks import settle_breaks
from occwatch.jobs.desks.held_roots import HeldRoots
from occwatch.jobs.desks.roster import desk_named
from occwatch.model.errors import StaleError, StoreError
from occwatch.model.memo import AcceleratedExpiration
from occwatch.model.reconciliation import BreakSettlement
from tests.compatibility.samples import SAMPLES, upgrade_to
from tests.faults.simulation.books.desk import Desk
from tests.invented import cash, day, memo, shares, terms
from tests.jobs.test_deliverables_file import file
from tests.support.memos import reverse_split
from tests.web.visitor import signed_in, text_of

DIVIDEND = memo(
    70001,
    "03-02",
    "stock_dividend",
    terms("QLN>QLN2", shares(105), multiplier=105, contract_multiplier=1, strike_divisor="1.05"),
    effective="03-12",
)
THREE_FOR_ONE = terms("ALD", shares(100, "ALD"), contract_multiplier=3, strike_divisor=3)
SPLIT = memo(70002, "03-02", "split", THREE_FOR_ONE, effective="03-12", issuer="Alder Co")
MERGER = memo(
    70003,
    "03-02",
    "cash_settlement acceleration",
    terms("BRM", cash(2740)),
    effective="03-12",
    issuer="Bramwell Co",
    accelerated_expiration=AcceleratedExpiration(date=day("04-17"), stated=True),
)
TWO_FOR_ONE = terms("ALD", shares(100, "ALD"), contract_multiplier=2, strike_divisor=2)
SECOND_SPLIT = memo(70006, "03-03", "stock_dividend", TWO_FOR_ONE, effective="03-16", issuer="Alder Co")
FURTHER = memo(
    70005, "03-13", "further_adjustment", terms("QLN2>QLN3", shares(105), cash(10)), effective="03-16"
)
TEN_AT_120, THIRTY_AT_40 = "A,.ALD260918C120,10", "A,.ALD260918C40,30"

OTHER = "Z,.ZED260918C5,1"
CALL, PUT = "A,.QLN260918C10,4", "B,.QLN260918P7,-3"
NEW_CALL, NEW_PUT = "A,.QLN2260918C9.52,4", "B,.QLN2260918P6.67,-3"
THE_PUT = [(70001, "review", 3)]


def book(*rows, of=None):
    title = [f"Positions as of {day(of):%m/%d/%Y}"] if of else []
    return "\n".join([*title, "account,symbol,qty", *rows, OTHER]).encode()


@pytest.fixture
def load(office, tmp_path):
    def load(*rows, of=None, on=None):
        """`of` is the date in the file, and `on` the day of its loading."""
        office.clock.move_to(*day(on or "03-31").timetuple()[:3], 7)
        (path := tmp_path / "book.csv").write_bytes(book(*rows, of=of))
        return office.run("positions", path).output

    return load


def to_do(office, *options):
    items = json.loads(office.run("todo", "--json", *options).stdout)["items"]
    return [(item["memo"], item["need"], item["held"]) for item in items]


def page(office, path):
    return signed_in(office, f"clerk{len(office.store.people.all())}").open(path)


def rows_in(text, columns):
    rows = csv.DictReader(io.StringIO(text.lstrip("\ufeff")))
    return [" ".join(row[name] for name in columns.split()) for row in rows]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_missed_put_is_a_break_in_every_order(office, load, order):
    arrivals = (
        lambda: load(CALL, PUT, of="03-11"),
        lambda: load(NEW_CALL, PUT, of="03-12"),
        lambda: file(office, DIVIDEND),
    )
    for place in order:
        arrivals[place]()
    assert to_do(office) == THE_PUT


def test_the_desk_is_told_once_of_a_break_that_a_late_memo_shows(office, load):
    load(CALL, PUT, of="03-11")
    load(CALL.replace("QLN", "QLN1"), PUT, of="03-12")
    office.take(reverse_split(70001, "QLN", effective=day("03-12")), alert=True)
    office.poll()
    told = [subject for subject in office.subjects() if "break" in subject]
    assert told == ["1 break in the book under OCC 70001"]
    assert "and should hold -3 QLN1" in office.slack_text(office.subjects().index(told[0]))
    office.poll()
    assert office.subjects().count(told[0]) == 1


def test_last_nights_undated_file_is_before_the_change_by_what_it_holds(office, load):
    file(office, DIVIDEND)
    load(on="03-11")
    load("Y,.YEW260918C5,1", on="03-12")  # a wrong file
    assert "it is from before that day's adjustments" in load(CALL, PUT, on="03-12")
    assert "difference" not in text_of(page(office, "/book"))
    assert to_do(office) == []
    load(NEW_CALL, PUT, on="03-13")
    assert to_do(office) == THE_PUT


@pytest.mark.parametrize(
    ("put", "fault"),
    [
        ("B,.QLN2260918P7,-3", "The wrong root or strike"),
        ("B,.QLN260918P6.67,-3", "The wrong root or strike"),
        ("B,.QLN2260918P6.67,3", "On the wrong side"),
    ],
)
def test_a_position_that_is_booked_wrongly_is_a_break(office, load, put, fault):
    file(office, DIVIDEND)
    load(CALL, PUT, of="03-11")
    assert "This break is on the to-do list" in load(NEW_CALL, put, of="03-12")
    assert to_do(office) == THE_PUT
    assert fault in text_of(page(office, "/memos/70001"))


def test_a_position_that_is_gone_is_a_difference_and_no_item(office, load):
    file(office, DIVIDEND)
    load(CALL, PUT, of="03-11")
    assert "in B: expected -3, found 0" in load(NEW_CALL, of="03-12")
    load(NEW_CALL, PUT, of="03-13")  # a new standard series
    assert to_do(office) == []
    assert "to-do list" not in text_of(page(office, "/book"))


@pytest.mark.parametrize("later", ["03-12", "03-16"])
@pytest.mark.parametrize("between", [["Y,.YEW260918C5,1"], [NEW_CALL, "B,.QLN260918P7,three"]])
def test_a_break_outlasts_a_wrong_file_and_an_unreadable_row(office, load, between, later):
    file(office, DIVIDEND)
    load(CALL, PUT, of="03-11")
    load(NEW_CALL, PUT, of="03-12")
    load(*between, of=later)
    assert to_do(office) == (THE_PUT if NEW_CALL in between else [])
    load(NEW_CALL, PUT, of=later.replace("16", "17"))
    assert to_do(office) == THE_PUT


def test_a_break_stays_until_a_book_puts_it_right_and_later_trades_do_not_bring_it_back(office, load):
    file(office, DIVIDEND)
    load(CALL, PUT, of="03-11")
    load(CALL, PUT, of="03-12")
    assert to_do(office) == [(70001, "review", 7)]
    load(NEW_CALL, PUT, of="06-01", on="06-01")
    assert to_do(office) == THE_PUT
    load(NEW_CALL, NEW_PUT, of="06-02", on="06-02")
    load(NEW_CALL, PUT, of="06-03", on="06-03")
    assert to_do(office) == []


def test_putting_a_break_right_on_the_day_of_a_further_adjustment_is_no_new_break(office, load):
    file(office, DIVIDEND, FURTHER)
    load(PUT, of="03-11")
    load("B,.QLN2260918P6.67,3", of="03-12")
    load("B,.QLN3260918P6.67,3", of="03-16")
    assert to_do(office) == THE_PUT
    load("B,.QLN3260918P6.67,-3", of="03-16")
    assert to_do(office) == []


def test_the_same_file_twice_and_the_page_again_change_nothing(office, load):
    file(office, DIVIDEND)
    load(CALL, PUT, on="03-11")
    said = load(NEW_CALL, PUT, on="03-12")
    shown = text_of(page(office, "/book"))
    assert "2 differences" in said
    assert "2 differences" in shown
    assert load(NEW_CALL, PUT, on="03-12") == said
    assert text_of(page(office, "/book")) == shown


@pytest.mark.parametrize("throttled", [False, True])
def test_a_load_that_dies_at_any_write_and_comes_again_gives_the_break_and_one_message(throttled):
    for steps in count():
        desk = Desk()
        desk.file(DIVIDEND)
        desk.drop(book(CALL, PUT, of="03-11"))
        later = book(NEW_CALL, PUT, of="03-12")
        died = desk.dying(partial(desk.drop, later), steps, throttled=throttled)
        desk.drop(later)
        desk.poll()
        assert desk.items() == THE_PUT, steps
        assert [each.message.subject for each in desk.letters] == ["2 differences in the book for Thu Mar 12"]
        if not died:
            break
    assert steps > 8


def test_a_throttled_read_fails_the_load_from_the_bucket_so_that_it_is_tried_again(office, monkeypatch):
    def throttled(*_):
        raise StoreError("throttled")

    monkeypatch.setattr(office.store.table, "get", throttled)
    with pytest.raises(StoreError):
        intake.take_in(office.services, "inbox/positions/default.csv", book(CALL))


def test_a_poll_finishes_a_load_that_died_once_the_book_was_stored():
    desk = Desk()
    desk.file(DIVIDEND)
    desk.drop(book(CALL, PUT, of="03-11"))
    desk.poll()
    for steps in count():
        desk.dying(lambda: desk.drop(book(NEW_CALL, PUT, of="03-12")), steps, throttled=False)
        if len(desk.services.store.loads.value("default").every) == 2:
            break
    desk.poll()
    assert len(desk.letters) == 1


def test_rows_stay_those_of_the_book_before_when_the_adjusted_one_comes_undated(office, load):
    file(office, SPLIT)
    load("A,.ALD260918C120,10", "B,.ALD260918C90,2", "C,.ALD260918P60,5", on="03-11")
    columns = "account new_symbol new_position status book_day in_newest_book"
    morning = rows_in(page(office, "/rows.csv?date=2026-03-12").text, columns)
    assert morning[0] == "A ALD   260918C00040000 30 verified 2026-03-11 no later book"
    load("A,.ALD260918C40,30", "B,.ALD260918C30,5", on="03-12")

    for asked in ("date=2026-03-12", "memo=70002"):
        assert rows_in(page(office, f"/rows.csv?{asked}").text, columns) == [
            row.replace("no later book", now)
            for row, now in zip(morning, ("yes", "another quantity", "no"), strict=True)
        ]
    shown = text_of(page(office, "/rows?date=2026-03-12"))
    assert "The rows come from the book of Wed Mar 11, 2026 (book.csv)" in shown
    assert "The last column checks each row against the book of Thu Mar 12, 2026" in shown
    assert "A ALD 260918C00120000 10 ALD 260918C00040000 30 verified yes" in shown
    merge = rows_in(office.run("notice", 70002, "--desk", "default").stdout, "account positions")
    assert [row[0] for row in merge] == ["A", "B", "C"]
    assert "That becomes 30 ALD calls with a $40.00 strike" in merge[0]

    office.run("digest")
    [attached] = [
        part for part in office.mails()[-1].iter_attachments() if part.get_filename().endswith(".csv")
    ]
    assert rows_in(attached.get_content(), "new_position") == ["30", "6", "15"]


def test_a_late_alert_attaches_the_rows_of_the_book_before(office, load):
    text = reverse_split(70001, "QLN", effective=day("03-12"))
    load(CALL, PUT, of="03-11")
    load(CALL.replace("QLN", "QLN1"), PUT, of="03-12")
    office.take(text, alert=True)
    office.poll()
    parts = (part for mail in office.mails() for part in mail.iter_attachments())
    [rows] = [part.get_content() for part in parts if part.get_filename().endswith(".csv")]
    assert rows_in(rows, "account status") == ["A verified", "B verified"]


def test_a_book_that_could_be_on_either_side_is_asked_about(office, load):
    file(office, SPLIT)
    assert "does not show whether" in load("A,.ALD260918C120,10", on="03-12")
    assert to_do(office) == [(70002, "review", 10)]
    assert rows_in(page(office, "/rows.csv?date=2026-03-12").text, "status") == ["perhaps already adjusted"]

    clerk = signed_in(office, "clerk")
    before = clerk.soup("/book").find("button", string=lambda text: "Before" in text)
    clerk.submit("/book", "/book/day", day=before["value"])
    assert to_do(office) == []
    assert rows_in(clerk.open("/rows.csv?date=2026-03-12").text, "status") == ["verified"]


def test_a_series_that_outlives_its_accelerated_expiration_is_a_break(office, load):
    file(office, MERGER)
    january, march = "A,.BRM270115C20,6", "A,.BRM260320C20,2"
    load(january, march, of="03-11")
    for either_date in (january, january.replace("270115", "260417")):
        assert "just what OCC 70003" in load(either_date, march, of="03-12")
    load(january, of="04-17", on="04-17")
    assert to_do(office) == []
    assert "still holds 1 position (6 contracts) after an accelerated" in load(
        january, of="04-20", on="04-20"
    )
    assert to_do(office) == [(70003, "review", 6)]
    assert "difference" not in load(of="04-20", on="04-20")
    assert to_do(office) == []


def test_only_the_series_that_expire_after_an_accelerated_date_move(office, load):
    file(office, MERGER)
    load("A,.BRM270115C20,6", "B,.BRM260320C20,2", on="03-11")
    assert rows_in(page(office, "/rows.csv?date=2026-03-12").text, "new_symbol new_expiration note") == [
        "BRM   260417C00020000 2026-04-17 its expiration is accelerated to Fri Apr 17, 2026",
        "BRM   260320C00020000 2026-03-20 ",
    ]
    assert "Delivers $2,740.00 cash . Multiplier 100. Its expiration" in text_of(
        page(office, "/rows?memo=70003")
    )
    merge = rows_in(office.run("notice", 70003, "--desk", "default").stdout, "positions")
    assert ["It expires early, on Apr 17, 2026." in row for row in merge] == [True, False]


def test_with_no_earlier_book_an_adjustment_is_unchecked_but_a_retired_root_is_a_break(office, load):
    file(office, DIVIDEND)
    assert "under OCC 70001 could not be checked" in load(NEW_CALL, PUT, of="03-13")
    assert "could not be checked" in text_of(page(office, "/book"))
    assert "could not be checked" in text_of(page(office, "/rows?date=2026-03-12"))
    assert to_do(office) == []
    file(
        office, memo(70004, "03-02", "symbol_change", terms("ELM>EMX", shares(100, "EMX")), effective="03-12")
    )
    load("A,.ELM260918C10,4", of="03-13")
    assert to_do(office) == [(70004, "review", 4)]


def test_a_settlement_covers_what_the_person_saw_and_no_more(office, load):
    file(office, DIVIDEND)
    load(PUT, of="03-10")
    load(CALL, PUT, of="03-12")
    with pytest.raises(StaleError):
        settle_breaks(office.services, "default", 70001, person="clerk", note="", seen="another")
    settle_breaks(office.services, "default", 70001, person="clerk", note="A new series")
    load(CALL, PUT, of="03-13")
    assert to_do(office) == []
    load(CALL, PUT, of="03-11")
    assert to_do(office) == [(70001, "review", 4)]
    assert "break_settled" in office.run("export", "audit").stdout


@pytest.mark.usefixtures("any_office")
def test_breaks_follow_a_book_that_is_withdrawn_or_given_another_day(office, load):
    file(office, DIVIDEND)
    load(CALL, PUT, of="03-10")
    load(CALL, PUT, of="03-12")
    desk, later = desk_named(office.services, None), office.store.loads.value("default").current.id
    for moved, items in (("03-11", []), ("03-13", [(70001, "review", 7)])):
        redate_load(office.services, desk, later, day(moved), by="clerk")
        assert to_do(office) == items
    withdraw_load(office.services, desk, later, by="clerk")
    assert to_do(office) == []


def test_the_day_page_catches_up_with_each_root_from_the_book_before_its_change(office, load):
    file(office, DIVIDEND, memo(70002, "03-02", "split", THREE_FOR_ONE, effective="03-17", issuer="Alder Co"))
    load(PUT, of="03-11")
    load(PUT, "A,.ALD260918C120,10", of="03-16")
    asked = "date=2026-03-18&since=2026-03-12"
    shown = text_of(page(office, f"/rows?{asked}"))
    assert "Rows to book from Thu Mar 12, 2026 to Wed Mar 18, 2026" in shown
    assert "stock dividend, effective Thu Mar 12" in shown
    assert rows_in(page(office, f"/rows.csv?{asked}").text, "new_position price_factor book_day") == [
        "-3 0.952380952381 2026-03-11",
        "30 0.333333333333 2026-03-16",
    ]
    assert page(office, "/rows?date=2026-03-11&since=2026-03-12").status_code == 400


def test_an_earlier_releases_break_stays_open_until_a_book_or_a_person_closes_it(office, tmp_path):
    upgrade_to(office, SAMPLES[1])
    assert (90900, "review", 4) in to_do(office, "--desk", "books")
    assert "2 differences" in text_of(page(office, "/book?desk=books"))
    for root, is_open in (("ELMM ", True), ("ELMM1", False)):
        (path := tmp_path / "book.csv").write_text(f"account,symbol,qty\nB-1,{root} 260619C00010000,4\n")
        office.run("positions", path, "--desk", "books", "--as-of", date(2026, 3, 12))
        assert ((90900, "review", 4) in to_do(office, "--desk", "books")) == is_open


def test_an_earlier_releases_settlement_stands(office):
    upgrade_to(office, SAMPLES[1])
    stored = office.store.unadjusted.get("books#0000090900")
    settled = replace(
        stored.value, settled=BreakSettlement("day-shift", office.clock.now(), "Rang the vendor")
    )
    office.store.commit(office.store.unadjusted.write(stored.key, settled, over=stored))
    assert (90900, "review", 4) not in to_do(office, "--desk", "books")
    assert "Rang the vendor" in text_of(page(office, "/memos/90900"))


def test_rows_from_a_book_that_is_two_adjustments_old_apply_both(office, load):
    file(office, SPLIT, SECOND_SPLIT, DIVIDEND, FURTHER)
    load(TEN_AT_120, PUT, "C,.ALD260313C90,1", of="03-11")
    rows = ["ALD   260918C00020000 60 70002; 70006", "QLN3  260918P00006670 -3 70001; 70005"]
    for asked, due in (("date=2026-03-16", rows), ("memo=70006", rows[:1]), ("memo=70005", rows[1:])):
        assert rows_in(page(office, f"/rows.csv?{asked}").text, "new_symbol new_position memo") == due
    assert "from before OCC 70002, so the rows apply" in text_of(page(office, "/rows?memo=70006"))
    [told] = rows_in(office.run("notice", 70006, "--desk", "default").stdout, "effective_date positions")
    assert told.startswith("2026-03-16")
    assert "That becomes 60 ALD calls with a $20.00 strike" in told


def test_an_alerts_rows_apply_an_adjustment_that_comes_before_its_own(office, load):
    file(office, SPLIT)
    load(TEN_AT_120, of="03-09", on="03-10")
    office.take(reverse_split(70007, "ALD", issuer="Alder Co", effective=day("03-16")), alert=True)
    office.poll()
    parts = (part for mail in office.mails() for part in mail.iter_attachments())
    [rows] = [part.get_content() for part in parts if part.get_filename() == "restated-70007.csv"]
    assert rows_in(rows, "new_symbol new_position") == ["ALD1  260918C00040000 30"]


def test_after_two_adjustments_the_newest_book_has_the_first_row_and_a_break_names_the_second(office, load):
    file(office, SPLIT, SECOND_SPLIT)
    load(TEN_AT_120, of="03-11")
    load("A,.ALD260918C20,60", of="03-16")
    assert rows_in(page(office, "/rows.csv?date=2026-03-12").text, "new_position in_newest_book") == [
        "30 yes"
    ]
    load(THIRTY_AT_40, of="03-16")
    assert to_do(office) == [(70006, "review", 10)]


def test_an_undated_book_with_one_position_moved_and_one_left_is_asked_about(office, load):
    file(office, SPLIT)
    left = "B,.ALD260918C90,2"
    load(TEN_AT_120, left, on="03-11")
    assert "does not show whether" in load("A,.ALD260918C40,25", left, on="03-12")
    assert rows_in(page(office, "/rows.csv?date=2026-03-12").text, "new_position") == ["30", "6"]


def test_an_adjusted_file_is_not_last_nights_whatever_the_desk_has_said(office, load):
    file(office, SPLIT)
    say_of_undated(office.services, desk_named(office.services, None), last_nights=True, by="clerk")
    load(TEN_AT_120, on="03-12")
    assert "It is not last night's" in load(THIRTY_AT_40, on="03-12")
    load(THIRTY_AT_40, CALL, on="03-12")
    load(THIRTY_AT_40, on="03-13")
    assert rows_in(page(office, "/rows.csv?date=2026-03-12").text, "new_position in_newest_book") == [
        "30 yes"
    ]
    assert to_do(office) == []


def test_a_file_that_leaves_a_ticker_out_on_its_effective_day_hides_no_break(office, load):
    file(office, SPLIT)
    load(TEN_AT_120, CALL, of="03-11")
    load(CALL, of="03-12")
    assert to_do(office) == []
    load(TEN_AT_120, CALL, of="03-13")
    assert to_do(office) == [(70002, "review", 10)]


@pytest.mark.parametrize("eve", [CALL, "A,.ALD260918C120,ten"])
def test_an_adjustment_is_called_unchecked_when_the_book_before_lacks_its_root(office, load, eve):
    file(office, SPLIT)
    load(TEN_AT_120, of="03-10")
    load(eve, of="03-11")
    assert "OCC 70002 changes, so that adjustment could not be checked" in load(TEN_AT_120, of="03-12")
    assert "could not be checked" in text_of(page(office, "/book"))


def test_restate_applies_an_earlier_adjustment_that_a_dated_file_lacks(office, tmp_path):
    file(office, SPLIT, SECOND_SPLIT)
    (path := tmp_path / "old.csv").write_bytes(book(TEN_AT_120, of="03-11"))
    result = office.run("restate", path, "--date", "2026-03-16")
    assert rows_in(result.stdout, "new_strike new_position") == ["20.00 60"]
    assert "from before OCC 70002" in result.stderr


@pytest.mark.parametrize(("last_nights", "row"), [(False, TEN_AT_120), (True, THIRTY_AT_40)])
def test_what_is_held_on_an_effective_day_goes_by_the_side_that_the_book_is_on(
    office, load, last_nights, row
):
    file(office, SPLIT)
    say_of_undated(office.services, desk_named(office.services, None), last_nights=last_nights, by="clerk")
    load(TEN_AT_120, on="03-11")
    load(row, on="03-12")
    held = HeldRoots(office.services, "default", day("03-12")).positions({"ALD"})
    assert [(series.strike, quantity) for (_, series), quantity in held.items()] == [(40, 30)]
