"""Puts a memo's record together, and decides its status."""

import re
from datetime import date

from msgspec.structs import replace

from occwatch.model.memo import Event, Memo, Status
from occwatch.reading.checks import check_notice, run_checks
from occwatch.reading.conditions.document import read_conditions
from occwatch.reading.document import mentions
from occwatch.reading.document.acceleration import accelerated_expiration
from occwatch.reading.document.call_offs import moved_to
from occwatch.reading.document.named_roots import roots_of_a_notice
from occwatch.reading.document.outline import Outline, outlines
from occwatch.reading.document.remarks import (
    classed,
    read_facts,
    read_remarks,
    remarks_above,
    with_conditions,
)
from occwatch.reading.document.sentences import sentences
from occwatch.reading.document.splits import split_ratio
from occwatch.reading.document.terms import Terms, read_terms
from occwatch.reading.events import NOTICE_EVENTS
from occwatch.reading.roots import ROOT

# Prose that changes terms: "strike prices will be reduced by 1.75", "ABC will change to ABC1"
_CHANGES_TERMS = re.compile(
    r"(?i:(?:strikes?|prices?) (?:\w+ ){0,4}(?:divided|reduced) by \$?\.?\d"
    r"|(?:options|contracts|futures|series) (?:will|shall) be "
    r"(?:adjusted (?:as follows|to|so|on|effective)|consolidated)"
    r"|deliverable (?:\w+ ){0,4}(?:changes?|becomes?)(?: to)? \$?\d|will consolidate|old symbol new symbol)"
    rf"|\b{ROOT} (?:will )?(?:changes? to|becomes?) {ROOT}"
)
# Under a subject that names a root and no event that we know, much less is cause for doubt.
# "Redemption", "will now call for $312.00", "will trade as ACMEQ"
_MAY_CHANGE_TERMS = re.compile(
    r"\b(?:termination|redemption|conversion|reclassification|re(?:organiz|capitaliz)ation"
    r"|(?:call|calls|is) for \$?\d|(?:trade|be listed) (?:as|under)|(?:now|instead) (?:expire|deliver|settle)"
    r"|cash[- ]settled|accelerated)",
    re.I,
)
_NEW_DELIVERABLE = re.compile(r"new deliverable(?! became| was)", re.I)  # "The new deliverable is"
# What depends on an offer's outcome: "If the merger is consummated", "In that case"
_MAY_FOLLOW = re.compile(
    r"\b(?:if|should|in (?:the|that|such) (?:event|case)|would|might|may(?! \d)|possible|potential"
    r"|(?:once|when|after|upon|following)\b.{0,60}?\b(?:merger|complet|consummat)\w*)\b",
    re.I,
)


def read_memos(text: str) -> tuple[Memo, ...]:
    return tuple(_memo(outline) for outline in outlines(text))


def _memo(outline: Outline) -> Memo:
    terms = read_terms(outline)
    subject = outline.subject
    is_notice = _is_notice(terms)
    terms.remarks = read_remarks(terms, [] if is_notice else terms.parts)
    is_notice = is_notice and not _overturns_terms(terms)
    accelerated: tuple[Event, ...] = ("acceleration",) if "acceleration" in terms.headings else ()
    anticipated = subject.anticipated or any(block.day_in_doubt for block in terms.blocks)
    effective = _effective_date(terms, is_notice)
    if not terms.call_off:
        terms.accelerated = accelerated_expiration(terms, None if anticipated else effective)
    own_story = mentions.without_asides(terms.story)
    in_prose = (
        roots_of_a_notice(subject, terms.remarks, terms.lines) if is_notice else terms.roots_without_terms
    )
    memo = Memo(
        number=outline.number,
        date=outline.date,
        subject=subject.text,
        issuer=subject.issuer,
        events=tuple(dict.fromkeys(subject.events + accelerated)),
        anticipated=anticipated,
        revision=subject.revision,
        references=mentions.citations(f"{subject.text} {terms.body}", outline.number),
        roots=tuple(sorted(terms.roots.union(in_prose))),
        effective_date=effective,
        record_date=_last(mentions.dates_told(mentions.RECORD_DATE, own_story)),
        payable_date=_last(mentions.dates_told(mentions.PAYABLE_DATE, own_story)),
        election_deadline=subject.election_deadline
        or _last(mentions.dates_told(mentions.ELECTION_DEADLINE, terms.story)),
        status="notice" if is_notice else "verified",
        adjustments=() if is_notice else tuple(part.adjustment for part in terms.parts),
        remarks=terms.remarks,
        ratio=split_ratio(terms),
        accelerated_expiration=terms.accelerated,
        called_off=bool(terms.call_off),
        call_off=terms.call_off.kind if terms.call_off else None,
    )
    # Sentences are recognised by the record so far, and the checks then doubt only those that were not.
    terms.facts = read_facts(memo, terms)
    memo = replace(memo, remarks=classed(memo, terms))
    memo = replace(memo, conditions=read_conditions(memo, subject))
    terms.remarks = with_conditions(memo.remarks, memo.conditions)
    checks = check_notice(terms) if is_notice else run_checks(terms)
    status: Status = memo.status if all(check.passed for check in checks) else "needs_review"
    return replace(memo, status=status, checks=checks, remarks=(*remarks_above(outline), *terms.remarks))


def _is_notice(terms: Terms) -> bool:
    """Only when nothing in the subject, the labels or the prose points to a change of terms."""
    subject, body = terms.subject, terms.body
    has_heading = "terms" in terms.headings
    if subject.events == ("tender_offer",) and (body := _without_what_may_follow(body)) != terms.body:
        # Terms with no date are then those that would follow the offer.
        moves = any(change.new != change.old for change in subject.changes)
        return not (
            moves or any(each.effective_date for _, each in terms.parts) or _CHANGES_TERMS.search(body)
        )
    points_to_terms = (
        not NOTICE_EVENTS.issuperset(subject.events)
        or any(change.new != change.old for change in subject.changes)
        or any(block.changes_terms for block in terms.blocks)
        or (has_heading and terms.parts)
        # A subject that names no event that we know may name one that we do not.
        or (not subject.events and (terms.parts or (has_heading and subject.changes)))
        or (not subject.events and subject.changes and _MAY_CHANGE_TERMS.search(f"{subject.text} {body}"))
        or _CHANGES_TERMS.search(body)
        # A notice of expiration pricing repeats the deliverable, with the label that it had when new.
        or ("expiration_pricing" not in subject.events and _NEW_DELIVERABLE.search(body))
    )
    return not points_to_terms


def _without_what_may_follow(body: str) -> str:
    told = sentences(body)
    firm = [each for each in told if not _MAY_FOLLOW.search(each)]
    return body if firm == told else ". ".join(firm)


def _overturns_terms(terms: Terms) -> bool:
    """Under a bare "Update", a memo may withdraw or move the terms of an earlier one."""
    if terms.subject.events or not terms.roots:
        return False
    is_upset = terms.setbacks or moved_to(terms.setbacks, terms.remarks)
    return bool(terms.call_off or (terms.subject.revision and is_upset))


def _effective_date(terms: Terms, is_notice: bool) -> date | None:
    if terms.parts and not is_notice:
        return min(filter(None, (part.adjustment.effective_date for part in terms.parts)), default=None)
    posted = terms.outline.date
    titled = terms.subject.effective_if_posted(posted)
    if not is_notice and not titled and not terms.call_off:
        return _last([day for day, _ in moved_to(terms.setbacks, terms.remarks)])
    if titled or not is_notice or terms.subject.day_in_doubt:
        return titled
    told = mentions.dates_told(mentions.EFFECTIVE_DATE, terms.story)
    if posted and "effective immediately" in terms.story.lower():
        told.append(posted)
    return next((day for day in told if day >= (posted or day)), None) or _day_of_leaving_nscc(terms)


def _day_of_leaving_nscc(terms: Terms) -> date | None:
    """OCC may announce this after the fact. In any other notice, a day that has passed is history."""
    if terms.subject.events != ("broker_to_broker",):
        return None
    of_settlement = ". ".join(each for each in sentences(terms.story) if "adjust" not in each.lower())
    return _last(mentions.dates_told(mentions.EFFECTIVE_DATE, of_settlement))


def _last(days: list[date]) -> date | None:
    """A follow-up tells the earlier event first, and its own last."""
    return days[-1] if days else None
