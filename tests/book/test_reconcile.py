import random

import pytest

from occwatch.book.holdings import Holdings
from occwatch.book.reconcile import as_rows, compare
from tests.invented import day, memo, shares, terms
from tests.support.books import book_of, plan_on, restate_by

RENAMED = memo(1, "03-02", "reverse_split", terms("QLN>QLN1", shares(25)), effective="03-09")
HALVED = terms("ALD", contract_multiplier=2, strike_divisor=2)
PLAN = plan_on("03-09", RENAMED, memo(2, "03-02", "split", HALVED, effective="03-09", issuer="Alder Co"))


def reconciled(before, after):
    with book_of(*before) as earlier, book_of(*after) as later:
        comparison = compare(Holdings(earlier.positions()), Holdings(later.positions()), PLAN, day("03-09"))
    return list(as_rows(comparison.differences)), [
        each.symbol for each in comparison.watched if each.is_break
    ]


def test_a_series_left_as_it_was_is_two_differences_and_unmet():
    book = ["A,.QLN260918C20,-3", "A,.BRM260918C20,9"]
    assert reconciled(book, [book[0], "A,.BRM260918C20,1"]) == (
        [["A", "QLN   260918C00020000", "0", "-3"], ["A", "QLN1  260918C00020000", "-3", "0"]],
        ["QLN   260918C00020000"],
    )


def test_rows_are_netted_the_new_root_carries_over_and_expired_series_are_gone():
    before = ["A,.QLN260918C20,5", "A,.QLN260918C20,-2", "A,.QLN1260918C20,1", "A,.QLN260306C20,7"]
    assert reconciled(before, ["A,.QLN1260918C20,4"]) == ([], [])


@pytest.mark.parametrize(
    ("after", "is_unmet"),
    [
        (["A,.ALD260918C10,4"], False),  # two were sold
        (["A,.ALD260918C10,6", "A,.ALD260918C20,1"], False),  # one of a new series was bought
        (["A,.ALD260918C10,3"], True),  # only the strike was changed
        (["A,.ALD260918C20,6"], True),  # only the quantity was
        (["A,.ALD260918C20,2"], True),  # neither was, and one was sold
        (["A,.ALD260918C12.5,6"], False),  # it was rolled to what the 25 strike has become
        (["A,.ALD260918C10.01,6"], True),  # nobody lists that strike
        (["A,.ALD260918C5,12"], True),  # it was adjusted twice
        (["A,.ALD260918C10,4", "A,.ALD260918C20,1"], True),  # one lot was missed
        (["A,.ALD260918C10,6", "A,.ALD260918C20,3"], True),  # the old position was left behind
        (["B,.ALD260918C20,3"], False),  # it was closed, and another account bought a new series
    ],
)
def test_a_trade_is_a_difference_but_not_a_missed_adjustment(after, is_unmet):
    differences, unmet = reconciled(["A,.ALD260918C20,3"], after)
    assert (bool(differences), bool(unmet)) == (True, is_unmet)


@pytest.mark.parametrize("seed", range(5))
def test_a_book_made_of_the_restated_rows_has_no_difference(seed):
    pick, roots = random.Random(seed), ["QLN", "ALD"]
    before = [
        f"{pick.choice('AB')},.{pick.choice(roots)}260918C{pick.choice([5, 10, 20])},{pick.randint(-9, 9)}"
        for _ in range(30)
    ]
    rows, *_ = restate_by(PLAN, *before)
    after = [f"{row['account']},{row['new_symbol']},{row['new_position']}" for row in rows]
    assert reconciled(before, after) == ([], [])
