"""Adding, editing, testing and removing a desk."""

import secrets
from typing import Any, get_args

from flask import Response, abort, request
from flask.typing import ResponseReturnValue

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.desks_file import DEFAULT_DESK, table_of
from occwatch.jobs.desks.editing import edit_desk, version_of
from occwatch.messages import system_alerts
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Event
from occwatch.web.admin.desk_form import CHATS, desk_changes, references_offered
from occwatch.web.context import my_desk, services, visitor
from occwatch.web.render import render, see_other

_TESTS_SHOWN = 4


def page() -> str:
    desk = my_desk(request.args.get("desk"))
    return _form(desk, table_of(desk))


def add() -> Response:
    _require_firm_wide()
    name, email = request.form.get("name", "").strip().lower(), request.form.get("email", "").strip()
    edit_desk(services(), name, {"email": [email]}, seen="", by=visitor().signature)
    return see_other("admin.desks.page", desk=name)


def save() -> ResponseReturnValue:
    desk, typed = my_desk(request.form.get("desk")), {}
    try:
        typed = desk_changes(desk.name)
        edit_desk(services(), desk.name, typed, seen=request.form.get("version", "?"), by=visitor().signature)
    except OccwatchError as error:
        return _form(desk, table_of(desk) | typed, problem=str(error)), 400
    return see_other("admin.desks.page", desk=desk.name, saved=1)


def remove() -> Response:
    _require_firm_wide()
    desk = my_desk(request.form.get("desk"))
    if request.form.get("sure") != desk.name:
        raise OccwatchError(f"to remove the desk, type its name: {desk.name}")
    edit_desk(services(), desk.name, None, seen=request.form.get("version", "?"), by=visitor().signature)
    return see_other("admin.overview.page")


def test() -> Response:
    """By way of the outbox, since what serves the pages may have no right to send."""
    desk = my_desk(request.form.get("desk"))
    occasion = f"{services().clock.now():%Y%m%d%H%M%S}-{secrets.token_hex(2)}"
    for destination in desk.destinations:
        message = system_alerts.trial(destination.name)
        outbox.tell(services(), message, [destination], topic=f"test-{desk.name}", occasion=occasion)
    services().wake()
    return see_other("admin.desks.page", desk=desk.name, _anchor="test")


def _form(desk: Desk, shown: dict[str, Any], problem: str = "") -> str:
    """After a problem the form keeps what was typed, beside the desk as it now is."""
    store = services().store
    tests = store.receipts.all(f"test-{desk.name}#")[-_TESTS_SHOWN:]
    return render(
        "admin/desk.html",
        desk=desk,
        shown=shown,
        in_force=table_of(desk),
        version=version_of(desk),
        problem=problem,
        events=get_args(Event),
        is_default=desk.name == DEFAULT_DESK,
        chats={channel: references_offered(desk.name, channel) for channel in CHATS},
        tests=[(each.value, store.deliveries.value(each.key)) for each in reversed(tests)],
        firm_wide=visitor().person.desks is None,
    )


def _require_firm_wide() -> None:
    if visitor().person.desks is not None:
        abort(403, "only an administrator of every desk may add or remove one")
