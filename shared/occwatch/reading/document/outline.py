"""Finds each memo in a text: its number, its date, its subject and its body."""

import re
from datetime import date
from typing import NamedTuple

from occwatch.model.errors import UnreadableError
from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import ANY_DATE, DATE, read_date
from occwatch.reading.figures import NUMBER_LABEL
from occwatch.reading.markup import STARS, tidy
from occwatch.reading.refusals import refusal
from occwatch.reading.revisions import starred_revision
from occwatch.reading.subject import Subject, take_subject

_SUBJECT_LABEL = re.compile(r"S(?:ubject|UBJECT)(?:\s?:|(?=\s[A-Z0-9]))|Re:|RE:")  # "Subject:"
# "#81001", "Memo No. 81001"
_NUMBER = re.compile(rf"{NUMBER_LABEL}\s?([0-9]{{4,6}})\b|^([0-9]{{5}})$", re.M)
_DATE_LABEL = re.compile(r"(?i:\bdate\b)")  # "Date"
# "Date: March 31, 2017"
_OWN_DATE = re.compile(rf"(?:Date|DATE)\b ?:? ?(?P<day>{DATE})")
# "#81001", "Date:", "To: All Clearing Members", "Subject:"
_MASTHEAD_WORDS = re.compile(
    rf"(?i:(?:occ )?information memo )?(?:{_NUMBER.pattern})|(?:Date|DATE) ?:|{_SUBJECT_LABEL.pattern}"
    r"|(?i:to: all (?:clearing members|market participants))",
    re.M,
)
# "OCC Information Memo", or a mail's "From: ..."
_LETTERHEAD = re.compile(
    r"^(?:(?:From|To|Cc|Sent|Date): .{0,120}"
    r"|(?i:(?:the options clearing corporation|occ|information|memo) ?)+)$",
    re.M,
)
_STARS = re.compile(rf"{re.escape(STARS)}(?:\s|$)")  # "*** "
_MASTHEAD = 200  # how far before the subject the number and the date may stand


class Outline(NamedTuple):
    number: int
    date: date | None
    subject: Subject
    header: str  # whatever stands above the subject, besides the number and the date
    lines: str  # the body, with its line breaks
    above: str = ""  # what stands above the number: most likely a note from whoever forwarded the memo


class _Masthead(NamedTuple):
    number: int
    start: int
    end: int  # where the subject's words begin


def outlines(text: str) -> list[Outline]:
    lines = tidy(text)
    mastheads = _mastheads(lines)
    if not mastheads:
        if "subject:" in (words := lines.lower()) and "symbol" in words:
            raise UnreadableError('the memo\'s number is missing: it belongs above the date, as "#12345"')
        raise refusal(text, "a memo", otherwise="no memo was found: there is no memo number and subject")
    ends = [masthead.start for masthead in mastheads[1:]] + [len(lines)]
    first, *others = (
        _outline(masthead, lines[masthead.start : end]) for masthead, end in zip(mastheads, ends, strict=True)
    )
    return [first._replace(above=_LETTERHEAD.sub("", lines[: mastheads[0].start])), *others]


def _mastheads(lines: str) -> list[_Masthead]:
    """A note above the memo may have a subject of its own, but not under a number and a date."""
    dated: list[_Masthead] = []
    undated: list[_Masthead] = []
    previous = 0
    for label in _SUBJECT_LABEL.finditer(lines):
        numbers = list(_NUMBER.finditer(lines, max(previous, label.start() - _MASTHEAD), label.start()))
        previous = label.end()
        if not numbers:
            continue
        number = numbers[-1]
        masthead = _Masthead(int(number[1] or number[2]), number.start(), label.end())
        if not _DATE_LABEL.search(lines, number.end(), label.start()):
            undated.append(masthead)
        elif dated and dated[-1].number == masthead.number and masthead.start - dated[-1].end < _MASTHEAD:
            dated[-1] = masthead  # the first was a forwarding note that cites the memo
        elif not dated or dated[-1].number != masthead.number:
            dated.append(masthead)
    return dated or [masthead._replace(start=0) for masthead in undated[:1]] or _numbered_elsewhere(lines)


def _numbered_elsewhere(lines: str) -> list[_Masthead]:
    """Some tools put the number, which is printed in a corner, after the rest of the page."""
    alone = (_NUMBER.fullmatch(line) for line in lines.split("\n") if line.startswith("#"))
    label, number = _SUBJECT_LABEL.search(lines), next(filter(None, alone), None)
    return [_Masthead(int(number[1]), 0, label.end())] if label and number else []


def _outline(masthead: _Masthead, lines: str) -> Outline:
    subject_start = masthead.end - masthead.start
    header = lines[:subject_start].replace("\n", " ").removeprefix(str(masthead.number))
    above = header[-_MASTHEAD:]
    lines = lines[subject_start:]
    if str(masthead.number) in lines:  # it is printed again on later pages
        lines = re.sub(rf"(?:\n(?:OCC )?(?:Information )?Memo |\s)#\s?{masthead.number}\b", "", lines)
    cursor = Cursor(lines.replace("\n", " "))
    day = None
    if dated := [*_OWN_DATE.finditer(header)] or [*ANY_DATE.finditer(header, len(header) - len(above))]:
        day = read_date(dated[-1][dated[-1].lastgroup or 0])
        header = f"{header[: dated[-1].start()]}\n{header[dated[-1].end() :]}"
    elif stacked := cursor.take(ANY_DATE):  # "Date: Subject: March 31, 2017 Acme ..."
        day = read_date(stacked[0])
    subject = take_subject(cursor, lines)
    body = lines[cursor.position :].strip()
    subject.revision = subject.revision or starred_revision(above + body[:_MASTHEAD].replace("\n", " "))
    header = _MASTHEAD_WORDS.sub("\n", f"{header} ")
    return Outline(masthead.number, day, subject, _STARS.sub("", header).strip(), _STARS.sub("", body))
