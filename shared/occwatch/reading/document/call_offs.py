"""Whether a memo says that its event is cancelled, postponed with no new date, or moved.

A sentence that says so in a form that is known here calls the event off. One that only has the words for it
raises a doubt, so that a new wording reaches a person.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from occwatch.model.memo import CallOff, Remark
from occwatch.reading.dates import DATE, MONTH, read_date
from occwatch.reading.revisions import EVENT_NOUN, call_off_in_title

_ENDED = r"cancell?ed|terminated|withdrawn|withdrew|abandoned|rescinded|revoked|called off|void(?:ed)?"
_PUT_OFF = r"postponed|deferred|delayed|suspended|rescheduled|put off|(?:put |placed )?on hold"
_HAPPEN = (
    r"(?:tak(?:e|ing) (?:place|effect)|occur(?:ring)?|happen(?:ing)?|proceed(?:ing)?|close"
    r"|go(?:ing)? (?:ahead|forward)"
    r"|be(?:come)? (?:made|paid|effected|effective|completed|consummated|implemented))\b"
)
_LINK = r"(?:of|in|on|upon|under|after|following|at|to|for|from|by|with|before|during)\b"
# "merger agreement", "ex-date"; but not "dividend reinvestment plan" or "distribution agreement"
_EVENT = (
    rf"(?:(?:merger|combination|arrangement) agreement|agreement and plan of merger|{EVENT_NOUN}"
    r"|(?:adjustment|(?<=symbol )change)s|(?:effective |ex-(?:distribution |dividend )?)date)"
    r"\b(?! (?:agreement|reinvestment|plan|program|policy))"
)
# "the announced 1-for-10 reverse split", "its plans for a split"; but not "the vote on the merger"
_THE_EVENT = (
    r"(?:(?:the )?(?:(?:\S+ )?date|plans?) (?:of|for) )?"
    rf"(?:(?!{_LINK})[^\s,;]+ ){{0,7}}?{_EVENT}"
)
# " of Acme, Inc. with Apex", ", first set for June 5, 2026,"
_WHICH_ONE = (
    r"(?:,? (?:of|with|between|by|for|in|that|which|\w+ed|\w+ly|first|set|\()"
    r"(?:(?! and (?:its|the|all|each) | but |; |, (?:each|every|all|the|its) ).){0,160}?)?,?"
)
_ADVERBS = r"(?: (?:be|been|being|now|since|again|hereby|\w+ly|therefore))*"
# A plural verb straight after the event, and not after "Orders entered before the split"
_OF_SEVERAL = r"(?:(?<=adjustments )|(?<=changes )|(?<=change )|(?<=split )|(?<=dividend ))(?:have|are|were)"
_OPENS_A_CLAUSE = r"(?:^|[,;:] | (?:that|and|but|so) |, \d{4} )"
_WILL_NOT = (
    r"(?:(?:will|is) (?:not|no longer)(?: (?:going|expected) to)?|won't|(?P<missed>did not))"
    # What follows may say when, as "on June 5" does, or may narrow it, as "for FLEX options" does.
    rf" {_HAPPEN}(?:(?P<for_now> (?:on|as|at|today|until further|{DATE}))\b"
    r"|(?! (?:to|for|in|until|before|prior|with respect)\b))"
)
_SAYS_SO = (
    # "The merger has been terminated", "Update: Split postponed"
    re.compile(
        rf"{_OPENS_A_CLAUSE}{_THE_EVENT}(?:{_WHICH_ONE} "
        rf"(?:has|is|was|will|{_OF_SEVERAL}){_ADVERBS}|(?= \w+\W*$)) "
        rf"(?:{_ENDED}|off\b|(?P<put_off>{_PUT_OFF}))"
    ),
    # "The adjustment will not take place", "The merger failed its vote, and will not be completed"
    re.compile(
        rf"(?:{_OPENS_A_CLAUSE}{_THE_EVENT}{_WHICH_ONE}"
        rf"|{_EVENT}(?: (?:was|has) [\w ]{{1,60}})?,? and(?: it)?) {_WILL_NOT}"
    ),
    # "Acme has terminated the merger agreement", "announced the postponement of its split"
    re.compile(
        rf" (?:{_ENDED}|cancell?ing|(?:to|will) (?:cancel|terminate|abandon|withdraw)"
        r"|(?:not|no longer)(?: to| be)? (?:(?:proceed|go|move)(?:ing)? (?:ahead |forward )?with"
        r"|(?:effect|implement|pursu|complet|consummat)(?:e|ing)?(?!.* (?:until|before) ))"
        r"|announced (?:the|a) (?:mutual )?(?:cancell?ation|termination|withdrawal) of"
        r"|(?P<put_off>postpon(?:ed|ing)|(?:to|will) postpone|announced (?:the|a) postponement of"
        r"|(?:has|have) (?:delayed|deferred|suspended)))"
        rf" (?:the|its|their|this) {_THE_EVENT}"
    ),
    # "Information Memo #81001 is rescinded"
    re.compile(rf"^(?:this |occ |information )*memo(?: #?\d+)? (?:is|has){_ADVERBS} (?:{_ENDED})"),
)
# "no contract adjustment will be made.", "ACME options will not be adjusted."
_NO_ADJUSTMENT = re.compile(
    r"(?:[Nn]o (?:contract )?adjustment(?: will be made)?(?: to \S+ options)?"
    # Of "ACME/APX" it takes the last root alone, or a long list would be read again from each.
    r"|\b[A-Z](?:[A-Z0-9]|/(?![A-Z]))* (?:options|futures) will not be adjusted)\.?$"
)
# Words that a memo has little other use for, or a short denial: "The split is no longer planned"
_SUGGESTS_SO = re.compile(
    r"postpon|reschedul|rescind|called off|abandon|scrapped|disregard|decided against|(?<!who )voted against"
    r"|voted down|(?:did not|failed to) approve|date .{0,40}is now to be"
    rf"|^{_THE_EVENT}(?: above| below)? (?:has been (?:halted|pulled|blocked|enjoined|stayed)"
    r"|(?:is|was|will) (?:not|no longer)(?: be| being)? (?!taxable|change)\w+"
    rf"(?=\W*$| (?:on |as of )?{DATE}))"
)
_ANY_EVENT = re.compile(rf"{_EVENT}|\bmemo\b")  # "merger"
_CONDITION = r"if|unless|whether|in the event|in case"
# "If the vote fails", "may decide", "has the right to"
_ONLY_POSSIBLE = re.compile(
    rf"\b(?:{_CONDITION}|should|could|might|would|can|(?<!in )may(?! \d)|(?:right|entitled) to|otherwise)\b"
)
# "... will be cancelled if", but not "... is postponed, and OCC will say if"
_ON_CONDITION = re.compile(rf"(?:(?! and |; |, which ).)*?\b(?:{_CONDITION}|should)\b")
# A late payment: "until its amount is known"
_AWAITS_A_FIGURE = re.compile(r"until .{0,60}\b(?:amount|price|rate|ratio|value|cash)\b")
_DENIED = re.compile(r"\b(?:not|never|neither)(?: \w+)?$")  # the "has not" before "terminated the merger"
# What is off is a part of the event, or another one: "settlement of the cash", "the regular dividend"
_SOMETHING_ELSE = re.compile(
    r"\b(?:settlement|cash portion|component|regular|quarterly|deposit|(?:earlier|prior|competing) (?!to)"
    r"|(?:strike|price|multiplier|other|further) \w+ will)"
)
# A setback that is only recalled: "was previously postponed", "which was postponed"
_RECALLED = re.compile(
    rf"(?:previously|originally|initially|had been|(?<=which )(?:was|has been)) (?:{_ENDED}|{_PUT_OFF})"
)
# What is off has made way for this event: "... and entered into a merger agreement with Apex"
_MADE_WAY = re.compile(r"and entered into|in order to (?:accept|enter)|in favou?r of an?\b|replaced by")
_OF_A_MEETING = re.compile(r"\b(?:meeting|vote|hearing|record date|pay(?:able|ment) date)\b")
# "postponed indefinitely"
_FOR_GOOD = re.compile(r"indefinite|further notice|no new date|date to be (?:announced|determined)")
_CANCELS = re.compile(r"cancel|terminat|withdr[ae]w|abandon|rescind|revok|called off|void")  # "was withdrawn"
_POSTPONES = re.compile(rf"postpon|{_PUT_OFF}|at this time|for now|further notice")  # "is on hold"
_TAKES_EFFECT = r"(?:effective|take (?:effect|place)|occur)"
_THE_DATE = r"(?:effective |ex-(?:distribution |dividend )?)date"
# "The new effective date is", "The split has been moved up", "will now take effect"
_MOVED = re.compile(
    rf"\b(?:new|revised) {_THE_DATE}|\bnow (?:be |become )?{_TAKES_EFFECT}"
    rf"|^{_THE_EVENT} (?:has been|is|was) (?:moved|changed|brought forward)"
)
# "postponed until June 5, 2026", "The new effective date is June 5, 2026"
_NEW_DATE = re.compile(
    rf"(?:(?:{_PUT_OFF}|postpon\w+|moved|changed|brought|will not)\b.{{0,120}}? (?:to|until|till)"
    rf"|rescheduled for|(?:\bnow|\binstead|{_PUT_OFF})\b.{{0,40}}? (?:{_TAKES_EFFECT}|(?:set|scheduled) for)"
    r"[a-z ]{0,40}?|\b(?:is now|instead on)|\b(?:new|revised) (?:\S+ ){0,2}\S*date\b.{0,40}?)"
    rf"(?: the [a-z ]{{1,30}} on)? ({DATE})"
)
_TO_A_DAY = re.compile(rf" (?:to|until) {MONTH} \d\d?\b(?!,? \d{{4}})")  # " to June 12", with no year


Kind = Literal["ended", "put_off", "unadjusted", "unclear"]


class Setback(NamedTuple):
    sentence: str
    kind: Kind


class CalledOff(NamedTuple):
    kind: CallOff
    words: str  # those that say so


def find_setbacks(remarks: Sequence[Remark]) -> list[Setback]:
    return [setback for remark in remarks if (setback := _setback(remark.text))]


def call_off(
    subject: str, setbacks: Sequence[Setback], remarks: Sequence[Remark], *, is_bare_update: bool
) -> CalledOff | None:
    """Only in a bare update is "no adjustment will be made" sure to be of an event that called for one."""
    has_new_date = any(_new_dates(remarks))
    titled = call_off_in_title(subject)
    said = [subject] if titled == "cancelled" or (titled and not has_new_date) else []
    said += [each for each, kind in setbacks if kind == "ended" or (kind == "put_off" and not has_new_date)]
    if is_bare_update:
        said += [each for each, kind in setbacks if kind == "unadjusted"]
    if not said:
        return None
    # A cancellation may follow a postponement, and "it will not take place" may be said of either.
    words = _RECALLED.sub("", " ".join(said).lower())
    is_postponed = _POSTPONES.search(words) or any(kind == "put_off" for _, kind in setbacks)
    return CalledOff("postponed" if is_postponed and not _CANCELS.search(words) else "cancelled", said[0])


def moved_to(setbacks: Sequence[Setback], remarks: Sequence[Remark]) -> list[tuple[date, str]]:
    """Each new date that the prose gives to the event, with its sentence."""
    if not any(setback.kind == "put_off" for setback in setbacks):
        remarks = [each for each in remarks if _MOVED.search(each.text.lower())]
    return list(_new_dates(remarks))


def _setback(sentence: str) -> Setback | None:
    names_an_event, is_unadjusted = _ANY_EVENT.search(sentence.lower()), _NO_ADJUSTMENT.search(sentence)
    if not (names_an_event or is_unadjusted):
        return None
    words = _RECALLED.sub("announced", sentence.lower())
    if _AWAITS_A_FIGURE.search(words) or _MADE_WAY.search(words):
        return None
    for pattern in _SAYS_SO if names_an_event else ():
        if (found := pattern.search(words)) and _is_asserted(found):
            return Setback(sentence, _kind(found))
    if _ONLY_POSSIBLE.search(words) or _SOMETHING_ELSE.search(words):
        return None
    if is_unadjusted:
        return Setback(sentence, "unadjusted")
    found = _SUGGESTS_SO.search(words)
    if found and names_an_event and _is_asserted(found) and not _OF_A_MEETING.search(words):
        return Setback(sentence, "unclear")
    return None


def _kind(found: re.Match[str]) -> Kind:
    said = {name for name, words in found.groupdict().items() if words}
    if not said or _FOR_GOOD.search(found.string):
        return "ended"
    # "It did not close on Monday" may be said of what closed on Tuesday.
    return "unclear" if said == {"missed", "for_now"} or _TO_A_DAY.search(found.string) else "put_off"


def _is_asserted(found: re.Match[str]) -> bool:
    words = found.string
    return not (
        _ONLY_POSSIBLE.search(words, 0, found.end())
        or _ON_CONDITION.match(words, found.end())
        or _DENIED.search(words[: found.start()].rstrip())
        or _SOMETHING_ELSE.search(found[0])
    )


def _new_dates(remarks: Sequence[Remark]) -> Iterator[tuple[date, str]]:
    for remark in remarks:
        words = remark.text.lower()
        for found in _NEW_DATE.finditer(words):
            if not _OF_A_MEETING.search(words, 0, found.end()) and (day := read_date(found[1])):
                yield day, remark.text
