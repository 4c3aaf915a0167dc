"""The simulation's short form, and proof that it replays and can fail. `make simulate` runs the long form."""

import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest

from occwatch.store.memos import Memos
from occwatch.store.partition import Stored
from occwatch.store.store import Store
from occwatch.store.table import Put
from tests.faults.simulation.history import History
from tests.faults.simulation.judge import verdict_on

HISTORIES, AT_A_TIME = 200, 50


@pytest.fixture(autouse=True)
def no_log(caplog):
    caplog.set_level(logging.CRITICAL)


@pytest.mark.parametrize("first", range(0, HISTORIES, AT_A_TIME))
def test_every_history_keeps_the_promises(first):
    failures = list(filter(None, map(verdict_on, range(first, first + AT_A_TIME))))
    assert not failures, "\n".join(failures)


def test_a_seed_replays_to_the_same_trace_whatever_the_hash_seed():
    seeds = range(5)
    traces = [History(seed).play().trace for seed in seeds]
    assert len({tuple(trace) for trace in traces}) == len(seeds)
    replay = (
        "from tests.faults.simulation.history import History\n"
        f"print(ascii([History(seed).play().trace for seed in {seeds}]))"
    )
    elsewhere = subprocess.check_output(
        [sys.executable, "-c", replay],
        env=os.environ | {"PYTHONHASHSEED": "271828"},  # this process's own is random
        cwd=Path(__file__).parents[2],
        text=True,
    )
    assert elsewhere.strip() == ascii(traces)
    assert History(seeds[0]).play().trace == traces[0]


def write_the_alert_after_its_memo(monkeypatch):
    save = Memos.save

    def save_in_two_steps(memos, file, over, at, also):
        save(memos, file, over, at, [])
        memos._table.transact(also)

    monkeypatch.setattr(Memos, "save", save_in_two_steps)


def claim_a_delivery_without_looking(monkeypatch):
    claim = Store.claim

    def claim_regardless(store, partition, key, value, *, over):
        if partition is not store.deliveries:
            return claim(store, partition, key, value, over=over)
        store.commit(write := partition.overwrite(key, value))
        return Stored(key, value, write.item.version)

    monkeypatch.setattr(Store, "claim", claim_regardless)


def store_a_new_stamp_before_its_replacement(monkeypatch):
    commit = Store.commit

    def commit_in_two_steps(store, *writes):
        if any(isinstance(write, Put) and write.item.partition == "replacement" for write in writes):
            commit(store, writes[0])
            writes = writes[1:]
        commit(store, *writes)

    monkeypatch.setattr(Store, "commit", commit_in_two_steps)


@pytest.mark.parametrize(
    ("plant", "symptom"),
    [
        (write_the_alert_after_its_memo, "is lost"),
        (claim_a_delivery_without_looking, "sent again for no reason"),
        (store_a_new_stamp_before_its_replacement, "wrong in silence"),
    ],
)
def test_it_catches_a_planted_fault_and_says_how_to_replay_it(monkeypatch, plant, symptom):
    """Each is harmless unless a run dies, or is overtaken, at just the wrong step."""
    plant(monkeypatch)
    seed = next(seed for seed in range(2 * HISTORIES) if symptom in (verdict_on(seed) or ""))
    assert verdict_on(seed).endswith(f"--replay {seed}")
    monkeypatch.undo()
    assert verdict_on(seed) is None
