"""A template, with what every page may use."""

from typing import Any

from flask import Response, g, make_response, redirect, render_template, url_for

from occwatch.messages import trust
from occwatch.messages.summary import summary
from occwatch.messages.terms import component_line
from occwatch.model import words
from occwatch.model.person import Person
from occwatch.web.gate import cookie, form_key
from occwatch.web.timeline import assess_in_a_list


def render(template: str, **values: object) -> str:
    person: Person | None = g.get("person")
    shared = {
        "words": words,
        "summary": summary,
        "trust": trust,
        "assess": assess_in_a_list,
        "component_line": component_line,
        "sentence": sentence,
        "person": person and person.name,
        "may": lambda role: bool(person and person.may(role)),
        "flashed": g.get("flashed"),
        "csrf": form_key(cookie()) if person else "",
    }
    return render_template(template, **shared | values)


def see_other(view: str, **values: Any) -> Response:
    """Where a form leads once it has been taken, so that loading the page again does not send it twice."""
    return make_response(redirect(url_for(view, **values), 303))


def sentence(text: str) -> str:
    """Errors are worded for the command line, where they follow "Error:"."""
    first, _, rest = text.partition(" ")
    opening = first.capitalize() if first.isalpha() and first.islower() else first
    return f"{opening} {rest}".strip().removesuffix(".") + "."
