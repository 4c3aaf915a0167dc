"""The whole market at once: every adjusted root on a date, and every change still to come."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta

from msgspec import Struct
from msgspec.structs import replace

from occwatch.ledger.assessment import assess_alone
from occwatch.ledger.catalog import CachedCatalog, roots_in, search_keys
from occwatch.ledger.contracts import Contract, contract_in_force, contract_of
from occwatch.ledger.link_rules import (
    LONGEST_SERIES,
    LONGEST_WAIT,
    RENAMINGS,
    ROOT_RESERVED,
    SAME_NEWS,
    new_roots,
)
from occwatch.ledger.lookup import has_lapsed
from occwatch.ledger.steps import Step, counts_from
from occwatch.ledger.timeline import Timeline
from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import Security
from occwatch.model.memo import Event, Memo
from occwatch.model.settlement import ReportComparison
from occwatch.model.symbols import is_adjusted, is_future, normal, ticker_of

STANDARD_SHARES = 100


class DeliverableEntry(Struct, frozen=True):
    contract: Contract
    events: tuple[Event, ...]
    old_root: str
    terms: Adjustment | None  # None when none could be read


def bearing_on(day: date) -> tuple[date, date]:
    """The dates of the memos that a day's register rests on: those of live series, and their revisions."""
    return day - timedelta(LONGEST_SERIES + ROOT_RESERVED), day + timedelta(LONGEST_WAIT)


class DeliverablesFile:
    def __init__(self, memos: Sequence[Memo], day: date, report: Sequence[ReportComparison] = ()) -> None:
        self._memos, self._day = memos, day
        self._timeline = Timeline(CachedCatalog(_InMemory(memos, report)))
        self._reported = [entry.settlement.root for entry in report]
        self._roots = sorted({root for memo in memos for root in roots_in(memo)})

    def deliverables(self) -> list[DeliverableEntry]:
        """By root. Only a root that is known to be standard is left out."""
        steps = filter(None, (self._timeline.in_force(root, self._day) for root in self._roots))
        entries = [self._entry(step) for step in steps if (self._day - step.starts).days <= LONGEST_SERIES]
        listed = {entry.contract.root: entry for entry in entries if not _is_standard(entry)}
        for day, entry in self._unread():
            if 0 <= (self._day - day).days <= LONGEST_SERIES:
                listed.setdefault(entry.contract.root, entry)
        for root in self._reported:
            contract = contract_in_force(root, self._day, self._timeline)
            if contract and contract.source == "report":
                listed[root] = DeliverableEntry(contract, (), root, None)
        return [listed[root] for root in sorted(listed) if not _is_standard(listed[root])]

    def pending(self) -> list[DeliverableEntry]:
        """Soonest first, and undated last."""
        steps = [step for root in self._roots for step in self._timeline.steps_from(root)]
        entries = [
            self._entry(step)
            for step in steps
            if step.starts > self._day and not has_lapsed(step, self._day, self._timeline)
        ]
        entries += (
            replace(entry, contract=replace(entry.contract, effective_date=None))
            for entry in map(self._entry, filter(self._may_be_ahead, steps))
        )
        entries += (entry for day, entry in self._unread() if day > self._day)
        return sorted(entries, key=lambda each: (each.contract.effective_date or date.max, each.old_root))

    def _may_be_ahead(self, step: Step) -> bool:
        """The feed gives no effective date, so a fresh headline may well tell of a change to come."""
        undated = bool(step.assessment.own("headline")) and not step.dated
        return undated and step.day == step.memo.date and 0 <= (self._day - step.starts).days <= SAME_NEWS

    def _entry(self, step: Step) -> DeliverableEntry:
        contract = contract_of(step, self._day, self._timeline)
        return DeliverableEntry(contract, step.memo.events, step.old, step.terms)

    def _unread(self) -> Iterator[tuple[date, DeliverableEntry]]:
        """The roots of memos that gave no terms, and from when, unless a later memo tells the event again."""
        for memo in self._memos:
            if not memo.is_unread:
                continue
            if any(link.restates and link.certain for link in self._timeline.links.after(memo)):
                continue
            for root in new_roots(memo):
                contract = Contract(
                    root=root,
                    product="future" if is_future(root) else "option",
                    memo=memo.number,
                    multiplier=None,
                    deliverable=(),
                    effective_date=memo.effective_date,
                    issuer=memo.issuer,
                    status=memo.status,
                    anticipated=memo.anticipated,
                    review=memo.review,
                    caveats=(f"#{memo.number} names {root}, but no terms could be read in it.",),
                    trust=assess_alone(memo).trust,
                )
                yield counts_from(memo) or date.max, DeliverableEntry(contract, memo.events, root, None)


def _is_standard(entry: DeliverableEntry) -> bool:
    contract = entry.contract
    if is_adjusted(contract.root) or contract.multiplier not in (None, STANDARD_SHARES):
        return False
    match contract.deliverable:
        case ():
            only_renamed = (
                entry.terms is not None and bool(entry.events) and RENAMINGS.issuperset(entry.events)
            )
            return only_renamed and not is_future(contract.root)
        case (Security(symbol=symbol, quantity=quantity),):
            is_own = quantity == STANDARD_SHARES and normal(symbol) == ticker_of(contract.root)
            return is_own and contract.trust not in ("headline", "needs_review")
    return False


class _InMemory:
    """A catalog of memos already read, so that thousands of roots cost no further trip to the store."""

    def __init__(self, memos: Sequence[Memo], report: Sequence[ReportComparison]) -> None:
        self._report = {entry.settlement.root: entry for entry in report}
        self._memos = {memo.number: memo for memo in memos}
        self._filed: dict[str, list[int]] = defaultdict(list)
        for number in sorted(self._memos, reverse=True):
            for key in search_keys(self._memos[number]):
                self._filed[key].append(number)

    def memo(self, number: int) -> Memo | None:
        return self._memos.get(number)

    def find(self, key: str, limit: int) -> list[int]:
        return self._filed.get(key, [])[:limit]

    def reported(self, roots: Collection[str]) -> list[ReportComparison]:
        return [self._report[root] for root in roots if root in self._report]
