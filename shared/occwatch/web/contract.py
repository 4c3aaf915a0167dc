"""The lookup page: a contract's terms on a date, its worth at typed prices, and its timeline."""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from flask import request
from msgspec.structs import replace

from occwatch.jobs.lookup import lookup
from occwatch.ledger.lookup import Contract
from occwatch.ledger.value import Worth, priced_symbols, worth
from occwatch.messages.answer import conditions_section, heading_of, series_section
from occwatch.model.symbols import is_flex
from occwatch.web.context import day_given, services
from occwatch.web.render import render
from occwatch.web.timeline import stops, timeline

_MEMOS_DRAWN = 30
# "23.5", "$1,250.00", ".75", but not "23,5", whose comma could be either kind
_PRICE = re.compile(r"\$?(?=\.?[0-9])(?:[0-9]{1,3}(?:,[0-9]{3}){1,2}|[0-9]{0,9})(?:\.[0-9]{0,8})?")


@dataclass(frozen=True)
class Card:
    """Roots that have the same terms."""

    contracts: list[Contract]
    worth: Worth

    @property
    def heading(self) -> str:
        return heading_of(self.contracts[0], "In force")


def page() -> tuple[str, int]:
    answer = lookup(services(), request.args.get("q", ""), day_given("as_of"))
    typed = {
        symbol: request.args.get(f"price.{symbol}", "").strip()
        for contract in (*answer.contracts, *answer.upcoming)
        for symbol in priced_symbols(contract)
    }
    prices = {
        symbol: Decimal(text.removeprefix("$").replace(",", ""))
        for symbol, text in typed.items()
        if _PRICE.fullmatch(text)
    }
    mistyped = [symbol for symbol, text in typed.items() if text and symbol not in prices]
    memos = list(filter(None, map(timeline().catalog.memo, answer.memos[:_MEMOS_DRAWN])))
    text = render(
        "contract.html",
        answer=answer,
        series=series_section(answer.series) if answer.series else None,
        conditions=conditions_section(answer, services().addresses),
        in_force=_cards(answer.contracts, prices),
        to_come=_cards(answer.upcoming, prices),
        typed=typed,
        mistyped=mistyped,
        priced=bool(prices),
        stops=stops(memos, answer.links),
        older=answer.memos[_MEMOS_DRAWN:],
    )
    return text, 400 if mistyped else 200


def _cards(contracts: Sequence[Contract], prices: Mapping[str, Decimal]) -> list[Card]:
    alike: dict[Hashable, list[Contract]] = defaultdict(list)
    for each in contracts:
        alike[replace(each, root="", came_from=None, product="option", pricing=None)].append(each)
    return [Card(sorted(group, key=_plain_roots_first), worth(group[0], prices)) for group in alike.values()]


def _plain_roots_first(contract: Contract) -> tuple[bool, bool]:
    return contract.product == "future", is_flex(contract.root)
