"""How far terms can be trusted: every concern about them, gravest first, and one word for them all.

This is the only place that decides. Alerts, lookups, rows, exports, lists and letters put it into words.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from msgspec import Struct

from occwatch.ledger.catalog import is_consolidation
from occwatch.ledger.link_rules import Link
from occwatch.ledger.links import Links
from occwatch.model.days import new_york_date
from occwatch.model.deliverable import Component, is_undetermined
from occwatch.model.memo import Memo

# Gravest first.
Trust = Literal[
    "called_off",
    "replaced",
    "headline",
    "needs_review",
    "undetermined",
    "reported",
    "anticipated",
    "corrected",
    "caution",
    "confirmed",
    "notice",
    "verified",
]
ConcernKind = Literal[
    "called_off",
    "calls_off",
    "replaced",
    "headline",
    "unread_revision",
    "needs_review",
    "proposed",
    "undetermined",
    "reported",
    "anticipated",
    "corrected",
    "perhaps_called_off",
    "revised",
    "perhaps_revised",
    "disputed",
    "no_terms",
    "unsettled",
    "no_new_symbol",
    "carried",
    "caveat",
    "confirmed",
    "notice",
]


class _Meaning(NamedTuple):
    trust: Trust
    mark: str  # a few words, for a row's status
    caveat: str  # a sentence, or nothing where it calls for no care


_READ_IT = ": read it before you act."
_MEANINGS: dict[ConcernKind, _Meaning] = {
    "called_off": _Meaning(
        "called_off", "called off by {other}", "#{other} says that #{memo} is {detail}" + _READ_IT
    ),
    "calls_off": _Meaning("called_off", "called off", "#{memo} says that its event is {detail}" + _READ_IT),
    "replaced": _Meaning("replaced", "revised by {other}", "#{other} replaces #{memo}."),
    "unread_revision": _Meaning(
        "headline", "revised by {memo}", "The terms shown are those of #{other}, and may have changed."
    ),
    "headline": _Meaning(
        "headline", "", "#{memo} is known only by its headline: its terms have not been read."
    ),
    "needs_review": _Meaning(
        "needs_review", "needs review", "#{memo} needs review: check its terms against OCC's words."
    ),
    "proposed": _Meaning(
        "needs_review",
        "correction proposed by {detail}",
        "{detail} has proposed a correction of #{memo}. It awaits approval, and is not used yet.",
    ),
    "undetermined": _Meaning(
        "undetermined", "undetermined", "#{memo} says what will be delivered, but not yet how much."
    ),
    "reported": _Meaning(
        "reported",
        "reported",
        "This deliverable is from OCC's settlements report of {detail}, which can lag, and gives no strikes, "
        "multiplier or effective date.",
    ),
    "anticipated": _Meaning(
        "anticipated", "anticipated", "#{memo} is anticipated: the event may change or not happen."
    ),
    "corrected": _Meaning(
        "corrected",
        "corrected by {detail}",
        "#{memo} was corrected by {detail}: what they typed is not OCC's words.",
    ),
    "perhaps_called_off": _Meaning(
        "caution", "perhaps called off by {other}", "#{other} may mean that #{memo} is {detail}" + _READ_IT
    ),
    "revised": _Meaning("caution", "revised by {other}", "#{other} revises #{memo}{detail}."),
    "perhaps_revised": _Meaning(
        "caution",
        "perhaps revised by {other}",
        "It is uncertain whether #{other} is meant to replace #{memo}: {detail}.",
    ),
    "disputed": _Meaning(
        "caution",
        "settlements report disagrees",
        "OCC's settlements report disagrees with #{memo}: {detail}.",
    ),
    "no_terms": _Meaning("caution", "", "{detail}"),
    "unsettled": _Meaning(
        "caution",
        "deliverable of {other}",
        "#{memo} settles the deliverable, but gives none: that of #{other} is shown.",
    ),
    "no_new_symbol": _Meaning("caution", "no new symbol", "#{memo} does not give the new symbol."),
    "carried": _Meaning(
        "caution", "{detail} of {other}", "#{memo} gives no {detail}; that of #{other} is shown."
    ),
    "caveat": _Meaning("caution", "", "{detail}"),
    "confirmed": _Meaning("confirmed", "confirmed by {detail}", ""),
    "notice": _Meaning("notice", "", ""),
}
_KINDS, _TRUSTS = get_args(ConcernKind), get_args(Trust)


class Concern(Struct, frozen=True):
    kind: ConcernKind
    memo: int  # the memo that it is about
    other: int | None = None  # the memo that gives cause for it
    detail: str = ""  # a person's name, a reason, or the kind of a call-off
    inherited: bool = False  # about an earlier memo, some of whose terms are still in force
    answered: bool = False  # a person has stood by the terms since it arose

    @property
    def trust(self) -> Trust:
        """What befell an earlier memo's event is only a caution here. A doubt of its reading stays one."""
        trust = _MEANINGS[self.kind].trust
        return "caution" if self.inherited and trust in ("called_off", "anticipated", "corrected") else trust

    @property
    def mark(self) -> str:
        mark = self._filled(_MEANINGS[self.kind].mark)
        return f"rests on {self.memo} ({mark})" if mark and self.inherited else mark

    @property
    def caveat(self) -> str:
        return self._filled(_MEANINGS[self.kind].caveat)

    def _filled(self, words: str) -> str:
        return words.format(memo=self.memo, other=self.other, detail=self.detail)


class Assessment(Struct, frozen=True, dict=True):
    concerns: tuple[Concern, ...] = ()

    def plus(self, concerns: Iterable[Concern]) -> "Assessment":
        every = dict.fromkeys((*self.concerns, *concerns))
        return Assessment(tuple(sorted(every, key=_gravity)))

    @property
    def trust(self) -> Trust:
        return self.concerns[0].trust if self.concerns else "verified"

    @property
    def caveats(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.caveat for each in self.concerns if each.caveat))

    @cached_property  # asked again for every row of a book
    def marks(self) -> tuple[str, ...]:
        """Nothing only when it is verified."""
        marks = tuple(dict.fromkeys(each.mark for each in self.concerns if each.mark))
        return marks or ((self.trust.replace("_", " "),) if self.concerns else ())

    def own(self, *kinds: ConcernKind) -> Concern | None:
        """The gravest of these kinds, unless it is only inherited."""
        return next((each for each in self.concerns if each.kind in kinds and not each.inherited), None)

    @property
    def inherited_doubts(self) -> list[Concern]:
        """Of the reading of an earlier memo, some of whose terms are still in force."""
        return [
            each for each in self.concerns if each.inherited and each.trust in ("headline", "needs_review")
        ]

    @property
    def call_off(self) -> Concern | None:
        """What surely cancels or postpones the event."""
        return self.own("called_off", "calls_off")


def assess_alone(memo: Memo) -> Assessment:
    """What the record itself shows. `History.assess` adds what other memos and the report make of it."""
    return Assessment().plus(_of_the_record(memo))


def lack_of_terms(memo: Memo) -> str | None:
    """Why nothing can be restated by this memo, if that is so."""
    if memo.is_headline:
        return f"memo #{memo.number} is known only by its headline: import its document first"
    if memo.status == "notice":
        return f"memo #{memo.number} is a notice: it changes no terms"
    if not memo.symbols:
        return f"no terms could be read in memo #{memo.number}"
    if is_consolidation(memo) and not all(terms.series for terms in memo.adjustments):
        return f"the series that memo #{memo.number} consolidates could not be read"
    return None


def of_deliverable(memo: Memo, parts: Iterable[Component]) -> Iterator[Concern]:
    if any(map(is_undetermined, parts)):
        yield Concern("undetermined", memo.number)


def of_lone_acceleration(number: int, root: str) -> Concern:
    """A monthly list names the root, and no memo on file says why."""
    detail = f"#{number} accelerates {root}, so it may deliver only cash by a memo that is not on file."
    return Concern("caveat", number, detail=detail)


def of_call_off(memo: Memo, links: Links, root: str | None = None) -> Iterator[Concern]:
    link = links.call_off(memo, root)
    if link and link.later != memo.number and (later := links.catalog.memo(link.later)):
        if link.certain:
            yield Concern("called_off", memo.number, link.later, later.fate)
        else:
            yield Concern(
                "perhaps_called_off", memo.number, link.later, later.fate, answered=_since(memo, later)
            )


def of_revision(memo: Memo, link: Link, later: Memo) -> Concern:
    """`later` tells the event of `memo` again, or may."""
    if not link.certain:
        return Concern("perhaps_revised", link.earlier, link.later, link.reason, answered=_since(memo, later))
    but = "" if later.adjustments else ", but no terms were read in it"
    return Concern("revised", link.earlier, link.later, but)


def _of_the_record(memo: Memo) -> Iterator[Concern]:
    number = memo.number
    if memo.called_off:
        yield Concern("calls_off", number, number, memo.fate)
    if memo.status != "verified":
        yield Concern(memo.status, number)
    if memo.status in ("verified", "needs_review") and not memo.called_off and (lack := lack_of_terms(memo)):
        yield Concern("no_terms", number, detail=f"{lack[0].upper()}{lack[1:]}.")
    if memo.anticipated:
        yield Concern("anticipated", number)
    for review in filter(None, (memo.review, memo.review_in_force)):
        yield Concern(review.state, number, detail=review.by)


def _since(memo: Memo, later: Memo) -> bool:
    review = memo.review_in_force
    return review is not None and (later.date is None or new_york_date(review.at) >= later.date)


def _gravity(concern: Concern) -> tuple[int, bool, int]:
    return _TRUSTS.index(concern.trust), concern.inherited, _KINDS.index(concern.kind)
