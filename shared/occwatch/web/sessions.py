"""Signing in and out."""

import re
from typing import TYPE_CHECKING
from urllib.parse import quote

from flask import Response, abort, make_response, redirect, request, url_for

from occwatch.jobs.access.people import person_with_email
from occwatch.jobs.access.sent_forms import forget_old
from occwatch.jobs.access.tokens import (
    began_with,
    end_session,
    key_of,
    new_secret,
    person_in_session,
    start_session,
)
from occwatch.model.errors import OccwatchError
from occwatch.web import gate
from occwatch.web.context import services
from occwatch.web.render import render

if TYPE_CHECKING:
    from occwatch.jobs.access.openid import Attempt

# "/memos/40929?x=1", but not "//elsewhere.example", nor "/\elsewhere.example", which browsers read alike
_OWN_PATH = re.compile(r"/(?![/\\]).*")
_KEPT_IN_A_PATH = "/?&=%+:,"


def form() -> Response:
    onward = request.args.get("next", "/")
    # Outlook follows a link's redirects itself, with no cookie, and then opens the last in the browser.
    return _go_to(onward) if person_in_session(services(), gate.cookie()) else _form(onward)


def sign_in() -> Response:
    onward, form_key = request.form.get("next", "/"), request.form.get("csrf", "")
    if began_with(services(), gate.cookie(), form_key):
        return _go_to(onward)  # sent twice, and the first has replaced the cookie that the form was made for
    gate.check_form()
    key = key_of(request.form.get("token", "").strip())
    return _begin(key, onward, refusal="that token is unknown or revoked")


def to_provider() -> Response:
    """A link and not a form, since the pages' policy lets no form lead to another site."""
    onward = request.args.get("next", "/")
    if person_in_session(services(), gate.cookie()):
        return _go_to(onward)
    secret = new_secret()  # a fresh one, so that no earlier try's answer will do for this
    try:
        response = make_response(redirect(_attempt(secret).address(onward), 303))
    except OccwatchError as error:
        return _form(onward, refusal=str(error))
    gate.set_cookie(response, secret)
    return response


def from_provider() -> Response:
    attempt, onward = _attempt(gate.cookie()), "/"
    try:
        onward = attempt.onward(request.args.get("state", ""))
        if "code" not in request.args:
            raise OccwatchError("your provider did not sign you in")
        email = attempt.verified_email(request.args["code"])
    except OccwatchError as error:
        return _form(onward, refusal=str(error))
    known = person_with_email(services(), email)
    return _begin(
        known.key if known else "",
        onward,
        refusal=f"nobody here has the address {email}: ask an administrator",
    )


def sign_out() -> Response:
    end_session(services(), gate.cookie())
    return _go_to(url_for("sessions.form"))


def _begin(person_key: str, onward: str, *, refusal: str) -> Response:
    if not (secret := person_key and start_session(services(), person_key, request.form.get("csrf", ""))):
        return _form(onward, refusal=refusal)
    forget_old(services())
    response = _go_to(onward)
    gate.set_cookie(response, secret)
    return response


def _attempt(browser_secret: str) -> "Attempt":
    if not services().settings.oidc_issuer:
        abort(404, "single sign-on is not set up here")
    from occwatch.jobs.access.openid import Attempt  # only firms that use it load Authlib

    return Attempt(
        services(), browser_secret, f"{services().addresses.pages}{url_for('sessions.from_provider')}"
    )


def _go_to(path: str) -> Response:
    # Quoted, since a browser would drop a tab from between two slashes.
    own = quote(path, safe=_KEPT_IN_A_PATH) if _OWN_PATH.fullmatch(path) else "/"
    return make_response(redirect(own, 303))


def _form(onward: str, *, refusal: str = "") -> Response:
    """A stranger's cookie opens nothing. It ties this form to their browser, and signing in replaces it."""
    secret = gate.cookie() or new_secret()
    page = render(
        "sign_in.html",
        csrf=gate.form_key(secret),
        onward=onward,
        refusal=refusal,
        has_unsaved="unsaved=" in onward,
        has_sso=bool(services().settings.oidc_issuer),
    )
    response = make_response(page, 401 if refusal else 200)
    if not gate.cookie():
        gate.set_cookie(response, secret)
    return response
