"""How every form is answered, whether it is sent twice, late or wrong.

A view does its job and returns a redirect or a page, or raises `OccwatchError`. A program gets just that.
A browser always gets a redirect, and its form is kept for a day under a ticket made from all that it held:

- A form that was taken is not taken again: its repeat is led where the first was.
- A page that the view returned is sealed with the browser's cookie, and shown at `?answer=TICKET`.
- A form that was refused, or sent after its session ended, is shown at `?unsaved=TICKET`: its own page,
  with what was typed put back, and the error beside the field that a `FieldError` names.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlencode, urlsplit

from flask import Response, g, make_response, redirect, request, url_for
from flask.typing import ResponseReturnValue
from msgspec.structs import replace
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import Conflict

from occwatch.jobs.access import sent_forms
from occwatch.model.errors import FieldError, OccwatchError, StaleError
from occwatch.model.person import Person
from occwatch.store.records import Refusal, SentForm
from occwatch.web import gate
from occwatch.web.context import services
from occwatch.web.form_key import FormKey

_LATE = Refusal(cause="your session had ended. Check the form, and send it again", status=200)
_UNFINISHED = Refusal(
    cause="it is still being dealt with, or was cut short. Load this page again in a minute, "
    "and check whether it was saved before you send it again",
    status=409,
    unfinished=True,
)


def is_from_browser() -> bool:
    return "form_key" in g


def page() -> str:
    """The address of the page that the form was on. Empty for a program."""
    return str(g.form_key.page) if is_from_browser() else ""


def back() -> Response:
    """To that page, as it is now."""
    return _see(_at(page(), answer=""))


def flash(text: str) -> None:
    """Says what was done, at the top of the page that the view redirects to."""
    g.flash = text


@contextmanager
def field(name: str) -> Iterator[None]:
    """An error raised inside is shown beside this field."""
    try:
        yield
    except (FieldError, StaleError):
        raise
    except OccwatchError as error:
        raise FieldError(name, str(error)) from error


def typed() -> MultiDict[str, str]:
    """What the refused form held. Only a page whose fields depend on it, such as one with rows, need ask."""
    unsaved = g.get("unsaved")
    return MultiDict(unsaved.refusal.typed if unsaved else ())


def take(key: FormKey, view: Callable[[], ResponseReturnValue]) -> Response:
    ticket = _ticket(key)
    g.page = _at(key.page, answer=ticket)  # where a page that the view returns will be shown
    unfinished = _refused(g.person, key, ticket, _UNFINISHED)
    if earlier := sent_forms.claim(services(), ticket, unfinished):
        return _see(earlier.onward)
    try:
        sent = _answered(ticket, make_response(view()))
    except (OccwatchError, Conflict) as error:
        sent = _refused(g.person, key, ticket, _refusal(error))
    except Exception:
        sent_forms.release(services(), ticket)
        raise
    sent_forms.keep(services(), ticket, sent)
    return _see(sent.onward)


def keep_for_author(late: gate.LateFormError) -> Response:
    """The form's page asks them to sign in, if they have not done so again."""
    if request.endpoint == "sessions.sign_out" and not g.person:
        return _see(url_for("sessions.form"))
    earlier = sent_forms.find(services(), _ticket(late.key))
    if earlier and earlier.taken:
        return _see(earlier.onward)
    ticket = sent_forms.ticket(services().clock.now(), _digest())
    sent_forms.keep(services(), ticket, sent := _refused(late.author, late.key, ticket, _LATE))
    return _see(sent.onward)


def recall() -> Response | None:
    """Looks up the tickets in a page's address. None lets the page's own view answer."""
    if request.method != "GET":
        return None
    unsaved, answer = (_mine(request.args.get(name, "")) for name in ("unsaved", "answer"))
    if unsaved and not unsaved.refusal:
        return _see(unsaved.onward)  # it has been finished since
    g.unsaved, g.flashed = unsaved, answer.flash if answer and not unsaved else ""
    if answer and (kept := sent_forms.unseal(answer.sealed_page, gate.cookie())):
        return make_response(kept, answer.status)
    return None


def put_back(response: Response) -> Response:
    from occwatch.web.refill import refilled  # it loads an HTML parser

    if response.mimetype == "text/html" and not response.location:
        response.set_data(refilled(response.get_data(as_text=True), g.unsaved.refusal))
        if response.status_code == 200:
            response.status_code = g.unsaved.refusal.status
    return response


def _answered(ticket: str, response: Response) -> SentForm:
    sent = SentForm(person=g.person.identity, onward=response.location, taken=response.status_code < 400)
    if not response.location:
        sealed = sent_forms.seal(response.get_data(), gate.cookie())
        return replace(sent, onward=g.page, sealed_page=sealed, status=response.status_code)
    if said := g.get("flash"):
        return replace(sent, onward=_at(response.location, answer=ticket), flash=said)
    return sent


def _refusal(error: OccwatchError | Conflict) -> Refusal:
    if isinstance(error, FieldError):
        return Refusal(cause=error.cause, field=error.field)
    if isinstance(error, Conflict):
        return Refusal(cause=error.description or error.name, status=409, stale=True)
    if isinstance(error, StaleError):
        return Refusal(cause=str(error), status=409, stale=True)
    return Refusal(cause=str(error))


def _refused(author: Person, key: FormKey, ticket: str, refusal: Refusal) -> SentForm:
    fields = tuple((name, value) for name, value in request.form.items(multi=True) if name != "csrf")
    refusal = replace(refusal, action=request.script_root + request.path, typed=fields)
    # A stale form comes back on its page as it is now, even if it was sent from a kept answer.
    origin = _at(key.page, answer="") if refusal.stale else key.page
    return SentForm(person=author.identity, onward=f"{_at(origin, unsaved=ticket)}#unsaved", refusal=refusal)


def _mine(ticket: str) -> SentForm | None:
    sent = sent_forms.find(services(), ticket)
    return sent if sent and sent.person == g.person.identity else None


def _ticket(key: FormKey) -> str:
    return sent_forms.ticket(key.shown_at, _digest())


def _digest() -> str:
    """Of all that was sent, so that a form sent again with a change is no repeat."""
    files = []
    for name, file in request.files.items(multi=True):
        files.append((name, file.filename, hashlib.file_digest(file.stream, "sha256").hexdigest()))  # type: ignore[call-overload]
        file.seek(0)
    sent = [request.full_path, list(request.form.items(multi=True)), files]
    return hashlib.sha256(json.dumps(sent).encode()).hexdigest()


def _at(address: str, **tickets: str) -> str:
    """The address with these tickets, and without an earlier refusal's."""
    parts = urlsplit(address)
    query = [
        pair
        for pair in parse_qsl(parts.query, keep_blank_values=True)
        if pair[0] not in {*tickets, "unsaved"}
    ]
    query += [(name, ticket) for name, ticket in tickets.items() if ticket]
    return parts._replace(query=urlencode(query)).geturl()


def _see(address: str) -> Response:
    return make_response(redirect(address, 303))
