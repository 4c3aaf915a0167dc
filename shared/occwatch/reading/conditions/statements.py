"""A memo's sentences, with the roots and the days that each one names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from msgspec.structs import replace

from occwatch.model.condition import Condition
from occwatch.model.days import expected_early_expiration, next_business_day
from occwatch.model.symbols import class_of
from occwatch.reading.dates import DATE, MONTH, read_date
from occwatch.reading.roots import split_roots, without_symbols

# "June 5, 2026", or with no year "June 5"
_DAY = rf"(?-x:{DATE}|\b(?:[a-z]{{3,6}}day,? )?{MONTH}\.? \d\d?(?:st|nd|rd|th)?\b(?!,? \d))"
_PERIOD = re.compile(  # "June 1 through July 6, 2026", "between 6/1/26 and 7/6/26"
    rf"(?P<between>between )?(?P<start>{_DAY}),?"
    r"(?: (?:up )?(?:through|thru|to|until)(?: and including)? |(?(between) and |(?!))| ?- ?"
    r"| and (?:on or before|through) )"
    rf"(?P<end>{_DAY})"
)
_START = re.compile(  # "effective with the open on June 5, 2026", "effective immediately"
    rf"""\b(?:effective|beginning|starting|commencing|from|since|as\ of|on\ (?:or|and)\ after)
    (?:\ (?!today|immediately)[a-z/]+,?){{0,7}}?\ (?:(?:today,\ )?(?P<day>{_DAY})|today|immediately)""",
    re.X,
)
_ON = re.compile(rf"\bon (?P<day>{_DAY})|\b(?:today|immediately)\b")  # "on June 5, 2026"
_EXPIRATION = re.compile(
    rf"""(?P<before>{_DAY})\)?,?(?:\ [a-z]+){{0,2}}?\ expir(?:ation|y|ing)   # June 18, 2026 expiration
    |\bexpir\w+(?:\ (?:date|processing|run|cycle|of|on|or|before|through|for|is|this|today)\b,?){{0,4}}
        [:,]?\ \(?(?P<after>{_DAY})                                    # expiring on June 18, 2026
    |\b(?P<month>{MONTH})\ (?P<year>\d{{4}})(?:\ [a-z]+)?\ expiration  # June 2026 expiration
    |\b(?P<near>today|tonight|tomorrow)'s|\bexpir\w+\ (?P<soon>today|tonight|tomorrow)\b(?!,\ {_DAY})""",
    re.X,
)
_ANY_DAY = re.compile(_DAY)  # "June 5"
_CLAUSE_END = re.compile(r"[;:]|, (?:and|but|so|which)\b|\b(?:but|however|while|whereas)\b")  # ", but"
_CONDITIONAL = re.compile(r"(?:if|unless|should|when|once|in the event)\b")  # a sentence's first words
# Before a statement, these make it a possibility: "it is not known when"
_HEDGE = re.compile(
    r"\b(?:if|whether|when|until|unless|once(?! again| more)|might|could|would|may(?! \d)"
    r"|in the event|possible|(?:expect|anticipate|hope|plan|intend)(?:s|e?d)? to)\b"
)
_LONGEST_CLAUSE = 200
_LONGEST_TEXT = 1000
_MOST_CLASSES = 12  # each costs a reading of the whole memo


@dataclass(frozen=True)
class Statement:
    text: str
    posted: date | None  # the memo's date
    roots: frozenset[str]  # and its roots

    @cached_property
    def words(self) -> str:
        return without_symbols(self.text, self.roots).lower()

    @cached_property
    def classes(self) -> set[str]:
        """Of the memo's roots, those that it names."""
        return {class_of(word) for word in split_roots(self.text) if word in self.roots}

    @property
    def clauses(self) -> list["Statement"]:
        if _CONDITIONAL.match(self.words):
            return [self]
        return [Statement(each.strip(), self.posted, self.roots) for each in _CLAUSE_END.split(self.text)]

    def lead(self, found: re.Match[str]) -> str:
        """The clause that holds a match, up to the match's end."""
        start = max(0, found.start() - _LONGEST_CLAUSE)
        return _CLAUSE_END.split(self.words[start : found.start()])[-1] + found[0]

    def clause(self, found: re.Match[str]) -> str:
        after = self.words[found.end() : found.end() + _LONGEST_CLAUSE]
        return self.lead(found) + _CLAUSE_END.split(after)[0]

    def asserts(self, wording: re.Pattern[str]) -> list[re.Match[str]]:
        """Where it says so for a fact, and not as something that may happen."""
        if _CONDITIONAL.match(self.words):
            return []
        return [each for each in wording.finditer(self.words) if not _HEDGE.search(self.lead(each))]

    @cached_property
    def period(self) -> tuple[date, date] | None:
        if not (found := _PERIOD.search(self.words)):
            return None
        end = _read_day(found["end"], self.posted)
        start = _read_day(found["start"], end)
        return (start, end) if start and end and start <= end else None

    @cached_property
    def start(self) -> date | None:
        """The day from which it holds. A sentence that also recalls an earlier day means the later."""
        starts, others = (
            [_read_day(each["day"], self.posted) if each["day"] else self.posted for each in told]
            for told in (_START.finditer(self.words), _ON.finditer(self.words))
        )
        days = self._coming(starts) or self._coming(others) or starts or others
        return max(filter(None, days), default=None)

    @cached_property
    def expirations(self) -> list[date]:
        return self._coming(map(self._expiration, _EXPIRATION.finditer(self.words)))

    @cached_property
    def coming_days(self) -> list[date]:
        return self._coming(_read_day(each, self.posted) for each in _ANY_DAY.findall(self.words))

    def _coming(self, days: Iterable[date | None]) -> list[date]:
        return [day for day in days if day and day >= (self.posted or day)]

    def _expiration(self, found: re.Match[str]) -> date | None:
        if found["month"]:
            first = read_date(f"{found['month']} 1, {found['year']}")
            return first and expected_early_expiration(first)
        if near := found["near"] or found["soon"]:
            return next_business_day(self.posted) if near == "tomorrow" and self.posted else self.posted
        return _read_day(found["before"] or found["after"], self.posted)


def _read_day(written: str, near: date | None) -> date | None:
    """A day with no year is the one nearest to `near`."""
    if (day := read_date(written)) or not near:
        return day
    days = filter(None, (read_date(f"{written}, {near.year + step}") for step in (-1, 0, 1)))
    return min(days, key=lambda each: abs(each - near), default=None)


def quoted(statements: Iterable[Statement]) -> str:
    """As many whole sentences as a condition has room for."""
    text = ""
    for sentence in dict.fromkeys(each.text for each in statements):
        if text and len(text) + len(sentence) > _LONGEST_TEXT:
            break
        text = f"{text} {sentence}".lstrip()
    return text


def by_root(
    roots: set[str],
    statements: Sequence[Statement],
    read: Callable[[Sequence[Statement]], list[Condition]],
) -> list[Condition]:
    """Each root is judged without the statements that name only others. Roots that fare alike are joined."""
    classes = set(map(class_of, roots))
    general = read(statements)
    own = {
        name: read([each for each in statements if name in each.classes or classes.isdisjoint(each.classes)])
        for name in (classes if 1 < len(classes) <= _MOST_CLASSES else ())
        if any(name in each.classes for each in statements)
    }
    alike: dict[Condition, list[str]] = defaultdict(list)
    texts: dict[Condition, str] = {}
    for root in sorted(roots):
        for condition in own.get(class_of(root)) or general:
            figures = replace(condition, text="")
            alike[figures].append(root)
            texts.setdefault(figures, condition.text)
    joined = [replace(each, roots=tuple(its_roots), text=texts[each]) for each, its_roots in alike.items()]
    return joined if roots else general
