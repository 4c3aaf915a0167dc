"""What happened over a span of days, as a page and as CSV."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import groupby
from typing import Any

from flask import Response, request, url_for

from occwatch.jobs.audit.events import AuditEvent
from occwatch.jobs.audit.trail import Question, Story, Trail, audit_csv
from occwatch.ledger.queries import MEMO_NUMBER
from occwatch.web.context import as_number, day_given, my_desk, my_desks, number_given, services, visitor
from occwatch.web.downloads import attachment
from occwatch.web.render import render

_ROWS_IN_A_PAGE = 2_000
_ROWS_IN_A_CSV = 10_000
_USUAL_SPAN = timedelta(days=7)


def page() -> str:
    question = _question()
    trail = Trail(services(), question, _ROWS_IN_A_PAGE)
    stories, onward = _part(trail, question)
    return render(
        "audit.html",
        question=question,
        asked=_arguments(question),
        desks=my_desks(),
        stories=[replace(story, events=_with_desks_together(story.events)) for story in stories],
        overdue=trail.overdue(),
        onward=onward,
    )


def csv() -> Response:
    question = _question()
    trail = Trail(services(), question, _ROWS_IN_A_CSV)
    stories, onward = _part(trail, question)
    if _is_first_part():
        stories += trail.overdue_stories()
    scope = f"{question.since}-to-{question.until}" if question.since else question.memo
    part = "".join(f"-down-to-{place}" for place in onward.values())
    response = attachment("".join(audit_csv(stories)), f"occ-audit-{scope}{part}.csv", "text/csv")
    if onward:
        response.headers["Link"] = f'<{url_for("audit.csv", **_arguments(question), **onward)}>; rel="next"'
    return response


def _question() -> Question:
    """One memo's story is given whole, unless days are named."""
    since, until, memo = day_given("since"), day_given("until"), _memo_given()
    if not memo:
        until = until or max(filter(None, (since, services().today())))
        since = since or until - _USUAL_SPAN
    desk, reader = request.args.get("desk", "").strip().lower(), visitor().person
    if desk and not reader.sees(desk):
        my_desk(desk)  # which refuses it. A desk that has been removed can still be asked about.
    person = " ".join(request.args.get("person", "").split())
    return Question(since=since, until=until, memo=memo, desk=desk, person=person, reader=reader)


def _memo_given() -> int | None:
    """As an alert names it, too: OCC 70001."""
    text = "".join(request.args.get("memo", "").upper().split())
    named = MEMO_NUMBER.fullmatch(text)
    return as_number(named[1] if named else text, "memo", lowest=1) if text else None


def _arguments(question: Question) -> dict[str, Any]:
    given = {name: getattr(question, name) for name in ("since", "until", "memo", "desk", "person")}
    return {name: value for name, value in given.items() if value}


def _is_first_part() -> bool:
    return not (request.args.get("before") or request.args.get("day"))


def _part(trail: Trail, question: Question) -> tuple[list[Story], dict[str, Any]]:
    """With where the next part starts. Memos go on from `before`, and other events from `day`."""
    before, day = number_given("before", lowest=1), day_given("day")
    stories: list[Story] = []
    if first := _is_first_part():
        day = question.until or services().today()
    if first or before:
        stories, before = trail.memos(before)
    if day:
        others, day = trail.days(day)
        stories += others
    return stories, {name: place for name, place in (("before", before), ("day", day)) if place}


def _with_desks_together(events: Sequence[AuditEvent]) -> list[AuditEvent]:
    """One row for the desks that were asked at once, and one for those that never signed."""

    def gist(event: AuditEvent) -> AuditEvent:
        if event.kind not in ("asked", "never_signed"):
            return event
        at = event.at.replace(second=0, microsecond=0) if event.kind == "asked" else events[0].at
        return replace(event, desk="", at=at)

    rows: list[AuditEvent] = []
    for shared, run in groupby(events, key=gist):
        alike = list(run)
        rows += alike if shared in alike else [replace(shared, desk=", ".join(each.desk for each in alike))]
    return rows
