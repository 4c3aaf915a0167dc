"""The life of each root: which terms stand on a date, and what becomes of a contract afterwards."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from occwatch.ledger.agreement import agrees
from occwatch.ledger.assessment import Concern, of_call_off, of_deliverable, of_lone_acceleration, of_revision
from occwatch.ledger.catalog import CachedCatalog, index_kind, roots_in
from occwatch.ledger.issuers import different_issuers
from occwatch.ledger.link_rules import (
    LONGEST_SERIES,
    RENAMINGS,
    ROOT_RESERVED,
    SETTLEMENTS,
    follow_up_link,
    new_roots,
)
from occwatch.ledger.links import Links
from occwatch.ledger.steps import (
    Step,
    StepsFrom,
    carry_over,
    counts_from,
    listed_expiration,
    listed_step,
    steps_from,
    with_concerns,
)
from occwatch.model import words
from occwatch.model.days import previous_business_day
from occwatch.model.deliverable import Cash
from occwatch.model.memo import AcceleratedExpiration, Memo
from occwatch.model.settlement import ReportComparison, Verdict
from occwatch.model.symbols import class_of, is_adjusted

USUAL_MULTIPLIER = Decimal(100)


class Timeline:
    """Its steps have only their own event's terms, until they are resolved."""

    def __init__(self, catalog: CachedCatalog) -> None:
        self.catalog = catalog
        self.links = Links(catalog)
        self._from: dict[tuple[str, str], StepsFrom] = {}
        self._on: dict[str, list[Step]] = {}
        self._resolved: dict[Step, Step] = {}

    def steps_from(self, root: str) -> list[Step]:
        """Those that no revision has replaced. A FLEX consolidation changes no root, and is not here."""
        return self._steps_from(root, "root").standing

    def steps_of(self, memo: Memo) -> list[Step]:
        """Every stage of this memo, resolved, even if it has been replaced or called off."""
        found = (self._steps_from(root, index_kind(memo)).by_memo for root in new_roots(memo))
        return [self.resolve(step) for by_memo in found for step in by_memo.get(memo.number, ())]

    def steps_on(self, root: str) -> list[Step]:
        """Every step into, within or out of a root, in order of effect."""
        if root not in self._on:
            changes = [change for memo in self.catalog.about(root) for change in memo.symbols]
            sources = sorted({root} | {change.old for change in changes if change.new == root})
            steps = [step for old in sources for step in self.steps_from(old) if root in (step.old, step.new)]
            self._on[root] = sorted(steps, key=lambda step: _place(step, root))
        return self._on[root]

    def in_force(self, root: str, day: date) -> Step | None:
        past = [step for step in self.steps_on(root) if step.day and step.day <= day]
        return past[-1] if past and past[-1].root == root else None

    def previous(self, step: Step) -> Step | None:
        """The step that made the contract on which this one acts."""
        root = step.old
        past = [each for each in self.steps_on(root) if each.day and _place(each, root) < _place(step, root)]
        # A revision that brings the date forward is no step on the way to the memo that it replaced.
        past = [each for each in past if each.rank != step.rank or each.memo is step.memo]
        return past[-1] if past and past[-1].root == root and _same_contract(past[-1], step) else None

    def following(self, step: Step) -> list[Step]:
        return [later for later in self.steps_from(step.root) if self.previous(later) is step]

    def onward(self, steps: Iterable[Step]) -> list[Step]:
        """These steps and all that later befalls their contracts, in order of effect."""
        reached: set[Step] = set()
        waiting = list(steps)
        while waiting:
            if (step := waiting.pop()) not in reached:
                reached.add(step)
                waiting += self.following(step)
        return sorted(reached, key=lambda step: (step.order, step.root, step.old))

    def lineage(self, step: Step) -> list[Step]:
        """This step, and back from it those whose terms stay in force where the next is silent."""
        before = None if step.terms.series else self.previous(step)
        if before and (before.memo is step.memo or follow_up_link(before.memo, step.memo, step.old)):
            return [step, *self.lineage(before)]
        return [step]

    def last_words(self, step: Step) -> list[Memo]:
        """The memos behind a contract, newest first: of each event, back to the last that was read."""
        numbers = (
            number
            for each in self.lineage(step)
            for number in reversed(each.versions)
            if number >= each.source.number
        )
        return list(filter(None, map(self.catalog.memo, dict.fromkeys(numbers))))

    def resolve(self, step: Step) -> Step:
        """The step with every figure, and every concern."""
        if step not in self._resolved:
            whole = self._accelerated(step, self._continued(step))
            self._resolved[step] = with_concerns(whole, *self._concerns(whole), *self._disputes(step, whole))
        return self._resolved[step]

    def acceleration(self, root: str, day: date) -> tuple[AcceleratedExpiration, int] | None:
        """The early expiration that stands on a root, and its memo. OCC's monthly list alone will do."""
        step = self.in_force(root, day)
        whole = self.resolve(step) if step else None
        if whole and whole.expiration and whole.expiration_memo and not whole.assessment.call_off:
            return whole.expiration, whole.expiration_memo
        for memo, early in self._lists(root, after=step.rank if step else 0):
            if 0 <= (day - (memo.date or day)).days <= LONGEST_SERIES:
                return early, memo.number
        return None

    def listed_steps(self, memo: Memo) -> list[Step]:
        """A step for each root on a monthly list of accelerations, with the terms that are then in force."""
        if not (early := listed_expiration(memo)):
            return []
        steps = []
        for root in memo.roots:
            step, in_force = listed_step(memo, root, early), self.in_force(root, early.date)
            before = self.resolve(in_force) if in_force else None
            if before and before.expiration and not before.assessment.call_off:
                steps.append(carry_over(before, step))
            else:
                steps.append(with_concerns(step, of_lone_acceleration(memo.number, root)))
        return steps

    def verdict(self, entry: ReportComparison) -> ReportComparison:
        """What the report says of a root, held against the memos as they now stand."""
        root, day = entry.settlement.root, entry.reported_on
        if (step := self.in_force(root, day)) is None:
            # A root that trades while its memo is only anticipated means that we lack the final one.
            named = any(root in roots_in(memo) and counts_from(memo) for memo in self.catalog.about(root))
            return replace(entry, verdict="unsure" if named else "unexplained", memo=None)
        return replace(entry, verdict=_verdict(entry, self.resolve(step)), memo=step.memo.number)

    def _disputes(self, step: Step, whole: Step) -> Iterator[Concern]:
        if not whole.terms.deliverable or whole.terms.series:
            return
        # All the memo's roots are asked for in one request.
        entries = self.catalog.reported([each.new or each.old for each in step.memo.symbols])
        entry = next((each for each in entries if each.settlement.root == step.root), None)
        if (
            entry
            and self.in_force(step.root, entry.reported_on) is step
            and _verdict(entry, whole) == "disagrees"
        ):
            said = f"it has {step.root} delivering {entry.settlement}"
            yield Concern("disputed", step.memo.number, detail=said, answered=bool(step.memo.review_in_force))

    def _steps_from(self, root: str, kind: str) -> StepsFrom:
        if (root, kind) not in self._from:
            self._from[root, kind] = steps_from(root, self.links, kind)
        return self._from[root, kind]

    def _continued(self, step: Step) -> Step:
        usual = None if is_adjusted(step.old) else USUAL_MULTIPLIER
        _, *earlier = self.lineage(step)
        if not earlier:
            return replace(step, multiplier_before=usual)
        before = self.resolve(earlier[0])
        whole = replace(carry_over(before, step), multiplier_before=before.multiplier or usual)
        settles = step.has_terms and before.memo is not step.memo and SETTLEMENTS & {*step.memo.events}
        if settles and before.terms.deliverable and not step.terms.deliverable:
            return with_concerns(whole, Concern("unsettled", step.memo.number, before.memo.number))
        return whole

    def _accelerated(self, step: Step, whole: Step) -> Step:
        """The newest date, though one that OCC stated beats one worked out from the same effective date."""
        told = [(memo, early) for memo in self.last_words(step) if (early := memo.accelerated_expiration)]
        alike = [(memo, early) for memo, early in told if memo.effective_date == told[0][0].effective_date]
        by, own = max(alike, key=lambda each: each[1].stated, default=(step.memo, None))
        parts = whole.terms.deliverable
        ends_in_cash = step.day and parts and all(isinstance(part, Cash) for part in parts)
        if not (own or ends_in_cash):
            return whole
        for memo, listed in self._lists(step.root, after=by.number):
            if abs((listed.date - (own.date if own else step.starts)).days) <= ROOT_RESERVED:
                if own and listed.date != own.date:
                    moved = f"#{memo.number} has since put its expiration on {words.full_day(listed.date)}."
                    whole = with_concerns(whole, Concern("caveat", step.memo.number, memo.number, moved))
                return replace(whole, expiration=listed, expiration_memo=memo.number)
        return replace(whole, expiration=own, expiration_memo=by.number) if own else whole

    def _lists(self, root: str, *, after: int) -> list[tuple[Memo, AcceleratedExpiration]]:
        """Newest first."""
        return [
            (memo, early)
            for memo in reversed(self.catalog.about(root))
            if memo.number > after and root in memo.roots and (early := listed_expiration(memo))
        ]

    def _concerns(self, step: Step) -> Iterator[Concern]:
        memo, root = step.memo, step.old
        yield from of_call_off(memo, self.links, root)
        yield from of_deliverable(memo, step.terms.deliverable)
        if step.new is None and step.has_terms:
            yield Concern("no_new_symbol", memo.number)
        for link in self.links.on(root, index_kind(memo)).values():
            later = self.catalog.memo(link.later)
            if later and link.restates and link.earlier in step.versions and link.later not in step.versions:
                yield of_revision(memo, link, later)
            elif not link.certain and link.later in step.versions:
                verb = "replace" if link.restates else "follow"
                doubt = f"It is uncertain whether #{link.later} is meant to {verb} #{link.earlier}"
                yield Concern("caveat", memo.number, link.earlier, f"{doubt}: {link.reason}.")
        for link in self.links.after(memo):
            later = self.catalog.memo(link.later)
            if later and link.restates and link.certain and not later.called_off:
                yield from _of_partial_revision(step, later)
                if not later.adjustments:
                    yield of_revision(memo, link, later)


def _of_partial_revision(step: Step, later: Memo) -> Iterator[Concern]:
    number, named = step.memo.number, new_roots(later)
    if not later.adjustments and later.effective_date not in (None, step.memo.effective_date):
        moved = f"#{later.number} moves the date to {words.full_day(later.effective_date)}."
        yield Concern("caveat", number, later.number, moved)
    if later.adjustments and step.old not in named and class_of(step.old) in map(class_of, named):
        yield Concern("revised", number, later.number, f", but does not name {step.old}")


def _verdict(entry: ReportComparison, step: Step) -> Verdict:
    if not step.terms.deliverable or any(each.kind == "headline" for each in step.assessment.concerns):
        return "no_terms"
    if agreement := agrees(entry.settlement, step.terms.deliverable):
        return "agrees"
    # The report lags, so for a day it may still show the terms before.
    is_sure = agreement is not None and step.starts <= previous_business_day(entry.reported_on)
    return "disagrees" if is_sure else "unsure"


def _place(step: Step, root: str) -> tuple[date, int, bool]:
    """When one memo empties a root and fills it again, the leaving comes first."""
    return *step.order, step.root == root


def _same_contract(earlier: Step, later: Step) -> bool:
    """False when a root has passed to another company in between."""
    if follow_up_link(earlier.memo, later.memo, later.old) or not different_issuers(earlier.memo, later.memo):
        return True
    renamed = earlier.old != earlier.root or bool(RENAMINGS.intersection(earlier.memo.events))
    day = later.day or later.memo.date
    return renamed and day is not None and 0 < (day - earlier.starts).days <= LONGEST_SERIES
