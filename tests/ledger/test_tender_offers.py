from datetime import date

import pytest

from occwatch.ledger.history import history_of
from tests.invented import MemoryCatalog
from tests.reading.records import read
from tests.support.memos import cash_merger, notice


def offer(number, title="Tender Offer", mark=""):
    subject = f"Aldr Works Inc. - {title}\nOption Symbol: ALDR\n{mark}"
    return read(notice(number, subject, posted=date(2026, 3, 2)))


def link_back(*memos):
    return history_of(memos[-1], MemoryCatalog(*memos)).previous(memos[-1].number)


@pytest.mark.parametrize("title", ["Tender Offer", "Anticipated Tender Offer"])
def test_a_merger_that_follows_a_tender_offer_does_not_revise_it(title):
    assert link_back(offer(91001, title), read(cash_merger(91002, "ALDR", ""))) is None


def test_an_offer_that_is_extended_revises_the_first():
    assert link_back(offer(91001), offer(91002, mark="*** Update ***")).kind == "revises"
