"""Cuts prose into sentences, and tables into rows."""

import re
from collections.abc import Iterator
from itertools import pairwise

# A full stop before a capital, unless it ends "Inc." or an initial. A PDF may lose the space after it.
_BREAK = re.compile(
    r"\.(?<!\bInc\.)(?<!\bCorp\.)(?<!\bCo\.)(?<!\bLtd\.)(?<!\bNo\.)(?<!\.[A-Za-z]\.)"
    r"(?<!\bINC\.)(?<!\bCORP\.)(?<!\bCO\.)(?<!\bLTD\.)"
    r"(?:[.)\"]{0,5} (?=[A-Z(\"]|\d[A-Z]+\b)|(?<=[a-z)]{2}\.)(?=[A-Z]))"
)
_RUNS_ON = re.compile(r"(?:(?<!\S)[a-z]+|[,/&-])\Z")  # a line that ends in "of the", or in a comma
_LABELLED = re.compile(r"[A-Z][\w/-]*(?: [\w/-]+){0,4}: ")  # "Exercise Style: European"
_TABLE_ROW = re.compile(r"(?:[^a-z\s]\S* ){2,}[$\d][\d.,/%-]*")  # "ACME Acme Index 812.44"
# "were adjusted", "NSCC stopped": words that look back
LOOKS_BACK = re.compile(
    r"\b(?:was|were|became|had|previously|formerly|stopped|ceased|ha(?:s|ve) been (?:settl|adjust|deliver)\w+"
    r"|(?<!be )(?:delivered|called))\b",
    re.I,
)
POINTS_ON = re.compile(r"\b(?:follow(?:s|ing)?|below|table|these)\b", re.I)  # "the classes below"
_LEADS_ON = ("a", "an", "and", "by", "for", "in", "its", "no", "not", "of", "on", "or", "the", "to", "with")
_NARROWEST_PAGE, _WIDEST_PAGE = 50, 100  # in characters


def sentences(text: str) -> list[str]:
    """Without the punctuation around them."""
    return [sentence for piece in _BREAK.split(text) if (sentence := bare(piece))]


def bare(sentence: str) -> str:
    return sentence.strip(" .,;:-")


def runs_on(before: str, line: str, after: str) -> bool:
    """Whether a line that could stand alone is only the wrapped middle of a sentence."""
    last_word = before.rpartition(" ")[2]
    is_led_into = last_word.lower() in _LEADS_ON or before.endswith((",", "-", "/"))
    in_capitals = before.isupper() and line.isupper() and before[-1].isalpha() and " " in before
    is_half_a_label = " " not in line and after.partition(" ")[0].endswith(":")  # "DISTRIBUTION", "RATIO: 1"
    return is_led_into or in_capitals or is_half_a_label or after[:1].islower()


def page_width(lines: str) -> int:
    """0 when the lines are so short that their ends mean nothing."""
    widest = max(map(len, lines.split("\n")))
    return min(widest, _WIDEST_PAGE) if widest >= _NARROWEST_PAGE else 0


def sentences_and_rows(lines: str, width: int) -> Iterator[str]:
    """Every word of the lines, as written."""
    for paragraph in _paragraphs(lines.strip().split("\n"), width):
        ends = [0, *(stop.end() for stop in _BREAK.finditer(paragraph)), len(paragraph)]
        for start, end in pairwise(ends):
            piece = paragraph[start:end].lstrip(" ,;:").removeprefix(". ").removeprefix("- ").strip()
            if any(map(str.isalnum, piece)):
                yield piece


def _paragraphs(lines: list[str], width: int) -> Iterator[str]:
    start = 0
    for place, (line, following) in enumerate(pairwise(lines), 1):
        if width and _ends_paragraph(line.strip(), following, width):
            yield " ".join(lines[start:place])
            start = place
    yield " ".join(lines[start:])


def _ends_paragraph(line: str, following: str, width: int) -> bool:
    if following[:1].islower():
        return False
    if line.endswith(":"):  # the end of a lead-in, or else a label above its value
        return bool(_RUNS_ON.search(line[-30:-1]))
    had_room = len(line) + len(following.partition(" ")[0]) < 0.7 * width
    if had_room:
        return not _RUNS_ON.search(line) or bool(_LABELLED.match(following))
    return bool(_LABELLED.match(following) and _LABELLED.match(line)) or bool(_TABLE_ROW.fullmatch(line))
