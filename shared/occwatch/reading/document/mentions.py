"""The dates and the other memos that a memo's prose mentions."""

import re
from datetime import date
from typing import NamedTuple

from occwatch.reading.clues import has_any
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.document.sentences import sentences

# Between the name of a date and the date: "for the distribution is", "is 5:00 p.m. New York time on"
_LINK = (
    r"(?::|,? ?(?:(?!date|and\b|determined|announced|pay|paid|ex\b|effective)[a-z(-][a-z)-]*+,? ?){0,12}?)"
    r"(?: ?\d\d?(?::\d\d)? ?[ap]\.?m\.?[a-z ,.()]{0,40}?)? ?"
)
# "See OCC Information Memos #81001 and 81002", or "#81001" anywhere
_CITATION = re.compile(
    r"(?:memo(?:randum)?s?,? ?(?:nos?\.? |numbers? )?#? ?|# ?)\d{4,6}\b"
    r"(?:(?:,|,? and|,? or| &|/) ?#? ?\d{5}\b)*"
)
_BEFORE_CLUE = 60  # how far ahead of its clue a wording may begin
# "The record and payable dates are June 5, 2026 and June 9, 2026"
_RECORD_AND_PAYABLE = re.compile(
    rf"record (?:date )?and (?:the )?pay(?:able|ment) dates? (?:are|is|will be)(?: both)? ({DATE})"
    rf"(?:,? and ({DATE}))?"
)
# The date that another replaces: "has been changed from June 5, 2026 to", ", originally June 5, 2026,"
_FORMER_DATE = re.compile(
    rf"(?<=ed) from {DATE},?(?= to )|,? \(?(?:originally|previously|formerly)(?: [a-z]+){{0,2}} {DATE}[,)]"
)
_FORMER_CLUES = ("ed from", "originally", "previously", "formerly")
# Something that holders get apart from the event: "Separately, ...", "a contingent value right"
_ASIDE = re.compile(r"separately|unrelated|contingent value|\bcvrs?\b|regular (?:\w+ ){0,2}dividend")
_ASIDE_CLUES = ("separately", "unrelated", "contingent", "cvr", "regular ")
_NUMBER = re.compile(r"\d+")  # "81001"


class _Wordings(NamedTuple):
    clues: list[str]  # each wording holds one of these words, which are quick to look for
    pattern: re.Pattern[str]


def _wordings(clues: str, name: str, verb: str) -> _Wordings:
    """Matches "the NAME is June 5, 2026", "VERB June 5, 2026" and "June 5, 2026 as the NAME"."""
    return _Wordings(
        clues.split("|"),
        re.compile(
            rf"\b(?:(?:{name}{_LINK}|{verb} )({DATE})|({DATE}),? (?:(?:as|is|being) (?:the|its) {name}"
            rf"|\(?{name}(?=[.,;)])))"
        ),
    )


RECORD_DATE = _wordings(
    "record", "record(?: and [a-z-]+)? date", "of record(?: (?:at|as|of|on|the|close|business))*"
)
PAYABLE_DATE = _wordings(
    "pay|paid",
    "pay(?:able|ment)? date",
    r"(?:payable|(?:be|is) paid|payment (?:will be|is) (?:made|due))(?: to [a-z]+)?(?: on(?: or about)?)?",
)
EX_DATE = _wordings(
    "ex-|ex |exdate", "ex-? ?(?:distribution |dividend )?date", "(?:goes|go|trades?) ex(?:-[a-z]+)? on"
)
ELECTION_DEADLINE = _wordings(
    "elect",
    "(?:election deadline|deadline (?:for|to)(?: [a-z]+){0,3}? elect(?:ions?)?)",
    "elect(?:ions (?:are due|must be (?:made|submitted|received)))? by",
)
EFFECTIVE_DATE = _wordings(
    "",
    "effective date",
    f"(?:effective|beginning|starting|commencing|from(?! {DATE},? (?:to|through)))"
    "(?: (?:at|as|with|the|open|opening|of|business|on|today,?))*",
)
SPLIT_DATE = _wordings(
    "will become", "split date", "will become effective before the (?:market )?open(?:ing)? on"
)
OPENING_DATE = _wordings("open", "opening date", "open(?:ing)?(?: of business)? on")


def dates_told(wordings: _Wordings, story: str) -> list[date]:
    story = story.lower()
    places = [place for clue in wordings.clues if (place := story.find(clue)) >= 0]
    if not places:
        return []
    if has_any(story, _FORMER_CLUES):
        story, places = _FORMER_DATE.sub("", story), [0]
    if both := _RECORD_AND_PAYABLE.search(story):
        story += f" record date {both[1]}; payable date {both[2] or both[1]}"
    found = wordings.pattern.findall(story, max(0, min(places) - _BEFORE_CLUE))
    return [day for before, after in found if (day := read_date(before or after))]


def without_asides(story: str) -> str:
    """An aside has dates of its own, which are not the event's. A note may give them in its next sentence."""
    if not has_any(story.lower(), _ASIDE_CLUES):
        return story
    kept, in_note = [], False
    for sentence in map(str.lower, sentences(story)):
        is_aside = bool(_ASIDE.search(sentence))
        if not is_aside and not in_note:
            kept.append(sentence)
        in_note = is_aside and sentence.startswith(("note", "separately"))
    return ". ".join(kept) + "."


def citations(body: str, own_number: int) -> tuple[int, ...]:
    cited = {int(number) for found in _CITATION.findall(body.lower()) for number in _NUMBER.findall(found)}
    return tuple(sorted(cited - {own_number}))
