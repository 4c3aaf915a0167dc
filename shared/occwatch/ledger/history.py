"""One event's story: its anticipated, revised, final, cash in lieu and further-adjustment memos."""

from collections.abc import Callable

from occwatch.ledger.assessment import Assessment, Concern, assess_alone, of_call_off, of_revision
from occwatch.ledger.catalog import CachedCatalog, Catalog, is_consolidation
from occwatch.ledger.link_rules import Link, follow_up_link, new_roots
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model.deliverable import CashInLieu
from occwatch.model.memo import Memo
from occwatch.model.symbols import class_of

__all__ = ["History", "Link", "assess", "assess_in_a_list", "history_of"]

_FEW_ROOTS = 10


class History:
    def __init__(self, memo: Memo, timeline: Timeline) -> None:
        self._timeline = timeline
        links = timeline.links
        # Back to the start and then forward, never back again: a memo that renames two adjusted
        # roots is in both their stories, but does not make them one.
        origins = self._reach([memo], lambda each: [link.earlier for link in links.before(each)])
        self.memos = self._reach(origins, lambda each: [link.later for link in links.after(each)])
        self.links = links.among(self.memos)
        self._by_number = {each.number: each for each in self.memos}

    def assess(self, memo: Memo) -> Assessment:
        """Every concern about one of its memos, on whichever of its roots."""
        timeline = self._timeline
        concerns = [each for step in timeline.steps_of(memo) for each in step.assessment.concerns]
        concerns += of_call_off(memo, timeline.links)
        link = self.revised_by(memo.number)
        is_told = link and any(each.other == link.later for each in concerns)  # by a step, and more exactly
        if link and not is_told and not (later := self._by_number[link.later]).called_off:
            concerns.append(of_revision(memo, link, later))
        if replaced_by := self.replaced_by(memo.number):
            concerns = [each for each in concerns if each.kind != "revised"]
            concerns.append(Concern("replaced", memo.number, replaced_by))
        return assess_alone(memo).plus(concerns)

    def previous(self, number: int) -> Link | None:
        """The link to the memo that this one revises, finalises, settles or adjusts further."""
        links = [link for link in self.links if link.later == number and link.kind != "accompanies"]
        return max(links, key=lambda link: (link.certain, link.restates, link.earlier), default=None)

    def revised_by(self, number: int) -> Link | None:
        """The link to a revision of this memo, even one that is uncertain, partial or only a headline."""
        links = [link for link in self.links if link.earlier == number and link.restates]
        return max(links, key=lambda link: (link.certain, link.later), default=None)

    def called_off_by(self, number: int) -> int | None:
        """The other memo that surely cancels or postpones this one's event, until it is revived."""
        link = self._call_off(number)
        return link.later if link and link.later != number else None

    def replaced_by(self, number: int) -> int | None:
        """The memo from which on this one has nothing left to say, if that is certain."""
        if not (memo := self._by_number.get(number)):
            return None
        versions, standing = {number}, set(map(class_of, new_roots(memo)))
        for link in self.links:
            if link.earlier in versions and link.restates and link.certain:
                versions.add(link.later)
                if _says_enough(later := self._by_number[link.later], memo):
                    standing -= set(map(class_of, new_roots(later)))
                    if not standing:
                        return link.later
        return None

    def heir(self, number: int) -> int | None:
        """The later memo that calls this one off, or replaces it and keeps no terms that are in doubt."""
        if replaced_by := self.replaced_by(number):
            doubts = self.assess(self._by_number[replaced_by]).inherited_doubts
            return None if any(doubt.memo == number for doubt in doubts) else replaced_by
        later = self.called_off_by(number)
        return later if later and later > number else None

    def awaits_cash(self, number: int) -> bool:
        """Whether this memo's cash in lieu, as last revised, is still to be fixed by a later memo."""
        if self._call_off(number):
            return False
        classes: dict[str, list[bool]] = {}
        for root in new_roots(self._by_number[number]) if number in self._by_number else ():
            for step in [step for step in self._timeline.steps_from(root) if number in step.versions][-1:]:
                classes.setdefault(class_of(root), []).append(self._unsettled(step))
        # The amount is one for a class, whichever of its roots the settlement names.
        return any(map(all, classes.values()))

    def _call_off(self, number: int) -> Link | None:
        link = self._timeline.links.call_off(self._by_number[number]) if number in self._by_number else None
        return link if link and link.certain else None

    def _unsettled(self, step: Step) -> bool:
        if step.memo.is_headline and "cash_in_lieu" in step.memo.events:
            return False
        if not any(isinstance(part, CashInLieu) for part in self._timeline.resolve(step).terms.deliverable):
            return False
        return all(
            self._unsettled(later)
            for later in self._timeline.following(step)
            if (link := follow_up_link(step.memo, later.memo, later.old)) and link.certain
        )

    def _reach(self, start: list[Memo], neighbours: Callable[[Memo], list[int]]) -> list[Memo]:
        reached: dict[int, Memo] = {}
        waiting = list(start)
        while waiting:
            if (memo := waiting.pop()).number not in reached:
                reached[memo.number] = memo
                waiting += filter(None, map(self._timeline.catalog.memo, neighbours(memo)))
        return [reached[number] for number in sorted(reached)]


def history_of(memo: Memo, catalog: Catalog) -> History:
    """The story that `memo` belongs to. It need not be in the catalog yet."""
    return History(memo, Timeline(CachedCatalog(catalog, at_hand=memo)))


def assess(memo: Memo, catalog: Catalog) -> Assessment:
    return history_of(memo, catalog).assess(memo)


def assess_in_a_list(memo: Memo, timeline: Timeline) -> Assessment:
    """The history of a FLEX consolidation or a halt is that of a hundred tickers, so a list goes without."""
    is_wide = is_consolidation(memo) or (len(memo.roots) > _FEW_ROOTS and not memo.adjustments)
    return assess_alone(memo) if is_wide else History(memo, timeline).assess(memo)


def _says_enough(later: Memo, earlier: Memo) -> bool:
    """Whether dropping `earlier` for its revision loses no term or date that still holds."""
    if later.called_off or (earlier.adjustments and not later.adjustments):
        return False
    if not later.is_headline:
        return True
    if later.effective_date is None and not later.anticipated:
        return earlier.is_headline and earlier.effective_date is None
    return earlier.is_headline or later.effective_date != earlier.effective_date
