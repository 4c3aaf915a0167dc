"""Taking memos that OCC refused us from a browser."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flask import request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import FileStorage

from occwatch.jobs.desks.todo import lists_at_a_glance
from occwatch.jobs.ingest.importing import IS_A_BOOK, Importer, handed_in
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.todo import most_pressing_first
from occwatch.web import book
from occwatch.web.context import my_desks, services, visitor
from occwatch.web.render import render

_MEMOS_SHOWN = 20
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Outcome:
    done: str = ""  # empty when nothing was taken
    problems: Sequence[str] = ()
    memos: Sequence[Memo] = ()
    cautions: Sequence[str] = ()
    files: Sequence[str] = ()

    @property
    def has_a_book(self) -> bool:
        return any(problem.endswith(IS_A_BOOK) for problem in self.problems)


def page() -> str:
    return _page(Outcome())


def memos() -> tuple[str, int]:
    importer = handed_in(services(), "page", visitor().signature)
    for file in _files():
        importer.take(str(file.filename)[:_LONGEST_NAME], file.read())
    numbers = list(dict.fromkeys(importer.numbers))[:_MEMOS_SHOWN]
    outcome = Outcome(
        importer.summary + _start_sending(importer) if numbers or importer.reports else "",
        importer.problems,
        list(filter(None, map(services().store.memos.memo, numbers))),
        list(_cautions(importer)),
        [f"{file.name}: {file.fate}" for file in importer.files],
    )
    return _answer(outcome)


def positions() -> ResponseReturnValue:
    """The address at which released clients post a book."""
    return book.load()


def _cautions(importer: Importer) -> Iterator[str]:
    """Of files that were read, and yet may not have done what was hoped."""
    stored = services().store.memos.files({number for file in importer.files for number in file.readings})
    in_use = {each.memo.number: each.documents[-1].sha256 for each in stored}
    for file in importer.files:
        for number in file.readings:
            if number in file.cut_short:
                yield f"{file.name}: OCC {number} is cut short in it. Save the whole memo, and hand that in."
            if in_use[number] != file.sha256:
                yield f"{file.name} is kept but not used, since another copy of OCC {number} counts."


def _start_sending(importer: Importer) -> str:
    """Returns what to say of it."""
    if not importer.changed:
        return ""
    if services().wake():
        return " Any alerts are going out now."
    return " Any alerts are queued, and the next poll sends them."


def _files() -> list[FileStorage]:
    if files := [file for file in request.files.getlist("file") if file.filename]:
        return files
    raise OccwatchError("no file came with the form: choose one")


def _answer(outcome: Outcome) -> tuple[str, int]:
    if not (outcome.done or outcome.problems):
        outcome = Outcome(problems=["The file lists no memos."])
    page = (
        render("hand_in_outcome.html", outcome=outcome) if "outcome_only" in request.form else _page(outcome)
    )
    return page, 200 if outcome.done else 400


def _page(outcome: Outcome) -> str:
    return render(
        "upload.html",
        outcome=outcome,
        awaited=_awaited(),
        at_occ=services().addresses.document,
    )


def _awaited() -> list[tuple[Memo, str]]:
    """First those that a desk of theirs must have, each with why. Then the rest, newest first."""
    store = services().store
    why: dict[int, str] = {}
    items = [item for todo in lists_at_a_glance(services(), my_desks()) for item in todo.items]
    for item in most_pressing_first(items):
        if item.need == "document" and not item.may_lapse:
            why.setdefault(item.memo, item.why)
    refused = [each.value.number for each in store.wanted.all() if each.value.tries]
    numbers = list(dict.fromkeys([*why, *reversed(refused)]))
    memos = {file.memo.number: file.memo for file in store.memos.files(numbers)}
    return [(memos[number], why.get(number, "")) for number in numbers if number in memos]
