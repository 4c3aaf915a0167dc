"""A desk's digest as a page, and its dates as a calendar."""

from datetime import date

from flask import Response, request

from occwatch.jobs.alerting.digest import DailyDigest
from occwatch.jobs.desks.roster import EVERYTHING
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.web.context import day_given, my_desk, my_desks, services, visitor
from occwatch.web.downloads import attachment
from occwatch.web.render import render

# A digest reads every memo that takes effect from its day on, so an old one would read most of the store.
_MOST_DAYS_BACK = 31


def digest() -> str:
    desk, day = _desk(), _day()
    message = DailyDigest(services(), day, [desk], visitor().person).digest_for(desk)
    return render("digest.html", message=message, desk=desk.name, day=day, desks=my_desks())


def calendar() -> Response:
    desk = _desk()
    daily = DailyDigest(services(), _day(), [desk])
    return attachment(daily.calendar_for(desk), "occ-dates.ics", "text/calendar")


def _day() -> date:
    today = services().today()
    if (today - (day := day_given("date") or today)).days > _MOST_DAYS_BACK:
        raise OccwatchError(
            f"the pages go back {_MOST_DAYS_BACK} days: for {day}, use the audit or filter the memos"
        )
    return day


def _desk() -> Desk:
    """`mine` is for the menu's link, which cannot name the person's desk."""
    if name := request.args.get("desk"):
        return my_desk(name)
    return next(iter(my_desks()), EVERYTHING) if "mine" in request.args else EVERYTHING
