"""Whether, and how surely, one memo continues another. Each rule looks at just the two memos."""

from datetime import date
from typing import Literal, NamedTuple

from msgspec import Struct

from occwatch.ledger.catalog import is_consolidation, roots_in
from occwatch.ledger.issuers import different_issuers, same_issuer
from occwatch.model.deliverable import Cash
from occwatch.model.memo import ALWAYS_NOTICES, Memo
from occwatch.model.symbols import is_adjusted, is_future, ticker_of

Kind = Literal["revises", "finalises", "settles", "adjusts_further", "accompanies"]

SETTLEMENTS = frozenset({"cash_in_lieu", "determination"})
FOLLOW_UPS = SETTLEMENTS | {"further_adjustment"}
RENAMINGS = frozenset({"symbol_change", "name_change", "cusip_change"})
# A merger goes by several of these headings between its first memo and its last.
TAKEOVERS = frozenset({"contract_adjustment", "election", "cash_settlement", "liquidation"})
MERGERS = TAKEOVERS | {"tender_offer"}
SPLITS = frozenset({"split", "reverse_split", "stock_dividend"})
# These can befall one root again and again, so a second memo is a second event until shown otherwise.
RECURRING = FOLLOW_UPS | {"cash_distribution", "stock_dividend"}

# In days.
SAME_NEWS = 14  # between undated memos that may be one piece of news
LATE_REVISION = 30  # after the effective date, when a revision may still come
ROOT_RESERVED = 180  # in which the same change of root cannot be a new event
LONGEST_WAIT = 730  # from an anticipated memo to the next
LONGEST_SERIES = 1200  # listed options run for up to 39 months


class Link(Struct, frozen=True):
    earlier: int
    later: int
    kind: Kind
    certain: bool
    reason: str

    @property
    def restates(self) -> bool:
        """Whether the later memo tells the same event again."""
        return self.kind in ("revises", "finalises")

    def hedged(self, participle: str) -> str:
        """Such as "revised", or "perhaps revised"."""
        return participle if self.certain else f"perhaps {participle}"


class Verdict(NamedTuple):
    certain: bool
    reason: str


def new_roots(memo: Memo) -> dict[str, str | None]:
    """What each root that a memo acts on ends up as."""
    return {symbol.old: symbol.new for symbol in memo.symbols} or dict.fromkeys(memo.roots)


def revision_link(earlier: Memo, later: Memo, root: str, *, called_off: bool = False) -> Link | None:
    """The link, if `later` tells the same event on `root` again. It may have been `called_off` in between."""
    if root not in new_roots(earlier) or _follows_an_offer(earlier, later):
        return None
    if not (verdict := (called_off and _revival(earlier, later)) or _same_event(earlier, later, root)):
        return None
    if different_issuers(earlier, later) and earlier.number not in later.references:
        if _days_since(earlier, later) > LATE_REVISION and not _same_change(earlier, later, root):
            return None
        verdict = Verdict(False, f"{verdict.reason}, but the issuers' names differ")
    # A memo that gives no terms may as well be calling the event off.
    final = later.adjustments and not (later.anticipated or later.called_off)
    kind: Kind = "finalises" if earlier.anticipated and final else "revises"
    return Link(earlier.number, later.number, kind, *verdict)


def follow_up_link(earlier: Memo, later: Memo, root: str) -> Link | None:
    """The link, if `later` acts on the contract that `earlier` left under `root`."""
    left = {new or old for old, new in new_roots(earlier).items()}
    if root not in left or not (is_adjusted(root) or FOLLOW_UPS.intersection(later.events)):
        return None
    recent = _days_since(earlier, later) <= LONGEST_SERIES
    if earlier.number in later.references:
        verdict = Verdict(True, "it cites the earlier memo")
    elif same_issuer(earlier, later):
        verdict = Verdict(recent, "same issuer and adjusted root" + ("" if recent else ", but years apart"))
    elif recent and "name_change" in earlier.events:
        verdict = Verdict(True, "same adjusted root, after a change of name")
    elif recent:
        verdict = Verdict(False, "same adjusted root, but the issuers' names do not agree")
    else:
        return None
    settles = SETTLEMENTS.intersection(later.events) and "further_adjustment" not in later.events
    return Link(earlier.number, later.number, "settles" if settles else "adjusts_further", *verdict)


def companion_link(earlier: Memo, later: Memo) -> Link | None:
    """The link, if one memo is for an event's options and the other for its futures."""
    first, second = new_roots(earlier), new_roots(later)
    if {*map(is_future, first)} & {*map(is_future, second)} or different_issuers(earlier, later):
        return None
    if not {*map(ticker_of, first)} & {*map(ticker_of, second)} or not _alike(earlier, later):
        return None
    if earlier.effective_date and earlier.effective_date == later.effective_date:
        return Link(earlier.number, later.number, "accompanies", True, "same event and effective date")
    if _days_between(earlier.date, later.date) <= SAME_NEWS and not _dates_differ(earlier, later):
        return Link(earlier.number, later.number, "accompanies", False, "same kind of event, days apart")
    return None


def call_off_verdict(earlier: Memo, call_off: Memo) -> Verdict | None:
    """Whether `earlier` tells the event that is now cancelled or postponed."""
    ours, theirs = roots_in(earlier), roots_in(call_off)
    related = not theirs or {*map(ticker_of, ours)} & {*map(ticker_of, theirs)}
    cited = bool(earlier.number in call_off.references and ours and related)
    if not (cited or ours & theirs):
        return None
    named = _main_events(call_off) - ALWAYS_NOTICES - {"contract_adjustment"}
    alike = not named or _alike(earlier, call_off)
    waited = _days_since(earlier, call_off)
    longest = (
        LONGEST_WAIT if earlier.anticipated else LATE_REVISION if earlier.effective_date else ROOT_RESERVED
    )
    if cited and (alike or waited <= longest):
        sure = alike and waited <= max(longest, ROOT_RESERVED)
        return Verdict(sure, "it cites the earlier memo" + ("" if sure else ", but may mean another event"))
    if not alike or waited > longest or (is_consolidation(earlier) and not _share_a_date(earlier, call_off)):
        return None
    if different_issuers(earlier, call_off):
        return Verdict(False, "it calls off an event on the same root, but the issuers' names differ")
    took_effect = earlier.effective_date and not earlier.anticipated and waited > 0
    if took_effect and not _share_a_date(earlier, call_off):
        return Verdict(False, "it calls off an event on the same root, but after this one's date")
    return Verdict(True, "it calls off an event on the same root")


def _follows_an_offer(earlier: Memo, later: Memo) -> bool:
    """The merger after a tender offer is an event of its own, unless the offer's memo gave its terms."""
    is_only_an_offer = _main_events(earlier) == {"tender_offer"} and not earlier.adjustments
    return is_only_an_offer and "tender_offer" not in later.events and not TAKEOVERS.isdisjoint(later.events)


def _revival(earlier: Memo, later: Memo) -> Verdict | None:
    """An event that never happened may come back with any dates, though not with another payout."""
    fits = _alike(earlier, later) and not _amounts_differ(earlier, later) and not is_consolidation(later)
    if fits and _days_since(earlier, later) <= LONGEST_WAIT:
        return Verdict(True, "it tells again an event that was called off")
    return None


def _same_event(earlier: Memo, later: Memo, root: str) -> Verdict | None:
    if later.revision and earlier.number in later.references and _alike(earlier, later):
        return Verdict(True, "it is marked as a revision and cites the earlier memo")
    if is_consolidation(later):
        likely = later.revision and earlier.effective_date == later.effective_date
        near = _days_between(earlier.date, later.date) <= SAME_NEWS
        return Verdict(False, "it is marked as a revision, but cites nothing") if likely and near else None
    waited = _days_since(earlier, later)
    if _same_change(earlier, later, root) and waited <= (
        LONGEST_WAIT if earlier.anticipated else ROOT_RESERVED
    ):
        return Verdict(True, f"both change {root} to {new_roots(later)[root]}")
    if not _alike(earlier, later):
        return None
    if earlier.anticipated:
        return Verdict(True, "the earlier memo anticipated this event") if waited <= LONGEST_WAIT else None
    if _share_a_date(earlier, later):
        agree = not _roots_differ(earlier, later, root) and not _amounts_differ(earlier, later)
        sure = bool(later.revision) or agree
        return Verdict(
            sure, "same event and date" + ("" if sure else ", but other terms and no revision mark")
        )
    return _marked(earlier, later, root) if later.revision else _unmarked(earlier, later, root)


def _marked(earlier: Memo, later: Memo, root: str) -> Verdict | None:
    """A revision of something, with no date or change of root in common to say of what."""
    waited = _days_since(earlier, later)
    moved = _dates_differ(earlier, later)
    if waited > LATE_REVISION:
        return (
            None
            if moved or waited > ROOT_RESERVED
            else Verdict(False, "it is marked as a revision, but late")
        )
    if moved and (waited > 0 or _amounts_differ(earlier, later)):
        return Verdict(False, "it is marked as a revision, but may revise a memo that is not on file")
    return Verdict(True, f"it is marked as a revision of the same kind of event on {root}")


def _unmarked(earlier: Memo, later: Memo, root: str) -> Verdict | None:
    waited = _days_since(earlier, later)
    pending = earlier.effective_date is not None and waited <= 0
    if SPLITS.intersection(later.events) and len({earlier.record_date, later.record_date} - {None}) > 1:
        return None
    if RECURRING.intersection(later.events):
        undated = not _dates_differ(earlier, later)
        if undated and _days_between(earlier.date, later.date) <= SAME_NEWS:
            return Verdict(False, "same kind of event, days apart, with no revision mark")
        if pending and _amounts(earlier) and _amounts(earlier) == _amounts(later):
            return Verdict(False, "same amount on another date, with no revision mark")
        return None
    if pending and not _roots_differ(earlier, later, root):
        return Verdict(True, "same event, told again before it took effect")
    if waited <= LATE_REVISION:
        return Verdict(False, "same kind of event, weeks apart at most, with no revision mark")
    return None


def _alike(earlier: Memo, later: Memo) -> bool:
    if later.revision and later.status == "needs_review" and not (later.events or later.adjustments):
        return True  # a bare "Update" may be of any event
    first, second = _main_events(earlier), _main_events(later)
    return bool(first & second or (first & MERGERS and second & MERGERS)) or first == second


def _main_events(memo: Memo) -> set[str]:
    events: set[str] = {event for event in memo.events if event != "acceleration"}
    events = events - ALWAYS_NOTICES or events
    return events - RENAMINGS or events


def _same_change(earlier: Memo, later: Memo, root: str) -> bool:
    return new_roots(earlier)[root] == new_roots(later)[root] not in (None, root)


def _roots_differ(earlier: Memo, later: Memo, root: str) -> bool:
    return len({new_roots(earlier)[root], new_roots(later)[root]} - {None}) > 1


def _share_a_date(earlier: Memo, later: Memo) -> bool:
    pairs = (earlier.effective_date, later.effective_date), (earlier.record_date, later.record_date)
    return any(first and first == second for first, second in pairs)


def _dates_differ(earlier: Memo, later: Memo) -> bool:
    return len({earlier.effective_date, later.effective_date} - {None}) > 1


def _amounts(memo: Memo) -> set[object]:
    """The cash that a memo pays, whether off the strikes or in the deliverable."""
    parts = [part for terms in memo.adjustments for part in terms.deliverable]
    reductions = {terms.strike_reduction for terms in memo.adjustments if terms.strike_reduction}
    return {*reductions, *(part.amount for part in parts if isinstance(part, Cash))}


def _amounts_differ(earlier: Memo, later: Memo) -> bool:
    first, second = _amounts(earlier), _amounts(later)
    return bool(RECURRING.intersection(later.events) and first and second) and first != second


def _days_since(earlier: Memo, later: Memo) -> int:
    """From when `earlier` took effect to when `later` was posted: negative while it was still to come."""
    return _days_between(earlier.effective_date or earlier.date, later.date or later.effective_date)


def _days_between(first: date | None, second: date | None) -> int:
    # An unknown gap counts as just too long to be sure of.
    return (second - first).days if first and second else LATE_REVISION
