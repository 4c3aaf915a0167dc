"""A memo as it stands, worked out from OCC's reading and all that people have done about it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec import UNSET
from msgspec.structs import asdict, replace

from occwatch.ledger.changes import changed_conditions, what_changed
from occwatch.ledger.titles import doubted
from occwatch.model import words
from occwatch.model.memo import ALWAYS_NOTICES, NOTICE_CUT_SHORT, Check, Memo, Review, Status
from occwatch.model.review import ManualTerms, ReviewEvent


@dataclass
class ReviewDecision:
    """One person's confirmation, correction or proposal."""

    act: ReviewEvent
    approved_by: str | None = None
    question: str | None = None  # how OCC's memo has changed since a person last stood by it

    def corrects(self, reading: Memo) -> bool:
        """A date that was typed for want of a document gives way to the document."""
        return bool(self.act.typed) and (reading.is_headline or not self.act.of_headline)


@dataclass
class ReviewState:
    decisions: list[ReviewDecision] = field(default_factory=list)  # oldest first
    proposal: ReviewDecision | None = None

    @property
    def in_force(self) -> ReviewDecision | None:
        return self.decisions[-1] if self.decisions else None

    def is_contradicted(self, reading: Memo) -> bool:
        """Whether a document has come since terms were typed, and nobody has yet chosen between them."""
        last = self.in_force
        return bool(last and last.question and last.corrects(reading) and not reading.is_headline)

    def question(self, cause: str) -> None:
        for decision in filter(None, (*self.decisions, self.proposal)):
            decision.question = cause


def review_state(reading: Memo, acts: Sequence[ReviewEvent]) -> ReviewState:
    state = ReviewState()
    for act in acts:
        last, proposal = state.in_force, state.proposal
        match act.kind:
            case "confirmed" if last and last.corrects(reading):
                last.question = None
            case "confirmed" | "corrected":
                state.decisions.append(ReviewDecision(act))
            case "proposed":
                state.proposal = ReviewDecision(act)
            case "approved" if proposal:
                state.decisions.append(ReviewDecision(proposal.act, act.by, proposal.question))
                state.proposal = None
            case "retracted" if proposal:
                state.proposal = None
            case "retracted":
                state.decisions = [] if act.entirely else state.decisions[:-1]
            case "chosen":  # which takes the place of any confirmation, since that may be of another copy
                state.decisions = [decision for decision in state.decisions if decision.act.typed]
            case "questioned":
                state.question(act.note)
    return state


def reviewed(reading: Memo, acts: Sequence[ReviewEvent]) -> Memo:
    state = review_state(reading, acts)
    memo = _under(reading, state.in_force) if state.in_force else reading
    if proposal := state.proposal:
        act = proposal.act
        review = Review(state="proposed", by=act.by, at=act.at, note=act.note, in_force=memo.review or UNSET)
        return replace(memo, review=review)
    return memo


def with_typed(reading: Memo, typed: ManualTerms) -> Memo:
    """It keeps the reading's old roots, so that whoever was concerned with the memo still finds it."""
    call_off = reading.call_off if typed.called_off else None
    as_read = () if typed.called_off else reading.conditions
    terms = replace(typed, conditions=as_read if typed.conditions is None else typed.conditions)
    memo = replace(reading, **asdict(terms), call_off=call_off, status=_status(reading, typed))
    made_by_reading = {each.new for each in reading.symbols} - {each.old for each in reading.symbols}
    named = {root for each in memo.symbols for root in (each.old, each.new) if root}
    named.update(root for each in typed.conditions or () for root in each.roots)
    return replace(memo, roots=tuple(sorted(named.union(set(reading.roots) - made_by_reading))))


def is_only_a_notice(reading: Memo) -> bool:
    """Whether it is one, or its title shows that it would be if all of it were at hand."""
    if reading.status == "notice" or any(NOTICE_CUT_SHORT in doubt.detail for doubt in reading.doubts):
        return True
    return bool(reading.events and ALWAYS_NOTICES.issuperset(reading.events))


def _under(reading: Memo, decision: ReviewDecision) -> Memo:
    act = decision.act
    if act.typed is None:
        return _confirmed(reading, decision)
    if decision.corrects(reading):
        return _corrected(reading, act.typed, decision)
    if any(changed_conditions(with_typed(reading, act.typed), reading)):
        return _questioned(reading, f"{act.by} typed conditions, and the document gives others.")
    if (day := act.typed.effective_date) in (None, reading.effective_date):
        return reading
    return _questioned(
        reading, f"{act.by} typed {words.full_day(day)} as the date, and the document does not give it."
    )


def _confirmed(reading: Memo, decision: ReviewDecision) -> Memo:
    act = decision.act
    if decision.question:
        return _questioned(reading, f"{decision.question} since {act.by} confirmed the reading.")
    status = reading.status
    if status == "needs_review":
        has_terms = reading.adjustments or reading.called_off or not is_only_a_notice(reading)
        status = "verified" if has_terms else "notice"
    return replace(
        reading, status=status, review=Review(state="confirmed", by=act.by, at=act.at, note=act.note)
    )


def _corrected(reading: Memo, typed: ManualTerms, decision: ReviewDecision) -> Memo:
    act = decision.act
    review = Review(state="corrected", by=act.by, at=act.at, note=act.note, approved_by=decision.approved_by)
    memo = replace(with_typed(reading, typed), checks=act.checks, review=review)
    if not decision.question:
        return memo
    changes = "; ".join(what_changed(memo, reading))
    compared = f" Read as OCC has it: {changes}." if changes else ""
    return _questioned(memo, f"{decision.question} since {act.by} corrected the terms.{compared}")


def _questioned(memo: Memo, detail: str) -> Memo:
    questioned = doubted(memo, Check("review", False, detail))
    return replace(questioned, status="headline") if memo.is_headline else questioned


def _status(reading: Memo, typed: ManualTerms) -> Status:
    if reading.is_headline and not typed.has_terms:
        # Its conditions are all that a notice has to say.
        is_whole = typed.conditions and not typed.adjustments and is_only_a_notice(reading)
        return "notice" if is_whole else "headline"
    return "verified" if typed.adjustments or typed.called_off else "notice"
