"""The lasting record of what people did to desks, books and each other, for an auditor."""

import secrets
from datetime import UTC, date, datetime, time, timedelta

from occwatch.jobs.services import Services
from occwatch.model.days import NEW_YORK
from occwatch.store.records import JournalEntry
from occwatch.store.table import FIRST_KEY, LAST_KEY, Write

COMMAND_LINE = "the command line"  # as who made a change


def noting(
    services: Services,
    by: str,
    what: str,
    desks: tuple[str, ...] | None = None,
    *,
    kind: str = "administered",
    memo: int | None = None,
    note: str = "",
) -> Write:
    """To commit together with the change, so that neither lands without the other."""
    entry = JournalEntry(
        at=services.clock.now(), by=by, what=what, desks=desks, kind=kind, memo=memo, note=note
    )
    return services.store.journal.write(f"{_key(entry.at)}#{secrets.token_hex(4)}", entry, over=None)


def entries(services: Services, since: date | None = None, until: date | None = None) -> list[JournalEntry]:
    """Oldest first, from one New York day to another."""
    first = _key(datetime.combine(since, time.min, NEW_YORK)) if since else FIRST_KEY
    last = _key(datetime.combine(until + timedelta(days=1), time.min, NEW_YORK)) if until else LAST_KEY
    return [stored.value for stored in services.store.journal.between(first, last)]


def _key(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")
