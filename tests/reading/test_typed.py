"""What is impossible or left out fails the same checks when a person types it."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from occwatch.model.adjustment import SymbolChange
from occwatch.model.deliverable import Cash
from occwatch.model.memo import AcceleratedExpiration
from occwatch.reading.checks.typed import check_typed
from tests.reading.prose import cash_merger

MERGER = cash_merger()
TERMS = MERGER.adjustments[0]
MAY_4, MAY_5 = date(2026, 5, 4), date(2026, 5, 5)


def stage(old, new, day):
    return replace(TERMS, symbols=(SymbolChange(old, new),), effective_date=day)


@pytest.mark.parametrize(
    ("sets", "failed"),
    [
        ([stage("ALDR", "ALDR1", MAY_4), stage("ALDR1", "ALDR2", MAY_5)], []),
        ([stage("ALDR", "ALDR", MAY_4), stage("ALDR", "ALDR1", MAY_5)], []),
        ([stage("ALDR", "ALDR1", MAY_5), stage("ALDR1", "ALDR2", MAY_4)], ["dates"]),
        ([stage("ALDR", "ALDR", MAY_5), stage("ALDR", "ALDR1", MAY_4)], ["dates"]),
        ([stage("ALDR", "ALDR", MAY_5), stage("ALDR", "ALDR", MAY_4)], ["dates"]),
        ([stage("ALDR", "ALDR", date(2025, 5, 4))], ["dates"]),
        ([replace(TERMS, deliverable=(Cash(amount=Decimal(-5)),))], ["cash"]),
        ([replace(TERMS, contract_multiplier=Decimal(2))], ["ratio"]),
    ],
)
def test_typed_terms_must_be_possible(sets, failed):
    typed = replace(MERGER, adjustments=tuple(sets), effective_date=min(each.effective_date for each in sets))

    assert [check.name for check in check_typed(typed) if not check.passed] == failed


def test_a_typed_expiration_cannot_come_before_the_event():
    typed = replace(MERGER, accelerated_expiration=AcceleratedExpiration(date(2026, 4, 17), stated=True))

    assert [check.name for check in check_typed(typed) if not check.passed] == ["dates"]
