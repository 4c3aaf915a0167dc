"""The simulation of books in short, and proof that it can fail. `make simulate` runs the long form."""

import logging

import pytest

from occwatch.book import breaks
from occwatch.jobs.desks.plans import Changed
from occwatch.jobs.desks.row_sources import RowSources
from tests.faults.simulation.books.delivery import verdict_on

SEEDS, AT_A_TIME = 200, 25


@pytest.fixture(autouse=True)
def no_log(caplog):
    caplog.set_level(logging.CRITICAL)


@pytest.mark.parametrize("first", range(0, SEEDS, AT_A_TIME))
def test_every_mistake_is_listed_no_right_book_is_and_order_does_not_matter(first):
    failures = list(filter(None, map(verdict_on, range(first, first + AT_A_TIME))))
    assert not failures, "\n".join(failures)


@pytest.mark.parametrize("seed", [535, 739, 2032, 2229])
def test_the_seeds_that_have_found_faults(seed):
    assert verdict_on(seed) is None


@pytest.mark.parametrize(
    ("fault", "symptom"),
    [
        ((Changed, "touches", lambda *_: False), "another order gives other answers"),
        ((breaks, "follow", lambda *_: ()), "a mistake is not on the list"),
        ((RowSources, "_before", lambda sources, _: sources.newest), "the rows of"),
    ],
    ids=["a late memo changes nothing", "a break is forgotten", "rows come from the newest book"],
)
def test_it_catches_a_planted_fault(monkeypatch, fault, symptom):
    monkeypatch.setattr(*fault)
    assert any(symptom in (verdict_on(seed) or "") for seed in range(SEEDS))
