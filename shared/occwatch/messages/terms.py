"""A memo's terms as rows for people. Terms that several roots share are given once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal

from msgspec.structs import replace

from occwatch.model import words
from occwatch.model.adjustment import Adjustment, Product, SymbolChange
from occwatch.model.deliverable import Component, Other, Security
from occwatch.model.memo import Memo
from occwatch.model.message import Line, Row, Section, row

_PRODUCTS: dict[Product, str] = {"option": "Options", "future": "Futures"}
_FILLER = ("approximately", "fractional", "common", "shares")


def term_sections(memo: Memo, *, strikes_shown: int | None = None) -> list[Section]:
    alike: dict[Hashable, list[Adjustment]] = defaultdict(list)
    for terms in memo.adjustments:
        deliverable = tuple(p if isinstance(p, Other) else replace(p, text="") for p in terms.deliverable)
        alike[terms.effective_date, deliverable].append(terms)
    sections = [Section(_title(memo, group[0]), _rows(group, strikes_shown)) for group in alike.values()]
    return [*sections, *_other_facts(memo)]


def acceleration_text(memo: Memo) -> str | None:
    if not (expiration := memo.accelerated_expiration):
        return (
            "Expirations are accelerated: open series may expire early."
            if "acceleration" in memo.events
            else None
        )
    caution = "" if expiration.stated else " OCC has not stated this date."
    return f"Expirations are accelerated to {words.accelerated(expiration)}.{caution}"


def symbol_text(symbol: SymbolChange) -> str:
    if symbol.new is None:
        return symbol.old
    return f"{symbol.old} → {symbol.new}" if symbol.changes else f"{symbol.old} (symbol unchanged)"


def pricing_text(terms: Adjustment) -> str | None:
    if terms.pricing is None:
        return None
    parts = [
        symbol if weight == 1 else f"{words.figure(weight)} × {symbol}"
        for symbol, weight in terms.pricing.shares.items()
    ]
    if terms.pricing.cash:
        parts.append(words.price(terms.pricing.cash))
    return " + ".join(parts).replace("+ -", "− ")


def strikes_text(terms: Adjustment) -> str | None:
    return _price_change(terms.strike_divisor, terms.strike_reduction)


def settlement_prices_text(terms: Adjustment) -> str | None:
    return _price_change(terms.settlement_divisor, terms.settlement_reduction)


def contracts_text(terms: Adjustment) -> str | None:
    if terms.contract_multiplier is None:
        return None
    if terms.contract_multiplier == 1:
        return "Number unchanged"
    return f"Each becomes {words.figure(terms.contract_multiplier)}"


def multiplier_text(terms: Adjustment) -> str | None:
    return None if terms.multiplier is None else words.figure(terms.multiplier)


def _price_change(divisor: Decimal | None, reduction: Decimal | None) -> str | None:
    if divisor is None and reduction is None:
        return None
    changes = [f"reduced by {words.price(reduction)}"] if reduction else []
    if divisor not in (None, 1):
        changes.append(f"divided by {words.figure(divisor)}")
    return ", and ".join(changes).capitalize() or "Unchanged"


def _title(memo: Memo, terms: Adjustment) -> str:
    if terms.effective_date:
        return f"Effective {words.full_day(terms.effective_date)}"
    if memo.status == "headline":
        return "From the headline"
    return "Effective date not yet known" if memo.anticipated else "Terms"


def _rows(group: list[Adjustment], strikes_shown: int | None) -> tuple[Row, ...]:
    deliverable = group[0].deliverable
    rows = [
        *(Row(label, _symbol_lines(group, product)) for product, label in _PRODUCTS.items()),
        Row("Deliverable", tuple(map(component_line, deliverable))),
        _shared("Strikes", group, strikes_text),
        _shared("Strike table", group, lambda terms: _strike_table(terms, strikes_shown)),
        _shared("Settlement prices", group, settlement_prices_text),
        _shared("Contracts", group, contracts_text),
        _shared("Multiplier", group, multiplier_text),
        _shared("Pricing", group, pricing_text),
        row("Settles late", *(words.component(part) for part in deliverable if part.delayed)),
    ]
    return tuple(each for each in rows if each.lines)


def _symbol_lines(group: Sequence[Adjustment], product: Product) -> tuple[Line, ...]:
    lines = (
        Line(symbol_text(symbol), _series_note(terms))
        for terms in group
        if terms.product == product
        for symbol in terms.symbols
    )
    return tuple(dict.fromkeys(lines))


def _series_note(terms: Adjustment) -> str:
    listed = [f"{each.expiration} {words.figure(each.strike)} {each.right}" for each in terms.series]
    return f"Only these series: {'; '.join(listed)}" if listed else ""


def component_line(part: Component) -> Line:
    if isinstance(part, Other):
        return Line("Not yet determined:" if part.undetermined else "Not understood. OCC's words:", part.text)
    facts = [words.component(part)]
    if isinstance(part, Security) and part.cusip:
        facts.append(f"CUSIP {part.cusip}")
    if isinstance(part, Security) and part.allocation is not None:
        facts.append(f"{words.figure(part.allocation)}% allocation")
    text = " · ".join(facts)
    # OCC's words are given when they say more than ours: a name, a class of share, a fee.
    says_more = set(part.text.lower().split()) - {*text.lower().split(), *_FILLER}
    return Line(text[0].upper() + text[1:], part.text if says_more else "")


def _strike_table(terms: Adjustment, shown: int | None) -> str | None:
    pairs = [f"{words.price(each.old)} → {words.price(each.new)}" for each in terms.strikes[:shown]]
    if left_out := len(terms.strikes) - len(pairs):
        pairs.append(f"and {left_out} more in the memo")
    return "; ".join(pairs) or None


def _shared(label: str, group: Sequence[Adjustment], describe: Callable[[Adjustment], str | None]) -> Row:
    """One line where the roots agree, and otherwise a line for each, naming its roots."""
    roots: dict[str, list[str]] = defaultdict(list)
    for terms in group:
        if text := describe(terms):
            roots[text] += (symbol.old for symbol in terms.symbols)
    if len(roots) == 1:
        return row(label, *roots)
    return row(label, *(f"{'/'.join(named)}: {text}" for text, named in roots.items()))


def _other_facts(memo: Memo) -> list[Section]:
    staged = any(terms.effective_date == memo.effective_date for terms in memo.adjustments)
    dates = {
        "Effective": None if staged else memo.effective_date,
        "Election deadline": memo.election_deadline,
        "Record date": memo.record_date,
        "Payable date": memo.payable_date,
        "Memo date": memo.date,
    }
    rows = [row(label, words.full_day(day)) for label, day in dates.items() if day]
    if memo.status == "headline" and not (memo.effective_date or memo.anticipated):
        rows.insert(0, row("Effective", "Not in the headline. It is often the next business day."))
    if memo.roots and not memo.adjustments:
        rows.insert(0, row("Symbols", ", ".join(memo.roots)))
    if memo.references:
        rows.append(row("Cites", ", ".join(f"OCC {number}" for number in memo.references)))
    return [Section("Details", tuple(rows))] if rows else []
