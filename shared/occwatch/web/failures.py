"""What went wrong, in one line: as JSON for programs, and as a page for people."""

import logging

from flask import Response, jsonify, make_response, request
from werkzeug.exceptions import HTTPException

from occwatch.model.errors import OccwatchError, StoreError
from occwatch.web.gate import is_for_programs
from occwatch.web.limits import LARGEST_BODY_TEXT, book_too_large

log = logging.getLogger(__name__)

TAKING_BOOKS = ("book.load", "upload.positions")


def bad_input(error: OccwatchError) -> Response:
    return _failure(400, str(error))


def refused(error: HTTPException) -> Response:
    status, cause = error.code or 500, error.description or error.name
    if status == 413:
        cause = _too_large()
    response = _failure(status, cause)
    response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def store_down(error: StoreError) -> Response:
    """The cause names tables and folders, and a stranger may be the one asking."""
    log.error("%s", error)
    return _failure(503, "the store cannot be reached: try again, and see the log if it lasts")


def too_large_to_send() -> Response:
    return _failure(
        422,
        f"the answer is over the {LARGEST_BODY_TEXT} that Lambda can send: ask for less, "
        "such as the audit of fewer days, or open a large memo on OCC's site",
    )


def _too_large() -> str:
    if request.endpoint in TAKING_BOOKS:
        return book_too_large()
    return (
        f"an upload may hold {LARGEST_BODY_TEXT}: hand in a ZIP's files loose, or export fewer days from"
        " OCC's search. A book goes on the Book page"
    )


def _failure(status: int, cause: str) -> Response:
    if is_for_programs():
        return make_response(jsonify(error=cause), status)
    from occwatch.web.render import render  # the API has no use for what the pages need

    return make_response(render("failure.html", status=status, cause=cause), status)
