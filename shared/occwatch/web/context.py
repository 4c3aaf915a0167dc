"""What the views share: their services, who is asking, and what the request names."""

from dataclasses import replace
from datetime import date

from flask import abort, g, request

from occwatch.jobs.ingest.origins import as_seen_by
from occwatch.jobs.services import Services
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.model.person import Person
from occwatch.store.records import MemoFile

HIGHEST_NUMBER = 999_999_999
_YEARS = range(1900, 2201)


def services() -> Services:
    """With links that lead back here. In AWS the settings cannot name the function's own address."""
    wired: Services = g.services
    address = wired.settings.pages_url or request.root_url.rstrip("/")
    return replace(wired, settings=replace(wired.settings, pages_url=address))


class Visitor:
    def __init__(self, person: Person) -> None:
        self.person = person

    @property
    def signature(self) -> str:
        """What goes on record as who did a thing."""
        from occwatch.jobs.access.people import signature  # a lookup changes nothing

        return signature(services(), self.person)


def visitor() -> Visitor:
    return Visitor(g.person)


def my_desks() -> list[Desk]:
    """Views get desks only here and from `my_desk`, so none can show a desk to someone who may not see it."""
    from occwatch.jobs.desks.roster import all_desks  # a lookup needs no desk

    return [desk for desk in all_desks(services()) if visitor().person.sees(desk.name)]


def my_desk(name: str | None) -> Desk:
    """With no name, their only desk."""
    from occwatch.jobs.desks.roster import one_of

    if name and not visitor().person.sees(name):
        abort(403, f"you may not see the {name} desk: ask an administrator")
    if not (desks := my_desks()):
        raise OccwatchError("you have no desk yet: ask an administrator to add one")
    return one_of(desks, name or None)


def as_day(text: str, name: str) -> date:
    try:
        if (day := date.fromisoformat(text)).year in _YEARS:
            return day
    except ValueError:
        pass
    raise OccwatchError(f"{name} must be a date such as 2026-03-09, not {text!r}")


def as_number(text: str, name: str, lowest: int = 0, highest: int = HIGHEST_NUMBER) -> int:
    if text.isdecimal() and len(text) <= len(str(HIGHEST_NUMBER)) and lowest <= int(text) <= highest:
        return int(text)
    raise OccwatchError(f"{name} must be a whole number from {lowest} to {highest:,}, not {text!r}")


def day_given(name: str) -> date | None:
    text = request.args.get(name, "").strip()
    return as_day(text, name) if text else None


def number_given(name: str, lowest: int = 0, highest: int = HIGHEST_NUMBER) -> int | None:
    text = request.args.get(name, "").strip()
    return as_number(text, name, lowest, highest) if text else None


def note_given() -> str:
    """A browser counts a line break as one character, and sends two."""
    return request.form.get("note", "").replace("\r\n", "\n")


def stored_memo(number: str) -> MemoFile:
    if (file := services().store.memos.file(as_number(number, "a memo's number"))) is None:
        abort(404, f"memo {number} is not in the store")
    return as_seen_by(g.person, file)


def page_of_memos(size: int) -> tuple[list[MemoFile], int | None]:
    """The newest below `before`, and the `before` of the next page if there is one."""
    files = services().store.memos.newest(size + 1, below=number_given("before", lowest=1))
    return files[:size], files[size - 1].memo.number if len(files) > size else None
