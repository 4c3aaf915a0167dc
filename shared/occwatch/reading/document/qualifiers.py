"""What follows a component: "($12.50 x 100)", ", less fees, if any", "(subject to delayed settlement)"."""

import re

from msgspec.structs import replace

from occwatch.model.deliverable import Cash, CashInLieu, Component, Security
from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE
from occwatch.reading.document.arithmetic import evaluate
from occwatch.reading.document.block import Block
from occwatch.reading.document.components import take_component
from occwatch.reading.document.delays import DENIED
from occwatch.reading.figures import FIGURE

# "(100 x ($9.30 - $0.05))", but not the "(2)" of the next item
_BRACKETS = re.compile(r",? ?\((?!(?:\w|i{2,3}|iv)\))(?P<words>(?:[^()]|\([^()]{0,100}\)){1,400})\)")
_CHARGE = r"(?i:fees?|tax(?:es)?|withholdings?|expenses|charges|costs)"
# ", less any applicable fees and withholdings, if any"
_FEES = re.compile(
    rf",? ?(?i:less|net of|minus|subject to|before|after) (?P<words>(?:(?:\${FIGURE}|[A-Za-z-]+),? ){{0,7}}?"
    rf"{_CHARGE}(?:,?(?: and/or)?(?: [a-z]+){{0,3}}? {_CHARGE}){{0,4}}(?: of \${FIGURE})?)"
    r"(?: per (?:share|ADS|ADR))?(?:,? if (?:any|applicable))?"
)
# ", if any"
_PLAIN = re.compile(
    r"[,-]? ?(?P<words>(?i:subject to delayed settlement|settlement delayed|if any|no par value))"
)
_DELAYED = re.compile(r"\b(?:delayed|deferred)", re.I)  # "subject to delayed settlement"
# "CUSIP 17899Z100", "CUSIP number will be 17899Z100"
NAMED_CUSIP = re.compile(r"CUSIP(?: number| is| will be| to| ?[:#])* ?([0-9A-Z]\d\d[0-9A-Z]{5}\d)\b")
PER_SHARE = re.compile(rf"\(\$({FIGURE}) (?:per|a|for each) [A-Za-z ]+\)")  # "($12.50 per share)"
# Words that add something, or offer a choice: "plus one warrant"
_ANOTHER_TERM = re.compile(
    r"\d|\b(?:plus|together|also|additional \w+ (?:may|will)|either|each with|(?:with|and) (?:one|an?)"
    r"|contingent"
    r"|escrow|prorat\w+|elect\w*|CVRs?|instead|attached|restricted|half|canadian|euros?|CAD|EUR|GBP"
    r"|in cash|cash[- ]settled|not (?:be )?(?:deliver|includ|paid)\w*)\b|^or ",
    re.I,
)
# "June 5, 2026"
_NO_AMOUNT = re.compile(rf"{DATE}|\${FIGURE} par value|par value \${FIGURE}|(?i:memo) #?\d+")


def take_qualified(cursor: Cursor, block: Block, earlier: list[Component]) -> Component | None:
    start = cursor.position
    component = take_component(cursor, earlier)
    if not component:
        return None
    understood = True
    while qualifier := cursor.take(_BRACKETS) or cursor.take(_PLAIN) or cursor.take(_FEES):
        words = qualifier["words"]
        if _DELAYED.search(words) and not DENIED.search(words):
            component = replace(component, delayed=True)
        if words.lower().startswith(("approx", "estimate")) and " " not in words:
            component = replace(component, approximate=True)
        if isinstance(component, Security) and (cusip := NAMED_CUSIP.fullmatch(words)):
            block.cusips.append((component.symbol, cusip[1]))
        else:
            understood &= _is_understood(qualifier, component)
    component = replace(component, text=cursor.since(start))
    if not understood:
        block.unread.append(component.text)
    return component


def _is_understood(qualifier: re.Match[str], component: Component) -> bool:
    words = _NO_AMOUNT.sub("", qualifier["words"])
    shows_working = qualifier.re is _BRACKETS and (
        evaluate(words) is not None or PER_SHARE.fullmatch(f"({words})")
    )
    if isinstance(component, Cash) and shows_working:
        return True  # the `cash` check does the sum
    if isinstance(component, CashInLieu) and _FEES.match(qualifier[0].strip(" ,(")):
        return True  # it has no amount yet, so a fee taken from it makes no figure of the record wrong
    return not _ANOTHER_TERM.search(words)
