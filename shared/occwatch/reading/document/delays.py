"""Which components settle late, according to the memo's sentences."""

import re
from typing import NamedTuple

from occwatch.model.deliverable import Cash, CashInLieu, Component, Security
from occwatch.reading.document.sentences import sentences
from occwatch.reading.roots import TICKER

# A clause ends at ";", or where another subject begins: "... through NSCC, and OCC will delay ..."
_CLAUSE_BREAK = re.compile(
    r"; |, (?:so|with) |,? (?:but|while|whereas|however,?) "
    r"|, and (?=OCC|settlement|the \w+ (?:\w+ )?(?:will|is) )"
    r"|(?:(?<=NSCC)|(?<=normally)|(?<=usual)|(?<=on time)|(?<=schedule))\)?(?: [a-z ]{1,20}?)?,? and "
    r"|\(NSCC\) (?=[A-Z])"
)
# "Until the amount is known, "
_LEADING_CONDITION = re.compile(
    r"(?i:until|pending|because|since|as|while|(?:al)?though)\b[^,]{1,200}?(?:, | (?=OCC will))"
)
# "will delay", with what is delayed after it
_ADVERB = r"(?: also| still| therefore| likewise| too| both| all| now| being| be| [a-z]+ly){0,2}"
_ACTIVE = (
    rf"(?:will|shall|must|to|is|are){_ADVERB} (?:delay|defer|postpon|suspend|withhold|hold)(?:e|r?ing)?"
    r"|an? delay (?:in|to|on)|delays|defers|postpones|suspends|withholds"
    r"|holds(?: back| up|(?= the | settl| deliv))"
    r"|(?:will keep|keeps) back|will not settle(?= (?:the|any)\b)"
)
# "will be delayed", with what is delayed before it
_PASSIVE = (
    rf"(?:be|is|are|remains?|stays?){_ADVERB} "
    r"(?:delayed|deferred|postponed|suspended|withheld|held|kept back|subject to (?:a )?delay(?:ed)?)"
    r"|(?:is|are|remains?|stays?) (?:pending|unsettled|outstanding)"
    r"|waits?|on hold"
    r"|(?:is|are|be) late|awaits?|put off|(?:placed|put) on delayed settlement|(?<=:) delayed"
    r"|(?:settl|follow|com|paid|deliver|collect)\w* (?:later?|afterwards?|(?:at|on) a later date)"
    r"|settled? on a delayed basis|^delayed"
    r"|(?:not|cannot) (?:be )?(?:settled?|paid|delivered) (?:until|yet|before)"
)
_VERB = re.compile(rf"\b(?:(?P<active>{_ACTIVE})|{_PASSIVE})\b", re.I)  # either of those
# A delay with no word for it: "The cash will be paid once its amount is known"
_IMPLIED = re.compile(
    r"(?:\b(?:settles?|settled|paid|pay|follows?|due|delivered)\b|^no (?:cash|money|payment)\b)[^;]{0,80}?"
    r"(?P<condition>\b(?:once|when|after|until)\b)[^;]{0,120}?"
    r"\b(?:known|determined|fixed|valued|priced|set|final|confirmed|announced|published|sold|regular way)\b",
    re.I,
)
# Those verbs are also said of other things: "suspended from trading", "the vote is postponed"
_NOT_OF_SETTLEMENT = re.compile(
    r"\b(?:trad(?:e|ing)|listing|meeting|vote|expiration|closing|book-entry|registration)\b", re.I
)
_SETTLING = re.compile(r"settl|deliver(?!able)|cash|component|portion", re.I)  # "the cash portion"
# Words by which a security is plainly late: "the warrant component", "until its price is known"
_OF_A_LATE_SECURITY = re.compile(
    r"settl|deliver(?!able)|delay|defer|\b(?:component|portion|leg|back|on hold|late)"
    r"|\b(?:known|determined|fixed|priced|confirmed|regular way)\b",
    re.I,
)
DENIED = re.compile(r"\b(?:not|no longer|never|no|neither|nothing)\b|n't", re.I)  # "will not be delayed"
_CONDITION = re.compile(r"\b(?:until|pending|while|because|once|as soon as|so that)\b", re.I)  # "until ..."
# "cash in lieu of fractional APX shares", "cash for the odd share": these name shares without delaying them
_IN_LIEU = re.compile(
    r"(?i:cash(?: [a-z]+){0,2} (?:for|from|representing) (?:(?!and |deliverable)[\w.-]+ ){0,4}?shares?\b)|"
    r"(?i:cash[- ]in[- ]lieu|cash (?:for|representing)(?= (?:the |any )?fraction))(?: of)?"
    rf"(?: (?:the|any|a|fraction(?:al|s)?|[\d.]+)\b)*(?: {TICKER})?(?: [A-Z][a-z]*)*"
    rf"(?: (?:share|unit|warrant)s?)?"
    rf"|\b[Ff]raction(?:al|s)?(?: {TICKER})?(?:[ -]shares?)?(?: cash| money)?"
)
# A ticker, unless it is used as the name of the contract: "the ACME deliverable"
_TICKER = re.compile(
    rf"(?<![\w/]){TICKER}(?!(?:/\w+)*(?: and \w+)? (?i:option|future|contract|deliverable|exercise|cash)s?\b)"
)
_CASH = re.compile(r"\b(?:cash|money|monetary|dollars?|proceeds|dividend)\b|\$", re.I)  # "the cash portion"
_SECURITY_KIND = re.compile(r"\b(warrant|right|share|stock|unit)s?\b", re.I)  # "the warrants"
# tells "settlement is suspended" from "trading is"
_OF_SETTLEMENT = re.compile(r"settl|deliver|delay|hold", re.I)
_EXCEPTION = re.compile(r"\b(?:except|other than|apart from|excluding)\b", re.I)  # "all except the shares"
# "the ACME1 deliverable", "all exercises"
_THE_WHOLE = re.compile(
    r"deliverable|exercise|assignment|activity|\b(?:all|entire|every|option|future|contract)", re.I
)
_A_PART = re.compile(
    r"\b(?:remainder|rest|balance|side|leg|portion|part|non-\w+)\b", re.I
)  # "the rest of it"
# A delay told by pointing back at another, which is not followed: "as is the cash", "the shares are too"
POINTS_BACK = re.compile(
    r"\b(?:(?:as|so|nor|neither) (?:is|are|will|can|does|do) (?:the |any |settlement|payment|delivery)"
    r"|(?:is|are|will|will be)(?: too)?(?:\.|$)|(?:not|n't) (?:just|only)|only (?:that|those)"
    r"|[Tt]he same \w+ (?:to|for|of))"
)
# "through NSCC", "as usual"
_AS_USUAL = re.compile(
    r"\b(?:NSCC|as (?:usual|normal|always)|normally|on (?:time|schedule)|without delay|promptly)"
)
_LATER = re.compile(
    r"\b(?:once|when|after\w*|upon|then|thereafter|until|not|(?<!without )delay\w*)\b", re.I
)  # "Once"


class Delay(NamedTuple):
    what: str  # the words that name what is late
    sentence: str


def find_delays(prose: list[str]) -> list[Delay]:
    """An implied delay mostly tells how a stated one ends, unless it waits for a market of its own."""
    clauses = [(clause, sentence) for sentence in prose for clause in _clauses(sentence)]
    stated = [Delay(what, sentence) for clause, sentence in clauses if (what := _stated(clause)) is not None]
    return stated + [
        Delay(clause[: implied.start("condition")], sentence)
        for clause, sentence in clauses
        if (implied := _IMPLIED.search(clause))
        if not stated or (implied[0].endswith("regular way") and _stated(clause) is None)
    ]


def on_time_places(text: str, components: tuple[Component, ...]) -> list[set[int]]:
    """For each clause that says what settles as usual, the places that it names."""
    return [
        _named_places(clause[: usual.start()], components) or set()
        for sentence in sentences(text)
        for clause in _CLAUSE_BREAK.split(sentence)
        if (usual := _AS_USUAL.search(clause)) and not _LATER.search(clause)
    ]


def _clauses(sentence: str) -> list[str]:
    leading = _LEADING_CONDITION.match(sentence)
    return _CLAUSE_BREAK.split(sentence[leading.end() if leading else 0 :])


def _stated(clause: str) -> str | None:
    verb = _VERB.search(clause)
    if not verb:
        return None
    before, after = clause[: verb.start()], clause[verb.end() :]
    if DENIED.search(before) or _CONDITION.search(before):
        return None
    after = _CONDITION.split(after, maxsplit=1)[0]
    if _NOT_OF_SETTLEMENT.search(before + after) and not _SETTLING.search(before + verb[0] + after):
        return None
    return after if verb["active"] else before


def delayed_places(delay: Delay, components: tuple[Component, ...]) -> set[int]:
    """The places that the words name. Shares are late only when the memo plainly says so."""
    if _EXCEPTION.search(delay.what):
        return set()
    if (named := _named_places(delay.what, components)) is not None:
        only_securities = all(isinstance(components[place], Security) for place in named)
        return set() if only_securities and not _OF_A_LATE_SECURITY.search(delay.sentence) else named
    if not _OF_SETTLEMENT.search(delay.sentence):
        return set()
    cash = {place for place, each in enumerate(components) if not isinstance(each, Security)}
    if (_THE_WHOLE.search(delay.what) and not _A_PART.search(delay.what)) or len(cash) == len(components):
        return set(range(len(components)))
    # "Until the fraction is priced, its settlement is deferred": the rest of the sentence says what it is.
    return cash & (_named_places(delay.sentence, components) or set())


def _named_places(words: str, components: tuple[Component, ...]) -> set[int] | None:
    """None when the words name no part at all."""
    rest, fractions = _IN_LIEU.subn(" ", words)
    kinds: tuple[type[Component], ...] = (CashInLieu,) if fractions else ()
    if _CASH.search(rest):
        kinds = (Cash, CashInLieu)
    securities = {place: each for place, each in enumerate(components) if isinstance(each, Security)}
    tickers = set(_TICKER.findall(rest))
    named = {place for place, security in securities.items() if security.symbol in tickers}
    nouns = {noun.lower().replace("stock", "share") for noun in _SECURITY_KIND.findall(rest)}
    if not named and nouns:
        named = {place for place, security in securities.items() if _noun(security) in nouns}
    if not named and not nouns and not kinds:
        return None
    return named | {place for place, component in enumerate(components) if isinstance(component, kinds)}


def _noun(security: Security) -> str:
    nouns = _SECURITY_KIND.findall(security.text)
    return str(nouns[-1]).lower().replace("stock", "share") if nouns else "share"
