"""The dates and the other memos that a memo's prose mentions."""

import re
from datetime import date
from functools import lru_cache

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
# "The record and payable dates are June 5, 2026 and June 9, 2026"
_RECORD_AND_PAYABLE = re.compile(
    rf"record (?:date )?and (?:the )?pay(?:able|ment) dates? (?:are|is|will be)(?: both)? ({DATE})"
    rf"(?:,? and ({DATE}))?"
)
# The date that another replaces: "has been changed from June 5, 2026 to", ", originally June 5, 2026,"
_FORMER_DATE = re.compile(
    rf"(?<=ed) from {DATE},?(?= to )|,? \(?(?:originally|previously|formerly)(?: [a-z]+){{0,2}} {DATE}[,)]"
)
# Something that holders get apart from the event: "Separately, ...", "a contingent value right"
_ASIDE = re.compile(r"separately|unrelated|contingent value|\bcvrs?\b|regular (?:\w+ ){0,2}dividend")
_NUMBER = re.compile(r"\d+")  # "81001"


def _wordings(name: str, verb: str) -> re.Pattern[str]:
    """Matches "the NAME is June 5, 2026", "VERB June 5, 2026" and "June 5, 2026 as the NAME"."""
    return re.compile(
        rf"\b(?:(?:{name}{_LINK}|{verb} )({DATE})|({DATE}),? (?:(?:as|is|being) (?:the|its) {name}"
        rf"|\(?{name}(?=[.,;)])))"
    )


RECORD_DATE = _wordings("record(?: and [a-z-]+)? date", "of record(?: (?:at|as|of|on|the|close|business))*")
PAYABLE_DATE = _wordings(
    "pay(?:able|ment)? date",
    r"(?:payable|(?:be|is) paid|payment (?:will be|is) (?:made|due))(?: to [a-z]+)?(?: on(?: or about)?)?",
)
EX_DATE = _wordings("ex-? ?(?:distribution |dividend )?date", "(?:goes|go|trades?) ex(?:-[a-z]+)? on")
ELECTION_DEADLINE = _wordings(
    "(?:election deadline|deadline (?:for|to)(?: [a-z]+){0,3}? elect(?:ions?)?)",
    "elect(?:ions (?:are due|must be (?:made|submitted|received)))? by",
)
EFFECTIVE_DATE = _wordings(
    "effective date",
    f"(?:effective|beginning|starting|commencing|from(?! {DATE},? (?:to|through)))"
    "(?: (?:at|as|with|the|open|opening|of|business|on|today,?))*",
)
SPLIT_DATE = _wordings("split date", "will become effective before the (?:market )?open(?:ing)? on")
OPENING_DATE = _wordings("opening date", "open(?:ing)?(?: of business)? on")


def dates_told(wordings: re.Pattern[str], story: str) -> list[date]:
    told = wordings.findall(_plainly_dated(story))
    return [day for before, after in told if (day := read_date(before or after))]


@lru_cache(maxsize=2)  # one story is asked for each kind of date
def _plainly_dated(story: str) -> str:
    story = _FORMER_DATE.sub("", story.lower())
    if both := _RECORD_AND_PAYABLE.search(story):
        story += f" record date {both[1]}; payable date {both[2] or both[1]}"
    return story


def without_asides(story: str) -> str:
    """An aside has dates of its own, which are not the event's. A note may give them in its next sentence."""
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
