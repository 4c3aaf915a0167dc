"""A memo's subject, which is also its title in a listing: issuer, events, roots, date and revision mark."""

import re
from dataclasses import dataclass, field
from datetime import date

from occwatch.model.adjustment import Product
from occwatch.model.memo import Event, Ratio, Revision
from occwatch.reading.cursor import Cursor
from occwatch.reading.dates import DATE, read_date
from occwatch.reading.events import end_of_events, events_in, read_title
from occwatch.reading.revisions import MARK, REVISED_TITLE, revision_in
from occwatch.reading.roots import (
    ROOT,
    ROOTS,
    UNKNOWN,
    RootChange,
    in_order_of,
    product_of,
    split_roots,
    take_changes,
)

_LONGEST_TITLE = 400
_MOST_LABELS = 40

# "Adjusted Option Symbols:", "New Symbol:", and "Option Symbol" with no colon before a root
_SYMBOL_LABEL = (
    r"(?i:(?P<new>new )?(?:adjusted |current |old |flex ){0,2}(?P<product>options? |(?:security )?futures? )?"
    rf"(?:s.mbol|root)(?:s|\(s\))?)(?: ?:|(?(product)|(?(new)|(?!)))(?= (?!CHANGE|AND\b){ROOT}))"
)
_DATE_LABEL = r"(?i:(?:anticipated )?(?:effective |ex-? ?(?:distribution |dividend )?)?date ?:)"

_SYMBOLS = re.compile(_SYMBOL_LABEL)  # "Option Symbol:"
# "ACME/2ACME"
_ROOTS = re.compile(rf"(?P<unknown>{UNKNOWN})|(?i:unchanged|no change|n/a)|(?P<roots>{ROOTS})/?")
_TENTATIVE = r"(?i:anticipated|expected|tentative|pending|unknown|TBA)"
# "Date: 4/3/17", "Date: 12/9/13???", "Date: ??? (not 11/15/17)", or the broken "Date: 4/3/1"
_WHEN = re.compile(
    rf"(?i:consolidation )?{_DATE_LABEL} ?(?:(?P<day>{DATE})(?P<doubt> ?\?+| \({_TENTATIVE}\))?"
    rf"|(?:{UNKNOWN}|{_TENTATIVE})(?: \(?(?:(?i:not)|{_TENTATIVE})?:? ?{DATE}\)?)?|(?P<broken>\d[\d/-]*))"
)
# "(Election Deadline: 8/30/16)"
_DEADLINE = re.compile(rf"\(?(?i:election deadline):? ?(?:(?P<day>{DATE})|{UNKNOWN})\)?")
_TITLE_END = re.compile(rf"(?<![A-Z])(?=[A-Z])(?:{_SYMBOL_LABEL}|{_DATE_LABEL})|\*\*\* ")  # the first label
# A word that a title would capitalise: "closed"
_PROSE_WORD = re.compile(r"(?<= )(?!(?:and|for|of|in|to|the|on|by|de|plc|lieu|a|an|with|from)\b)[a-z]+\b")
_BRACKETED_ROOTS = re.compile(rf" \(({ROOTS})\)$")  # "... Distribution (ACME/ACME1D)"
_NAMED_BY_ROOT = re.compile(rf"({ROOTS}) (?i:options|futures)(?= ?-)")  # "ACME1 Options - ..."
_CITATION = re.compile(r" \((?i:see )[^()]*\d{4}")  # " (See Information Memo #81001"
# Other phrases in a mark say which part was mended: "Correction to Cash in Lieu".
_EVENTS_IN_MARKS = ("broker_to_broker", "determination")


@dataclass
class Subject:
    text: str = ""
    issuer: str | None = None
    events: tuple[Event, ...] = ()
    anticipated: bool = False
    revision: Revision | None = None
    ratio: Ratio | None = None
    changes: list[RootChange] = field(default_factory=list)
    roots_only_listed: bool = False  # in brackets, with no word of what they become
    unpaired: list[str] = field(default_factory=list)  # new roots that match no old one
    day: date | None = None  # as printed, even when in doubt
    day_in_doubt: bool = False  # marked "???"
    day_is_broken: bool = False
    election_deadline: date | None = None

    @property
    def roots(self) -> set[str]:
        named = {root for change in self.changes for root in (change.old, change.new) if root}
        return named.union(self.unpaired)

    @property
    def effective_date(self) -> date | None:
        if self.day_in_doubt:
            return None
        return self.day or min((change.day for change in self.changes if change.day), default=None)

    def effective_if_posted(self, posted: date | None) -> date | None:
        """The effective date, where "Effective Immediately" means the day of posting."""
        at_once = "effective immediately" in self.text.lower() and not self.day_in_doubt
        return self.effective_date or (posted if at_once else None)


def take_subject(cursor: Cursor, lines: str | None = None) -> Subject:
    """`lines` is the cursor's text with its line breaks, where the subject opens a whole memo."""
    start = cursor.position
    subject = Subject()
    title = _take_title(cursor, lines)
    for _ in range(_MOST_LABELS):
        if not (_take_symbols(cursor, subject) or _take_date(cursor, subject) or _take_mark(cursor, subject)):
            break
    subject.text = cursor.since(start)
    if revised := REVISED_TITLE.search(title):
        subject.revision = subject.revision or revision_in(revised[0])
        title = REVISED_TITLE.sub("", title)
    if not subject.changes:
        _read_unlabelled_roots(title, subject)
    issuer, events, anticipated, subject.ratio = read_title(title, names_roots=bool(subject.changes))
    subject.issuer = None if _is_named_by_root(title, subject) else issuer
    subject.events = tuple(dict.fromkeys(events + subject.events))
    subject.anticipated = anticipated or subject.day_in_doubt
    return subject


def _read_unlabelled_roots(title: str, subject: Subject) -> None:
    if (end := end_of_events(title)) is None:
        return
    rest = Cursor(title, end)
    if (changes := take_changes(rest, None)) and not rest.take_rest():
        subject.changes = changes
    elif named := _BRACKETED_ROOTS.search(title) or _NAMED_BY_ROOT.match(title):
        subject.changes = [RootChange(product_of(root), root, root) for root in split_roots(named[1])]
        subject.roots_only_listed = named.re is _BRACKETED_ROOTS


def _is_named_by_root(title: str, subject: Subject) -> bool:
    named = _NAMED_BY_ROOT.match(title)
    return bool(named and subject.roots.issuperset(split_roots(named[1])))


def _take_title(cursor: Cursor, lines: str | None) -> str:
    start = cursor.position
    window = cursor.text[start : start + _LONGEST_TITLE]
    label = _TITLE_END.search(window)
    title = window[: label.start()] if label else window
    if lines is not None and (not label or _has_prose(title)):
        title = _before_prose(lines[start : start + len(title)])
        title = _CITATION.split(title, maxsplit=1)[0]
    cursor.position += len(title)
    return title.replace("\n", " ").strip(" -/")


def _has_prose(title: str) -> bool:
    words = list(_PROSE_WORD.finditer(title))
    return len(words) > 4 or any(title.startswith(". ", word.end()) for word in words[1:])


def _before_prose(lines: str) -> str:
    """With no label to end it, a title ends where sentences begin."""
    first_break = lines.find("\n", 1)
    if 0 < first_break < _LONGEST_TITLE // 3:
        prose = _PROSE_WORD.search(lines, first_break)
        title = lines[: lines.rfind("\n", 0, prose.start())] if prose else lines
        return title[: max(first_break, end_of_events(title.replace("\n", " ")) or 0)]
    prose = _PROSE_WORD.search(lines)
    title = lines[: prose.start()] if prose else lines
    return title[: end_of_events(title) or len(title.rstrip().rpartition(" ")[0])]


def _take_symbols(cursor: Cursor, subject: Subject) -> bool:
    start = cursor.position
    label = cursor.take(_SYMBOLS)
    if not label:
        return False
    product: Product | None = "future" if "fut" in (label["product"] or "").lower() else None
    # A second label for roots that are already named opens the terms.
    named = {(change.old, change.day) for change in subject.changes}
    if changes := take_changes(cursor, product):
        if not label["new"] and any((change.old, change.day) in named for change in changes):
            cursor.position = start
            return False
        subject.changes += changes
    elif listed := cursor.take(_ROOTS):
        roots = split_roots(listed["roots"] or "")
        if label["new"] and (roots or listed["unknown"]):
            _pair(subject, roots)
        else:
            subject.changes += [RootChange(product or product_of(root), root, root) for root in roots]
    return True


def _pair(subject: Subject, new_roots: list[str]) -> None:
    """Gives new roots, in order, to the last old ones that have none. No roots means "not known"."""
    waiting = [place for place, change in enumerate(subject.changes) if change.new == change.old]
    if len(waiting) != len(new_roots) and subject.changes:
        product = product_of(new_roots[0]) if new_roots else subject.changes[-1].product
        waiting = [place for place in waiting if subject.changes[place].product == product]
    paired = len(waiting) == len(new_roots)
    new_roots = in_order_of([subject.changes[place].old for place in waiting], new_roots)
    for order, place in enumerate(waiting):
        subject.changes[place] = subject.changes[place]._replace(new=new_roots[order] if paired else None)
    if not paired:
        subject.unpaired += new_roots


def _take_date(cursor: Cursor, subject: Subject) -> bool:
    if deadline := cursor.take(_DEADLINE):
        subject.election_deadline = read_date(deadline["day"] or "")
        return True
    if subject.day or subject.day_in_doubt or subject.day_is_broken:
        return False  # a second date opens the terms
    if when := cursor.take(_WHEN):
        subject.day = read_date(when["day"] or "")
        is_given = bool(when["day"] or when["broken"])
        subject.day_in_doubt = bool(when["doubt"]) or not is_given
        subject.day_is_broken = is_given and not subject.day
    return bool(when)


def _take_mark(cursor: Cursor, subject: Subject) -> bool:
    mark = cursor.peek(MARK)
    # With no label before it, a bare "Update" may be the rest of a wrapped title.
    if mark and mark[0][0].isalpha() and not (subject.changes or subject.day):
        return False
    if mark:
        cursor.position = mark.end()
        subject.revision = subject.revision or revision_in(mark[0])
        subject.events += tuple(event for event in events_in(mark[0]) if event in _EVENTS_IN_MARKS)
    return bool(mark)
