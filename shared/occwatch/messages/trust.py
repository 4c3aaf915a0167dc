"""The ledger's assessment in words: a mark before a subject, a badge, and a banner."""

from collections.abc import Iterator

from occwatch.ledger.assessment import Assessment, Concern, ConcernKind, Trust
from occwatch.model import words
from occwatch.model.days import new_york_date
from occwatch.model.memo import Memo, Review
from occwatch.model.message import Tone

BADGES: dict[Trust, tuple[str, Tone]] = {
    "called_off": ("Called off", "warning"),
    "replaced": ("Replaced", "plain"),
    "headline": ("No terms yet", "warning"),
    "needs_review": ("Needs review", "warning"),
    "undetermined": ("Undetermined", "warning"),
    "reported": ("Reported", "warning"),
    "anticipated": ("Anticipated", "plain"),
    "corrected": ("Corrected", "plain"),
    "caution": ("Caution", "warning"),
    "confirmed": ("Confirmed", "plain"),
    "notice": ("Notice", "plain"),
    "verified": ("Verified", "good"),
}
# A concern that is not here is told by its caveat.
_SENTENCES: dict[ConcernKind, str] = {
    "called_off": "{fate} by OCC {other}: do not act on these terms.",
    "calls_off": "{fate}: do not act on this event's terms. Read OCC's memo.",
    "replaced": "Replaced. A later memo, OCC {other}, revises this one.",
    "headline": "No terms yet: we have OCC's headline, but could not read the memo itself.",
    "unread_revision": "",  # an alert or a page shows only this memo's own terms
    "needs_review": "Needs review: read OCC's memo before you act on these terms.",
    "proposed": "Needs review: a correction by {detail} waits for approval, and is not used yet.",
    "undetermined": "Undetermined: OCC says what will be delivered, but not yet how much.",
    "anticipated": "Anticipated: the event may change or not happen.",
    "revised": "A later memo, OCC {other}, revises this one{detail}.",
    "perhaps_revised": "A later memo, OCC {other}, may revise this one: {detail}.",
    "notice": "Notice: no change of terms was found.",
}
_BY_A_LATER_MEMO: dict[ConcernKind, str] = {
    "called_off": "{fate} by OCC {other}",
    "replaced": "Revised by OCC {other}",
    "perhaps_called_off": "Perhaps {detail} by OCC {other}",
    "revised": "Revised by OCC {other}",
    "perhaps_revised": "Perhaps revised by OCC {other}",
}


def flag(assessment: Assessment) -> str:
    """What goes before a memo's line when its terms cannot be relied on. Mail rules look for these."""
    marks = ["[Called off] "] if assessment.own("called_off") else []
    if assessment.own("headline"):
        marks.append("[No terms yet] ")
    elif any(concern.trust == "needs_review" for concern in assessment.concerns):
        marks.append("[Needs review] ")
    return "".join(marks) + review_flag(assessment)


def review_flag(assessment: Assessment) -> str:
    correction = assessment.own("corrected")
    return f"[Corrected by {correction.detail}] " if correction else ""


def later_memo(assessment: Assessment) -> Concern | None:
    """The gravest thing that a later memo does to this one."""
    return assessment.own(*_BY_A_LATER_MEMO)


def overtaken(assessment: Assessment) -> str | None:
    """Such as "Postponed by OCC 70011"."""
    concern = later_memo(assessment)
    return _filled(_BY_A_LATER_MEMO[concern.kind], concern) if concern else None


def badge(assessment: Assessment) -> tuple[str, Tone]:
    name, tone = BADGES[assessment.trust]
    if call_off := assessment.call_off:
        return overtaken(assessment) or _filled("{fate}", call_off), tone
    replaced = assessment.own("replaced")
    return f"{name} by {replaced.other}" if replaced else name, tone


def banner(memo: Memo, assessment: Assessment) -> tuple[str, Tone]:
    """Every concern, gravest first; or else what was checked."""
    trust = assessment.trust
    said = list(dict.fromkeys(filter(None, _sentences(memo, assessment))))
    checked = f"the terms passed {words.count(len(memo.checks), 'check')}."
    if trust == "verified":
        said = [f"Verified: {checked}"]
    elif assessment.concerns[0].inherited or trust == "caution":
        said.insert(0, f"{BADGES[trust][0]}:")
    is_grave = trust == "replaced" or memo.overruled or any(c.trust == "caution" for c in assessment.concerns)
    return " ".join(said), "warning" if is_grave else BADGES[trust][1]


def review_text(review: Review) -> str:
    """Such as "Corrected by Ann on Mar 10, and approved by Ben."."""
    approved = f", and approved by {review.approved_by}" if review.approved_by else ""
    day = words.short_day(new_york_date(review.at))
    return f"{review.state.capitalize()} by {review.by} on {day}{approved}."


def _sentences(memo: Memo, assessment: Assessment) -> Iterator[str]:
    for concern in assessment.concerns:
        if concern.inherited:
            yield (
                concern.caveat
                or f"Some terms are kept from #{concern.memo}, {concern.kind} by {concern.detail}."
            )
        elif concern.kind in ("confirmed", "corrected") and memo.review_in_force:
            yield _on_whose_word(memo, memo.review_in_force)
        elif concern.kind == "notice" and assessment.call_off:
            continue
        else:
            yield _filled(_SENTENCES[concern.kind], concern) if concern.kind in _SENTENCES else concern.caveat


def _on_whose_word(memo: Memo, review: Review) -> str:
    if review.state == "confirmed":
        did = "They found the reading right."
    elif memo.is_headline:
        did = "They typed the dates and symbols."
    else:
        did = "These terms were typed by a person, and are not OCC's words."
    overruled = "".join(f" Overruled: {check.detail}" for check in memo.overruled)
    return f"{review_text(review)} {did}{overruled}" + (
        f" Their note: “{review.note}”" if review.note else ""
    )


def _filled(sentence: str, concern: Concern) -> str:
    return sentence.format(other=concern.other, detail=concern.detail, fate=concern.detail.capitalize())
