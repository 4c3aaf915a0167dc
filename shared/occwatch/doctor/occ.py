"""How OCC answers this machine: one request each for a listing, a document and the report."""

from collections.abc import Iterator
from datetime import timedelta

from occwatch.doctor.finding import Finding
from occwatch.jobs.ingest.safe_reading import read_safely
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.clock import Deadline
from occwatch.model.days import previous_business_day
from occwatch.model.errors import OccwatchError
from occwatch.sources.http import SlowDownError, SourceError

_WAYS_IN = "Memos can also come by occwatch import, upload, the bucket's inbox or mail."
_ADMISSION = f"Check the network, ask OCC to admit this address, or name a mirror. {_WAYS_IN}"


def check_occ(services: Services, *, deployed: bool) -> Iterator[Finding]:
    if not services.settings.fetch:
        yield Finding("ok", "OCC", "not asked, since fetching is off")
        return
    here = " (asked from this machine, not from Lambda)" if deployed else ""
    deadline = Deadline(services.clock)
    listing, newest = _check_listing(services, deadline, f"OCC's listing{here}")
    yield listing
    if newest:
        yield _check_document(services, newest, deadline)
    yield _check_report(services, deadline)


def _check_listing(services: Services, deadline: Deadline, subject: str) -> tuple[Finding, int | None]:
    """With the newest number listed."""
    try:
        feed = services.site().feed(deadline)
    except SlowDownError as error:
        return Finding("FAIL", subject, str(error), "Wait, and run this again."), None
    except SourceError as feed_error:
        today = services.today()
        try:
            memos = services.site().search(today - timedelta(days=7), today, deadline).memos
        except SourceError as error:
            return Finding("FAIL", subject, f"the feed: {feed_error}; the search: {error}", _ADMISSION), None
        finding = Finding(
            "warn", subject, f"the feed: {feed_error}", "The search works, and polls will use it."
        )
    else:
        memos = feed.contents.memos if feed else ()
        finding = Finding("ok", subject, f"the feed lists {words.count(len(memos), 'memo')}")
    return finding, max((memo.number for memo in memos), default=None)


def _check_document(services: Services, number: int, deadline: Deadline) -> Finding:
    try:
        read_safely(services.site().document(number, deadline))
    except OccwatchError as error:
        remedy = f"Desks get each headline, and its terms when the document comes. {_WAYS_IN}"
        return Finding("warn", "OCC's documents", f"memo {number}: {error}", remedy)
    return Finding("ok", "OCC's documents", f"memo {number} was downloaded and read")


def _check_report(services: Services, deadline: Deadline) -> Finding:
    subject = "OCC's settlements report"
    try:
        report = services.reports().special_settlements(previous_business_day(services.today()), deadline)
    except SourceError as error:
        return Finding(
            "warn", subject, str(error), "Alerts go out without it, and polls ask again each hour."
        )
    return Finding("ok", subject, f"it lists {words.count(len(report.settlements), 'root')}")
