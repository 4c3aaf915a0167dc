"""What the subject and the story say that each share becomes or receives."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from occwatch.model.adjustment import Adjustment
from occwatch.reading.document.components import SECURITY_NOUN
from occwatch.reading.document.splits import ratios_told
from occwatch.reading.figures import COUNT, COUNT_START, FIGURE, figure
from occwatch.reading.roots import TICKER, tickers_among

# "5% Stock Dividend"
_PERCENT = re.compile(rf"{COUNT_START}({FIGURE}) ?(?:%|percent) (?i:(?:stock|share|unit|ad[rs]) dividend)")
_NAME_WORD = (
    r"(?:\(?[A-Z0-9&][\w.,&'/-]*+\)?|of|an?|new|de|plc|and(?= [A-Z])|the|common|ordinary|whole|transferable"
    r"|fractional|additional)"
)
# "0.75 APX Common Shares", "one (1) share of Acme (ACME) for every 8 shares"
_SHARES = re.compile(
    rf"{COUNT_START}(?P<count>{COUNT})(?P<name>(?: {_NAME_WORD}){{0,14}}? {SECURITY_NOUN}"
    rf"(?: of(?: {_NAME_WORD}){{1,10}})?(?: \({TICKER}\))?)"
    r"(?P<each>(?: stock| shares?)?,? (?:in exchange |will be \w+ )?"
    rf"(?:for(?: each| every|(?= {COUNT}))|per(?: each)?)(?: (?P<per>{COUNT}))?(?![a-z]))?"
)
# "ratio is 0.125", where no noun follows
_RATIO = re.compile(
    rf"atio(?: is| of| will be|:)(?: approximately)? (?P<count>{FIGURE})(?=[.,;] |\.?$| per )"
)
# What stands before a number of shares that a holder gets: "the right to receive "
_RECEIVES = re.compile(
    r"(?i:receives?|into|ratio(?: is| of|:)|gets?|bec[oa]mes?|exchanged for|plus)"
    r"(?: approximately| about)? \Z"
)
# "every 8 become "
_EVERY = re.compile(rf"(?i:every|each) (?P<per>{COUNT}) (?:(?!for )[\w.,()]+ ){{1,18}}\Z")
# What stands before an item of the old deliverable: "became 1) ", "have delivered "
_QUOTED = re.compile(
    r"(?:(?<![\d(])\d\) ?|(?i:deliver\w*|became|call(?:s|ed)? for|lieu of)(?: is| was| of| at)?"
    r"(?: approximately)? )\Z"
)
_JOINED = re.compile(rf"{SECURITY_NOUN}(?:,|,? and|,? plus) \Z")  # "shares, and "
# "$12.50"
_DOLLARS = re.compile(
    rf"\$ ?({FIGURE})(?! (?i:[mb]illion|par\b))(?P<cash> (?:in |net )?[Cc]ash(?! in lieu))?"
)

_MOST = 20


class StoryClaim(NamedTuple):
    ratio: Decimal
    quote: str
    tickers: frozenset[str] = frozenset()
    is_firm: bool = True  # plainly what a share receives, and not just a number of shares

    def beside(self, adjustment: Adjustment) -> str:
        return f"{self.quote} … {adjustment.quotes.get('deliverable', '')}"


@dataclass
class Claims:
    splits: list[StoryClaim]
    shares: list[StoryClaim]
    dollars: list[StoryClaim]
    rounds: bool  # the story speaks of rounding
    # The old deliverable, where a follow-up quotes it
    earlier_whole: dict[str, Decimal] = field(default_factory=dict)
    earlier_fraction: dict[str, Decimal] = field(default_factory=dict)

    @property
    def earlier(self) -> dict[str, Decimal]:
        whole, fraction = self.earlier_whole, self.earlier_fraction
        return {each: whole.get(each, Decimal(0)) + fraction.get(each, 0) for each in whole | fraction}


def read_claims(subject: str, story: str, follows_up: bool) -> Claims:
    """`follows_up` is for roots that were adjusted before, whose story may quote their old deliverable."""
    claims = Claims(
        splits=_splits(f"{subject}. {story}"),
        shares=[StoryClaim(figure(found["count"]), _around(found)) for found in _first(_RATIO, story)],
        dollars=[
            StoryClaim(figure(found[1]), _around(found), is_firm=bool(found["cash"]))
            for found in _first(_DOLLARS, story)
        ],
        rounds="round" in story.lower(),
    )
    for found in _first(_SHARES, story):
        _add_shares(found, claims, follows_up)
    return claims


def _first(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    """The checks try claims in combination, so their number is bounded."""
    return islice(pattern.finditer(text), _MOST)


def _splits(text: str) -> list[StoryClaim]:
    splits = [StoryClaim(ratio.new / ratio.old, words) for ratio, words in ratios_told(text)]
    return splits + [StoryClaim(1 + figure(found[1]) / 100, found[0]) for found in _first(_PERCENT, text)]


def _add_shares(found: re.Match[str], claims: Claims, follows_up: bool) -> None:
    before = found.string[max(0, found.start() - 160) : found.start()]
    count, tickers = figure(found["count"]), tickers_among(found["name"])
    # Once one item of the old deliverable is quoted, so are those that a comma or "and" joins to it.
    listed = claims.earlier and _JOINED.search(before)
    if follows_up and (_QUOTED.search(before[-40:]) or listed) and not found["each"]:
        for ticker in [each for each in tickers if f"({each})" in found["name"]][-1:] or tickers[:1]:
            (claims.earlier_fraction if count < 1 else claims.earlier_whole)[ticker] = count
        return
    every = _EVERY.search(before)
    per = figure(found["per"] or (every["per"] if every else "1"))
    is_firm = bool(found["each"] or _RECEIVES.search(before[-40:]))
    if per:
        claims.shares.append(StoryClaim(count / per, _around(found), frozenset(tickers), is_firm))


def _around(found: re.Match[str]) -> str:
    """The match with a few whole words on either side."""
    words = found.string[max(0, found.start() - 40) : found.end() + 30].split(" ")
    return " ".join(words[found.start() > 40 : -1 if found.end() + 30 < len(found.string) else None])
