"""Small builders of memo records about invented companies, and a catalog that keeps them in memory."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from occwatch.ledger.catalog import CachedCatalog, filed_words, search_keys
from occwatch.ledger.roots import roots_on
from occwatch.ledger.timeline import Timeline
from occwatch.model.adjustment import Adjustment, SymbolChange
from occwatch.model.deliverable import Cash, CashInLieu, Security
from occwatch.model.memo import Memo
from occwatch.model.symbols import is_future

ISSUER = "Quillon Robotics, Inc."
CUSIP = "74999Z100"


def day(text):
    """A date from "03-09", in 2026, or from "2019-03-09"."""
    return date.fromisoformat(text if len(text) > 5 else f"2026-{text}") if text else None


def shares(quantity, symbol="QLN", **fields):
    return Security(text=f"{quantity} {symbol} Shares", symbol=symbol, quantity=Decimal(quantity), **fields)


def in_lieu(quantity, symbol="QLN", **fields):
    text = f"Cash in lieu of {quantity} {symbol} Shares"
    return CashInLieu(text=text, symbol=symbol, quantity=Decimal(quantity), **fields)


def cash(amount, **fields):
    return Cash(text=f"${amount} Cash", amount=Decimal(amount), **fields)


def terms(symbols, *deliverable, effective=None, **fields):
    """`symbols` reads "QLN>QLN1 2QLN>2QLN1"; "QLN" stays and "QLN>" has no new symbol yet.

    Figures may be strings or integers. The multiplier is 100 unless given.
    """
    pairs = [word.split(">") for word in symbols.split()]
    fields = {"multiplier": 100, **fields}
    return Adjustment(
        product="future" if is_future(pairs[0][0]) else "option",
        symbols=tuple(SymbolChange(pair[0], pair[-1] or None) for pair in pairs),
        effective_date=day(effective),
        deliverable=deliverable,
        **{name: Decimal(value) if isinstance(value, str | int) else value for name, value in fields.items()},
    )


def memo(number, posted, events, *adjustments, effective=None, **fields):
    """A verified memo. `events` reads "reverse_split name_change"; undated terms take `effective`."""
    adjustments = tuple(
        replace(each, effective_date=each.effective_date or day(effective)) for each in adjustments
    )
    symbols = [symbol for each in adjustments for symbol in each.symbols]
    defaults = {
        "issuer": ISSUER,
        "status": "verified",
        "subject": f"{fields.get('issuer', ISSUER)} - {events.replace('_', ' ').title()}",
        "roots": tuple(sorted({root for symbol in symbols for root in (symbol.old, symbol.new) if root})),
        "effective_date": day(effective) or (adjustments[0].effective_date if adjustments else None),
    }
    return Memo(
        number=number,
        date=day(posted),
        events=tuple(events.split()),
        adjustments=adjustments,
        **(defaults | fields),
    )


def headline(number, posted, events, symbols, **fields):
    """A memo known only from a listing: symbols, perhaps a date, and no terms."""
    return memo(number, posted, events, terms(symbols, multiplier=None), status="headline", **fields)


def reverse_split_story():
    """A reverse split, its revised date, its cash in lieu settled, and a further adjustment."""
    stock = shares(12, cusip=CUSIP)
    split = terms(
        "QLN>QLN1 2QLN>2QLN1", stock, in_lieu("0.5", delayed=True), contract_multiplier=1, strike_divisor=1
    )
    settled = terms("QLN1 2QLN1", stock, cash("3.10"))
    further = terms("QLN1 2QLN1", stock, cash("3.10"), shares(3, "QLNW"))
    return [
        memo(70001, "03-02", "reverse_split", split, effective="03-09"),
        memo(70002, "03-05", "reverse_split", split, effective="03-16", revision="revised"),
        memo(70003, "03-24", "cash_in_lieu", settled, references=(70002,)),
        memo(70004, "06-09", "further_adjustment", further, effective="06-11", references=(70003,)),
    ]


def contract_on(root, when, catalog):
    return roots_on([root], when, Timeline(CachedCatalog(catalog)))[root].contract


class MemoryCatalog:
    """Like the store, it keeps a memo's old keys when the memo is filed again."""

    def __init__(self, *memos):
        self.memos, self.filed, self.reads, self.report = {}, {}, 0, {}
        for each in memos:
            self.add(each)

    def add(self, memo):
        self.memos[memo.number] = memo
        for key in search_keys(memo):
            self.filed.setdefault(key, set()).add(memo.number)

    def memo(self, number):
        self.reads += 1
        return self.memos.get(number)

    def find(self, key, limit):
        return sorted(self.filed.get(key, ()), reverse=True)[:limit]

    def reported(self, roots):
        return [self.report[root] for root in roots if root in self.report]

    def words_starting(self, start, limit):
        words = {word for memo in self.memos.values() for word in filed_words(memo)}
        return sorted(word for word in words if word.startswith(start))[:limit]
