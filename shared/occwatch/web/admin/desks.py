"""Adding, editing, testing and removing a desk."""

import secrets
from typing import get_args

from flask import Response, abort, request

from occwatch.jobs.access.people import everyone
from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.desks_file import DEFAULT_DESK, table_of
from occwatch.jobs.desks.editing import edit_desk, require_unchanged, version_of
from occwatch.messages import system_alerts
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.model.mailboxes import checked_recipients
from occwatch.model.memo import Event
from occwatch.web import forms
from occwatch.web.admin.desk_form import CHATS, desk_changes, references_offered
from occwatch.web.context import my_desk, services, visitor
from occwatch.web.render import render, see_other

_TESTS_SHOWN = 4


def page() -> str:
    desk, store = my_desk(request.args.get("desk")), services().store
    tests = store.receipts.all(f"test-{desk.name}#")[-_TESTS_SHOWN:]
    return render(
        "admin/desk.html",
        desk=desk,
        shown=table_of(desk),
        version=version_of(desk),
        events=get_args(Event),
        is_default=desk.name == DEFAULT_DESK,
        chats={channel: references_offered(desk.name, channel) for channel in CHATS},
        tests=[(each.value, store.deliveries.value(each.key)) for each in reversed(tests)],
        firm_wide=visitor().person.desks is None,
    )


def add() -> Response:
    _require_firm_wide()
    name, email = request.form.get("name", "").strip().lower(), request.form.get("email", "")
    keys = {"email": list(checked_recipients([email], "email")), "own_roots_only": True}
    edit_desk(services(), name, keys, seen="", by=visitor().signature)
    forms.flash(
        "Added. It hears of every memo until it has a book or a watchlist, and then of its own roots."
    )
    return see_other("admin.desks.page", desk=name)


def save() -> Response:
    name, seen = my_desk(request.form.get("desk")).name, request.form.get("version", "?")
    edit_desk(services(), name, desk_changes(name), seen=seen, by=visitor().signature)
    forms.flash("Saved. It counts from the next message.")
    return see_other("admin.desks.page", desk=name)


def remove() -> Response | str:
    _require_firm_wide()
    desk, seen = my_desk(request.form.get("desk")), request.form.get("version", "?")
    if "sure" not in request.form and forms.is_from_browser():
        require_unchanged(desk.name, desk, seen)
        return _ask_first(desk)
    if request.form.get("sure") != desk.name:
        raise OccwatchError(f"to remove the desk, give its name as sure: {desk.name}")
    edit_desk(services(), desk.name, None, seen=seen, by=visitor().signature)
    forms.flash(f"The {desk.name} desk is removed.")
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


def _ask_first(desk: Desk) -> str:
    present = (person for person in everyone(services()) if person.revoked_at is None)
    return render(
        "admin/sure_of_desk.html",
        desk=desk,
        version=version_of(desk),
        people=[person for person in present if desk.name in (person.desks or ())],
        waiting=sum(each.value.desk == desk.name for each in outbox.waiting(services())),
    )


def _require_firm_wide() -> None:
    if visitor().person.desks is not None:
        abort(403, "only an administrator of every desk may add or remove one")
