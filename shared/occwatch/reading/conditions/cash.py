"""Cash that has been fixed, and is now owed on the exercises and assignments of a period."""

import re
from collections.abc import Sequence
from decimal import Decimal

from occwatch.model.condition import Condition
from occwatch.reading.conditions.statements import Statement, quoted
from occwatch.reading.figures import FIGURE, FIGURE_START, dollars_in, figure
from occwatch.reading.prose.vocabulary import topics_in
from occwatch.reading.roots import ROOTS, split_roots

# "now owe that cash", "to deliver the appropriate cash amount"
_CASH_IS_DUE = re.compile(
    r"\b(?:owe[sd]?|due|pay|deliver|settle[sd]?|collect|debit)\b[^.]{0,60}?(?:\bcash\b|\$)"
    r"|(?:\bcash\b|\$).{0,80}?\b(?:owed|due|payable|(?:be|now) (?:settled|paid|collected))\b"
)
# "0.4 x $30.00 = $12.00 per ACME1 Contract"
_FRACTION_PRICED = re.compile(
    rf"{FIGURE_START}(?:0?\.\d+(?: [A-Za-z]+){{0,3}} ?[xX*] ?\$?{FIGURE}|\${FIGURE} ?[xX*] ?0?\.\d+)"
    rf"(?: [A-Za-z]+){{0,4}} ?= ?\$?(?P<amount>{FIGURE})(?:(?: [Cc]ash)? per (?P<roots>{ROOTS}))?"
)
# "$12.00 per contract", "a cash in lieu amount of $12.00"
_STATED = re.compile(
    rf"\$({FIGURE})(?: in)?(?: cash)? (?:per|an?|for each|on each)(?: \S+){{0,2}} contract"
    rf"|lieu(?: amount)?(?: (?:is|of|has|been|was|fixed|set|determined|to|be|at))+"
    rf" \$({FIGURE})(?! (?:per|a) )"
)


def tells_who_owes(statement: Statement) -> bool:
    return bool(
        statement.asserts(_CASH_IS_DUE) and statement.period and "exercise" in topics_in(statement.words)
    )


def read_cash_owed(
    statements: Sequence[Statement], roots: tuple[str, ...], delivered: Decimal | None, *, is_in_lieu: bool
) -> Condition:
    """`delivered` is all the cash in the deliverable of `roots`, of which cash in lieu may be only a part."""
    dated = [each for each in statements if each.period and "exercise" in topics_in(each.words)]
    owing = [each for each in dated if tells_who_owes(each)] or dated
    periods = {each.period for each in owing if each.period}
    start, end = periods.pop() if len(periods) == 1 else (None, None)
    in_lieu, working = _cash_in_lieu(statements, roots)
    due = (each.words for each in statements if _CASH_IS_DUE.search(each.words) and each not in working)
    named = {each for words in due for each in dollars_in(words)} & {in_lieu, delivered}
    amount = named.pop() if len(named) == 1 else in_lieu if is_in_lieu else delivered
    text = quoted([*working, *owing])
    return Condition(kind="cash_owed", roots=roots, start=start, end=end, amount=amount, text=text)


def _cash_in_lieu(
    statements: Sequence[Statement], roots: tuple[str, ...]
) -> tuple[Decimal | None, dict[Statement, None]]:
    """What all the fractions come to, and the statements that say so."""
    priced = {
        found[0]: (figure(found["amount"]), each)
        for each in statements
        for found in _FRACTION_PRICED.finditer(each.text)
        if not found["roots"] or not set(roots).isdisjoint(split_roots(found["roots"]))
    }
    if priced:
        total = sum((amount for amount, _ in priced.values()), Decimal(0))
        return total, dict.fromkeys(each for _, each in priced.values())
    stated = {figure("".join(groups)): each for each in statements for groups in _STATED.findall(each.words)}
    return (next(iter(stated)), dict.fromkeys(stated.values())) if len(stated) == 1 else (None, {})
