from decimal import Decimal

import pytest
from msgspec.structs import replace

from occwatch.book.series import follow
from occwatch.ledger.lookup import look_up
from occwatch.model.memo import AcceleratedExpiration, Remark
from tests.invented import MemoryCatalog, cash, contract_on, day, headline, memo, shares, terms
from tests.support.books import plan_of, restate_by

LEFT_OUT = Remark("", "The warrants are not delivered.", "deliverable")
SPIN_OFF = memo(
    1,
    "03-02",
    "distribution",
    terms("QLN>QLN1", shares(100), shares(8, "SPUN")),
    effective="03-09",
    remarks=(Remark("", "Quillon makes robots."), LEFT_OUT),
)
SHARE_SPLITS = memo(
    4, "06-01", "split", terms("SPUN", contract_multiplier=Decimal(2)), effective="06-10", issuer="Spun Corp."
)
EXPECTED = AcceleratedExpiration(day("03-20"), stated=False)
CASH_MERGER = memo(
    1, "03-02", "cash_settlement", terms("QLN", cash(900)), effective="03-03", accelerated_expiration=EXPECTED
)


def contract(root, when, *memos):
    return contract_on(root, day(when), MemoryCatalog(*memos))


def test_a_contract_points_to_the_remarks_of_each_memo_behind_it():
    owed = Remark("", "The cash is due on Friday.", "settlement")
    settled = memo(2, "03-20", "cash_in_lieu", terms("QLN1", shares(100), cash(4)), remarks=(owed,))
    before, after = (contract("QLN1", when, SPIN_OFF, settled) for when in ("03-10", "03-21"))
    assert (before.remarks, before.remarks_in) == ((LEFT_OUT,), (1,))
    assert (after.remarks, after.remarks_in) == ((owed,), (2, 1))


def test_a_title_hides_neither_the_remarks_nor_the_stated_date_of_the_memo_it_revises():
    stated = AcceleratedExpiration(day("04-17"), stated=True)
    read = replace(CASH_MERGER, accelerated_expiration=stated, remarks=(LEFT_OUT,))
    title = headline(2, "03-03", "cash_settlement", "QLN", effective="03-03", accelerated_expiration=EXPECTED)
    found = contract("QLN", "03-04", read, title)
    assert (found.memo, found.accelerated_expiration, found.remarks) == (2, stated, (LEFT_OUT,))


@pytest.mark.parametrize(("series", "early"), [("QLN260619C00010000", True), ("QLN260313C00010000", False)])
def test_a_series_that_would_outlive_the_accelerated_date_is_told_so(series, early):
    notes = look_up(series, day("03-04"), MemoryCatalog(CASH_MERGER), follow).notes
    assert notes == ("Under #1, this series expires early, on Fri Mar 20, 2026 (expected).",) * early


def test_a_restated_row_gives_the_accelerated_date_and_points_to_remarks():
    (row,), *_ = restate_by(plan_of(replace(CASH_MERGER, remarks=(LEFT_OUT,))), "A,QLN261218C00020000,3")
    assert row["note"] == (
        "see the memo's remarks on deliverable; its expiration is accelerated to Fri Mar 20, 2026 (expected)"
    )


@pytest.mark.parametrize(("event", "word"), [("split", "a split"), ("cash_settlement", "a merger")])
def test_a_delivered_share_that_changes_with_no_further_adjustment_is_a_caveat(event, word):
    late_cash = headline(6, "06-20", "cash_in_lieu", "QLN1", effective="06-20")
    memos = SPIN_OFF, replace(SHARE_SPLITS, events=(event,)), late_cash
    for when in ("06-11", "07-01"):
        caveat = contract("QLN1", when, *memos).caveats[-1]
        assert caveat.startswith(f"SPUN has {word}")
        assert "(#4), and no further adjustment of QLN1 is on file" in caveat
    assert contract("QLN1", "05-01", *memos).caveats == ()


@pytest.mark.parametrize("when", ["06-05", "07-01"])
@pytest.mark.parametrize(
    "other",
    [
        memo(5, "06-01", "further_adjustment", terms("QLN1", shares(16, "SPUN")), effective="06-10"),
        memo(5, "06-01", "further_adjustment", terms("QLN1", shares(16, "SPUN"))),
        replace(SHARE_SPLITS, number=5, called_off=True),
    ],
    ids=["adjusted", "adjusted with no date", "called off"],
)
def test_there_is_no_such_caveat_once_the_change_is_accounted_for(other, when):
    assert contract("QLN1", when, SPIN_OFF, SHARE_SPLITS, other).caveats == ()


def test_a_later_list_of_accelerations_overrules_the_expected_date():
    stated = AcceleratedExpiration(day("04-17"), stated=True)
    listed = memo(2, "03-05", "acceleration", status="notice", roots=("QLN",), accelerated_expiration=stated)
    found = contract("QLN", "03-06", CASH_MERGER, listed)
    assert found.accelerated_expiration == stated
    assert found.caveats == ("#2 has since put its expiration on Fri Apr 17, 2026.",)
