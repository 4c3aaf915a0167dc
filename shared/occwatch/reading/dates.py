"""Dates as OCC, people and spreadsheets write them. Figures alone are read month first."""

import re
from datetime import date, timedelta

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = (
    r"(?ai:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_WEEKDAY = r"(?ai:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?,? )"
_ORDINAL = r"(?ai:st|nd|rd|th)?"
_NOT_INSIDE_A_WORD = r"(?![a-z](?<=[A-Za-z].))"  # as the "may" of "dismay" is

# A date inside a memo, for use in other patterns: "Monday, April 3, 2017", "4/3/17", "8-13-26", "2017-04-03"
DATE = (
    rf"(?:{_NOT_INSIDE_A_WORD}{_WEEKDAY}?"
    rf"(?:{MONTH}\.? \d\d?{_ORDINAL}(?: ?, ?| )\d{{4}}|\d\d? {MONTH},? \d{{4}}"
    r"|\d\d?/\d\d?/(?:\d{4}|\d\d)|\d\d?-\d\d?-(?:\d{4}|\d\d)|\d{4}-\d\d-\d\d)(?!\d))"
)

ANY_DATE = re.compile(DATE)  # "May 4, 2026"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_SPELLINGS = (
    re.compile(rf"(?P<month>\d\d?)[-/.](?P<day>\d\d?)[-/.]{_YEAR}"),  # 4/3/17
    re.compile(rf"(?P<month>{MONTH})[-/. ]+(?P<day>\d\d?){_ORDINAL}[-/, ]+{_YEAR}"),  # Apr-03-2017
    re.compile(rf"(?P<day>\d\d?){_ORDINAL}[-/. ]*(?P<month>{MONTH})[-/., ]*{_YEAR}"),  # 3-Apr-17
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),  # 2017-04-03
    re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)"),  # 20170403
)
# "Monday, " before a date, or " 12:00:00 AM" after it
_WEEKDAY_OR_TIME = re.compile(
    rf"^{_WEEKDAY}|[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])?(?:Z| ?[-+]\d\d:?\d\d)?$"
)
# Excel's count of days, from 1982 to 2064: "42828"
_SERIAL = re.compile(r"([3-5]\d{4})(?:\.0+)?")
_EXCEL_EPOCH = date(1899, 12, 30)
_LONGEST = 60


def read_date(text: str) -> date | None:
    """The date that the whole text spells, or None."""
    text = " ".join(text.split())
    if len(text) > _LONGEST:
        return None
    text = _WEEKDAY_OR_TIME.sub("", text)
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(text):
            return _calendar_date(found["year"], found["month"], found["day"])
    if serial := _SERIAL.fullmatch(text):
        return _EXCEL_EPOCH + timedelta(days=int(serial[1]))
    return None


def _calendar_date(year: str, month: str, day: str) -> date | None:
    century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
    try:
        month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        found = date(century + int(year), month_number, int(day))
    except ValueError:
        return None
    return found if 1900 <= found.year < 2200 else None
