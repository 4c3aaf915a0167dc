"""The record of one memo. Its JSON form is the public one."""

from datetime import date as Date  # noqa: N812 - a memo has a field named `date`
from datetime import datetime
from decimal import Decimal
from typing import Literal

from msgspec import UNSET, Struct, UnsetType

from occwatch.model.adjustment import Adjustment, SymbolChange
from occwatch.model.condition import Condition

Event = Literal[
    "split",
    "reverse_split",
    "stock_dividend",
    "distribution",
    "rights",
    "cash_distribution",
    "symbol_change",
    "name_change",
    "cusip_change",
    "contract_adjustment",
    "election",
    "further_adjustment",
    "cash_settlement",
    "acceleration",
    "cash_in_lieu",
    "determination",
    "liquidation",
    "tender_offer",
    "flex_consolidation",
    "broker_to_broker",
    "expiration_pricing",
    "settlement_update",
    "trading_halt",
    "position_consolidation",
    "rights_expiration",
]
# These tell of exercise and settlement, and never change terms.
ALWAYS_NOTICES: frozenset[Event] = frozenset(
    {"broker_to_broker", "settlement_update", "trading_halt", "expiration_pricing"}
)
Revision = Literal["update", "correction", "revised", "repost", "reminder"]
CallOff = Literal["cancelled", "postponed"]
Status = Literal["verified", "needs_review", "notice", "headline"]
CheckName = Literal[
    "complete",
    "unread",
    "symbols",
    "dates",
    "cusip",
    "allocation",
    "ratio",
    "pricing",
    "strikes",
    "cash",
    "title",
    "source",
    "review",
]
Topic = Literal[
    "timing",
    "expiration",
    "exercise",
    "settlement",
    "deliverable",
    "pricing",
    "trading",
    "positions",
    "terms",
    "other",
]
RemarkKind = Literal["term", "standing", "retelling", "unrecognised"]

CUT_SHORT = "The memo ends before its disclaimer."  # leads the detail of `complete`, where it applies
NOTICE_CUT_SHORT = f"{CUT_SHORT} It stops in mid-sentence."


class Check(Struct, frozen=True):
    name: CheckName
    passed: bool
    detail: str
    quote: str | None = None  # OCC's words that a failed check doubts


class Remark(Struct, frozen=True):
    """Words of the memo that are no term, as OCC wrote them."""

    section: str  # OCC's heading or label above them; empty where there is none
    text: str
    topic: Topic | None = None  # of a condition's sentence, and of every one that is unrecognised
    kind: RemarkKind | None = None  # None above the memo, where nothing is read


class Ratio(Struct, frozen=True):
    """Shares after a split for shares before it."""

    new: Decimal
    old: Decimal


class AcceleratedExpiration(Struct, frozen=True):
    date: Date
    stated: bool  # false when it was worked out from the effective date


class Review(Struct, frozen=True, kw_only=True):
    """What a person made of the reading. While a correction is only proposed, the terms are as they were."""

    state: Literal["confirmed", "proposed", "corrected"]
    by: str
    at: datetime
    note: str = ""
    approved_by: str | None = None
    in_force: "Review | UnsetType" = UNSET  # beneath a proposal: the confirmation or correction that stands

    def __str__(self) -> str:
        return f"{self.state} by {self.by}"


class Memo(Struct, frozen=True, kw_only=True):
    number: int
    date: Date | None = None
    subject: str = ""  # the whole subject, or a listing's title, on one line
    issuer: str | None = None
    events: tuple[Event, ...] = ()
    anticipated: bool = False
    revision: Revision | None = None
    references: tuple[int, ...] = ()
    roots: tuple[str, ...] = ()
    effective_date: Date | None = None
    record_date: Date | None = None
    payable_date: Date | None = None
    election_deadline: Date | None = None
    categories: tuple[str, ...] = ()  # OCC's, where a listing gives them
    status: Status
    checks: tuple[Check, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()
    remarks: tuple[Remark, ...] = ()
    ratio: Ratio | None = None
    accelerated_expiration: AcceleratedExpiration | None = None
    called_off: bool = False  # cancelled, or postponed with no new date
    review: Review | None = None
    call_off: CallOff | None = None
    conditions: tuple[Condition, ...] = ()

    @property
    def symbols(self) -> list[SymbolChange]:
        return list(dict.fromkeys(symbol for terms in self.adjustments for symbol in terms.symbols))

    @property
    def effective_dates(self) -> list[Date]:
        """Its own, and those of its stages."""
        return list(
            filter(None, (self.effective_date, *(terms.effective_date for terms in self.adjustments)))
        )

    @property
    def dates_to_act_by(self) -> list[Date]:
        return [*self.effective_dates, *filter(None, [self.election_deadline])]

    @property
    def fate(self) -> str:
        """What a call-off says of its event. One that a person ticked does not say which."""
        return self.call_off or "called off or postponed"

    @property
    def is_headline(self) -> bool:
        """Whether only a listing's title is known, and no document or typed terms."""
        return self.status == "headline"

    @property
    def is_unread(self) -> bool:
        """Whether it may change contracts, though no root's terms were read in it."""
        return not (self.symbols or self.called_off) and self.status != "notice"

    @property
    def doubts(self) -> list[Check]:
        """The failed checks that no person has answered for."""
        return [check for check in self.checks if not check.passed and self.status != "verified"]

    @property
    def overruled(self) -> list[Check]:
        """The failed checks of terms that a person has confirmed or corrected all the same."""
        return [check for check in self.checks if not check.passed and self.status == "verified"]

    @property
    def review_in_force(self) -> Review | None:
        """The confirmation or correction that the terms rest on, which is never a proposal."""
        if self.review and self.review.state == "proposed":
            return self.review.in_force or None
        return self.review

    @property
    def correction(self) -> Review | None:
        """Whose the terms are, when they are not OCC's."""
        review = self.review_in_force
        return review if review and review.state == "corrected" else None

    @property
    def notable_remarks(self) -> list[Remark]:
        return [remark for remark in self.remarks if remark.topic]
