"""The JSON API. `openapi` describes it from these same types."""

from datetime import datetime

import msgspec
from flask import Response, request, url_for
from msgspec import Struct

from occwatch.jobs.lookup import lookup
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.web.context import day_given, number_given, page_of_memos, services, stored_memo

USUAL_PAGE = 50
LARGEST_PAGE = 200


class MemoPage(Struct, frozen=True):
    memos: list[Memo]
    next: str | None


class ChangedMemo(Struct, frozen=True):
    cursor: int
    at: datetime
    memo: Memo  # as it is now


class ChangePage(Struct, frozen=True):
    changes: list[ChangedMemo]
    cursor: int
    more: bool


def look_up() -> Response:
    return as_json(lookup(services(), request.args.get("q", ""), day_given("as_of")))


def memo(number: str) -> Response:
    return as_json(stored_memo(number).memo)


def memos() -> Response:
    files, before = page_of_memos(limit := _limit())
    onward = url_for("api.memos", before=before, limit=limit) if before else None
    return as_json(MemoPage([file.memo for file in files], onward))


def changes() -> Response:
    stored, since, limit = services().store.memos, number_given("since") or 0, _limit()
    if since > stored.cursor():
        raise OccwatchError("since is past the newest change, as after a restore: start again from since=0")
    found = stored.changes_after(since, limit + 1)
    records = {file.memo.number: file.memo for file in stored.files({each.number for _, each in found})}
    page = [
        ChangedMemo(cursor, change.at, record)
        for cursor, change in found[:limit]
        if (record := records.get(change.number))
    ]
    return as_json(ChangePage(page, page[-1].cursor if page else since, more=len(found) > limit))


def as_json(value: object) -> Response:
    return Response(msgspec.json.encode(value), mimetype="application/json")


def _limit() -> int:
    return number_given("limit", 1, LARGEST_PAGE) or USUAL_PAGE
