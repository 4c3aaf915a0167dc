"""The alert for one memo, short enough for a screen.

Its order is: what the desk holds, what changed, the terms and what exercise costs, the conditions, and the
sentences that were not recognised. Routine sentences are only counted.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from occwatch.ledger.assessment import Assessment
from occwatch.ledger.changes import new_remarks, what_changed
from occwatch.ledger.copies import who_chose
from occwatch.ledger.history import Link as HistoryLink
from occwatch.messages import trust
from occwatch.messages.addresses import Addresses
from occwatch.messages.brief_terms import brief_term_sections, condition_sections
from occwatch.messages.remarks import routine_text, take_note, the_rest
from occwatch.messages.settlement_report import comparison_sections
from occwatch.messages.summary import doubt_sections, summary
from occwatch.model import words
from occwatch.model.memo import Memo, Remark
from occwatch.model.message import Attachment, Hyperlink, Message, Section
from occwatch.model.settlement import ReportComparison
from occwatch.reading.contents import ABOVE_THE_MEMO

_NEW_REMARKS_LEADING = 3
_ITEM_MARK = re.compile(r"^\d\d?\) ")  # "2) "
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
    has_document: bool = False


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
    held: Mapping[str, int] | None = None,
) -> Message:
    """`held` is the desk's contracts, by root."""
    assessment, held = background.assessment, held or {}
    before = background.replaced_reading if follow_up else None
    mark, fresh = _news_mark(memo, before, background), _fresh_remarks(memo, before, background)
    leading, below = fresh[:_NEW_REMARKS_LEADING], fresh[_NEW_REMARKS_LEADING:]
    above = [remark for remark in memo.remarks if remark.section == ABOVE_THE_MEMO]
    routine = [remark for remark in memo.remarks if not remark.topic and remark.section != ABOVE_THE_MEMO]
    banner, tone = trust.banner(memo, assessment)
    needs_document = memo.is_headline and not assessment.own("called_off")
    is_known_by_title = assessment.own("headline") or (assessment.own("notice") and not memo.conditions)
    source = _how_to_get_it(addresses, background) if needs_document else _origin(memo, background)
    subject = subject_line(memo, assessment, sum(held.values()), first=held)
    terms = (
        *brief_term_sections(memo, assessment),
        *doubt_sections(memo, of_a_copy=bool(background.handed_in)),
    )
    attachments, footnote = impact.attachments, ""
    if routine and not addresses.pages:
        attachments += (Attachment(f"routine-sentences-{memo.number}.txt", "plain", routine_text(routine)),)
        footnote = f"The email attaches {words.count(len(routine), 'routine sentence')}."
    return Message(
        kind="alert",
        subject=f"[{mark}] {subject}" if mark else subject,
        thread=thread_name(background.first_of_event or memo.number),
        about=memo.subject if is_known_by_title else memo.issuer or "",
        lead=(
            *impact.sentences,
            *_same_number(memo, before),
            *_history(memo, background),
            *(f"New: “{remark.text}”" for remark in leading),
            *([f"{words.count(len(below), 'more sentence')} below may be new."] if below else []),
        ),
        banner=f"{banner} {source}".strip(),
        tone=tone,
        sections=(
            *terms,
            *condition_sections(memo),
            *take_note(_not_yet_quoted(memo, leading, terms)),
            *comparison_sections(background.comparisons),
            *the_rest(above),
        ),
        footnote=footnote,
        links=_links(memo, addresses, len(routine), needs_document=needs_document),
        attachments=attachments,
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


def subject_line(
    memo: Memo, assessment: Assessment, held: int, *, on: date | None = None, first: Collection[str] = ()
) -> str:
    """Mail rules rely on the marks that open it and the number that ends it."""
    holding = f", you hold {held:,}" if held else ""
    return f"{trust.flag(assessment)}{summary(memo, on=on, held=first)}{holding} (OCC {memo.number})"


def thread_name(first_of_event: int) -> str:
    return f"OCC memo {first_of_event}"


def link_text(link: HistoryLink) -> str:
    sure, unsure = _LINK_WORDS[link.kind]
    return f"{sure if link.certain else unsure} OCC {link.earlier}"


def _how_to_get_it(addresses: Addresses, background: Background) -> str:
    why = f"{background.why_no_document}. " if background.why_no_document else ""
    how = "" if addresses.pages else ", by mail or with `occwatch import`"
    outlook = f" {background.reprint_outlook}." if background.reprint_outlook else ""
    return f"{why}Open the PDF on OCC's site and hand it in{how}, to get its terms.{outlook}"


def _origin(memo: Memo, background: Background) -> str:
    origin = background.handed_in or ("Fetched from OCC." if background.has_document else None)
    return " ".join(filter(None, (origin, who_chose(memo))))


def _not_yet_quoted(memo: Memo, leading: Sequence[Remark], sections: Sequence[Section]) -> list[Remark]:
    """A sentence may already stand under a component or a doubt. An item's "2)" is not quoted there."""
    notes = "\n".join(line.note for section in sections for each in section.rows for line in each.lines)
    unquoted = (
        each for each in memo.notable_remarks if _ITEM_MARK.sub("", each.text).rstrip(".") not in notes
    )
    return [each for each in unquoted if each not in leading]


def _links(memo: Memo, addresses: Addresses, routine: int, *, needs_document: bool) -> tuple[Hyperlink, ...]:
    original, *page = addresses.memo_links(memo.number)
    if page and routine:
        page = [replace(page[0], text=f"Checks, history and {words.count(routine, 'routine sentence')}")]
    return original, *(addresses.page("Hand in the PDF", "/upload") if needs_document else ()), *page


def _news_mark(memo: Memo, before: Memo | None, background: Background) -> str | None:
    if before:
        return "Terms" if _gained_terms(before, memo) else "Changed"
    if memo.revision:
        return memo.revision.capitalize()
    link = background.previous[0] if background.previous else None
    return {"revises": "Revised", "finalises": "Final"}.get(link.kind) if link and link.certain else None


def _previous(memo: Memo, background: Background) -> tuple[HistoryLink, Memo] | None:
    """Of all the guesses at a link, only that terms may have been replaced is worth a desk's time."""
    if not background.previous:
        return None
    link, earlier = background.previous
    may_replace_terms = link.restates and earlier.adjustments and memo.status != "notice"
    return background.previous if link.certain or may_replace_terms else None


def _fresh_remarks(memo: Memo, before: Memo | None, background: Background) -> list[Remark]:
    """What a revision says that the memo before it did not, unless it is routine."""
    if before is None and (previous := _previous(memo, background)) and previous[0].restates:
        before = previous[1]
    return [remark for remark in new_remarks(before, memo) if remark.topic] if before else []


def _same_number(memo: Memo, before: Memo | None) -> list[str]:
    if before is None:
        return []
    if before == memo:
        return ["This memo was changed and then changed back: it stands as you were told."]
    changes = "; ".join(what_changed(before, memo))
    if lead := _review_lead(before, memo, changes):
        return [lead]
    if _gained_terms(before, memo):
        return ["These are the terms for the headline sent earlier" + (f": {changes}." if changes else ".")]
    return [f"This memo changed since you were told of it: {changes or 'read it again'}."]


def _history(memo: Memo, background: Background) -> list[str]:
    if not (previous := _previous(memo, background)):
        return []
    link, earlier = previous
    opening = link_text(link) if link.certain else f"{link_text(link)} ({link.reason})"
    comparable = link.restates and {memo.status, earlier.status} == {"verified"}
    same = "the terms are the same" + (", and its wording is not" if new_remarks(earlier, memo) else "")
    changes = "; ".join(what_changed(earlier, memo)) or (same if comparable else "")
    return [f"{opening}: {changes}." if changes else f"{opening}."]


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
