"""What a person may set without being an administrator: their desks' watchlists, and calendar addresses."""

from flask import Response, request, url_for

from occwatch.jobs.access import subscriptions
from occwatch.jobs.desks.editing import edit_desk, version_of
from occwatch.web import forms
from occwatch.web.admin.desk_form import watchlist_changes
from occwatch.web.context import my_desk, my_desks, services, visitor
from occwatch.web.render import render, see_other


def page(address: str = "") -> str:
    return render(
        "preferences.html",
        desks=[(desk, version_of(desk)) for desk in my_desks()],
        subscriptions=subscriptions.subscriptions_of(services(), visitor().person),
        address=address,
    )


def watchlist() -> Response:
    desk, seen = my_desk(request.form.get("desk")), request.form.get("version", "?")
    edit_desk(services(), desk.name, watchlist_changes(), seen=seen, by=visitor().signature)
    forms.flash("The watchlist is saved.")
    return see_other("preferences.page")


def own_roots_only() -> Response:
    name, seen = my_desk(request.form.get("desk")).name, request.form.get("version", "?")
    edit_desk(services(), name, {"own_roots_only": True}, seen=seen, by=visitor().signature)
    forms.flash(f"The {name} desk is alerted only on its own roots. An administrator can change that back.")
    return see_other("book.page", desk=name)


def subscribe() -> str:
    desk = request.form.get("desk", "")
    secret = subscriptions.subscribe(services(), visitor().person, desk and my_desk(desk).name)
    return page(f"{services().addresses.pages}{url_for('subscription.calendar', secret=secret)}")


def unsubscribe() -> Response:
    subscriptions.unsubscribe(services(), visitor().person, request.form.get("key", ""))
    return see_other("preferences.page", _anchor="calendar")
