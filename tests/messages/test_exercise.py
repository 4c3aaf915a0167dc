from decimal import Decimal

import pytest

from occwatch.messages.exercise import in_the_money
from occwatch.model.deliverable import Cash, CashInLieu, Other, Security


def shares(quantity, symbol="QLN"):
    return Security(symbol=symbol, quantity=Decimal(quantity))


def cash(amount):
    return Cash(amount=Decimal(amount))


@pytest.mark.parametrize(
    ("deliverable", "call", "put"),
    [
        ([shares(25)], "when QLN is above $20.00", "when QLN is below $20.00"),
        (
            [shares(12), CashInLieu(symbol="QLN", quantity=Decimal("0.5"))],
            "when QLN is above $40.00",
            "when QLN is below $40.00",
        ),
        ([shares(12), cash(4)], "when QLN is above about $41.33", "when QLN is below about $41.33"),
        (
            [shares(100), shares(23, "SLT"), cash(50)],
            "when 100 QLN + 23 SLT is worth more than $450.00",
            "when 100 QLN + 23 SLT is worth less than $450.00",
        ),
        ([shares(10), cash(600)], "at any price", "at no price"),
        ([cash(1200)], "by $700.00 a contract", "at no price"),
        ([cash(500)], "at no price", "at no price"),
        ([cash(0)], "at no price", "by $500.00 a contract"),
        ([shares(10), Other(text="a right")], *["at a price that cannot be worked out"] * 2),
    ],
)
def test_when_an_option_with_an_exercise_amount_of_500_is_in_the_money(deliverable, call, put):
    assert [in_the_money(deliverable, right, Decimal(500)) for right in "CP"] == [call, put]
