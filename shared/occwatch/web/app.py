from collections.abc import Callable
from datetime import timedelta
from functools import partial

from flask import Flask, Response, g, request
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from occwatch.jobs.services import Services
from occwatch.model.errors import OccwatchError, StoreError
from occwatch.web import failures, forms, gate
from occwatch.web.limits import LARGEST_BODY, largest_book
from occwatch.web.routes import ROUTES, Route

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; script-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def create_app(services: Callable[[], Services], *, capped: bool = False) -> Flask:
    """`capped` is for Lambda, where too large an answer would otherwise be a bare 502."""
    app = Flask("occwatch.web")
    app.config.update(MAX_CONTENT_LENGTH=LARGEST_BODY, SEND_FILE_MAX_AGE_DEFAULT=timedelta(hours=1))
    app.config["CAPPED"] = capped
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    for route in ROUTES:
        app.add_url_rule(route.path, route.view, partial(_answer, route), methods=[route.method])
    needs = {route.view: route.needs for route in ROUTES}

    @app.before_request
    def let_in() -> Response | None:
        g.services, g.person = services(), None
        if request.endpoint in failures.TAKING_BOOKS:
            request.max_content_length = largest_book()
        if request.method == "GET":
            g.services = g.services.snapshot()
        # A path that no route has is a 404 for whoever is signed in. A view outside the table is refused.
        need = needs.get(request.endpoint) if request.endpoint else "viewer"
        if need == "nothing" or request.endpoint == "static":
            return None
        return gate.admit(need) or forms.recall()

    @app.after_request
    def finish(response: Response) -> Response:
        if g.get("unsaved"):
            response = forms.put_back(response)
        if (response.content_length or 0) > LARGEST_BODY:
            response = _compressed(response, capped)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    app.register_error_handler(gate.LateFormError, forms.keep_for_author)
    app.register_error_handler(HTTPException, failures.refused)
    app.register_error_handler(OccwatchError, failures.bad_input)
    app.register_error_handler(StoreError, failures.store_down)
    return app


def _compressed(response: Response, capped: bool) -> Response:
    """Browsers and most programs unpack gzip unseen. For the others, a download can still be a ZIP."""
    from occwatch.web.downloads import gzipped, zipped  # few answers are so large

    if request.accept_encodings["gzip"]:
        response = gzipped(response)
    elif capped and response.mimetype == "text/csv":
        response = zipped(response)
    return (
        failures.too_large_to_send() if capped and (response.content_length or 0) > LARGEST_BODY else response
    )


def _answer(route: Route, **arguments: str) -> ResponseReturnValue:
    view = partial(route.answer, **arguments)
    return forms.take(key, view) if (key := g.get("form_key")) else view()
