"""What one stage of one event does to one root, once every revision has been applied."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from msgspec import Struct
from msgspec.structs import replace

from occwatch.ledger.assessment import Assessment, Concern, assess_alone, lack_of_terms
from occwatch.ledger.link_rules import new_roots
from occwatch.ledger.links import Links
from occwatch.model.adjustment import CHANGES, Adjustment, SymbolChange
from occwatch.model.memo import AcceleratedExpiration, Memo

# A revision that gives any of a group's figures gives the whole group anew.
_GROUPS = {
    "contract multiplier": ("contract_multiplier",),
    "change of strikes": ("strike_divisor", "strike_reduction", "strikes"),
    "change of settlement prices": ("settlement_divisor", "settlement_reduction"),
}
_NO_TERMS = ("notice", "no_terms")  # and a list of accelerations needs none


class Step(Struct, frozen=True, kw_only=True, eq=False):
    """`Timeline.resolve` adds the terms that stay in force from before, and fills in the last three."""

    memo: Memo  # the newest version
    source: Memo  # the newest whose terms were read, or else `memo`
    versions: tuple[int, ...]  # the memos that `memo` replaced, then itself
    has_terms: bool  # whether a series can be taken through it
    terms: Adjustment
    old: str
    new: str | None  # None when no version gives it
    day: date | None  # from which it counts
    dated: bool  # false when that is only the day of its posting
    assessment: Assessment
    multiplier_before: Decimal | None = None
    expiration: AcceleratedExpiration | None = None  # of the series that would have outlived it
    expiration_memo: int | None = None

    @property
    def root(self) -> str:
        """Where the ledger keeps the contract afterwards."""
        return self.new or self.old

    @property
    def starts(self) -> date:
        return self.day or date.max

    @property
    def rank(self) -> int:
        """A revision keeps its event's place, ahead of memos that were written to follow that event."""
        return self.versions[0]

    @property
    def order(self) -> tuple[date, int]:
        return self.starts, self.rank

    @property
    def changes_series(self) -> bool:
        """Whether it changes more than what a contract delivers."""
        terms = self.terms
        changes_strikes = terms.strikes or terms.strike_reduction or (terms.strike_divisor or 1) != 1
        return self.new != self.old or bool(changes_strikes) or (terms.contract_multiplier or 1) != 1

    @property
    def only_accelerates(self) -> bool:
        """Whether it is a line of OCC's monthly list, which touches only the series that outlive its day."""
        return not self.memo.adjustments

    @property
    def day_to_book(self) -> date | None:
        """A deliverable may count from its posting, but no series may be changed on a guess."""
        return self.day if self.dated or (self.has_terms and not self.changes_series) else None

    @property
    def multiplier(self) -> Decimal | None:
        """What a strike is multiplied by afterwards, whether or not the memo repeats it."""
        return self.terms.multiplier or self.multiplier_before

    @property
    def price_factor(self) -> Fraction:
        """What to multiply a premium by, so that the position's cost is unchanged."""
        terms = self.terms
        contracts = Fraction(terms.contract_multiplier or 1)
        if self.multiplier_before and self.multiplier:
            return Fraction(self.multiplier_before) / Fraction(self.multiplier) / contracts
        # OCC keeps the aggregate exercise amount, so a premium is divided as a strike is.
        return 1 / Fraction(terms.strike_divisor or terms.settlement_divisor or contracts)


class StepsFrom(Struct, frozen=True):
    """The steps that leave one root."""

    standing: list[Step]
    by_memo: dict[int, list[Step]]  # also of the memos that have been replaced


def steps_from(root: str, links: Links, kind: str) -> StepsFrom:
    chain = links.on(root, kind)
    standing: dict[int, list[Step]] = {}
    by_memo: dict[int, list[Step]] = {}
    for memo in links.catalog.about(root, kind):
        if not (stages := _stages(memo, root)):
            continue
        link = chain.get(memo.number)
        if link and link.restates and link.certain and link.earlier in standing:
            stages = list(_revise(standing.pop(link.earlier), stages))
        by_memo[memo.number] = stages
        if not links.is_echo(memo, root):
            standing[memo.number] = stages
    return StepsFrom([step for stages in standing.values() for step in stages], by_memo)


def counts_from(memo: Memo) -> date | None:
    """A memo that gives no date counts from its posting, unless it is anticipated."""
    return memo.effective_date or (None if memo.anticipated else memo.date)


def listed_expiration(memo: Memo) -> AcceleratedExpiration | None:
    """That of a notice which states when its roots' series expire, as OCC's monthly list does."""
    early = memo.accelerated_expiration
    return early if early and early.stated and not (memo.adjustments or memo.called_off) else None


def listed_step(memo: Memo, root: str, early: AcceleratedExpiration) -> Step:
    return Step(
        memo=memo,
        source=memo,
        versions=(memo.number,),
        has_terms=True,
        terms=Adjustment(product="option", symbols=(SymbolChange(root, root),)),
        old=root,
        new=root,
        day=early.date,
        dated=True,
        assessment=Assessment().plus(
            each for each in assess_alone(memo).concerns if each.kind not in _NO_TERMS
        ),
        expiration=early,
        expiration_memo=memo.number,
    )


def carry_over(earlier: Step, later: Step) -> Step:
    """`later`, with the multiplier and deliverable that it leaves out still in force."""
    before, after = earlier.terms, later.terms
    after = replace(after, multiplier=after.multiplier or before.multiplier)
    # A pricing formula describes one deliverable, and goes when that does.
    if before.deliverable and after.deliverable in ((), before.deliverable):
        after = replace(after, deliverable=before.deliverable, pricing=after.pricing or before.pricing)
    return later if after == later.terms else _resting_on(earlier, replace(later, terms=after))


def with_concerns(step: Step, *concerns: Concern) -> Step:
    return replace(step, assessment=step.assessment.plus(concerns))


def _stages(memo: Memo, root: str) -> list[Step]:
    steps = (
        Step(
            memo=memo,
            source=memo,
            versions=(memo.number,),
            has_terms=not lack_of_terms(memo),
            terms=terms,
            old=root,
            new=symbol.new,
            day=terms.effective_date or counts_from(memo),
            dated=bool(terms.effective_date or memo.effective_date),
            assessment=assess_alone(memo),
        )
        for terms in memo.adjustments
        for symbol in terms.symbols
        if symbol.old == root
    )
    # Of stages that share a day, the last is what stands.
    return list({(step.day, step.terms.series): step for step in steps}.values())


def _revise(earlier: list[Step], later: list[Step]) -> Iterator[Step]:
    memo, last = later[0].memo, earlier[-1]
    is_title = bool(later[0].assessment.own("headline"))
    if is_title and len(later) == 1 and memo.effective_date in (None, earlier[0].day):
        # A title tells a staged change as one; unless it moves the date, the stages stand.
        later = [replace(later[0], day=stage.day) if memo.effective_date else later[0] for stage in earlier]
    same_day = {stage.day: stage for stage in earlier}
    for place, step in enumerate(later):
        twin = earlier[place] if len(earlier) == len(later) else same_day.get(step.day)
        before = twin or last
        if new_roots(memo)[step.old] is None or (is_title and before is not last):
            step = replace(step, new=before.new)
        if twin:
            step = _keep_changes(twin, step)
        elif not _gives_figures(step.terms):
            step = replace(step, has_terms=False)
        if is_title and before.has_terms:
            step = with_concerns(step, Concern("unread_revision", memo.number, before.source.number))
        yield _keep_date(before, replace(carry_over(before, step), versions=(*last.versions, memo.number)))


def _keep_changes(earlier: Step, later: Step) -> Step:
    """A revision may be a title, or give only a new date, or only the figure that it corrects."""
    if not later.has_terms and earlier.has_terms and not later.terms.series:
        later = replace(later, source=earlier.source, has_terms=True)
    gives_figures = _gives_figures(later.terms)
    if gives_figures and later.new != earlier.new:
        return later  # it adjusts in another way
    for what, names in _GROUPS.items():
        kept = {name: getattr(earlier.terms, name) for name in names}
        is_change = any(figure not in (None, (), CHANGES.get(name)) for name, figure in kept.items())
        if is_change and all(getattr(later.terms, name) in (None, ()) for name in names):
            later = _resting_on(earlier, replace(later, terms=replace(later.terms, **kept)))
            if gives_figures:  # so its silence may as well mean that there is no such change
                later = with_concerns(
                    later, Concern("carried", later.memo.number, earlier.source.number, what)
                )
    return later


def _keep_date(earlier: Step, later: Step) -> Step:
    """A revision that gives no date leaves the earlier one standing."""
    if later.dated or not (later.day and earlier.day):
        return later
    later = replace(later, day=earlier.day, dated=earlier.dated)
    carried = Concern("carried", later.memo.number, earlier.memo.number, "effective date")
    return with_concerns(later, carried) if earlier.dated else later


def _resting_on(earlier: Step, later: Step) -> Step:
    """Whatever is doubted of the earlier memo is doubted of the terms that are kept from it."""
    concerns = earlier.assessment.concerns
    if earlier.memo is later.memo:
        return with_concerns(later, *(each for each in concerns if each.inherited))
    passed_on = (each for each in concerns if each.kind not in ("undetermined", "disputed", "no_new_symbol"))
    return with_concerns(later, *(replace(each, inherited=True) for each in passed_on))


def _gives_figures(terms: Adjustment) -> bool:
    return any(getattr(terms, name) for name in (*CHANGES, "deliverable", "strikes", "series"))
