"""A step on a memo: which desk it is taken for, and where it leads."""

from urllib.parse import parse_qs, urlsplit

from flask import Response, request, url_for

from occwatch.web import forms
from occwatch.web.context import my_desks
from occwatch.web.render import see_other


def linked_desk() -> str | None:
    """The desk that the page's link names. A forwarded link may name one that is not theirs."""
    page = forms.page() if request.method == "POST" else request.full_path
    named = parse_qs(urlsplit(page).query).get("desk", [])
    return next((desk.name for desk in my_desks() if desk.name in named), None)


def after_step(said: str, number: int, anchor: str | None = None) -> Response:
    """Back to the list, for someone who came from one. Otherwise to the memo."""
    if urlsplit(forms.page()).path == url_for("overview.home"):
        forms.flash(said)
        return forms.back()
    if desk := linked_desk():
        forms.flash(said)
        return see_other("overview.home", desk=desk)
    return see_other("memo.page", number=number, _anchor=anchor)
