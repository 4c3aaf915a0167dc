"""How memos are filed so that the ledger finds the few it needs, and never reads them all."""

from collections.abc import Collection, Iterable
from typing import Protocol

from occwatch.ledger.issuers import company_of, name_words
from occwatch.model.deliverable import CashInLieu, Security
from occwatch.model.memo import ALWAYS_NOTICES, Memo
from occwatch.model.settlement import ReportComparison
from occwatch.model.symbols import ticker_of

# The most memos read under one key. Adjustments have their own keys, so the others cannot crowd them out.
MOST_ADJUSTMENTS = 200
MOST_ASIDES = 10
MOST_REPORTS = 25
ROOTLESS_CALL_OFFS = "calloff#rootless"  # these are rare, and only their citations say what they are about
# These notices have keys of their own too, so that the weekly ones cannot crowd them out.
_REPORT_KEYS = {"trading_halt": "halt", "broker_to_broker": "settlement", "settlement_update": "settlement"}
_BY_NAME = ("word#", "flexword#", "name#")


class Catalog(Protocol):
    def memo(self, number: int) -> Memo | None: ...

    def find(self, key: str, limit: int) -> list[int]:
        """Numbers filed under a key, highest first. Some may be stale: absent, or filed elsewhere now."""

    def reported(self, roots: Collection[str]) -> list[ReportComparison]:
        """What the settlements report last said of those of these roots that it has listed."""


class Searchable(Catalog, Protocol):
    def words_starting(self, start: str, limit: int) -> list[str]:
        """Those of `filed_words` that start so, in order."""


def search_keys(memo: Memo) -> set[str]:
    """Every key to file a memo under. Each costs a database row."""
    return _symbol_keys(memo) | _name_keys(memo)


def _symbol_keys(memo: Memo) -> set[str]:
    kind = index_kind(memo)
    keys = {f"{kind}#{ticker}" for ticker in tickers_in(memo)}
    keys |= {f"cusip#{security.cusip}" for security in securities_in(memo) if security.cusip}
    reports = {_REPORT_KEYS[event] for event in memo.events if event in _REPORT_KEYS}
    keys |= {f"{report}#{ticker_of(root)}" for report in reports for root in roots_in(memo)}
    keys |= {f"condition#{ticker_of(root)}" for each in memo.conditions for root in each.roots}
    if memo.called_off and memo.references and not roots_in(memo):
        keys.add(ROOTLESS_CALL_OFFS)
    return keys


def _name_keys(memo: Memo) -> set[str]:
    words = filed_words(memo)
    if is_consolidation(memo):
        return {f"flexword#{word}" for word in words}
    return {name_key(name) for name in names_in(memo) if len(name) > 1} | {f"word#{word}" for word in words}


def filed_words(memo: Memo) -> list[str]:
    """The words that find a memo. FLEX consolidations are many, and get only their issuer's first."""
    if is_consolidation(memo):
        return name_words(memo.issuer)[:1]
    return list(dict.fromkeys(word for name in names_in(memo) for word in name))


def names_in(memo: Memo) -> list[list[str]]:
    """The words of its issuer, and those of each company whose shares it delivers."""
    return [name_words(name) for name in dict.fromkeys((memo.issuer, *map(company_of, securities_in(memo))))]


def name_key(words: list[str]) -> str:
    """Finds a whole name even when each of its words is common."""
    return "name#" + " ".join(words)[:100]


def index_kind(memo: Memo) -> str:
    """`root` for a memo that may change a contract, and `flex` or `notice` for the asides."""
    if is_consolidation(memo):
        return "flex"
    has_terms = not memo.is_headline and memo.adjustments
    is_notice = ALWAYS_NOTICES.issuperset(memo.events) and (memo.events or memo.status == "notice")
    return "notice" if is_notice and not (has_terms or memo.called_off) else "root"


def is_consolidation(memo: Memo) -> bool:
    return "flex_consolidation" in memo.events


def roots_in(memo: Memo) -> set[str]:
    return {*memo.roots, *(root for symbol in memo.symbols for root in (symbol.old, symbol.new) if root)}


def securities_in(memo: Memo) -> list[Security]:
    return [part for terms in memo.adjustments for part in terms.deliverable if isinstance(part, Security)]


def tickers_in(memo: Memo) -> set[str]:
    parts = [part for terms in memo.adjustments for part in terms.deliverable]
    delivered = {part.symbol for part in parts if isinstance(part, Security | CashInLieu)}
    return {ticker_of(symbol) for symbol in roots_in(memo) | delivered}


def in_order(memos: Iterable[Memo]) -> list[Memo]:
    """Each once, oldest first."""
    by_number = {memo.number: memo for memo in memos}
    return [by_number[number] for number in sorted(by_number)]


class CachedCatalog:
    """One question's view of a catalog: it reads each memo once, and remembers where it stopped short."""

    def __init__(self, catalog: Catalog, at_hand: Memo | None = None) -> None:
        """`at_hand` counts as filed, in place of any stored copy, so a new memo can be placed at once."""
        self.source = catalog
        self.cut_short: set[str] = set()
        self._at_hand = at_hand
        self._memos: dict[int, Memo | None] = {at_hand.number: at_hand} if at_hand else {}
        self._filed: dict[str, list[Memo]] = {}
        self._keys: dict[int, set[str]] = {}
        self._reported: dict[str, ReportComparison | None] = {}

    def memo(self, number: int) -> Memo | None:
        if number not in self._memos:
            self._memos[number] = self.source.memo(number)
        return self._memos[number]

    def reported(self, roots: Collection[str]) -> list[ReportComparison]:
        if unknown := {root for root in roots if root not in self._reported}:
            self._reported |= dict.fromkeys(unknown)
            self._reported |= {each.settlement.root: each for each in self.source.reported(unknown)}
        return [entry for root in roots if (entry := self._reported[root])]

    def about(self, root: str, kind: str = "root") -> list[Memo]:
        """The memos on a root's ticker, oldest first."""
        return self.filed(f"{kind}#{ticker_of(root)}", MOST_ADJUSTMENTS if kind == "root" else MOST_ASIDES)

    def filed(self, key: str, limit: int) -> list[Memo]:
        if key not in self._filed:
            found = self.source.find(key, limit + 1)
            if len(found) > limit:
                self.cut_short.add(key)
            numbers = {*found[:limit], *([self._at_hand.number] if self._at_hand else [])}
            memos = map(self.memo, sorted(numbers))
            self._filed[key] = [memo for memo in memos if memo and self._is_filed(memo, key)]
        return self._filed[key]

    def _is_filed(self, memo: Memo, key: str) -> bool:
        if key.startswith(_BY_NAME):
            return key in _name_keys(memo)
        if memo.number not in self._keys:  # a FLEX memo is found under each of its hundred tickers
            self._keys[memo.number] = _symbol_keys(memo)
        return key in self._keys[memo.number]
