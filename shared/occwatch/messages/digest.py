"""The morning digest, in order of urgency."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from occwatch.messages import todo as wording
from occwatch.messages.addresses import Addresses
from occwatch.messages.alert import subject_line, thread_name
from occwatch.messages.reviews import confirmation, review_flag
from occwatch.messages.routing import is_notice
from occwatch.messages.summary import flag, summary
from occwatch.messages.terms import acceleration_text, settlement_prices_text, strikes_text
from occwatch.model import words
from occwatch.model.days import next_business_day
from occwatch.model.health import Health
from occwatch.model.memo import Memo
from occwatch.model.message import Line, Message, Row, Section, row
from occwatch.model.todo import Item


@dataclass(frozen=True)
class Agenda:
    """What stands on a day, with replaced memos and settled cash left out."""

    day: date
    effective: Sequence[tuple[date, Memo]]
    deadlines: Sequence[tuple[date, Memo]]
    expirations: Sequence[tuple[date, Memo]]
    need_review: Sequence[Memo]
    cash_awaited: Sequence[Memo]

    def keeping(self, wanted: Callable[[Memo], bool]) -> "Agenda":
        return Agenda(
            self.day,
            [(day, memo) for day, memo in self.effective if wanted(memo)],
            [(day, memo) for day, memo in self.deadlines if wanted(memo)],
            [(day, memo) for day, memo in self.expirations if wanted(memo)],
            list(filter(wanted, self.need_review)),
            list(filter(wanted, self.cash_awaited)),
        )

    def reviewing(self, wanted: Callable[[Memo], bool]) -> "Agenda":
        return replace(self, need_review=list(filter(wanted, self.need_review)))

    @property
    def memos(self) -> list[Memo]:
        return [
            *(memo for _, memo in (*self.effective, *self.deadlines, *self.expirations)),
            *self.need_review,
            *self.cash_awaited,
        ]


def digest(
    desk: str,
    agenda: Agenda,
    todo: Sequence[tuple[Item, Memo]],
    news: Sequence[Memo],
    health: Health,
    addresses: Addresses,
    standing: Callable[[Memo], Iterable[str]],
    holdings: Callable[[Memo], Iterable[str]],
) -> Message:
    new_numbers = {memo.number for memo in news}

    def entry(
        memo: Memo,
        *,
        on: date | None = None,
        opening: str = "",
        detail: str | None = None,
        with_holdings: bool = True,
    ) -> Row:
        notes = (
            "New" if memo.number in new_numbers else "",
            memo.issuer if memo.roots else "",
            confirmation(memo),
            _terms(memo, on) if detail is None else detail,
        )
        text = opening + (review_flag(memo) if is_notice(memo) else flag(memo)) + summary(memo, on=on)
        also = filter(
            None, (acceleration_text(memo), *standing(memo), *(holdings(memo) if with_holdings else ()))
        )
        lines = (Line(text, " · ".join(filter(None, notes))), *map(Line, also))
        return Row(f"OCC {memo.number}", lines, addresses.memo(memo.number))

    def effective(after: date, until: date) -> list[Row]:
        return [entry(memo, on=day) for day, memo in agenda.effective if after < day <= until]

    today, next_day = agenda.day, next_business_day(agenda.day)
    due_today = [entry(memo, on=day) for day, memo in agenda.effective if day == today]
    due_next = effective(today, next_day)

    def asking(item: Item, memo: Memo) -> Row:
        first, *rest = entry(memo, detail=_doubts(memo), with_holdings=False).lines
        return Row(
            f"OCC {memo.number}", (first, wording.request(item, today), *rest), wording.first_step(item)
        )

    # What may lapse must not push the day's dates down, so it comes once, further on.
    to_do = [asking(item, memo) for item, memo in todo if not item.may_lapse]
    if below := len(todo) - len(to_do):
        to_do.append(row("Further down", f"{words.count(below, 'memo')} {wording.NOT_HELD}"))
    on_agenda = {memo.number for memo in agenda.memos}
    asked_for = {item.memo for item, _ in todo if not item.may_lapse}
    listed = on_agenda | {item.memo for item, _ in todo}
    parts = {
        "Effective today": due_today,
        f"Effective the next business day, {words.day(next_day)}": due_next,
        "Effective later": effective(next_day, date.max),
        "Election deadlines": [
            entry(memo, opening=f"By {words.day(day)}: ") for day, memo in agenda.deadlines
        ],
        "Accelerated expirations": [entry(memo) for _, memo in agenda.expirations],
        "Readings that need review": [
            entry(memo, detail=_doubts(memo)) for memo in agenda.need_review if memo.number not in asked_for
        ],
        "Also to do": [asking(item, memo) for item, memo in todo if memo.number not in on_agenda | asked_for],
        "Cash in lieu still awaited": [entry(memo) for memo in agenda.cash_awaited],
        "Other new memos": [entry(memo) for memo in news if memo.number not in listed],
    }
    if advice := wording.export_advice(memo for _, memo in todo):
        to_do.append(Row("Missing dates", (Line(advice),), addresses.search().url))
    sections = [Section("To do", tuple(to_do), "urgent")] if to_do else []
    sections += (Section(title, tuple(rows)) for title, rows in parts.items() if rows)
    counts = {"effective today": due_today, f"on {words.day(next_day)}": due_next, "new": news, "to do": todo}
    tally = ", ".join(f"{len(found)} {what}" for what, found in counts.items() if found)
    return Message(
        kind="digest",
        subject=("" if health.healthy else "[Unhealthy] ")
        + f"OCC digest for {words.day(today)}: {tally or 'nothing new or due'}",
        about=f"For the {desk} desk" if desk else "",
        lead=() if sections else ("No new memo touches this desk, and nothing is due.",),
        banner=""
        if health.healthy
        else "occwatch is unhealthy, so this digest may be incomplete. See Health below.",
        tone="plain" if health.healthy else "warning",
        sections=(*sections, _health_section(health)),
        footnote="This comes every weekday, even when empty. If it does not come, something is wrong.",
        links=(
            *addresses.page("The whole digest", f"/digest?desk={desk}&date={today}"),
            *(addresses.page("The to-do list, where you hand in PDFs", f"/?desk={desk}") if todo else ()),
            *(
                addresses.page("Settle the numbers not accounted for", "/numbers")
                if health.unaccounted
                else ()
            ),
        ),
    )


def reminder(
    memo: Memo, day: date, desk: str, addresses: Addresses, *, held: int, first_of_event: int
) -> Message:
    return Message(
        kind="reminder",
        subject=f"[Not signed off] {subject_line(memo, held, on=day)}",
        thread=thread_name(first_of_event),
        about=memo.issuer or "",
        banner=f"Nobody has marked this memo as handled for the {desk} desk. This is the only reminder.",
        tone="warning",
        links=addresses.memo_links(memo.number),
    )


def _doubts(memo: Memo) -> str:
    return "; ".join(check.detail for check in memo.doubts)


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


def _health_section(health: Health) -> Section:
    read = f"Last read {words.moment(health.listing_read_at)}" if health.listing_read_at else "Never read"
    rows = (row("Problems", *health.problems), row("OCC's listing", read), row("Notes", *health.notes))
    return Section("Health", tuple(each for each in rows if each.lines))
