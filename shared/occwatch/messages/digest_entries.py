"""The memos of a digest: the desk's own roots in order of urgency, and then the others in a line each."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import TypeVar

from occwatch.ledger.assessment import Assessment
from occwatch.messages import todo as wording
from occwatch.messages.addresses import Addresses
from occwatch.messages.briefing import Briefing
from occwatch.messages.routing import is_notice
from occwatch.messages.summary import summary
from occwatch.messages.terms import acceleration_text, settlement_prices_text, strikes_text
from occwatch.messages.trust import flag, overtaken, review_flag
from occwatch.model import words
from occwatch.model.days import next_business_day
from occwatch.model.memo import Memo
from occwatch.model.message import Line, Rank, Row, Section, row

_TO_DO = "To do"
_NEW = "Other new memos"

T = TypeVar("T")


class Entries:
    """Each memo has one entry, under the most urgent heading that it fits, with all that is said of it."""

    def __init__(self, briefing: Briefing, addresses: Addresses) -> None:
        self._briefing = briefing
        self._agenda = briefing.agenda
        self._addresses = addresses
        self._new = {memo.number for memo in briefing.news}
        self._items = _by_number(briefing.todo)
        self._days = _by_number(self._agenda.effective)
        self._deadlines = _by_number(self._agenda.deadlines)
        self._cash_awaited = {memo.number for memo in self._agenda.cash_awaited}

    def sections(self) -> tuple[list[Section], list[Section]]:
        """Those on the desk's own roots, and those on others."""
        own: dict[str, list[Row]] = {_TO_DO: []}
        others: dict[str, list[Row]] = {}
        placed = set()
        for heading, memos in self._headings().items():
            for memo in memos:
                if memo.number in placed:
                    continue
                placed.add(memo.number)
                if memo.number in self._items or self._briefing.is_own(memo):
                    own.setdefault(heading, []).append(self._entry(memo))
                else:
                    others.setdefault(heading, []).append(self._brief_entry(memo))
        own[_TO_DO] += self._advice()
        return (
            [Section(title, tuple(rows), _rank(title)) for title, rows in own.items()],
            [Section(_on_other_roots(title), tuple(rows), "aside") for title, rows in others.items()],
        )

    def _headings(self) -> dict[str, list[Memo]]:
        agenda, todo = self._agenda, self._briefing.todo
        today, next_day = agenda.day, next_business_day(agenda.day)
        return {
            # What may lapse must not push the day's dates down, so it comes further on.
            _TO_DO: [memo for item, memo in todo if not item.may_lapse],
            "Effective today": [memo for day, memo in agenda.effective if day == today],
            f"Effective the next business day, {words.day(next_day)}": [
                memo for day, memo in agenda.effective if day <= next_day
            ],
            "Effective later": [memo for _, memo in agenda.effective],
            "Election deadlines": [memo for _, memo in agenda.deadlines],
            "Accelerated expirations": [memo for _, memo in agenda.expirations],
            "Readings that need review": list(filter(self._briefing.is_own, agenda.need_review)),
            "Also to do": [memo for _, memo in todo],
            "Cash in lieu still awaited": list(filter(self._briefing.is_own, agenda.cash_awaited)),
            _NEW: list(self._briefing.news),
        }

    def _advice(self) -> Iterator[Row]:
        briefing = self._briefing
        if briefing.folded:
            yield row("Other roots", f"{words.count(briefing.folded, 'item')} {wording.NOT_HELD}")
        elif briefing.desk and (below := sum(item.may_lapse for item, _ in briefing.todo)):
            yield row("Further down", f"{words.count(below, 'memo')} {wording.NOT_HELD}")
        if advice := wording.export_advice(memo for _, memo in briefing.todo):
            yield Row("Missing dates", (Line(advice),), self._addresses.search().url)

    def _entry(self, memo: Memo) -> Row:
        number, items = memo.number, self._items.get(memo.number, [])
        days = self._days.get(number, [])
        first = min(days, default=None)
        about = ("New" if number in self._new else "", memo.issuer if memo.roots else "")
        also = (
            *(
                f"By {words.day_as_of(day, memo.date)}: make the election"
                for day in self._deadlines.get(number, ())
            ),
            acceleration_text(memo),
            "Cash in lieu is still awaited" if number in self._cash_awaited else "",
            *_cautions(self._briefing.assess(memo)),
            *self._briefing.notes(memo),
            # An item says what is held, and that the desk has yet to finish with it.
            *(() if items else (self._briefing.sign_off(memo), *self._briefing.holdings(memo))),
        )
        lines = (
            Line(self._headline(memo, first), _joined(*about, _terms(memo, first), _doubts(memo))),
            *(wording.request(item, self._agenda.day) for item in items),
            *(Line(f"Then on {words.day_as_of(day, memo.date)}", _terms(memo, day)) for day in days[1:]),
            *map(Line, filter(None, also)),
        )
        url = wording.first_step(items[0]) if items else self._addresses.memo(number)
        return Row(f"OCC {number}", lines, url)

    def _headline(self, memo: Memo, day: date | None) -> str:
        marks = review_flag if is_notice(memo) else flag
        return marks(self._briefing.assess(memo)) + summary(memo, on=day, held=self._briefing.held(memo))

    def _brief_entry(self, memo: Memo) -> Row:
        first = min(self._days.get(memo.number, []), default=None)
        return Row(
            f"OCC {memo.number}", (Line(self._headline(memo, first)),), self._addresses.memo(memo.number)
        )


def _by_number(entries: Iterable[tuple[T, Memo]]) -> dict[int, list[T]]:
    found: dict[int, list[T]] = {}
    for value, memo in entries:
        found.setdefault(memo.number, []).append(value)
    return found


def _rank(heading: str) -> Rank:
    return "urgent" if heading == _TO_DO else "usual"


def _on_other_roots(heading: str) -> str:
    return "New on other roots" if heading == _NEW else f"{heading}, on other roots"


def _cautions(assessment: Assessment) -> Iterator[str]:
    """What the marks before its line do not say."""
    if later := overtaken(assessment):
        yield later
    if confirmation := assessment.own("confirmed"):
        yield f"Confirmed by {confirmation.detail}"
    told = ("proposed", "undetermined", "disputed", "unsettled", "carried")
    yield from (each.caveat for each in assessment.concerns if each.kind in told)


def _joined(*notes: str | None) -> str:
    return " · ".join(filter(None, notes))


def _doubts(memo: Memo) -> str:
    return " ".join(check.detail for check in memo.doubts)


def _terms(memo: Memo, on: date | None) -> str:
    stage = [terms for terms in memo.adjustments if on is None or terms.effective_date in (on, None)]
    deliverables = dict.fromkeys(words.deliverable(terms.deliverable) for terms in stage if terms.deliverable)
    facts = [f"Delivers {'; '.join(deliverables)}"] if deliverables else []
    for label, describe in (("Strikes", strikes_text), ("Settlement prices", settlement_prices_text)):
        facts += (f"{label} {text.lower()}" for text in map(describe, stage) if text and text != "Unchanged")
    facts += (
        f"Each contract becomes {words.figure(count)}"
        for terms in stage
        if (count := terms.contract_multiplier) and count != 1
    )
    return " · ".join(dict.fromkeys(facts))
