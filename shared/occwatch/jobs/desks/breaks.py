"""A desk's breaks, less those that people have settled. Reading them writes nothing."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from msgspec.structs import replace

from occwatch.jobs.desks.plans import Plans
from occwatch.jobs.journal import noting
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.errors import OccwatchError, StaleError
from occwatch.model.reconciliation import BreakSettlement, Expectation, Unadjusted, by_memo
from occwatch.store.findings import Findings, digest_of
from occwatch.store.store import retrying

if TYPE_CHECKING:
    from occwatch.jobs.desks.reconciling import Reconciler

LONGEST_NOTE = 2000


class Breaks:
    """Remembers what it has read, so make one for each run."""

    def __init__(self, services: Services, desks: Sequence[str], *, as_saved: bool = False) -> None:
        """`desks` are those that it will be asked about, whose records it reads together."""
        self._keeper = services.store  # past the snapshot, which a write would empty
        self._services = services.snapshot()
        self._store = store = self._services.store
        self._desks = list(filter(None, desks))
        self._as_saved = as_saved
        self._found: dict[str, Findings] = {}
        store.expect_desks(self._desks)

    def findings(self, desk: str) -> Findings:
        if desk not in self._found:
            stale = None if self._as_saved else self.stale(desk)
            self._found[desk] = stale.findings if stale else self._kept(desk)
        return self._found[desk]

    def stale(self, desk: str, *, to_keep: bool = False) -> "Reconciler | None":
        """What works the findings out again, if a book or a memo has come since they were kept."""
        if not desk:
            return None
        loads, kept = self._store.loads.version(desk), self._kept(desk)
        if not (loads or self._store.books.version(desk)):
            return None
        if kept.workings and (kept.cursor, kept.loads) == (self._plans.cursor, loads or ""):
            return None
        from occwatch.jobs.desks.reconciling import Reconciler  # an idle poll opens no book

        self._store.expect_last_books(self._desks)  # a new memo makes every desk's findings stale
        self._desks = []
        return Reconciler(self._services, desk, self._plans, self._keeper if to_keep else None)

    def open(self, desk: str) -> list[Unadjusted]:
        return self.unsettled(desk, self.findings(desk), self.findings(desk).breaks)

    def unsettled(self, desk: str, findings: Findings, breaks: Sequence[Expectation]) -> list[Unadjusted]:
        """A settlement covers the positions that the person saw, and no others."""
        settlements = self._settlements(desk, findings) if breaks else []
        settled = {each.key for record in settlements for each in record.series}
        return by_memo([each for each in breaks if each.key not in settled])

    def settled(self, desk: str) -> list[Unadjusted]:
        return self._settlements(desk, self.findings(desk))

    def _settlements(self, desk: str, findings: Findings) -> list[Unadjusted]:
        return [*findings.settled_before, *(self._store.break_settlements.value(desk) or ())]

    def _kept(self, desk: str) -> Findings:
        return (self._store.findings.value(desk) if desk else None) or Findings()

    @cached_property
    def _plans(self) -> Plans:
        return Plans(self._services)


def keep_findings(services: Services, desk: str) -> None:
    """For someone who is about to be shown them. If another run gets there first, its own are as good."""
    if reconciler := Breaks(services, [desk]).stale(desk, to_keep=True):
        reconciler.keep()


def version_of(record: Unadjusted) -> str:
    return digest_of([each.key for each in record.series])


def settle_breaks(
    services: Services, desk: str, number: int, *, person: str, note: str, seen: str = ""
) -> None:
    """`seen` is the version of the breaks that the person was shown, if they were."""
    store = services.store
    if len(note) > LONGEST_NOTE:
        raise OccwatchError(f"a note has at most {LONGEST_NOTE:,} characters")

    def attempt() -> None:
        stored = store.break_settlements.get(desk)
        record = next((each for each in Breaks(services, [desk]).open(desk) if each.memo == number), None)
        if record is None:
            raise OccwatchError(f"the {desk} desk has nothing left to settle under memo {number}")
        if seen and seen != version_of(record):
            raise StaleError("the breaks have changed since you opened the page: look at them again")
        settled = replace(record, settled=BreakSettlement(person, services.clock.now(), note.strip()))
        what = f"Settled {words.count(len(record.series), 'break')}"
        store.commit(
            store.break_settlements.write(desk, [*(stored.value if stored else ()), settled], over=stored),
            noting(services, person, what, (desk,), kind="break_settled", memo=number, note=note.strip()),
        )

    retrying(attempt)
