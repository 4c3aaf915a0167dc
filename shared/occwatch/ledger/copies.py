"""Which of a memo's copies counts, worked out from all of them and never from which came last."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from typing import Literal

from msgspec.structs import replace

from occwatch.ledger.catalog import roots_in
from occwatch.ledger.changes import new_remarks, what_changed
from occwatch.ledger.issuers import name_words
from occwatch.ledger.titles import doubted, title_contradicted, title_unmet
from occwatch.model import words
from occwatch.model.memo import CUT_SHORT, Check, Memo
from occwatch.model.review import ReviewEvent
from occwatch.model.symbols import ticker_of

Origin = Literal["occ", "exchange", "person"]

REPLACED = Check("title", False, "OCC has changed this memo since our copy, and we could not get it again.")


@dataclass(frozen=True, kw_only=True)
class Copy:
    sha256: str
    origin: Origin
    is_pdf: bool
    as_of: datetime  # when it was last taken to be OCC's current version
    reading: Memo

    @property
    def trust(self) -> int:
        """OCC publishes only PDFs, so other text has been through someone's hands."""
        return 2 if self.origin == "occ" else int(self.is_pdf)


@dataclass(frozen=True, kw_only=True)
class Listing:
    """What OCC's listings say of the memo."""

    headline: Memo | None = None  # from any listing, polled or handed in
    title: Memo | None = None  # the one that a poll last saw
    retitled_at: datetime | None = None  # when the title changed, if OCC then withheld the document
    replaced_at: datetime | None = None  # when the document changed, if OCC then withheld it


def copy_that_counts(
    copies: Sequence[Copy], listing: Listing, acts: Sequence[ReviewEvent] = ()
) -> tuple[Copy, Memo]:
    """The copy, and its reading with whatever doubt the listing and the other copies cast on it."""
    choice = last_choice(acts)
    standing = [copy for copy in copies if not _is_passed_over(copy, choice)] or list(copies)
    standing = _without(standing, _is_settled_by)
    if not any(copy.origin == "occ" for copy in standing):
        standing = [
            copy for copy in standing if not is_about_another(copy.reading, listing.headline)
        ] or standing
    standing = _without(standing, _is_superseded_by)
    standing = _without(standing, partial(_is_outdated_by, listing=listing))
    best = _best(standing)
    memo = best.reading
    if choice and choice.copy == best.sha256:
        chosen = f"{choice.by} chose this copy over {words.count(len(choice.passed_over), 'other')}."
        memo = replace(memo, checks=(*memo.checks, Check("source", True, chosen)))
    memo = doubted(doubted(memo, _title_doubt(best, listing)), _dispute(best, standing))
    return best, _against_listing(memo, listing.headline)


def last_choice(acts: Sequence[ReviewEvent]) -> ReviewEvent | None:
    return next((act for act in reversed(acts) if act.kind == "chosen"), None)


def who_chose(reading: Memo) -> str | None:
    """A sentence, if a person chose this copy over the others."""
    return next((check.detail for check in reading.checks if check.name == "source" and check.passed), None)


def is_disputed(reading: Memo) -> bool:
    """Whether its copies differ, so that a person must choose one."""
    return bool((doubt := source_doubt(reading)) and not doubt.quote)


def source_doubt(reading: Memo) -> Check | None:
    return next((check for check in reading.doubts if check.name == "source"), None)


def is_cut(reading: Memo) -> bool:
    return any(check.detail.startswith(CUT_SHORT) for check in reading.doubts)


def is_about_another(reading: Memo, listed: Memo | None) -> bool:
    if listed is None:
        return False
    ours, theirs = ({ticker_of(root) for root in roots_in(memo)} for memo in (reading, listed))
    if not (ours and theirs):
        ours, theirs = set(name_words(reading.issuer)), set(name_words(listed.issuer))
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def differences(one: Memo, other: Memo) -> list[str]:
    """What `other` says that `one` does not, where a desk would act on it."""
    added = [f"it adds “{remark.text}”" for remark in new_remarks(one, other) if remark.topic]
    return [*what_changed(one, other), *added[:1]]


def _is_passed_over(copy: Copy, choice: ReviewEvent | None) -> bool:
    """A person's choice settles the copies that they saw, until OCC sends one of them again."""
    return choice is not None and copy.sha256 in choice.passed_over and copy.as_of <= choice.at


def _is_settled_by(copy: Copy, other: Copy) -> bool:
    """What OCC itself sent answers for any reprint, and for whatever we had before it."""
    if other.origin != "occ":
        return False
    if copy.origin == "occ":
        return copy.as_of < other.as_of
    return (copy.origin == "exchange" or copy.as_of < other.as_of) and not _is_later(copy, other)


def _is_superseded_by(copy: Copy, other: Copy) -> bool:
    """A date or a mark is easily typed, so it carries no copy past a more trusted one."""
    return _is_later(other, copy) and other.trust >= copy.trust and not _is_cut_copy(other)


def _is_outdated_by(copy: Copy, other: Copy, listing: Listing) -> bool:
    """The listing speaks against the one and not the other. It may lag a call-off or a later version."""
    doubt = _title_doubt(copy, listing)
    if doubt is None or _title_doubt(other, listing) or _is_cut_copy(other):
        return False
    return doubt == REPLACED or not (
        other.origin == "occ" or copy.reading.called_off or _is_later(copy, other)
    )


def _is_later(copy: Copy, other: Copy) -> bool:
    ours, theirs = copy.reading, other.reading
    if ours.date and theirs.date and ours.date != theirs.date:
        return ours.date > theirs.date
    return bool(ours.revision) and not theirs.revision


def _is_cut_copy(copy: Copy) -> bool:
    return copy.origin != "occ" and is_cut(copy.reading)


def _best(standing: list[Copy]) -> Copy:
    """The most trusted, or a later version of it that says nothing else."""
    best = max(standing, key=_precedence)
    marked_anew = [
        copy
        for copy in standing
        if _is_later(copy, best)
        and not (is_cut(copy.reading) or what_changed(best.reading, copy.reading))
        and not new_remarks(best.reading, copy.reading)
    ]
    return max(marked_anew, key=_precedence, default=best)


def _precedence(copy: Copy) -> tuple[object, ...]:
    """Until a person chooses, the copy with the most warning in it stands. The hash only breaks a tie."""
    memo = copy.reading
    version = memo.date or date.min, bool(memo.revision)
    merit = len(memo.notable_remarks), not memo.doubts, copy.origin == "exchange"
    return not is_cut(memo), memo.called_off, copy.trust, version, merit, copy.sha256


def _dispute(best: Copy, standing: list[Copy]) -> Check | None:
    said = (_contradiction(best, other) for other in sorted(standing, key=_precedence, reverse=True))
    detail = " ".join(dict.fromkeys(filter(None, said)))
    return Check("source", False, detail) if detail else None


def _contradiction(best: Copy, other: Copy) -> str | None:
    if _is_cut_copy(other) and not is_cut(best.reading):
        return (
            "A copy of a later version is on file, but it is cut short." if _is_later(other, best) else None
        )
    if best.trust == other.trust:
        opening = "Another copy differs from this one, and neither is dated or marked as the later"
        changes = differences(best.reading, other.reading) or [
            f"it leaves out “{remark.text}”"
            for remark in new_remarks(other.reading, best.reading)
            if remark.topic
        ]
    else:
        lesser, greater = sorted((best, other), key=lambda copy: copy.trust)
        opening, changes = _who_contradicts(lesser, greater), differences(greater.reading, lesser.reading)
    return f"{opening}: {'; '.join(changes)}." if changes else None


def _who_contradicts(lesser: Copy, greater: Copy) -> str:
    if greater.origin != "occ":
        return "Text that was handed in contradicts the PDF"
    copy = "An exchange's reprint" if lesser.origin == "exchange" else "A copy that was handed in"
    return f"{copy} contradicts the one fetched from OCC"


def _title_doubt(copy: Copy, listing: Listing) -> Check | None:
    title, reading = listing.title, copy.reading
    if listing.replaced_at and copy.as_of < listing.replaced_at:
        return REPLACED
    if title is None:
        return None
    if listing.retitled_at:
        must_fit = copy.origin != "occ" or copy.as_of < listing.retitled_at
    else:
        must_fit = copy.origin != "occ" and bool(title.revision) and not reading.revision
    return (title_unmet(reading, title) if must_fit else None) or title_contradicted(reading, title)


def _against_listing(reading: Memo, listed: Memo | None) -> Memo:
    """A document about someone else keeps the listed roots, so that their desks still hear of the memo."""
    if listed is None or not is_about_another(reading, listed):
        return reading
    about = listed.issuer or "/".join(sorted(roots_in(listed)))
    detail = f"OCC lists this number for {about}, and the document is about another company or root."
    memo = doubted(reading, Check("source", False, detail, listed.subject))
    return replace(memo, roots=tuple(sorted({*reading.roots, *roots_in(listed)})))


def _without(copies: list[Copy], gives_way: Callable[[Copy, Copy], bool]) -> list[Copy]:
    return [copy for copy in copies if not any(gives_way(copy, other) for other in copies)]
