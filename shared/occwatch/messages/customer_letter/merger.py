"""Whether a memo is about a merger, and with whom. OCC's title says only "Contract Adjustment"."""

import re

from occwatch.ledger.issuers import company_of, name_words
from occwatch.model.deliverable import Security
from occwatch.model.memo import Memo
from occwatch.model.symbols import ticker_of

_MERGER = re.compile(r"\bmerge[dr]?\b|\bacquired by\b", re.IGNORECASE)  # "has merged into", "on a merger"
# "into Acme Water (Holdings) Corp. (ACME)", "with a subsidiary of Acme plc (ACME)"
_OTHER_PARTY = re.compile(
    r"""
    \b (?: with | into | by | subsidiary [ ] of ) [ ]
    (?P<name> [A-Z0-9] (?: (?! [ ] (?: with | into | subsidiary ) [ ] | \( [A-Z.]+ \) ) [^;:] ){1,80} )
    [ ] \( (?P<ticker> [A-Z][A-Z.]{0,7} ) \)
    """,
    re.VERBOSE,
)


def is_merger(memo: Memo) -> bool:
    return bool(_sentences(memo))


def acquirer(memo: Memo) -> str | None:
    """The one other company whose shares take the place of its own, or else the one that the story names."""
    parts = (part for terms in memo.adjustments for part in terms.deliverable if isinstance(part, Security))
    delivered = {part.symbol: company_of(part) for part in parts}
    told = (found for sentence in _sentences(memo) for found in _OTHER_PARTY.finditer(sentence))
    named = {
        found["ticker"]: found["name"] for found in told if not _is_own(memo, found["ticker"], found["name"])
    }
    for companies in (delivered, named):
        if len(companies) == 1:
            [(ticker, name)] = companies.items()
            if not _is_own(memo, ticker, name):
                return f"{name} ({ticker})" if name else ticker
    return None


def _is_own(memo: Memo, ticker: str, name: str | None) -> bool:
    is_issuer = bool(name) and name_words(name) == name_words(memo.issuer)
    return is_issuer or ticker_of(ticker) in {ticker_of(symbol.old) for symbol in memo.symbols}


def _sentences(memo: Memo) -> list[str]:
    return [text for text in (memo.subject, *(each.text for each in memo.remarks)) if _MERGER.search(text)]
