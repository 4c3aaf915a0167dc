"""A desk's rows to book, for a day or for a memo: as a page, as CSV and as a workbook."""

from dataclasses import dataclass
from datetime import date, timedelta
from urllib.parse import urlencode

from flask import Response, abort, make_response, redirect, request, url_for

from occwatch.book.booking import instrument_of
from occwatch.jobs.desks.breaks import Breaks
from occwatch.jobs.desks.expirations import expiring_soon
from occwatch.jobs.desks.plans import Plans, plan_for_days
from occwatch.jobs.desks.rows import Rows, rows_to_book
from occwatch.jobs.desks.todo import todo_lists
from occwatch.ledger.plan import Plan, plan_for_memos
from occwatch.messages.held_roots import NONE_EXPIRING, Expirations, advice, most_pressing
from occwatch.model import words
from occwatch.model.days import next_business_day, previous_business_day
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.web.context import day_given, my_desk, my_desks, number_given, services, stored_memo
from occwatch.web.downloads import attachment
from occwatch.web.render import render

_LONGEST_SPAN = timedelta(days=366)
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class _Asked:
    title: str
    plan: Plan
    query: dict[str, str]  # that asks for the same again
    day: date | None = None
    since: date | None = None
    memo: Memo | None = None

    def rows(self, desk: str, part: int = 1) -> Rows | None:
        return rows_to_book(services(), desk, self.plan, self.title, self.since or self.day, part)


def page() -> str:
    asked, desks = _asked(), [desk.name for desk in my_desks()]
    name = request.args.get("desk")
    desk = my_desk(name).name if name or len(desks) == 1 else None
    rows = asked.rows(desk) if desk else None
    numbers = {memo.number for memo in asked.plan.memos}
    return render(
        "rows.html",
        asked=asked,
        desk=desk,
        desks=desks,
        rows=rows,
        expiring=_expiring(desk, asked.day) if desk and rows and asked.day else None,
        advice=advice,
        most_pressing=most_pressing,
        none_expiring=NONE_EXPIRING,
        today=services().today(),
        breaks=[each for each in Breaks(services(), [desk]).open(desk) if each.memo in numbers]
        if desk
        else [],
        instrument_of=instrument_of,
        memo_numbered=services().store.memos.memo,
        days_beside=asked.day and (previous_business_day(asked.day), next_business_day(asked.day)),
    )


def _expiring(desk: str, day: date) -> Expirations:
    [todo] = todo_lists(services(), [my_desk(desk)])
    return expiring_soon(services(), todo, day, Plans(services()))


def csv() -> Response:
    return _download("csv")


def workbook() -> Response:
    return _download("xlsx")


def _download(ending: str) -> Response:
    asked, desk, part = _asked(), my_desk(request.args.get("desk")).name, number_given("part", lowest=1)
    if (rows := asked.rows(desk, part or 1)) is None:
        return _to_the_page()
    if rows.parts > 1 and not part:
        return _to_the_page()  # one part must never pass for the whole
    if rows.part > max(rows.parts, 1):
        abort(404, f"there is no part {part}: the book has changed, or the rows are fewer")
    name = f"{_file_name(asked, desk, rows)}.{ending}"
    if ending == "csv":
        return attachment(rows.as_csv(), name, "text/csv")
    return attachment(rows.as_workbook(), name, _WORKBOOK)


def _to_the_page() -> Response:
    """It says why there is no one file to give."""
    return make_response(redirect(f"{url_for('rows.page')}?{urlencode(request.args)}", 303))


def _file_name(asked: _Asked, desk: str, rows: Rows) -> str:
    part = f"-part-{rows.part}-of-{rows.parts}" if rows.parts > 1 else ""
    days = f"{asked.since}-to-{asked.day}" if asked.since else asked.day
    return f"restated-{asked.memo.number if asked.memo else days}-{desk}{part}"


def _asked() -> _Asked:
    if number := request.args.get("memo"):
        memo = stored_memo(number).memo
        plan = plan_for_memos([memo], services().store.memos)
        return _Asked(f"Rows to book for OCC {memo.number}", plan, {"memo": str(memo.number)}, memo=memo)
    day = day_given("date") or services().today()
    since = day_given("since") or day
    if not day - _LONGEST_SPAN <= since <= day:
        raise OccwatchError(f"since must be one of the {_LONGEST_SPAN.days} days before {day}, not {since}")
    plan = plan_for_days(services(), since, day)
    if since < day:
        title = f"Rows to book from {words.full_day(since)} to {words.full_day(day)}"
        return _Asked(title, plan, {"since": str(since), "date": str(day)}, day=day, since=since)
    return _Asked(f"Rows to book on {words.full_day(day)}", plan, {"date": str(day)}, day=day)
