"""Filing OCC's special settlements report, fetched or handed in. Absence from it proves nothing."""

from collections.abc import Iterator

from msgspec.structs import replace

from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.errors import UnreadableError
from occwatch.model.settlement import ReportComparison, SettlementsReport
from occwatch.store.records import Announcement
from occwatch.store.store import REPORT, retrying
from occwatch.store.table import MAX_WRITES, Write


def file_report(services: Services, report: SettlementsReport, *, news: bool, handed_in: bool) -> bool:
    """Whether it added anything. Of two reports the later one counts, whichever came first."""
    if report.day > services.today():
        raise UnreadableError(f"the report is dated {words.full_day(report.day)}, which is still to come")
    store = services.store
    announcement = Announcement(number=0, edition=0, at=services.clock.now())
    also = [store.announcements.overwrite(REPORT, announcement)] if news and handed_in else []

    def attempt() -> bool:
        writes = list(_writes(services, report, news=news, handed_in=handed_in))
        for start in range(0, len(writes), MAX_WRITES - 1):
            store.commit(*writes[start : start + MAX_WRITES - 1], *also)
        return bool(writes)

    return retrying(attempt)


def _writes(services: Services, report: SettlementsReport, *, news: bool, handed_in: bool) -> Iterator[Write]:
    entries = services.store.report_comparisons
    known = {stored.key: stored for stored in entries.all()}
    for settlement in report.settlements:
        stored = known.get(settlement.root)
        old = stored.value if stored else None
        entry = ReportComparison(
            settlement=settlement, reported_on=report.day, verdict="unsure", handed_in=handed_in
        )
        if old is None:
            # The first report lists every root adjusted before our time, and none of those is new.
            entry = replace(entry, news=("root" if known else "deliverable") if news else None)
        elif old.settlement == settlement:
            latest = entry if _outranks(entry, old) else old
            since = min(report.day, old.first_reported)
            entry = replace(old, reported_on=latest.reported_on, handed_in=latest.handed_in)
            entry = replace(entry, since=since if since < entry.reported_on else None)
        elif _outranks(entry, old):
            entry = replace(entry, news=(old.news or "deliverable") if news else None)
        else:
            continue
        if entry != old:
            yield entries.write(settlement.root, entry, over=stored)


def _outranks(entry: ReportComparison, old: ReportComparison) -> bool:
    """Of one day's copies, the one that we fetched counts."""
    return (entry.reported_on, not entry.handed_in) >= (old.reported_on, not old.handed_in)
