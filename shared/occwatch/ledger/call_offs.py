"""Which memos a cancellation or postponement is about. It may name no event, and even no root."""

from collections.abc import Sequence

from occwatch.ledger.catalog import roots_in
from occwatch.ledger.link_rules import (
    Link,
    Verdict,
    call_off_verdict,
    companion_link,
    new_roots,
    revision_link,
)
from occwatch.model.memo import Memo


def call_off_links(call_off: Memo, nearby: Sequence[Memo]) -> list[Link]:
    """A link to the newest version of each memo that it calls off. `nearby` is oldest first."""
    earlier = [memo for memo in nearby if memo.number < call_off.number and not memo.called_off]
    fitting = [(memo, verdict) for memo in earlier if (verdict := call_off_verdict(memo, call_off))]
    if not fitting:
        return []

    def strength(memo: Memo, verdict: Verdict) -> tuple[bool, bool, bool]:
        same_day = memo.effective_date is not None and memo.effective_date == call_off.effective_date
        return verdict.certain, memo.number in call_off.references, same_day

    best = max(strength(*pair) for pair in fitting)
    chosen = [pair for pair in fitting if strength(*pair) == best]
    newest, verdict = chosen[-1]
    event = _versions(newest, earlier)
    if rivals := [memo for memo, _ in chosen if memo not in event]:
        event += (version for memo in rivals for version in _versions(memo, earlier))
        if best == (True, False, False):
            verdict = Verdict(False, "it does not say which of several events it means")
    standing = {memo.number for memo in event if not any(_covers(other, memo) for other in event)}
    return [Link(number, call_off.number, "revises", *verdict) for number in sorted(standing)]


def _versions(memo: Memo, others: Sequence[Memo]) -> list[Memo]:
    """The memos that tell the same event, for options or for futures."""
    found = [memo]
    for known in found:
        found += [other for other in others if other not in found and _tell_one_event(known, other)]
    return found


def _tell_one_event(one: Memo, other: Memo) -> bool:
    earlier, later = sorted((one, other), key=lambda memo: memo.number)
    companion = companion_link(earlier, later)
    return _revises(later, earlier) or bool(companion and companion.certain)


def _revises(later: Memo, earlier: Memo) -> bool:
    return any((link := revision_link(earlier, later, root)) and link.certain for root in new_roots(later))


def _covers(later: Memo, earlier: Memo) -> bool:
    has_all = bool(later.adjustments) and roots_in(later) >= set(new_roots(earlier))
    return later.number > earlier.number and has_all and _revises(later, earlier)
