"""What the home page leaves out of a to-do list: the lapsed memos, and the list as JSON."""

from itertools import dropwhile

import msgspec
from flask import Response, request, url_for

from occwatch.jobs.desks.roster import EVERYTHING
from occwatch.jobs.desks.todo import lists_at_a_glance, todo_lists
from occwatch.model.desk import Desk
from occwatch.model.todo import Item, Items, most_pressing_first
from occwatch.web.api import as_json
from occwatch.web.context import my_desk, my_desks, number_given, services, visitor
from occwatch.web.limits import LARGEST_BODY
from occwatch.web.render import render

_PAGE = 50
_SPARE_BYTES = 200_000


def items() -> Response:
    """As many whole desks as fit in an answer, from the one named `start`."""
    desks = desks_asked()
    if request.args.get("start"):
        start = my_desk(request.args["start"])
        desks = list(dropwhile(lambda desk: desk != start, desks))
    found: list[Item] = []
    room = LARGEST_BODY - _SPARE_BYTES
    for todo in todo_lists(services(), desks, visitor().person):
        room -= len(msgspec.json.encode(todo.items))
        if found and room < 0:
            return as_json(Items(most_pressing_first(found), url_for("todo.items", start=todo.desk)))
        found += todo.items
    return as_json(Items(most_pressing_first(found)))


def lapsed() -> str:
    desks, before = desks_asked(), number_given("before", lowest=1)
    numbers = {number for todo in lists_at_a_glance(services(), desks) for number in todo.lapsed}
    rest = sorted((number for number in numbers if before is None or number < before), reverse=True)
    files = services().store.memos.files(rest[:_PAGE])
    return render(
        "lapsed.html",
        desk=request.args.get("desk") or None,
        count=len(numbers),
        memos=[file.memo for file in reversed(files)],
        onward=rest[_PAGE - 1] if rest[_PAGE:] else None,
    )


def desks_asked() -> list[Desk]:
    """The desk that the request names, or else all of the person's."""
    name = request.args.get("desk")
    return [my_desk(name)] if name else my_desks() or [EVERYTHING]
