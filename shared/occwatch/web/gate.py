"""Lets in a token or a session whose role is enough, and nobody else."""

from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from flask import Response, abort, g, make_response, redirect, request, url_for

from occwatch.jobs.access.tokens import SESSION_LASTS, holder_of, person_in_session
from occwatch.model.person import Person, Role
from occwatch.settings import is_loopback
from occwatch.web.context import services
from occwatch.web.form_key import FormKey, new_key, read_key

_READING = ("GET", "HEAD")


@dataclass
class LateFormError(Exception):
    """The form is one of ours, from a session that has ended."""

    author: Person
    key: FormKey


def admit(need: Role | None) -> Response | None:
    """None lets the request go on."""
    if to_sign_in := _identify():
        return to_sign_in
    if need is None or not g.person.may(need):
        abort(403, f"your role is {g.person.role}, which may not do this: ask an administrator")
    return None


def _identify() -> Response | None:
    if (given := request.authorization) and given.type == "bearer":
        # No browser adds this header by itself, so it needs no protection from other sites.
        g.person = holder_of(services(), given.token or "")
        return None if g.person else abort(401, "the token is unknown or revoked")
    if (secret := cookie()) and (stored := person_in_session(services(), secret)):
        g.person, g.person_key = stored.value, stored.key
        if request.method not in _READING:
            g.form_key = check_form()
        return None
    if is_for_programs():
        abort(401, "send the header Authorization: Bearer TOKEN")
    if request.method not in _READING:
        _raise_if_late()
        abort(401, "you are not signed in, so nothing was done")
    return make_response(redirect(url_for("sessions.form", next=request.full_path.rstrip("?")), 303))


def is_for_programs() -> bool:
    return request.path.startswith(("/api/", "/slack/"))


def form_key(secret: str) -> str:
    """For the forms of the page that is being made."""
    query = f"?{request.query_string.decode(errors='replace')}" if request.query_string else ""
    page = g.get("page") or quote(request.script_root + request.path) + query
    return new_key(page, services().clock.now(), secret, g.get("person_key", ""))


def check_form() -> FormKey:
    if not (secret := cookie()):
        abort(403, "the browser sent no cookie: allow cookies, and use HTTPS unless you are on localhost")
    key = read_key(request.form.get("csrf", ""))
    if key is None or not key.is_from_browser(secret):
        if key and g.person and key.was_shown_to(g.person_key):
            raise LateFormError(g.person, key)
        abort(403, "the form is out of date or came from another site: load the page again")
    return key


def _raise_if_late() -> None:
    if key := read_key(request.form.get("csrf", "")):
        for stored in services().store.people.all():
            if stored.value.revoked_at is None and key.was_shown_to(stored.key):
                raise LateFormError(stored.value, key)


def cookie() -> str:
    return request.cookies.get(_cookie_name(), "")


def set_cookie(response: Response, secret: str) -> None:
    # Lax, since Strict would withhold it from a link in an alert.
    response.set_cookie(
        _cookie_name(), secret, max_age=SESSION_LASTS, secure=_is_secure(), httponly=True, samesite="Lax"
    )


def _cookie_name() -> str:
    return "__Host-occwatch" if _is_secure() else "occwatch"


def _is_secure() -> bool:
    """Always, but for plain HTTP on loopback, where Safari would drop a secure cookie."""
    address = urlsplit(services().addresses.pages or "")
    here = urlsplit(request.root_url)
    return not all(each.scheme == "http" and is_loopback(each.hostname) for each in (address, here))
