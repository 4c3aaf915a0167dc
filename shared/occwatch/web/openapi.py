"""The API's description. Its schemas come from the types that the API sends, so they cannot drift."""

from typing import Any

import msgspec
from flask import Response
from msgspec import Struct

from occwatch import __version__
from occwatch.ledger.lookup import Answer
from occwatch.model.health import Health
from occwatch.model.memo import Memo
from occwatch.model.todo import Items
from occwatch.web.api import LARGEST_PAGE, USUAL_PAGE, ChangePage, MemoPage, as_json

Json = dict[str, Any]


class Failure(Struct):
    error: str


def description() -> Response:
    kinds = (Answer, Memo, MemoPage, ChangePage, Items, Health, Failure)
    _, schemas = msgspec.json.schema_components(kinds, ref_template="#/components/schemas/{name}")
    return as_json(
        {
            "openapi": "3.1.0",
            "info": {
                "title": "occwatch",
                "version": __version__,
                "description": "Dates are ISO, decimals are strings, and what a memo does not say is null.",
            },
            "security": [{"token": []}],
            "paths": _paths(),
            "components": {
                "schemas": schemas,
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }
    )


def _paths() -> Json:
    text, day, whole = {"type": "string"}, {"type": "string", "format": "date"}, {"type": "integer"}
    query = _parameter("q", text, "A root, ticker, OSI symbol, CUSIP, memo number or issuer.")
    as_of = _parameter("as_of", day, "Today in New York by default.")
    number = _parameter("number", whole, "OCC's memo number.")
    before = _parameter("before", whole | {"minimum": 1}, "Only memos with a lower number.")
    since = _parameter("since", whole | {"minimum": 0}, "The cursor of the last answer; 0 at first.")
    desk = _parameter("desk", text, "One desk; all of yours by default.")
    sizes = {"minimum": 1, "maximum": LARGEST_PAGE, "default": USUAL_PAGE}
    limit = _parameter("limit", whole | sizes, "The most to give.")
    return {
        "/api/lookup": _get("lookUp", "What a contract delivers.", Answer, query | {"required": True}, as_of),
        "/api/memos": _get("listMemos", "Memos, newest first. Follow `next`.", MemoPage, before, limit),
        "/api/memos/{number}": _get("getMemo", "One memo.", Memo, number | {"in": "path", "required": True}),
        "/api/changes": _get("listChanges", "Changes to memos, oldest first.", ChangePage, since, limit),
        "/api/todo": _get(
            "listTodo", "What there is to do, most pressing first. Follow `next`.", Items, desk
        ),
        "/api/status": _get("getStatus", "The health of sources and deliveries.", Health),
    }


def _get(name: str, summary: str, answer: type[Struct], *parameters: Json) -> Json:
    responses = {
        "200": _response("The answer.", answer),
        "default": _response(
            "400 for bad input, 401 without a token, 403 for another desk, 404 for no such memo.", Failure
        ),
    }
    return {
        "get": {"operationId": name, "summary": summary, "parameters": parameters, "responses": responses}
    }


def _parameter(name: str, schema: Json, meaning: str) -> Json:
    return {"name": name, "in": "query", "description": meaning, "schema": schema}


def _response(meaning: str, kind: type[Struct]) -> Json:
    schema = {"$ref": f"#/components/schemas/{kind.__name__}"}
    return {"description": meaning, "content": {"application/json": {"schema": schema}}}
