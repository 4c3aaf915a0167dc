"""The marks by which a memo says that it replaces, repeats or calls off another."""

import re

from occwatch.model.memo import CallOff, Revision
from occwatch.reading.dates import DATE

_REVISIONS: dict[str, Revision] = {
    "updat": "update",
    "correct": "correction",
    "revis": "revised",
    "repost": "repost",
    "remind": "reminder",
}
_REVISION_WORD = r"(?i:updated?|correct(?:ion|ed)|revis(?:ed|ion)|re-?post(?:ed)?|reminder)\b"

_REVISION = re.compile(_REVISION_WORD)  # "Update"
# "... - Revised", "Update: ...", "... - Corrected Reverse Split"
REVISED_TITLE = re.compile(
    rf"(?: - | \(){_REVISION_WORD}\)?$|^{_REVISION_WORD} ?[-:] |(?<= - )(?=\w+ed|\w+ED){_REVISION_WORD} "
)
# "*** Settlement Update ***", or without stars "(Revised)" and "UPDATE - FLEX SYMBOL ADDED"
MARK = re.compile(
    r"\*\*\*(?: \*\*\*)* [^*]{1,120}?(?:(?: \*\*\*)+|$)"
    rf"|(?:- )?\(?(?=[A-Z]){_REVISION_WORD}(?! [a-z])\)?(?: - [A-Z ]+$)?"
)
_STARRED = re.compile(r"\*\*\* [^*]{1,80}(?=\*\*\*|$)")  # "*** Update "
# For use in other patterns: what a memo may call its event
EVENT_NOUN = (
    r"(?:merger|acquisition|combination|arrangement|transaction|offer(?:ing)?|split|consolidation|dividend"
    r"|distribution|spin-?off|separation|adjustment|change|reorganization|liquidation|deal|event|action)"
)
_OFF = r"terminated|cancell?ed|withdrawn|postponed|abandoned|rescinded|called off|on hold"
_ENDING = r"termination|cancell?ation|withdrawal|postponement"
# "Termination of Merger", "Split Cancelled", "Cancelled Split", "*** Update - Withdrawn ***";
# but not a fund's own termination, "Cancellation of Shares" or "Delayed Settlement"
_CALLED_OFF = re.compile(
    rf"\b(?:(?:{_ENDING}) of|{_OFF}) (?:[\w-]+ ){{0,3}}{EVENT_NOUN}\b"
    rf"|(?:\b(?:{EVENT_NOUN}|cash settlement)(?: agreement| is| was)?|\*|{_REVISION_WORD}|date|\d)"
    rf" ?[-:(]? ?\b(?:{_OFF})\b"
    rf"|(?:\b(?!liquidation){EVENT_NOUN}(?: agreement)?|\*|{_REVISION_WORD}) ?[-:(]? ?\b(?:{_ENDING})\b"
    r"(?! of| fee)"
    r"|(?:split|merger|change|spin-?off) (?:- )?delayed(?! settlement)"
)
_PUT_OFF = ("postpon", "delay", "defer", "suspend", "reschedul", "put off", "on hold", "for now", "this time")
_ENDED = ("cancel", "terminat", "withdr", "abandon", "rescind", "revok", "called off", "void")
# "Postponed until 3/20/26"
_NEW_DATE = re.compile(rf"(?i:(?:postpone|delayed).{{0,40}} (?:to|until)) {DATE}")


def call_off_in_title(subject: str) -> CallOff | None:
    """An event that is postponed to a new date is not called off."""
    words = subject.lower()
    if not _CALLED_OFF.search(words) or _NEW_DATE.search(words):
        return None
    return kind_of_call_off(words)


def kind_of_call_off(words: str, otherwise: CallOff = "cancelled") -> CallOff:
    """Words that have both are of a cancellation, since that may follow a postponement."""
    if any(stem in words for stem in _ENDED):
        return "cancelled"
    return "postponed" if any(stem in words for stem in _PUT_OFF) else otherwise


def revision_in(text: str) -> Revision | None:
    found = _REVISION.search(text)
    word = found[0].lower().replace("-", "") if found else ""
    return next((revision for stem, revision in _REVISIONS.items() if word.startswith(stem)), None)


def starred_revision(text: str) -> Revision | None:
    """A mark that stands away from the subject's labels."""
    return revision_in("".join(_STARRED.findall(text)))
