"""Saying whose the terms are, once a person has confirmed or corrected them."""

from occwatch.model import words
from occwatch.model.days import new_york_date
from occwatch.model.memo import Memo, Review
from occwatch.model.message import Tone


def review_flag(memo: Memo) -> str:
    """What goes before a memo's line when its terms are a person's."""
    return f"[Corrected by {memo.correction.by}] " if memo.correction else ""


def confirmation(memo: Memo) -> str:
    """Such as "Confirmed by Ann", for a line that would otherwise pass for one that the checks verified."""
    review = memo.review_in_force
    return f"Confirmed by {review.by}" if review and review.state == "confirmed" else ""


def review_trust(memo: Memo) -> tuple[str, Tone] | None:
    """The banner of a memo that a person answers for, in place of the reader's own."""
    if not (review := memo.review_in_force):
        return None
    if review.state == "confirmed":
        said = f"{review_text(review)} They found the reading right"
    elif memo.status == "headline":
        said = f"No terms yet. {review_text(review)} They typed the dates and symbols"
    else:
        said = f"{review_text(review)} These terms were typed by a person, and are not OCC's words"
    overruled = "".join(f" Overruled: {check.detail}" for check in memo.overruled)
    banner = f"{said}.{overruled}" + (f" Their note: “{review.note}”" if review.note else "")
    if memo.status == "needs_review":
        return f"Needs review: read OCC's memo before you act on these terms. {banner}", "warning"
    return banner, "warning" if overruled or memo.status == "headline" else "plain"


def review_text(review: Review) -> str:
    """Such as "Corrected by Ann on Mar 10, and approved by Ben."."""
    approved = f", and approved by {review.approved_by}" if review.approved_by else ""
    day = words.short_day(new_york_date(review.at))
    return f"{review.state.capitalize()} by {review.by} on {day}{approved}."


def review_lead(before: Memo, after: Memo, changes: str) -> str | None:
    """How an alert opens when the change is a person's doing, and not OCC's."""
    ending = f": {changes}." if changes else "."
    was, now = before.correction, after.correction
    if now and (was is None or now.at > was.at):
        return f"{now.by} corrected this memo's terms{ending}"
    if was and was != now and not (before.status == "headline" != after.status):
        return f"The correction by {was.by} was withdrawn{ending}"
    return None
