"""The alert for one memo."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from occwatch.ledger.assessment import Assessment
from occwatch.ledger.changes import new_remarks, what_changed
from occwatch.ledger.history import Link as HistoryLink
from occwatch.messages import trust
from occwatch.messages.addresses import Addresses
from occwatch.messages.remarks import take_note, the_rest
from occwatch.messages.settlement_report import comparison_sections
from occwatch.messages.summary import doubt_sections, summary
from occwatch.messages.terms import acceleration_text, term_sections
from occwatch.model import words
from occwatch.model.memo import Memo, Remark
from occwatch.model.message import Attachment, Message
from occwatch.model.settlement import ReportComparison

_STRIKES_SHOWN = 6
_NEW_REMARKS_LEADING = 3
_LINK_WORDS = {
    "revises": ("Revises", "May revise"),
    "finalises": ("Makes final", "May make final"),
    "settles": ("Settles", "May settle"),
    "adjusts_further": ("Further adjusts", "May further adjust"),
}


@dataclass(frozen=True)
class Background:
    """What the store knows beyond the memo, the same for every desk."""

    assessment: Assessment
    replaced_reading: Memo | None = None  # the record under this number that staff last heard of
    previous: tuple[HistoryLink, Memo] | None = None
    why_no_document: str | None = None
    reprint_outlook: str | None = None  # when an exchange may supply the document
    comparisons: Sequence[ReportComparison] = ()
    first_of_event: int | None = None
    handed_in: str | None = None  # how the document came, unless we fetched it from OCC


@dataclass(frozen=True)
class PositionImpact:
    """What one desk holds."""

    sentences: tuple[str, ...] = ()
    attachments: tuple[Attachment, ...] = ()


def alert(
    memo: Memo,
    addresses: Addresses,
    background: Background,
    impact: PositionImpact,
    *,
    follow_up: bool,
    held: int = 0,
) -> Message:
    banner, tone = trust.banner(memo, background.assessment)
    links = addresses.memo_links(memo.number)
    if memo.is_headline and not background.assessment.own("called_off"):
        why = f"{background.why_no_document}. " if background.why_no_document else ""
        how = "" if addresses.pages else ", by mail or with `occwatch import`"
        banner += f" {why}Open the PDF on OCC's site and hand it in{how}, to get its terms."
        banner += f" {background.reprint_outlook}." if background.reprint_outlook else ""
        links = (links[0], *addresses.page("Hand in the PDF", "/upload"), *links[1:])
    before = background.replaced_reading if follow_up else None
    mark, fresh = _news_mark(memo, before, background), _fresh_remarks(memo, before, background)
    leading = fresh[:_NEW_REMARKS_LEADING]
    remarks = [remark for remark in memo.remarks if remark not in leading]
    more = [f"{words.count(len(fresh) - len(leading), 'more sentence')} below may be new."] * (
        fresh != leading
    )
    if background.handed_in:
        banner += f" {background.handed_in}"
    return Message(
        kind="alert",
        subject=(f"[{mark}] " if mark else "") + subject_line(memo, background.assessment, held),
        thread=thread_name(background.first_of_event or memo.number),
        about=memo.subject if background.assessment.own("headline", "notice") else memo.issuer or "",
        lead=(
            *_same_number(memo, before),
            *_history(memo, background),
            *(f"New: “{remark.text}”" for remark in leading),
            *more,
            *filter(None, [acceleration_text(memo)]),
            *impact.sentences,
        ),
        banner=banner,
        tone=tone,
        sections=(
            *doubt_sections(memo, of_a_copy=bool(background.handed_in)),
            *take_note(remarks),
            *term_sections(memo, strikes_shown=_STRIKES_SHOWN),
            *comparison_sections(background.comparisons),
            *the_rest(remarks),
        ),
        links=links,
        attachments=impact.attachments,
        memo=memo,
    )


def bare_alert(memo: Memo, addresses: Addresses) -> Message:
    """For when composing the real one fails: little here can go wrong."""
    return Message(
        kind="alert",
        subject=f"[Needs review] {memo.subject} (OCC {memo.number})",
        thread=thread_name(memo.number),
        banner="occwatch failed to set out this memo's terms. Read OCC's memo.",
        tone="warning",
        links=addresses.memo_links(memo.number),
    )


def subject_line(memo: Memo, assessment: Assessment, held: int, *, on: date | None = None) -> str:
    """Mail rules rely on the marks that open it and the number that ends it."""
    holding = f", you hold {held:,}" if held else ""
    return f"{trust.flag(assessment)}{summary(memo, on=on)}{holding} (OCC {memo.number})"


def thread_name(first_of_event: int) -> str:
    return f"OCC memo {first_of_event}"


def link_text(link: HistoryLink) -> str:
    sure, unsure = _LINK_WORDS[link.kind]
    return f"{sure if link.certain else unsure} OCC {link.earlier}"


def _news_mark(memo: Memo, before: Memo | None, background: Background) -> str | None:
    if before:
        return "Terms" if _gained_terms(before, memo) else "Changed"
    if memo.revision:
        return memo.revision.capitalize()
    link = background.previous[0] if background.previous else None
    return {"revises": "Revised", "finalises": "Final"}.get(link.kind) if link and link.certain else None


def _fresh_remarks(memo: Memo, before: Memo | None, background: Background) -> list[Remark]:
    """What a revision says that the memo before it did not, those with a topic first."""
    if before is None and background.previous and background.previous[0].restates:
        before = background.previous[1]
    return sorted(new_remarks(before, memo), key=lambda remark: remark.topic is None) if before else []


def _same_number(memo: Memo, before: Memo | None) -> list[str]:
    if before is None:
        return []
    changes = "; ".join(what_changed(before, memo))
    if lead := _review_lead(before, memo, changes):
        return [lead]
    if _gained_terms(before, memo):
        return ["These are the terms for the headline sent earlier" + (f": {changes}." if changes else ".")]
    return [f"This memo changed since you were told of it: {changes or 'read it again'}."]


def _history(memo: Memo, background: Background) -> list[str]:
    sentences = []
    if background.previous:
        link, earlier = background.previous
        opening = link_text(link) if link.certain else f"{link_text(link)} ({link.reason})"
        comparable = link.restates and {memo.status, earlier.status} == {"verified"}
        same = "the terms are the same" + (", and its wording is not" if new_remarks(earlier, memo) else "")
        changes = "; ".join(what_changed(earlier, memo)) or (same if comparable else "")
        sentences.append(f"{opening}: {changes}." if changes else f"{opening}.")
    return sentences


def _review_lead(before: Memo, after: Memo, changes: str) -> str | None:
    """How an alert opens when the change is a person's doing, and not OCC's."""
    ending = f": {changes}." if changes else "."
    was, now = before.correction, after.correction
    if now and (was is None or now.at > was.at):
        return f"{now.by} corrected this memo's terms{ending}"
    if was and was != now and not _gained_terms(before, after):
        return f"The correction by {was.by} was withdrawn{ending}"
    return None


def _gained_terms(before: Memo, after: Memo) -> bool:
    return before.is_headline and not after.is_headline
