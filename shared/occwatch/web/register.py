"""The deliverables file and the pending file."""

from flask import Response

from occwatch.jobs.deliverables_file import deliverables_csv, pending_csv
from occwatch.web.context import day_given, services
from occwatch.web.downloads import attachment


def deliverables() -> Response:
    day = day_given("as_of") or services().today()
    return attachment(deliverables_csv(services(), day), f"occ-deliverables-{day}.csv", "text/csv")


def pending() -> Response:
    return attachment(pending_csv(services()), f"occ-pending-{services().today()}.csv", "text/csv")
