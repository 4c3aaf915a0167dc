"""Splits a title such as "Acme Corp. - Reverse Split and Name Change" into its issuer and its events."""

import re
from itertools import islice
from typing import NamedTuple

from occwatch.model.memo import ALWAYS_NOTICES, Event, Ratio
from occwatch.reading.figures import COUNT, FIGURE_START, figure
from occwatch.reading.spelling import respelled

# These two head notices and adjustments alike, and only the document tells which.
NOTICE_EVENTS: frozenset[Event] = ALWAYS_NOTICES | {"tender_offer", "acceleration"}

_PAYOUT = r"(?:distribution|dividend)s?"
_HALT = (
    r"trading[- ]halt(?:s|ed)?|halts? (?:in|of) trading"
    r"|halted (?:option )?(?:classes|securities|symbols|stocks)"
    r"|remov(?:al|ed) from ex(?:ercise)?[- ]+by[- ]+ex(?:ception)?(?: processing)?"
)
# Each phrase gives one event. Where two start at the same word, the first here wins.
_PHRASES: dict[Event, str] = {
    "flex_consolidation": r"flex (?:(?:position|series|option)s? )?consolidations?",
    "position_consolidation": r"(?:position|series)s? consolidations?|consolidation of (?:position|serie)s",
    "reverse_split": r"reverse (?:(?:stock|share|unit|ad[rs]) )?splits?|(?:share|stock|unit) consolidation",
    "split": r"(?:(?:forward|stock|share|unit|ad[rs]) ){0,3}splits?(?![- ]?off)",
    "stock_dividend": r"(?:special )?(?:stock|share|unit|ad[rs]) dividends?|bonus issue",
    "rights_expiration": r"rights? expir(?:ation|y)|expir(?:ation|y) of (?:subscription )?rights",
    "rights": rf"rights?(?: (?:{_PAYOUT}|offering|issue))|(?:distribution of )?(?:subscription )?rights",
    "liquidation": rf"(?:(?:final|partial|fund) )?liquidati(?:on|ng)(?: (?:cash )?{_PAYOUT})?",
    "cash_in_lieu": r"(?:(?:determination|settlement) of )?cash[- ]in[- ]lieu(?: settlement| determination)?",
    "determination": (
        r"determination(?: of(?: the| final| non-electing| merger| cash)* (?:deliverable|consideration)s?)?"
        rf"|cash {_PAYOUT} (?:settlement|determination)"
    ),
    "cash_distribution": (
        rf"(?:special )?(?:cash|capital gains?) {_PAYOUT}|special (?:(?!stock)[\w-]+ ){{0,2}}dividends?"
        r"|return of capital"
    ),
    "distribution": r"(?:(?:stock|share|unit|warrants?) )?distributions?|spin[- ]?off|warrants? dividend",
    "further_adjustment": r"further (?:contract )?adjustments?",
    "cash_settlement": r"cash (?:settlement|merger)",
    "acceleration": r"accelerat(?:ion|ed)(?: of)?(?: expirations?| maturit(?:y|ies))?",
    "election": r"election(?: merger)?",
    "contract_adjustment": (
        r"(?:contract )?adjustments?|mandatory exchange|merger|reorgani[sz]ation|split[- ]?off"
    ),
    "tender_offer": r"(?:partial )?(?:self[- ])?(?:tender|exchange) offer",
    "broker_to_broker": r"broker[- ]+to[- ]+broker(?: settlement(?! update))?",
    "settlement_update": r"settlement update",
    "trading_halt": _HALT,
    "expiration_pricing": r"expiration pricing(?: considerations?)?",
}
_RENAMED: dict[str, Event] = {"name": "name_change", "symbol": "symbol_change", "cusip": "cusip_change"}
_RENAMED_THING = r"(?:name|(?:option |trading |ticker )?symbol|ticker|cusip)"
# "Reverse Split", "Name/ Symbol, and CUSIP Change"
_PHRASE = re.compile(
    rf"\b(?=\w)(?:(?P<renamed>{_RENAMED_THING}(?:(?:[/,& ]|and){{1,6}}{_RENAMED_THING}){{0,3}} changes?)|"
    + "|".join(f"(?P<{event}>{phrase})" for event, phrase in _PHRASES.items())
    + r")\b",
    re.I,
)
_EVENTS: dict[str | None, Event] = {event: event for event in _PHRASES}
# What may stand around the phrases: "Anticipated 3 for 2 ... and ..."
_FILLER = re.compile(
    r"(?:[\W\d]|\b(?:anticipate?d|and|for|of|special|multiple|contingent|conditional|final|partial)\b)*+",
    re.I,
)
_ANTICIPATED = re.compile(r"\banticipate?d\b", re.I)  # "Anticipated"
_DASH = re.compile(r" -+ ?|- ")  # " - ", but not the hyphen of "Hi-Line"
_MOST_DASHES = 10  # the rest of the title is read again after each
# What is no part of a name: the "Adjusted " of "Adjusted Acme Corp.", and " (Election Merger)"
_NOTE = re.compile(r"^adjusted | ?\(([^()]*\b(?:election|merger|offer)\b[^()]*)\)", re.I)
_OF_A_HALT = re.compile(rf"\b(?:{_HALT})\b", re.I)  # "Weekly List of Trading Halts - ..."
# "Expiration Prices": what follows is the list of other memos that it sums up.
_ROUNDUP = re.compile(rf"expiration (?:prices|summary)\b(?! ?(?:[/&-]|and) ?(?:{_HALT}))", re.I)
_RATIO = rf"{FIGURE_START}({COUNT})(?:[- ]{{1,3}}for[- ]{{1,3}}|:)({COUNT})"
# "3 For 2 Stock Split", "Reverse Split (1-for-15)"
_SPLIT_RATIO = re.compile(
    rf"{_RATIO}\)? (?:(?:forward|reverse|stock|share|unit|ad[rs]) ){{0,3}}(?:split|consolidation)"
    rf"|split (?:- |\()?{_RATIO}(?:\)|$)",
    re.I,
)


class Title(NamedTuple):
    issuer: str | None
    events: tuple[Event, ...]
    anticipated: bool
    ratio: Ratio | None = None


def read_title(title: str, names_roots: bool) -> Title:
    if not names_roots and _ROUNDUP.match(title):
        return Title(issuer=None, events=(), anticipated=False)
    name, happening = _split(title, names_roots)
    if _OF_A_HALT.search(name):  # a halt's title is seldom a name, a dash and an event
        name, happening = "", title
    happening = respelled(happening)
    events = events_in(happening)
    if any("election" in note.lower() for note in _NOTE.findall(name)):
        events.append("election")
    issuer = _NOTE.sub("", name).strip(" -")
    return Title(
        issuer=issuer if issuer and (events or names_roots) else None,
        events=tuple(dict.fromkeys(events)),
        anticipated=bool(_ANTICIPATED.search(happening)),
        ratio=_ratio(f"{name} {happening}", events),
    )


def events_in(text: str) -> list[Event]:
    events: list[Event] = []
    for phrase in _PHRASE.finditer(text):
        if phrase["renamed"]:
            things = phrase[0].lower().replace("ticker", "symbol")
            events += [event for thing, event in _RENAMED.items() if thing in things]
        else:
            events.append(_EVENTS[phrase.lastgroup])
    return events


def end_of_events(text: str) -> int | None:
    """Where the last event phrase ends."""
    return max((phrase.end() for phrase in _PHRASE.finditer(text)), default=None)


def _ratio(title: str, events: list[Event]) -> Ratio | None:
    splits = {"split", "reverse_split"}.intersection(events)
    told = list(_SPLIT_RATIO.finditer(title)) if len(splits) == 1 else []
    if len(told) != 1:
        return None
    new, old = map(figure, filter(None, told[0].groups()))
    if "reverse_split" in splits:
        new, old = sorted((new, old))  # some write "15 for 1" of a reverse split
    return Ratio(new, old) if new and old else None


def _split(title: str, names_roots: bool) -> tuple[str, str]:
    """A name may hold dashes and event words of its own, so prefer a cut that leaves only events."""
    if not names_roots and title.lower().startswith("acceleration of"):
        return "", title
    dashes = islice(_DASH.finditer(title), _MOST_DASHES)
    cuts = [(title[: dash.start()], title[dash.end() :]) for dash in dashes]
    for name, happening in cuts:
        if _only_events(happening) or _only_events(respelled(happening)):
            return name, happening
    for name, happening in cuts:
        if _PHRASE.match(happening, _filler_length(happening)):
            return name, happening
    if cuts:
        return next((cut for cut in reversed(cuts) if _PHRASE.search(cut[1])), cuts[-1])
    return _split_without_dash(title, names_roots)


def _split_without_dash(title: str, names_roots: bool) -> tuple[str, str]:
    if _only_events(title):
        return "", title
    for phrase in _PHRASE.finditer(title):
        if _only_events(title[phrase.start() :]) and (names_roots or phrase["flex_consolidation"]):
            anticipated = _ANTICIPATED.search(title, 0, phrase.start())
            cut = anticipated.start() if anticipated else phrase.start()
            return title[:cut], title[cut:]
    return title, ""


def _only_events(text: str) -> bool:
    rest, phrases = _PHRASE.subn(" ", text)
    return phrases > 0 and _filler_length(rest) == len(rest)


def _filler_length(text: str) -> int:
    filler = _FILLER.match(text)
    return filler.end() if filler else 0
