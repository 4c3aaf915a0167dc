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
_FILLER = {"approximately", "fractional", "common", "shares"}


def term_sections(memo: Memo) -> list[Section]:
    sections = [Section(title_of(memo, group[0]), _rows(group)) for group in groups_of(memo)]
    others = {"Record date": memo.record_date, "Payable date": memo.payable_date, "Memo date": memo.date}
    details = [
        *dates_and_roots(memo),
        *(row(name, words.full_day(day)) for name, day in others.items() if day),
    ]
    if memo.references:
        details.append(row("Cites", ", ".join(f"OCC {number}" for number in memo.references)))
    return [*sections, Section("Details", tuple(details))] if details else sections


def acceleration_text(memo: Memo) -> str | None:
    expiration = memo.accelerated_expiration
    if memo.called_off or not (expiration or "acceleration" in memo.events):
        return None
    if memo.anticipated:
        when = f"on {words.accelerated(expiration)}" if expiration else "early"
        return f"If it happens, open series may expire {when}."
    if not expiration:
        return "Expirations are accelerated: open series may expire early."
    caution = "" if expiration.stated else " OCC has not stated this date."
    return f"Expirations are accelerated to {words.accelerated(expiration)}.{caution}"


def groups_of(memo: Memo) -> list[list[Adjustment]]:
    alike: dict[Hashable, list[Adjustment]] = defaultdict(list)
    for terms in memo.adjustments:
        deliverable = tuple(p if isinstance(p, Other) else replace(p, text="") for p in terms.deliverable)
        alike[terms.effective_date, deliverable].append(terms)
    return list(alike.values())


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


def title_of(memo: Memo, terms: Adjustment) -> str:
    if terms.effective_date:
        return f"Effective {words.full_day(terms.effective_date)}"
    if memo.is_headline:
        return "From the headline"
    return "Effective date not yet known" if memo.anticipated else "Terms"


def _rows(group: list[Adjustment]) -> tuple[Row, ...]:
    deliverable = group[0].deliverable
    rows = [
        *symbol_rows(group),
        Row("Deliverable", tuple(map(component_line, deliverable))),
        shared_row("Strikes", group, strikes_text),
        shared_row("Strike table", group, strike_table),
        shared_row("Settlement prices", group, settlement_prices_text),
        shared_row("Contracts", group, contracts_text),
        shared_row("Multiplier", group, multiplier_text),
        shared_row("Pricing", group, pricing_text),
        row("Settles late", *(words.component(part) for part in deliverable if part.delayed)),
    ]
    return tuple(each for each in rows if each.lines)


def symbol_rows(group: Sequence[Adjustment]) -> list[Row]:
    return [Row(label, _symbol_lines(group, product)) for product, label in _PRODUCTS.items()]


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


def component_line(part: Component, known: str = "") -> Line:
    """The reader has no need to be told the `known` words, such as the issuer's name."""
    if isinstance(part, Other):
        return Line("Not yet determined:" if part.undetermined else "Not understood. OCC's words:", part.text)
    facts = [words.component(part)]
    if isinstance(part, Security) and part.cusip:
        facts.append(f"CUSIP {part.cusip}")
    if isinstance(part, Security) and part.allocation is not None:
        facts.append(f"{words.figure(part.allocation)}% allocation")
    text = " · ".join(facts)
    # OCC's words are given when they say more than ours: a name, a class of share, a fee.
    says_more = _words_of(part.text) - _words_of(f"{text} {known}") - _FILLER
    return Line(text[0].upper() + text[1:], part.text if says_more else "")


def _words_of(text: str) -> set[str]:
    return {word.strip("(),.") for word in text.lower().split()}


def strike_table(terms: Adjustment, shown: int | None = None) -> str | None:
    pairs = [f"{words.price(each.old)} → {words.price(each.new)}" for each in terms.strikes[:shown]]
    if left_out := len(terms.strikes) - len(pairs):
        pairs.append(f"and {left_out} more in the memo")
    return "; ".join(pairs) or None


def shared_row(label: str, group: Sequence[Adjustment], describe: Callable[[Adjustment], str | None]) -> Row:
    """One line where the roots agree, and otherwise a line for each, naming its roots."""
    roots: dict[str, list[str]] = defaultdict(list)
    for terms in group:
        if text := describe(terms):
            roots[text] += (symbol.old for symbol in terms.symbols)
    if len(roots) == 1:
        return row(label, *roots)
    return row(label, *(f"{'/'.join(named)}: {text}" for text, named in roots.items()))


def dates_and_roots(memo: Memo) -> list[Row]:
    staged = any(terms.effective_date == memo.effective_date for terms in memo.adjustments)
    dates = {
        "Effective": None if staged else memo.effective_date,
        "Election deadline": memo.election_deadline,
    }
    rows = [row(label, words.full_day(day)) for label, day in dates.items() if day]
    if memo.is_headline and not (memo.effective_date or memo.anticipated):
        rows.insert(0, row("Effective", "Not in the headline. It is often the next business day."))
    under_conditions = {root for condition in memo.conditions for root in condition.roots}
    if not (memo.adjustments or under_conditions.issuperset(memo.roots)):
        rows.insert(0, row("Symbols", ", ".join(memo.roots)))
    return rows
