"""A desk's form, as keys of the desks file."""

from typing import Any

from flask import request

from occwatch.model.errors import FieldError
from occwatch.model.mailboxes import checked_recipients
from occwatch.model.symbols import symbols_in
from occwatch.web.context import my_desks, services

CHATS = ("slack", "teams")
_CHOICES = {"true": True, "false": False}


def desk_changes(name: str) -> dict[str, Any]:
    form = request.form
    changes: dict[str, Any] = {
        "email": list(checked_recipients([form.get("email", "")], "email")) or None,
        **watchlist_changes(),
        "products": form.getlist("products") or None,
        "events": form.getlist("events") or None,
        "notices": _CHOICES.get(form.get("notices", "")),
        **{key: key in form or None for key in ("flex_consolidations", "sign_off", "own_roots_only")},
    }
    for channel in CHATS:
        if channel in form:
            if form[channel] and form[channel] not in references_offered(name, channel):
                raise FieldError(channel, f"choose the {channel.capitalize()} address from the list")
            changes[channel] = form[channel] or None
    if "drop_webhook" in form:
        changes |= {"webhook": None, "webhook_key": None}
    return changes


def watchlist_changes() -> dict[str, Any]:
    symbols = symbols_in(request.form.get("watchlist", ""))
    if request.form.get("watches") != "all":
        return {"watchlist": symbols}
    if symbols:
        raise FieldError(
            "watchlist", "a desk that watches every symbol has no list: empty it, or choose the list above"
        )
    return {"watchlist": None}


def references_offered(desk: str, channel: str) -> list[str]:
    """Only what a desks file has already named for this channel, and the desk's own place for a secret.

    Free text would let a page make the sender read any file or variable.
    """
    named = (each.address for mine in my_desks() for each in mine.destinations if each.channel == channel)
    prefix = services().settings.desk_secrets
    return list(dict.fromkeys([*named, *([f"{prefix}{desk}-{channel}"] if prefix and desk else [])]))
