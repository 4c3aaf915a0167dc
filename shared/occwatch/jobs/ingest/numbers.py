"""Which memo numbers are unaccounted for. Time settles none: only its memo, OCC's search or a person does."""

from collections.abc import Sequence
from dataclasses import dataclass

from occwatch.jobs.services import Services
from occwatch.model.errors import FieldError, OccwatchError
from occwatch.model.runs import Run, joined, without
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Gap, MemoFile, Settled

LONGEST_NOTE = 500


@dataclass(frozen=True)
class Account:
    """How a gap stands now."""

    gap: Stored[Gap]
    on_file: list[MemoFile]
    missing: list[Run]


def accounts(services: Services) -> list[Account]:
    gaps = services.store.gaps.all()
    by_people = settlements(services) if gaps else []
    return [_account(services, gap, by_people) for gap in gaps]


def unaccounted(services: Services) -> list[Run]:
    return joined(run for account in accounts(services) for run in account.missing)


def settle(services: Services, runs: Sequence[Run], *, by: str, note: str) -> None:
    """Records a person's word that these numbers need no more asking after."""
    if not runs:
        raise FieldError("numbers", "choose at least one number")
    if not by.strip():
        raise OccwatchError("say who has checked these numbers")
    if len(note) > LONGEST_NOTE:
        raise FieldError("note", f"a note may have at most {LONGEST_NOTE} characters")
    missing, now, store = unaccounted(services), services.clock.now(), services.store
    for run in runs:
        if not any(each.covers(run) for each in missing):
            raise OccwatchError(f"nothing was settled: {run} is not wholly on the list of missing numbers")
    settled = Settled(runs=tuple(joined(runs)), by=by.strip(), note=note.strip(), at=now)
    store.commit(store.settled.overwrite(f"{now.isoformat()}#{number_key(runs[0].first)}", settled))


def settlements(services: Services) -> list[Settled]:
    """Newest first."""
    return [stored.value for stored in services.store.settled.between(descending=True)]


def _account(services: Services, stored: Stored[Gap], by_people: list[Settled]) -> Account:
    gap = stored.value
    on_file = services.store.memos.between(gap.first, gap.last) if gap.first else []
    taken = [Run(file.memo.number, file.memo.number) for file in on_file]
    # Whoever settled the thousands of numbers below a misprint did not vouch for those that go missing later.
    taken += (run for each in by_people if each.at >= gap.noticed_at for run in each.runs)
    return Account(stored, on_file, without(gap.run, taken))
