import pytest
from msgspec.structs import replace

from occwatch.ledger.plan import plan_for_memos
from occwatch.model.adjustment import Series
from tests.invented import MemoryCatalog, cash, day, headline, memo, reverse_split_story, shares, terms
from tests.support.books import plan_on, restate_by

HALVED = terms("QLN", shares(100), contract_multiplier=2, strike_divisor=2)
SPLIT = memo(1, "03-02", "split", HALVED, effective="03-09")
HELD = "A,.QLN260918C20,-3"
DOUBLED = ("QLN   260918C00010000", "-6")


def booked(plan, *lines, columns=("new_symbol", "new_position")):
    rows, problems, _ = restate_by(plan, *lines or [HELD])
    assert problems == []
    return [tuple(row[name] for name in columns) for row in rows]


def named(plan, *lines):
    *_, done = restate_by(plan, *lines or [HELD])
    return [(each.memo, each.cause) for each in done.omitted]


def test_every_memo_of_the_day_is_applied_and_no_other():
    other = memo(2, "03-02", "reverse_split", terms("ALD>ALD1"), effective="03-09", issuer="Alder Co")
    later = memo(3, "03-02", "reverse_split", terms("BRM>BRM1"), effective="03-10", issuer="Bramble Co")
    lines = (HELD, "A,.ALD260918P5,1", "A,.BRM260918P5,1")
    assert booked(plan_on("03-09", SPLIT, other, later), *lines) == [DOUBLED, ("ALD1  260918P00005000", "1")]


def test_a_series_goes_through_the_days_memos_in_order_and_a_revision_keeps_its_place():
    first = memo(1, "03-02", "split", terms("QLN>QLN1", strike_divisor=2), effective="03-09")
    second = memo(2, "03-03", "symbol_change", terms("QLN1>NOV1"), effective="03-09")
    revised = memo(3, "03-04", "split", terms("QLN>QLN1", strike_divisor=4), effective="03-09")
    columns = ("new_symbol", "memo")
    assert booked(plan_on("03-09", first, second), columns=columns) == [("NOV1  260918C00010000", "1; 2")]
    assert booked(plan_on("03-09", first, second, revised), columns=columns) == [
        ("NOV1  260918C00005000", "3; 2")
    ]


@pytest.mark.parametrize(("when", "memos"), [("03-09", []), ("03-16", [("70002",)])])
def test_an_event_whose_date_moved_is_applied_on_the_new_day_only(when, memos):
    assert booked(plan_on(when, *reverse_split_story()), columns=["memo"]) == memos


def test_a_revision_on_the_same_day_is_applied_once_however_it_is_asked_for():
    revised = replace(SPLIT, number=2, revision="correction")
    assert booked(plan_on("03-09", SPLIT, revised)) == [DOUBLED]
    assert booked(plan_for_memos([revised, SPLIT, revised], MemoryCatalog(SPLIT, revised))) == [DOUBLED]


def test_each_stage_is_applied_on_its_own_day():
    stages = (
        terms("QLN>QLN1", shares(100), cash(150), effective="03-09", contract_multiplier=2),
        terms("QLN1", shares(100), effective="03-10", strike_reduction="1.5"),
    )
    staged = memo(1, "03-02", "cash_distribution", *stages)
    assert booked(plan_on("03-09", staged)) == [("QLN1  260918C00020000", "-6")]
    assert booked(plan_on("03-10", staged), "A,.QLN1260918C20,-6", HELD) == [("QLN1  260918C00018500", "-6")]


def test_a_called_off_memo_is_left_out_and_named():
    call_off = memo(2, "03-05", "split", status="notice", called_off=True, roots=("QLN",), references=(1,))
    plan = plan_on("03-09", SPLIT, call_off)
    assert (booked(plan), named(plan)) == ([], [(1, "called off")])


@pytest.mark.parametrize(
    ("lacking", "cause"),
    [
        (headline(1, "03-02", "split", "QLN>QLN1", effective="03-09"), "no terms"),
        (memo(1, "03-02", "split", status="needs_review", roots=("QLN",), effective="03-09"), "no terms"),
        (headline(1, "03-02", "split", "QLN>QLN1"), "no date"),
        (headline(1, "03-09", "split", "QLN>QLN1"), "no date"),
        (memo(1, "03-09", "split", HALVED), "no date"),
    ],
)
def test_a_memo_that_cannot_be_applied_is_named_to_those_who_hold_its_root(lacking, cause):
    plan = plan_on("03-09", lacking)
    assert (booked(plan), named(plan), named(plan, "A,.ALD260918C5,1")) == ([], [(1, cause)], [])


@pytest.mark.parametrize("posted", ["01-05", "03-10"])
def test_an_undated_headline_is_not_named_long_after_its_posting_or_before_it(posted):
    assert named(plan_on("03-09", headline(1, posted, "split", "QLN>QLN1"))) == []


def test_a_revision_known_by_its_title_moves_the_earlier_terms_and_says_so():
    title = headline(2, "03-05", "split", "QLN", effective="03-16", revision="revised")
    assert booked(plan_on("03-09", SPLIT, title)) == []
    plan = plan_on("03-16", SPLIT, title)
    columns = ("new_symbol", "new_position", "effective_date", "status")
    assert booked(plan, columns=columns) == [(*DOUBLED, "2026-03-16", "revised by 2")]
    assert named(plan) == [(2, "unread revision")]


def test_a_row_says_so_when_its_new_root_has_a_memo_without_terms():
    first = memo(1, "03-02", "reverse_split", terms("QLN>QLN1"), effective="03-09")
    plan = plan_on("03-09", first, headline(2, "03-03", "symbol_change", "QLN1>NOV1", effective="03-09"))
    assert (booked(plan, columns=["status"]), named(plan)) == ([("lacks the terms of 2",)], [(2, "no terms")])


def test_cash_in_lieu_gives_its_new_deliverable_on_the_day_of_its_posting():
    plan = plan_on("03-24", *reverse_split_story())
    assert booked(plan, "A,.QLN1260918C20,1", columns=["new_deliverable"]) == [("12 QLN + $3.10 cash",)]


def test_a_flex_consolidation_of_the_day_moves_its_listed_series():
    listed = terms("2QLN>QLN", series=(Series("C", day("09-18"), 20),))
    plan = plan_on("03-09", memo(1, "03-06", "flex_consolidation", listed, effective="03-09"))
    assert booked(plan, "A,.2QLN260918C20,4", "A,.2QLN260918C25,4") == [("QLN   260918C00020000", "4")]
