"""Whether a memo says that its event is cancelled, postponed with no new date, or moved.

A sentence that says so in a form that is known here calls the event off. One that denies the event, or does
something to it that is not known to be harmless, raises a doubt. Any other is at least unrecognised.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from occwatch.model.memo import CallOff, Remark
from occwatch.reading.dates import DATE, MONTH, read_date
from occwatch.reading.revisions import EVENT_NOUN, call_off_in_title, kind_of_call_off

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
# "the announced 1 for 10 reverse split", "its plans for a split"; but not "the vote on the merger"
_THE_EVENT = (
    r"(?:(?:the )?(?:(?:\S+ )?date|plans?) (?:of|for) )?"
    rf"(?:(?!{_LINK})[^\s,;]+ (?:for (?=\d))?){{0,7}}?{_EVENT}"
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
_SAYS_SO = re.compile(
    # "The merger has been terminated", "Update: Split postponed"
    rf"{_OPENS_A_CLAUSE}{_THE_EVENT}(?:{_WHICH_ONE} (?:has|is|was|will|{_OF_SEVERAL}){_ADVERBS}"
    rf"|(?= \w+\W*$)) (?:{_ENDED}|off\b|(?P<put_off>{_PUT_OFF}))"
    # "The adjustment will not take place", "The merger failed its vote, and will not be completed"
    rf"|(?:{_OPENS_A_CLAUSE}{_THE_EVENT}{_WHICH_ONE}"
    rf"|{_EVENT}(?: (?:was|has) [\w ]{{1,60}})?,? and(?: it)?) {_WILL_NOT}"
    # "Acme has terminated the merger agreement", "announced the postponement of its split"
    rf"| (?:{_ENDED}|cancell?ing|(?:to|will) (?:cancel|terminate|abandon|withdraw)"
    r"|(?:not|no longer)(?: to| be)? (?:(?:proceed|go|move)(?:ing)? (?:ahead |forward )?with"
    r"|(?:effect|implement|pursu|complet|consummat)(?:e|ing)?(?!.* (?:until|before) ))"
    r"|announced (?:the|a) (?:mutual )?(?:cancell?ation|termination|withdrawal) of"
    r"|(?P<puts_off>postpon(?:ed|ing)|(?:to|will) postpone|announced (?:the|a) postponement of"
    r"|(?:has|have) (?:delayed|deferred|suspended)))"
    rf" (?:the|its|their|this) {_THE_EVENT}"
    # "Information Memo #81001 is rescinded"
    rf"|^(?:this |occ |information )*memo(?: #?\d+)? (?:is|has){_ADVERBS} (?:{_ENDED})"
)
# "no contract adjustment will be made.", "ACME options will not be adjusted for now."
_NO_ADJUSTMENT = re.compile(
    r"(?:[Nn]o (?:contract )?adjustment(?: (?:\w+ ){0,3}(?:made|occur|required|needed))?(?: to \S+ options)?"
    rf"|(?<![A-Za-z])[A-Z][A-Z0-9]{{0,6}} (?:options|futures)(?: contracts)? "
    rf"(?:will|are){_ADVERBS} (?:not|no longer)"
    rf"{_ADVERBS} adjusted)(?P<more> (?!for (?!now|the time)|to |in respect|with respect)[\w ,]{{1,40}})?\.?$"
)
_NAMED_EVENT = r"(?:merger|split|spin-?off|distribution)"
# A verb that is not in this list may be one more way to call an event off.
_HARMLESS_VERB = (
    r"(?:announc|declar|approv|authori[sz]|ratifi|sanction|clear|adopt|accept|back|support|recommend|propos"
    r"|agre|sign|enter|launch|commenc|extend|complet|consummat|clos|finali[sz]|effect|implement|execut"
    r"|confirm|describ|disclos|report|reflect|follow|preced|schedul|determin|fix|issu|receiv|distribut|settl"
    r"|process|mov|chang|revis|correct|updat|amend|includ|expect|anticipat|call|occurr|bas|ne)ed\b"
)
_STRANGE_VERB = rf"(?!{_HARMLESS_VERB})[a-z]{{2,}}ed\b"
_SUGGESTS_SO = re.compile(
    # Words that a memo has little other use for, in a sentence on the event
    rf"^(?=.*?(?:{_EVENT}|\b(?:memo|terms|approval)\b))"
    r".*?(?:postpon|reschedul|rescind|called off|abandon|disregard"
    r"|decided against|(?<!who )voted against|voted down"
    r"|(?:did not|failed to) (?:approve|win|gain|obtain|pass)|date .{0,40}is now to be)"
    # A denial: "The split is no longer planned", "There will be no split", "The terms below no longer apply"
    rf"|^{_THE_EVENT}(?: above| below)? (?:is|was|will) (?:not|no longer)"
    rf"(?: be| being)? (?!taxable|change)\w+(?=\W*$| (?:on |as of )?{DATE})"
    rf"|\bno (?:reverse |stock |such ){{0,2}}{_NAMED_EVENT}(?=\W*$| (?:will|is|after)\b)"
    rf"|\bno longer (?:\w+ ){{0,4}}{_NAMED_EVENT}\b"
    r"|(?:\b(?:will|is) not|won't|no longer)(?: now| be)? (?:go(?:ing)? ahead|proceed|happen"
    r"|tak(?:e|ing) effect)(?!.* (?:until|before) )"
    r"|\bterms (?:\w+ ){0,4}(?:no longer|(?:do|will) not) (?:apply|stand|hold)\W*$"
    # Something is done to the event itself: "The split has been dropped", "The court blocked the merger"
    rf"|{_OPENS_A_CLAUSE}{_THE_EVENT}(?: above| below| of {DATE})? (?:has|was|is being){_ADVERBS} "
    rf"(?:{_STRANGE_VERB}(?! (?:to|as|at|into|in|from)\b)|put\b|set aside|fallen|frozen|taken off)"
    rf"|\b{_STRANGE_VERB}(?: up| down| aside| away from| out of)? "
    rf"(?:the|its|their|this) {_THE_EVENT}(?! date| ratio| rate)"
)
_CONDITION = r"if|unless|whether|in the event|in case|^should|should (?:the|it|an?)"
# "If the vote fails", "may decide", "has the right to"
_ONLY_POSSIBLE = re.compile(
    rf"\b(?:{_CONDITION}|could|might|would|can|(?<!in )may(?! \d)|(?:right|entitled) to|otherwise)\b"
)
# "... will be cancelled if", but not "... is postponed, and OCC will say if"
_ON_CONDITION = re.compile(rf"(?:(?! and |; |, which ).)*?\b(?:{_CONDITION})\b")
# A late payment: "until its amount is known"
_AWAITS_A_FIGURE = r"until .{0,60}\b(?:amount|price|rate|ratio|value|cash)\b"
# What is off has made way for this event: "... and entered into a merger agreement with Apex"
_MADE_WAY = r"and entered into|in order to (?:accept|enter)|in favou?r of an?\b|replaced by"
_NO_SETBACK = re.compile(f"{_AWAITS_A_FIGURE}|{_MADE_WAY}")
# What is off is a part of the event, or another one: "settlement of the cash", "the regular dividend"
_SOMETHING_ELSE = re.compile(
    r"\b(?:settlement|cash portion|component|regular|quarterly|deposit|(?:earlier|prior|competing) (?!to)"
    r"|(?:strike|price|multiplier|other|further) \w+ will)"
)
# A setback that is only recalled: "was previously postponed", "which was postponed"
_RECALLED = re.compile(
    rf"(?:previously|originally|initially|had been|(?<=which )(?:was|has been)) (?:{_ENDED}|{_PUT_OFF})"
)
_OF_A_MEETING = re.compile(r"\b(?:meeting|vote|hearing|record date|pay(?:able|ment) date)\b")
_FOR_GOOD = ("indefinite", "further notice", "no new date", "date to be announced", "date to be determined")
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
_DENIALS = frozenset({"not", "never", "neither"})
_LONGEST = 1000  # characters; what is longer is no sentence, and is unrecognised whatever it says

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
    titled = call_off_in_title(subject)
    if not (titled or setbacks):
        return None
    has_new_date = any(_new_dates(remarks))
    said = [subject] if titled == "cancelled" or (titled and not has_new_date) else []
    said += [each for each, kind in setbacks if kind == "ended" or (kind == "put_off" and not has_new_date)]
    if is_bare_update:
        said += [each for each, kind in setbacks if kind == "unadjusted"]
    if not said:
        return None
    # Where no word says which: "It will not happen on Monday" puts it off, and "It will not happen" ends it.
    likelier: CallOff = "postponed" if {kind for _, kind in setbacks} == {"put_off"} else "cancelled"
    return CalledOff(kind_of_call_off(_RECALLED.sub("", " ".join(said).lower()), likelier), said[0])


def moved_to(setbacks: Sequence[Setback], remarks: Sequence[Remark]) -> list[tuple[date, str]]:
    """Each new date that the prose gives to the event, with its sentence."""
    if not any(setback.kind == "put_off" for setback in setbacks):
        remarks = [each for each in remarks if _MOVED.search(each.text.lower())]
    return list(_new_dates(remarks))


def _setback(sentence: str) -> Setback | None:
    words = _RECALLED.sub("announced", sentence[:_LONGEST].lower())
    if _NO_SETBACK.search(words):
        return None
    if said := next(filter(_is_asserted, _SAYS_SO.finditer(words)), None):
        return Setback(sentence, _kind(said))
    if _ONLY_POSSIBLE.search(words) or _SOMETHING_ELSE.search(words):
        return None
    if unadjusted := _NO_ADJUSTMENT.search(sentence[-_LONGEST:]):
        return Setback(sentence, "unclear" if unadjusted["more"] else "unadjusted")
    found = _SUGGESTS_SO.search(words)
    if found and _is_asserted(found) and not _OF_A_MEETING.search(words):
        return Setback(sentence, "unclear")
    return None


def _kind(found: re.Match[str]) -> Kind:
    said = {name for name, words in found.groupdict().items() if words}
    if not said or any(words in found.string for words in _FOR_GOOD):
        return "ended"
    # "It did not close on Monday" may be said of what closed on Tuesday.
    return "unclear" if said == {"missed", "for_now"} or _TO_A_DAY.search(found.string) else "put_off"


def _is_asserted(found: re.Match[str]) -> bool:
    words = found.string
    return not (
        _ONLY_POSSIBLE.search(words, 0, found.end())
        or _ON_CONDITION.match(words, found.end())
        or not _DENIALS.isdisjoint(words[: found.start()].split()[-2:])  # "has not terminated the merger"
        or _SOMETHING_ELSE.search(found[0])
    )


def _new_dates(remarks: Sequence[Remark]) -> Iterator[tuple[date, str]]:
    for remark in remarks:
        words = remark.text.lower()
        meeting = _OF_A_MEETING.search(words)  # the dates that follow are its own
        for found in _NEW_DATE.finditer(words, 0, meeting.start() if meeting else len(words)):
            if day := read_date(found[1]):
                yield day, remark.text
