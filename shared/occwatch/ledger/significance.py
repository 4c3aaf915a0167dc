"""Whether staff who heard of one record of a memo must hear of another."""

from datetime import date, timedelta

from msgspec.structs import replace

from occwatch.ledger.catalog import Catalog
from occwatch.ledger.changes import new_remarks, what_changed
from occwatch.ledger.copies import source_doubt
from occwatch.ledger.history import history_of
from occwatch.ledger.titles import title_doubt
from occwatch.model.memo import Memo

# How long after its posting a memo with no date may still be to take effect
_SHORT_WAIT = timedelta(days=5)
_LONG_WAIT = timedelta(days=180)  # when it is only anticipated


def matters(before: Memo, after: Memo) -> bool:
    gained = before.status in ("headline", "notice") and after.status != before.status
    now_in_doubt = after.status == "needs_review" and before.status != after.status
    cleared = title_doubt(before) and not title_doubt(after)
    other_copy = source_doubt(before) != source_doubt(after)
    to_note = any(remark.topic for remark in new_remarks(before, after))
    return gained or now_in_doubt or other_copy or to_note or bool(cleared or what_changed(before, after))


def shakes_confirmation(before: Memo, after: Memo) -> bool:
    """Whether a new reading of one document has terms or doubts that whoever confirmed the old never saw."""
    # An earlier reader gave no conditions, though whoever confirmed it saw their words.
    before = replace(before, conditions=before.conditions or after.conditions)
    return bool(what_changed(before, after)) or _has_new_doubt(before, after)


def is_urgent_find(before: Memo, after: Memo, today: date, catalog: Catalog) -> bool:
    """For a memo that a better reader has read again. What is past, or only better quoted, can stay quiet."""
    if after.called_off and not before.called_off:
        return any(_is_to_come(memo, today) for memo in history_of(after, catalog).memos)
    if after.is_headline:
        return False
    if (expiration := after.accelerated_expiration) and not before.accelerated_expiration:
        return expiration.date >= today
    same_facts = replace(before, ratio=after.ratio, remarks=after.remarks, conditions=after.conditions)
    other_terms = bool(after.adjustments or before.adjustments) and bool(what_changed(same_facts, after))
    new_doubt = _has_new_doubt(before, after)
    return (other_terms or new_doubt) and (_is_to_come(before, today) or _is_to_come(after, today))


def _has_new_doubt(before: Memo, after: Memo) -> bool:
    return bool({check.name for check in after.doubts} - {check.name for check in before.doubts})


def _is_to_come(memo: Memo, today: date) -> bool:
    if last := max(memo.dates_to_act_by, default=None):
        return last >= today
    return memo.date is not None and today - memo.date <= (_LONG_WAIT if memo.anticipated else _SHORT_WAIT)
