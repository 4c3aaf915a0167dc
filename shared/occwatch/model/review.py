"""What people do about a reading: the terms that they type, and the record of each thing done."""

from datetime import date, datetime
from typing import Literal

from msgspec import Struct

from occwatch.model.adjustment import Adjustment
from occwatch.model.condition import Condition
from occwatch.model.memo import AcceleratedExpiration, Check, Event, Memo, Ratio


class ManualTerms(Struct, frozen=True, kw_only=True):
    """The part of a memo's record that a person may correct. Its subject and remarks stay OCC's."""

    events: tuple[Event, ...] = ()
    anticipated: bool = False
    called_off: bool = False
    effective_date: date | None = None
    record_date: date | None = None
    payable_date: date | None = None
    election_deadline: date | None = None
    ratio: Ratio | None = None
    accelerated_expiration: AcceleratedExpiration | None = None
    adjustments: tuple[Adjustment, ...] = ()
    conditions: tuple[Condition, ...] | None = None  # None leaves them to the reading, whichever that is

    @classmethod
    def of(cls, memo: Memo) -> "ManualTerms":
        return cls(**{name: getattr(memo, name) for name in cls.__struct_fields__})

    @property
    def has_terms(self) -> bool:
        """Whether it says more than a headline can, which gives only dates and symbols."""
        return any(
            terms
            != Adjustment(product=terms.product, symbols=terms.symbols, effective_date=terms.effective_date)
            for terms in self.adjustments
        )


class ReviewEvent(Struct, frozen=True, kw_only=True):
    """`questioned` is the one that no person does: OCC's memo changed under what they had done."""

    kind: Literal["confirmed", "proposed", "corrected", "approved", "retracted", "questioned", "chosen"]
    by: str
    at: datetime
    note: str = ""
    typed: ManualTerms | None = None  # of a proposal or a correction
    checks: tuple[Check, ...] = ()  # of what was typed; those that failed were overruled
    changes: tuple[str, ...] = ()  # from the terms in force until then, in words
    of_headline: bool = False  # only dates or symbols, typed while there was no document
    entirely: bool = False  # withdraws every correction, and not only the latest
    copy: str = ""  # the SHA-256 of the document that was chosen
    passed_over: tuple[str, ...] = ()  # and those of the others then on file
