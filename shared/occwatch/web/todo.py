"""What the home page leaves out of a to-do list: the lapsed memos, and the list as JSON."""

from flask import Response, request

from occwatch.jobs.desks.roster import EVERYTHING
from occwatch.jobs.desks.todo import open_items, todo_lists
from occwatch.model.desk import Desk
from occwatch.model.todo import Items
from occwatch.web.api import as_json
from occwatch.web.context import my_desk, my_desks, number_given, services
from occwatch.web.render import render
from occwatch.web.timeline import TimelineView

_PAGE = 50


def items() -> Response:
    return as_json(Items(open_items(services(), desks_asked())))


def lapsed() -> str:
    desks, before = desks_asked(), number_given("before", lowest=1)
    numbers = {number for todo in todo_lists(services(), desks) for number in todo.lapsed}
    rest = sorted((number for number in numbers if before is None or number < before), reverse=True)
    timeline = TimelineView(services().store.memos)
    return render(
        "lapsed.html",
        desk=request.args.get("desk") or None,
        count=len(numbers),
        memos=[(memo, timeline.replaced_by(memo)) for memo in timeline.memos(rest[:_PAGE])],
        onward=rest[_PAGE - 1] if rest[_PAGE:] else None,
    )


def desks_asked() -> list[Desk]:
    """The desk that the request names, or else all of the person's."""
    name = request.args.get("desk")
    return [my_desk(name)] if name else my_desks() or [EVERYTHING]
