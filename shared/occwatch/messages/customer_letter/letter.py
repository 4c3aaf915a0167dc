"""A notice that a firm may send to its customers about one memo."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from msgspec import Struct

from occwatch.book.bad_cell import BadCellError
from occwatch.book.booking import Instrument, booking_of
from occwatch.ledger.assessment import Assessment, ConcernKind
from occwatch.ledger.catalog import Catalog, is_consolidation
from occwatch.ledger.history import History, history_of
from occwatch.ledger.plan import Plan, plan_for_memos
from occwatch.ledger.steps import Step
from occwatch.messages.customer_letter.merger import acquirer, is_merger
from occwatch.messages.customer_letter.terms import Explanation, Passage, long_day
from occwatch.model import words
from occwatch.model.adjustment import FIGURES
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Event, Memo
from occwatch.model.symbols import is_future

_CAUSES: dict[Event, str] = {
    "split": "a stock split",
    "reverse_split": "a reverse split",
    "stock_dividend": "a stock dividend",
    "distribution": "a distribution to shareholders",
    "rights": "an issue of rights to shareholders",
    "cash_distribution": "a cash payment to shareholders",
    "symbol_change": "a change of symbol",
    "name_change": "a change of name",
    "cusip_change": "a change of the number that identifies its shares",
    "election": "a deal in which shareholders may choose what they receive",
    "cash_settlement": "the exchange of its shares for cash",
    "liquidation": "a liquidation",
    "tender_offer": "an offer for its shares",
    "rights_expiration": "the expiration of its rights",
    "cash_in_lieu": "a fraction of a share whose cash amount is now fixed",
    "determination": "an earlier change whose terms are now fixed",
}
_FOR_STAFF = ("settlement", "other")  # remarks on these topics are no news for a customer, or may not be
# A letter cannot be called back, so each of these stops it, unless a person has since stood by the terms.
_REFUSALS: dict[ConcernKind, str] = {
    "called_off": "its event is {detail} by memo {other}",
    "calls_off": "it says that its event is {detail}",
    "replaced": "it is replaced by memo {other}, so make the notice from that one",
    "headline": "its terms are missing, since only its headline is known: hand in its document first",
    "notice": "it changes no contract's terms",
    "no_terms": "its terms are missing, since none could be read: correct the memo first",
    "proposed": "its terms are in doubt while a correction awaits approval",
    "needs_review": "it needs review, and nobody has confirmed or corrected it. {doubts}",
    "revised": "it is revised by memo {other}, so its terms may no longer stand",
    "perhaps_called_off": "it may be called off by memo {other}: read both, and confirm this if it stands",
    "perhaps_revised": "it may be revised by memo {other}: read both, and confirm this if it stands",
    "disputed": "it needs review, as OCC's settlements report disagrees: {detail}",
    "unsettled": "what it leaves to be delivered is missing from its terms",
}


class CustomerLetter(Struct, frozen=True, kw_only=True):
    memo: Memo
    plan: Plan
    title: str
    passages: tuple[Passage, ...]
    cautions: tuple[str, ...]  # for staff, and no part of the notice
    to_read: tuple[str, ...]  # for staff too: what OCC says that the notice's own words do not cover

    @property
    def text(self) -> str:
        """Lines are not wrapped, so that it can be pasted into a letter."""
        blocks = [self.title]
        for passage in self.passages:
            bullets = "\n".join(f"- {each}" for each in passage.bullets)
            first, *rest = filter(None, (bullets, *passage.paragraphs))
            blocks += (f"{passage.heading}\n{first}".strip(), *rest)
        return "\n\n".join(blocks) + "\n"


def write_letter(memo: Memo, catalog: Catalog) -> CustomerLetter:
    """Refuses, naming the cause, unless the memo's terms are whole and stand."""
    history = history_of(memo, catalog)
    assessment = history.assess(memo)
    if reason := next(_reasons_to_refuse(memo, assessment), None):
        raise _refusal(memo, reason)
    plan = plan_for_memos([memo], catalog)
    if lacking := dict.fromkeys(step.old for step in plan.steps if not step.terms.deliverable):
        raise _refusal(memo, f"what {' and '.join(lacking)} will deliver is missing from its terms")

    explanations = [Explanation(roots, memo) for roots in _classes(plan)]
    try:
        explained = [passage for each in explanations for passage in each.passages()]
    except BadCellError as fault:
        raise _refusal(memo, f"no example can be worked, since {fault}") from fault
    names = " and ".join(dict.fromkeys(each.name for each in explanations))
    passages = (
        Passage("", tuple(_opening(memo, plan, history))),
        Passage("Early expiration", tuple(_early_expiration(memo, plan))),
        *explained,
        Passage("In OCC's own words", bullets=_remarks(memo)),
        Passage("About this notice", (_closing(memo),)),
    )
    cautions = [*_followed(memo, history), *assessment.caveats]
    return CustomerLetter(
        memo=memo,
        plan=plan,
        title=f"{'An expected change' if memo.anticipated else 'A change'} to your {names}",
        passages=tuple(each for each in passages if each.paragraphs or each.bullets),
        cautions=tuple(cautions),
        to_read=tuple(_to_read(memo)),
    )


def _reasons_to_refuse(memo: Memo, assessment: Assessment) -> Iterator[str]:
    if is_consolidation(memo):
        yield "it only moves FLEX series to another symbol, and changes no contract's terms"
    doubts = " ".join(check.detail for check in memo.doubts)
    for kind, reason in _REFUSALS.items():
        if (concern := assessment.own(kind)) and not concern.answered:
            yield reason.format(other=concern.other, detail=concern.detail, doubts=doubts).strip()
    for concern in assessment.inherited_doubts:
        yield f"it keeps terms of an earlier memo that are in doubt. {concern.caveat}"


def _classes(plan: Plan) -> list[dict[str, list[Step]]]:
    """The steps of each root. Those that go the same way, as a root and its FLEX twin do, are together."""
    alike: dict[Hashable, dict[str, list[Step]]] = defaultdict(dict)
    for root in sorted(plan.steps_from, key=is_future):
        if booking := booking_of(Instrument(root, None, None, None), plan):
            alike[tuple(map(_figures, booking.steps))][root] = list(booking.steps)
    return list(alike.values())


def _figures(step: Step) -> Hashable:
    figures = (getattr(step.terms, name) for name in ("product", "deliverable", "strikes", *FIGURES))
    return step.day, step.multiplier_before, *figures


def _refusal(memo: Memo, reason: str) -> OccwatchError:
    return OccwatchError(f"there is no notice for memo {memo.number}: {reason}")


def _opening(memo: Memo, plan: Plan, history: History) -> Iterator[str]:
    causes = " and ".join(_cause(event, memo) for event in memo.events if event in _CAUSES)
    adjusts = "expects to adjust" if memo.anticipated else "is adjusting"
    issuer = f" on {memo.issuer}" if memo.issuer else ""
    why = causes or _deal(memo)
    yield f"The Options Clearing Corporation (OCC) {adjusts} contracts{issuer} because of {why}."
    if {"cash_settlement", "election"}.intersection(memo.events) and is_merger(memo):
        yield f"This is part of {_deal(memo)}."
    days = [step.starts for step in plan.steps if step.dated]
    if memo.anticipated:
        when = f"It is expected on {long_day(days[0])}." if days else "No date has been set."
        yield f"This change is anticipated, not final: it may happen on other terms, or not at all. {when}"
    elif days:
        yield f"The change takes effect on {long_day(days[0])}, and applies to contracts held before then."
    elif memo.date:
        yield f"OCC announced this on {long_day(memo.date)}, and gave no separate effective date."
    if memo.election_deadline:
        yield f"Shareholders must make their choice by {long_day(memo.election_deadline)}."
    yield from _followed(memo, history)


def _deal(memo: Memo) -> str:
    other = acquirer(memo)
    if is_merger(memo):
        merger = "a proposed merger" if memo.anticipated else "a merger"
        return f"{merger} with {other}" if other else merger
    is_exchange = other and "contract_adjustment" in memo.events
    return f"the exchange of its shares for those of {other}" if is_exchange else "a corporate action"


def _cause(event: Event, memo: Memo) -> str:
    if memo.ratio and event == ("split" if memo.ratio.new > memo.ratio.old else "reverse_split"):
        return f"its {words.ratio(memo.ratio)} {_CAUSES[event].removeprefix('a ')}"
    return _CAUSES[event]


def _followed(memo: Memo, history: History) -> list[str]:
    return [
        f"OCC has since updated these terms in memo {link.later}, so parts of this notice may be out of date."
        for link in history.links
        if link.earlier == memo.number and link.kind in ("settles", "adjusts_further")
    ]


def _early_expiration(memo: Memo, plan: Plan) -> Iterator[str]:
    if early := next((step.expiration for step in plan.steps if step.expiration), None):
        day = long_day(early.date)
        if early.stated and not memo.anticipated:
            yield f"Contracts that would have expired after {day} now expire on that day."
        else:
            yield f"Contracts that run past {day} are expected to expire then. The date is not confirmed."
    elif "acceleration" in memo.events:
        yield (
            f"{'If the change happens, contracts' if memo.anticipated else 'Contracts'} may expire before "
            "the date shown on them. The new date has not been announced."
        )


def _remarks(memo: Memo) -> tuple[str, ...]:
    """What no term holds, such as a right that is left out or that lapses."""
    parts = [part.text for terms in memo.adjustments for part in terms.deliverable if part.text]
    said = dict.fromkeys(remark.text for remark in memo.notable_remarks if remark.topic not in _FOR_STAFF)
    texts = [text for text in said if not text.endswith(tuple(parts))]
    return tuple(texts[:-1] if texts and texts[-1].endswith(":") else texts)  # that one led into the terms


def _to_read(memo: Memo) -> Iterator[str]:
    quoted = set(_remarks(memo))
    for text in dict.fromkeys(remark.text for remark in memo.notable_remarks):
        yield f"{'Quoted in' if text in quoted else 'Left out of'} the notice: “{text}”"


def _closing(memo: Memo) -> str:
    dated = f" of {long_day(memo.date)}" if memo.date else ""
    corrected = ", as our staff read it" if memo.correction else ""
    return (
        f"This is a summary of OCC Information Memo {memo.number}{dated}{corrected}. "
        "The memo is the authority. The prices in examples are invented, and leave out fees and what "
        "you paid for the contract. This is not investment advice."
    )
