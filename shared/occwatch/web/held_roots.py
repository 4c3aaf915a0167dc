"""A desk's adjusted roots and expiring positions, as CSV. The Book and Day pages show the same."""

from flask import Response, request

from occwatch.jobs.desks.held_roots import HeldRoots
from occwatch.messages.held_roots import expiring_csv, holdings_csv
from occwatch.web.context import day_given, my_desk, services
from occwatch.web.downloads import attachment


def expiring() -> Response:
    desk, day = my_desk(request.args.get("desk")).name, day_given("date") or services().today()
    text = expiring_csv(HeldRoots(services(), desk, day).expiring())
    return attachment(text, f"expiring-{day}-{desk}.csv", "text/csv")


def holdings() -> Response:
    desk, day = my_desk(request.args.get("desk")).name, day_given("as_of") or services().today()
    text = holdings_csv(HeldRoots(services(), desk, day).unusual())
    return attachment(text, f"holdings-{day}-{desk}.csv", "text/csv")
