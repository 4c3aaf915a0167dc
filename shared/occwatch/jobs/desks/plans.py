"""Plans from the stored memos, and whether one that was made earlier may have changed."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog, roots_in
from occwatch.ledger.endings import Ending, endings, may_end_a_root
from occwatch.ledger.plan import Plan
from occwatch.ledger.schedule import UNDATED_WAIT, accelerations, plan_between
from occwatch.ledger.timeline import Timeline
from occwatch.model.memo import Memo
from occwatch.model.symbols import ticker_of
from occwatch.store.findings import Answer, digest_of

_ENDED_FOR = timedelta(days=180)  # after which a root may have passed to another company
_MANY_CHANGES = 300  # past this, making every plan again is quicker than reading what changed


def plan_for_days(services: Services, first: date, last: date) -> Plan:
    memos = services.store.memos
    dated = [memo for _, memo in memos.dated("effective", first, last)]
    undated = [
        memo for _, memo in memos.dated("posted", first - UNDATED_WAIT, last) if not memo.effective_date
    ]
    timeline = Timeline(CachedCatalog(memos))
    plan = plan_between(first, last, dated + undated, timeline)
    listed = accelerations((memo for _, memo in memos.dated("expiration", first, last)), timeline)
    return Plan([*plan.steps, *listed], plan.omissions)


class Span(NamedTuple):
    """What the memos do to some roots between two days."""

    first: date
    last: date
    plan: Plan
    endings: Sequence[Ending] = ()

    @property
    def memos(self) -> tuple[int, ...]:
        numbers = {number for step in self.plan.steps for number in step.versions}
        numbers |= {each.memo for each in self.plan.omissions} | {each.memo for each in self.endings}
        return tuple(sorted(numbers))

    @property
    def terms(self) -> str:
        steps = [(s.source.number, s.order, s.old, s.new, s.terms, s.expiration) for s in self.plan.steps]
        ended = [(each.root, each.day, each.memo) for each in self.endings]
        return digest_of(steps, self.plan.omissions, ended) if self.memos else ""


class Changed(NamedTuple):
    """The memos that have changed or share a ticker with one that has, and every day that they name."""

    memos: set[int]
    days: set[date]

    def touches(self, answer: Answer[Any]) -> bool:
        return not self.memos.isdisjoint(answer.memos) or any(
            answer.first <= day <= answer.last for day in self.days
        )


class Plans:
    """Remembers what it has read, so make one for each run."""

    def __init__(self, services: Services) -> None:
        self._memos = services.store.memos
        self.cursor = self._memos.cursor()  # before any memo is read, so that no change is stepped over
        self.timeline = Timeline(CachedCatalog(self._memos))
        self._dated: dict[tuple[date, date], list[tuple[Memo, set[str]]]] = {}
        self._changed: dict[int, Changed | None] = {self.cursor: Changed(set(), set())}

    def span(self, first: date, last: date, roots: Collection[str]) -> Span:
        """A memo that gives no date changes no series, and is left out."""
        return Span(first, last, plan_between(first, last, self._on(roots, first, last), self.timeline))

    def ended(self, day: date, roots: Collection[str] | None = None) -> Span:
        """Those of these roots, or of all, under which nothing can be held on that day."""
        first = day - _ENDED_FOR
        memos = list(filter(may_end_a_root, self._on(roots, first, day)))
        found = endings(plan_between(first, day, memos, self.timeline), memos, day)
        found = [each for each in found if roots is None or each.root in roots]
        return Span(first, day, Plan(each.step for each in found if each.step), found)

    def changed_since(self, cursor: int) -> Changed | None:
        """None when anything may have."""
        if cursor not in self._changed:
            is_known = 0 < self.cursor - cursor <= _MANY_CHANGES
            self._changed[cursor] = self._read_changes(cursor) if is_known else None
        return self._changed[cursor]

    def _read_changes(self, cursor: int) -> Changed | None:
        numbers = {change.number for _, change in self._memos.changes_after(cursor)}
        changed = [file.memo for file in self._memos.files(numbers)]
        changed += (f.memo for f in self._memos.files({n for memo in changed for n in memo.references}))
        # A revision or a call-off acts on the days of the memo that it follows.
        tickers = {ticker_of(root) for memo in changed for root in roots_in(memo)}
        related = [*changed, *(memo for ticker in tickers for memo in self.timeline.catalog.about(ticker))]
        return Changed({memo.number for memo in related}, {day for memo in related for day in _days(memo)})

    def _on(self, roots: Collection[str] | None, first: date, last: date) -> list[Memo]:
        dated = self._dated_between(first, last)
        held = set(map(ticker_of, roots)) if roots and dated else set()
        return [memo for memo, tickers in dated if roots is None or held & tickers]

    def _dated_between(self, first: date, last: date) -> list[tuple[Memo, set[str]]]:
        if (first, last) not in self._dated:
            numbers = set[int]()
            if first <= last:
                numbers = self._memos.numbers("effective", first, last)
                numbers |= self._memos.numbers("expiration", first, last)
            memos = (file.memo for file in self._memos.files(numbers))
            self._dated[first, last] = [(memo, set(map(ticker_of, roots_in(memo)))) for memo in memos]
        return self._dated[first, last]


def _days(memo: Memo) -> list[date]:
    early = memo.accelerated_expiration
    return [*memo.effective_dates, early.date] if early else memo.effective_dates
