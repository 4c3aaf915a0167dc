"""The memo numbers that are unaccounted for, and settling them."""

from flask import Response, request

from occwatch.jobs.ingest import numbers
from occwatch.model.runs import Run, in_words, read_run
from occwatch.web import forms
from occwatch.web.context import services, visitor
from occwatch.web.render import render, see_other

_LONGEST_SPELLED_OUT = 10
_SETTLEMENTS_SHOWN = 20


def page() -> str:
    return render(
        "numbers.html",
        runs=[each for run in numbers.unaccounted(services()) for each in _choices(run)],
        settled=[
            (in_words(each.runs), each) for each in numbers.settlements(services())[:_SETTLEMENTS_SHOWN]
        ],
        addresses=services().addresses,
        longest_note=numbers.LONGEST_NOTE,
    )


def settle() -> Response:
    with forms.field("numbers"):
        runs = [read_run(text) for text in request.form.getlist("numbers")]
    numbers.settle(services(), runs, by=visitor().signature, note=request.form.get("note", ""))
    return see_other("numbers.page")


def _choices(run: Run) -> list[Run]:
    each = range(run.first, run.last + 1)
    return [Run(number, number) for number in each] if len(each) <= _LONGEST_SPELLED_OUT else [run]
