"""Which desks a memo concerns. A doubt is settled by telling them."""

import re
from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass
from functools import cached_property, lru_cache

from msgspec.structs import replace

from occwatch.ledger.catalog import is_consolidation, roots_in
from occwatch.model.desk import Desk
from occwatch.model.memo import ALWAYS_NOTICES, Event, Memo
from occwatch.model.symbols import normal, ticker_of
from occwatch.model.todo import Tie

# A desk's filters may have been written before these events had names, and must go on letting them in.
_NEVER_FILTERED: frozenset[Event] = frozenset({"settlement_update", "trading_halt", "position_consolidation"})
_SPLIT_OFF = re.compile(r"\bsplit[- ]off\b", re.IGNORECASE)  # "Redemption/Split Off"
# Titles that the first release gave these events, and that filters may still know by them
_ONCE_READ_AS: dict[Event, re.Pattern[str]] = {
    # "Cash Distribution Settlement"
    "cash_distribution": re.compile(r"\bcash distribution\b", re.IGNORECASE),
    "expiration_pricing": re.compile(r"\bexpiration pric", re.IGNORECASE),  # the roundup, "Expiration Prices"
}


@dataclass(frozen=True)
class Interest:
    """`tickers`, below, are those of a memo, and those that they once were."""

    desk: Desk
    held_roots: Collection[str] | None = None  # None when the desk has no book

    def touches(self, memo: Memo, tickers: Set[str]) -> bool:
        """Whether it belongs in the desk's digest."""
        if _may_concern_anyone(memo) or (is_notice(memo) and self.holds_or_names(tickers)):
            return True
        return self._watches(tickers) and self._trades(memo) and self._follows(memo)

    def wants_alert(self, memo: Memo, tickers: Set[str]) -> bool:
        if is_consolidation(memo):
            asked = self.desk.flex_consolidations or "flex_consolidation" in (self.desk.events or ())
        elif _is_sent_on_request(memo):
            asked = self._wants_notice(memo, tickers)
        else:
            asked = True
        return asked and self.touches(memo, tickers) and not self._leaves_to_digest(memo, tickers)

    def tie(self, memo: Memo, tickers: Set[str]) -> Tie | None:
        """No filter keeps a memo on a held or named root off the desk's to-do list."""
        if is_consolidation(memo):
            return self._tie_to_consolidation(memo, tickers)
        if self.roots_held(memo):
            return "held"
        if not tickers.isdisjoint(self._held_tickers):
            return "related"
        if self.holds_or_names(tickers):
            return "named"
        if memo.is_headline and self.held_roots is not None:
            if may_halt_anything(memo):
                return "halt"
            if may_accelerate_anything(memo):
                return "accelerations"
        return "followed" if self.wants_alert(memo, tickers) else None

    def roots_held(self, memo: Memo) -> list[str]:
        """Those that it acts on or, for a desk that has already booked it, those that it makes."""
        acted_on = [symbol.old for symbol in memo.symbols] or memo.roots
        return self._held_among(acted_on) or self._held_among(sorted(roots_in(memo)))

    def holds_or_names(self, tickers: Set[str]) -> bool:
        return not self._own_tickers.isdisjoint(tickers)

    @cached_property
    def _own_tickers(self) -> set[str]:
        return self._held_tickers.union(map(ticker_of, self.desk.watchlist or ()))

    @cached_property
    def _held_tickers(self) -> set[str]:
        return set(map(ticker_of, self.held_roots or ()))

    @cached_property
    def _flex_tickers(self) -> set[str]:
        return {ticker_of(root) for root in self.held_roots or () if root[:1].isdigit()}

    def _held_among(self, roots: Iterable[str]) -> list[str]:
        return [root for root in dict.fromkeys(map(normal, roots)) if root in (self.held_roots or ())]

    def _tie_to_consolidation(self, memo: Memo, tickers: Set[str]) -> Tie | None:
        if not tickers.isdisjoint(self._flex_tickers):
            return "held" if self.roots_held(memo) else "related"
        return "flex" if self._flex_tickers and not roots_in(memo) else None

    def _leaves_to_digest(self, memo: Memo, tickers: Set[str]) -> bool:
        """A desk that has yet to say which roots are its own hears of them all."""
        choosy = self.desk.own_roots_only and bool(self._own_tickers)
        return choosy and bool(roots_in(memo)) and not self.holds_or_names(tickers)

    def _wants_notice(self, memo: Memo, tickers: Set[str]) -> bool:
        if not _events_to_filter_by(memo).isdisjoint(self.desk.events or ()):
            return True
        if self.desk.notices is not None:
            return self.desk.notices
        return self.holds_or_names(tickers) or (may_halt_anything(memo) and self.held_roots is not None)

    def _watches(self, tickers: Set[str]) -> bool:
        return self.desk.watchlist is None or self.desk.own_roots_only or self.holds_or_names(tickers)

    def _trades(self, memo: Memo) -> bool:
        # A reading in doubt may have lost a whole product's block.
        if memo.status == "needs_review" or (memo.is_headline and _is_of_a_newer_kind(memo)):
            return True
        products = {terms.product for terms in memo.adjustments}
        return not (self.desk.products and products) or not products.isdisjoint(self.desk.products)

    def _follows(self, memo: Memo) -> bool:
        if not (self.desk.events and memo.events) or _is_of_a_newer_kind(memo):
            return True
        return not _events_to_filter_by(memo).isdisjoint(self.desk.events)


def may_adjust(headline: Memo) -> bool:
    """Whether the document is worth fetching: only OCC's own categories can say that it is not."""
    return not headline.categories or _is_filed_as_adjustment(headline) or bool(headline.events)


def may_halt_anything(memo: Memo) -> bool:
    """A halt's title names no root, so only its document can say whose it is."""
    return "trading_halt" in memo.events and not roots_in(memo)


def may_accelerate_anything(memo: Memo) -> bool:
    """Nor does the title of the month's list of accelerations name a root."""
    return memo.events == ("acceleration",) and not roots_in(memo)


def is_notice(memo: Memo) -> bool:
    if memo.called_off:
        return False
    if memo.is_headline:
        return ALWAYS_NOTICES.issuperset(memo.events) if memo.events else not may_adjust(memo)
    # OCC calls it an adjustment and we see nothing that we know: that is no ground for silence.
    return memo.status == "notice" and (bool(memo.events) or not _is_filed_as_adjustment(memo))


def _may_concern_anyone(memo: Memo) -> bool:
    """Roots picked out of prose may not be all of them. They add to who hears, and never take away."""
    if not roots_in(memo):
        return True
    return not memo.is_headline and not memo.adjustments and not _names_roots(memo.subject)


@lru_cache(maxsize=256)  # each desk asks
def _names_roots(title: str) -> bool:
    from occwatch.reading.listings.headline import read_headline  # an idle poll reads nothing

    return bool(read_headline(0, title, None).roots)


def _is_of_a_newer_kind(memo: Memo) -> bool:
    """Whether its title gave no event when a desk's filters may have been written."""
    return bool(_SPLIT_OFF.search(memo.subject) or (memo.events and _NEVER_FILTERED.issuperset(memo.events)))


def _is_sent_on_request(memo: Memo) -> bool:
    """Only a notice that would be one without the newer events. A halt's title once gave none at all."""
    general_halt = "trading_halt" in memo.events and not memo.issuer
    named = () if general_halt else tuple(event for event in memo.events if event not in _NEVER_FILTERED)
    return is_notice(memo) and is_notice(replace(memo, events=named))


def _events_to_filter_by(memo: Memo) -> set[Event]:
    events = set(memo.events)
    if "rights_expiration" in events:
        events.add("rights")
    return events.union(event for event, title in _ONCE_READ_AS.items() if title.search(memo.subject))


def _is_filed_as_adjustment(memo: Memo) -> bool:
    return any("contract adjustment" in category.lower() for category in memo.categories)
