"""Each term as it was read, beside OCC's own words for it."""

from collections.abc import Iterable
from dataclasses import dataclass

from occwatch.messages import terms as wording
from occwatch.model import words
from occwatch.model.adjustment import Adjustment, Term
from occwatch.model.deliverable import Other, Security


@dataclass(frozen=True)
class Reading:
    label: str
    lines: list[str]
    quote: str


def readings(terms: Adjustment) -> list[Reading]:
    """A term that was quoted and not read is kept, so that the gap shows."""
    parts = terms.deliverable
    securities = [part for part in parts if isinstance(part, Security)]
    series = [f"Only {each.expiration} {words.figure(each.strike)} {each.right}" for each in terms.series]
    table = [f"{words.price(each.old)} → {words.price(each.new)}" for each in terms.strikes]
    day = terms.effective_date

    def reading(label: str, term: Term, lines: Iterable[str | None]) -> Reading:
        return Reading(label, [line for line in lines if line], terms.quotes.get(term, ""))

    found = [
        reading("Effective", "effective_date", [words.full_day(day) if day else None]),
        reading("Symbols", "symbols", [*map(wording.symbol_text, terms.symbols), *series]),
        reading(
            "Deliverable",
            "deliverable",
            ("Not understood: " * isinstance(part, Other) + words.component(part) for part in parts),
        ),
        reading("CUSIPs", "cusips", (f"{each.symbol} {each.cusip}" for each in securities if each.cusip)),
        reading(
            "Allocation",
            "allocation",
            (f"{s.symbol} {words.figure(s.allocation)}%" for s in securities if s.allocation is not None),
        ),
        reading("Strikes", "strikes", [wording.strikes_text(terms), *table]),
        reading("Settlement prices", "settlement_prices", [wording.settlement_prices_text(terms)]),
        reading("Contracts", "contract_multiplier", [wording.contracts_text(terms)]),
        reading("Multiplier", "multiplier", [wording.multiplier_text(terms)]),
        reading("Pricing", "pricing", [wording.pricing_text(terms)]),
        reading("Settles late", "settlement", (words.component(part) for part in parts if part.delayed)),
    ]
    return [each for each in found if each.lines or each.quote]
