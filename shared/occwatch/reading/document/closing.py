"""Knows the sentences with which OCC closes every memo: its disclaimer, and whom to ask.

A sentence is one of them only if it opens and ends as one does, and has no word that they lack.
So a sentence that OCC adds or rewords is shown as a remark, wherever it stands.
"""

import re
from functools import lru_cache
from itertools import islice
from string import digits, punctuation

_OUTLINES = (
    ("this information memo provides", "participants"),
    ("occ accepts no responsibility", "decisions"),
    ("options? or futures investors should", r"events?(?:\(s\))?"),
    ("the determination to adjust", r"\d+a?|applicable|rules|by-laws"),
    ("the adjustment panel", "options?"),
    ("for both options and futures", "basis"),
    ("adjustment decisions are based", "the adjustment"),
    ("all clearing members are requested", "the above"),
    ("(?:for )?questions regarding|clearing member[a-z ]{1,16} may contact", r"@theocc\.com|\d{4}"),
)
_OPENING = re.compile("|".join(opening for opening, _ in _OUTLINES))  # "OCC accepts no responsibility"
# "OCC accepts no responsibility for ... decisions."
_CLOSING = re.compile(
    "|".join(rf"(?:{opening})[^.]{{0,400}}(?:{ending})\.?" for opening, ending in _OUTLINES)
)
# "Disclaimer" on a line of its own. A notice may have none, and close with its request to members.
_START = re.compile(r"\nD(?:isclaimer|ISCLAIMER)\n|\s(?=ALL\sCLEARING\sMEMBERS\sARE|For\squestions\s)")
_MOST_STARTS = 10
_NUMERALS = "ivx"  # of "Article VI"
_NOT_LETTERS = str.maketrans(dict.fromkeys(digits + punctuation, " "))
_WORDS = frozenset(
    """
    a above accepts accuracy additional addressed adjust adjustment advise affected affecting all an and any
    applicable are article as ascertain at available based basis be becomes both branch by call can canada
    case change changes chapter clearing com committee completeness comprised concerning contact convenience
    corporate correspondents decision decisions determination each education email evaluate event events
    exchange firms for from futures help if immediately independently information investment investor
    investors investorservices is laws listed made market material may member members memberservices memo
    nature no occ occasioning of offices on option options or panel participants particularly please prepared
    provides pursuant questions regarding relevant representatives requested responsibility rule rules s
    section sections securities services should subject summary team terms the theocc there this time to
    trades unofficial which within
    """.split()  # noqa: SIM905 - easier to read and to add to than a list
)


def without_closing(lines: str) -> str:
    """Takes out the closing sentences, which are half of a short memo, and could pass for a table's rows."""
    text, kept, place = lines.replace("\n", " ") + " ", "", 0
    for start in islice(_START.finditer(lines), _MOST_STARTS):
        if start.end() > place:
            kept, place = kept + lines[place : start.end()], start.end()
            while (stop := text.find(". ", place)) > 0 and not added_words(text[place : stop + 1]):
                place = stop + 2
    return (kept + lines[place:]).rstrip()


def added_words(sentence: str) -> str:
    """Nothing of a closing sentence, the new words of one that is reworded, and all of any other."""
    return _added_to_closing(sentence) if _OPENING.match(sentence.lower()) else sentence


@lru_cache(maxsize=64)  # every memo closes with the same dozen sentences
def _added_to_closing(sentence: str) -> str:
    words = sentence.lower()
    strange = set(words.translate(_NOT_LETTERS).split()) - _WORDS
    if added := [word for word in sorted(strange) if word.strip(_NUMERALS)]:
        return " ".join(added)
    return "" if _CLOSING.fullmatch(words) else sentence
