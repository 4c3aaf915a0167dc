"""Which memo numbers are unaccounted for. Time settles none: only its memo, OCC's search or a person does."""

from collections.abc import Sequence
from dataclasses import dataclass

from occwatch.jobs.services import Services
from occwatch.model.errors import FieldError, OccwatchError
from occwatch.model.runs import Run, joined, without
from occwatch.store.partition import Stored, number_key
from occwatch.store.records import Gap, MemoFile, Settled
from occwatch.store.table import MAX_READS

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
    runs = [gap.value.run for gap in gaps if gap.value.first]
    # Most are of a number or two, and those are read together. A misprint can leave one of thousands.
    narrow = [run for run in runs if run.last - run.first < MAX_READS]
    files = services.store.memos.files({n for run in narrow for n in range(run.first, run.last + 1)})
    files += (
        f for run in runs if run not in narrow for f in services.store.memos.between(run.first, run.last)
    )
    by_number = sorted({file.memo.number: file for file in files}.items())
    return [_account(gap, by_number, by_people) for gap in gaps]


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


def _account(stored: Stored[Gap], files: list[tuple[int, MemoFile]], by_people: list[Settled]) -> Account:
    gap = stored.value
    on_file = [file for number, file in files if 0 < gap.first <= number <= gap.last]
    taken = [Run(file.memo.number, file.memo.number) for file in on_file]
    # Whoever settled the thousands of numbers below a misprint did not vouch for those that go missing later.
    taken += (run for each in by_people if each.at >= gap.noticed_at for run in each.runs)
    return Account(stored, on_file, without(gap.run, taken))
