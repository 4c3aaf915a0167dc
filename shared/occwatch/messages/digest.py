"""The morning digest, and the reminder to sign off."""

from collections.abc import Iterator, Mapping
from datetime import date

from occwatch.ledger.assessment import Assessment
from occwatch.messages.addresses import Addresses
from occwatch.messages.alert import subject_line, thread_name
from occwatch.messages.briefing import Briefing
from occwatch.messages.digest_entries import Entries
from occwatch.messages.held_roots import (
    MOST_ATTACHED,
    expiring_csv,
    expiring_sections,
    standing_section,
)
from occwatch.model import words
from occwatch.model.days import is_monthly_expiration, next_business_day
from occwatch.model.health import Health
from occwatch.model.memo import Memo
from occwatch.model.message import Attachment, Message, Section, row


def digest(briefing: Briefing, addresses: Addresses) -> Message:
    desk, health, today = briefing.desk, briefing.health, briefing.agenda.day
    own, others = Entries(briefing, addresses.for_desk(desk)).sections()
    standing = standing_section(briefing.held_roots, addresses.for_desk(desk))
    sections = [*expiring_sections(briefing.expiring, today), *own, standing, *others]
    sections = [section for section in sections if section.rows]
    return Message(
        kind="digest",
        subject=("" if health.healthy else "[Unhealthy] ")
        + f"OCC digest for {words.day(today)}: {_tally(briefing) or 'nothing new or due'}",
        about=f"For the {desk} desk" if desk else "",
        lead=(
            *_expiration_day(today),
            *(() if sections else ["No new memo touches this desk, and nothing is due."]),
        ),
        attachments=tuple(
            Attachment(f"expiring-{day}.csv", "csv", expiring_csv(positions))
            for day, positions in briefing.expiring.by_day.items()
            if 0 < len(positions) <= MOST_ATTACHED
        ),
        banner=""
        if health.healthy
        else "occwatch is unhealthy, so this digest may be incomplete. See Health below.",
        tone="plain" if health.healthy else "warning",
        sections=(*sections, _health_section(health)),
        footnote="This comes every weekday, even when empty. If it does not come, something is wrong.",
        links=(
            *addresses.page("The whole digest", f"/digest?desk={desk}&date={today}"),
            *(
                addresses.page("The to-do list, where you hand in PDFs", f"/?desk={desk}")
                if briefing.todo or briefing.folded
                else ()
            ),
            *(
                addresses.page("Settle the numbers not accounted for", "/numbers")
                if health.unaccounted
                else ()
            ),
        ),
    )


def _expiration_day(today: date) -> Iterator[str]:
    if is_monthly_expiration(today):
        yield "Today is the month's expiration day."
    elif is_monthly_expiration(next_day := next_business_day(today)):
        yield f"The month's expiration is on the next business day, {words.day(next_day)}."


def _tally(briefing: Briefing) -> str:
    today, days = briefing.agenda.day, [day for day, _ in briefing.agenda.effective]
    next_day = next_business_day(today)
    counts = {
        "expiring today": len(briefing.expiring.by_day.get(today, ())),
        "effective today": days.count(today),
        f"on {words.day(next_day)}": sum(today < day <= next_day for day in days),
        "new": len(briefing.news),
        "to do": len(briefing.todo),
    }
    return ", ".join(f"{count} {what}" for what, count in counts.items() if count)


def reminder(
    memo: Memo,
    assessment: Assessment,
    day: date,
    desk: str,
    addresses: Addresses,
    *,
    held: Mapping[str, int],
    first_of_event: int,
) -> Message:
    return Message(
        kind="reminder",
        subject=f"[Not signed off] {subject_line(memo, assessment, sum(held.values()), on=day, first=held)}",
        thread=thread_name(first_of_event),
        about=memo.issuer or "",
        banner=f"Nobody has marked this memo as handled for the {desk} desk. This is the only reminder.",
        tone="warning",
        links=addresses.for_desk(desk).memo_links(memo.number),
    )


def _health_section(health: Health) -> Section:
    read = f"Last read {words.moment(health.listing_read_at)}" if health.listing_read_at else "Never read"
    rows = (row("Problems", *health.problems), row("OCC's listing", read), row("Notes", *health.notes))
    return Section("Health", tuple(each for each in rows if each.lines))
