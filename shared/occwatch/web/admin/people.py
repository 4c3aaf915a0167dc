"""Adding, changing and removing people. Nobody can give, or touch, more than they have themselves."""

from typing import Any

from flask import Response, abort, request

from occwatch.jobs.access import people
from occwatch.jobs.desks.editing import take_off
from occwatch.model.errors import FieldError, OccwatchError, StaleError
from occwatch.model.person import ROLES, Person
from occwatch.store.partition import Stored
from occwatch.web import forms, gate
from occwatch.web.context import my_desk, my_desks, services, visitor
from occwatch.web.render import render, see_other


def page() -> str:
    stored, desks = _person(), my_desks()
    return render(
        "admin/person.html",
        someone=stored.value,
        seen=stored.version,
        desks=desks,
        roles=ROLES,
        firm_wide=visitor().person.desks is None,
        mailed=[desk for desk in desks if stored.value.email and desk.mails(stored.value.email)],
    )


def add() -> str:
    name = " ".join(request.form.get("name", "").split())
    token = people.add_person(services(), name, **_rights(None), by=visitor().signature)
    return _show_token(people.person_named(services(), name).value, token)


def change() -> Response:
    person, me = _person().value, visitor()
    rights = _rights(person)
    people.change_person(services(), person.name, **rights, by=me.signature, seen=request.form.get("seen"))
    forms.flash(f"{person.name} is {people.rights_of(people.person_named(services(), person.name).value)}.")
    stepped_down = person == me.person and rights["role"] != "admin"
    return see_other("overview.home" if stepped_down else "admin.overview.page")


def new_token() -> str:
    person = _person().value
    if question := _ask_first("admin/sure_of_token.html"):
        return question
    token = people.replace_token(
        services(), person.name, by=visitor().signature, seen=request.form.get("seen"), session=gate.cookie()
    )
    return _show_token(person, token)


def remove() -> str:
    """Their access ends first, whatever becomes of the rest."""
    by, desks = visitor().signature, [my_desk(name) for name in request.form.getlist("take_off")]
    if question := _ask_first("admin/sure_of_removal.html", take_off=desks):
        return question
    person = people.remove_person(services(), _person().value.name, by=by, seen=request.form.get("seen"))
    problems = []
    for desk in desks:
        try:
            take_off(services(), desk.name, person.email or "", by=by)
        except OccwatchError as error:
            problems.append(str(error))
    still = [
        desk for desk in my_desks() if desk.recipients and (not person.email or desk.mails(person.email))
    ]
    return render("admin/removed.html", someone=person, problems=problems, still=still)


def _ask_first(template: str, **values: object) -> str | None:
    """A program is not asked."""
    if "sure" in request.form or not forms.is_from_browser():
        return None
    stored = _person()
    people.require_unchanged(stored, request.form.get("seen"))
    is_me = stored.value == visitor().person
    return render(template, someone=stored.value, seen=stored.version, is_me=is_me, **values)


def _person() -> Stored[Person]:
    name = request.values.get("name", "")
    try:
        stored = people.person_named(services(), name)
    except OccwatchError as error:
        if forms.is_from_browser():
            raise StaleError(f"{name} has been removed since you opened the page") from error
        abort(404, f"nobody here is named {name!r}")
    if not visitor().person.sees_all(stored.value.desks):
        abort(403, "this person has desks that you do not")
    return stored


def _rights(person: Person | None) -> dict[str, Any]:
    if (role := request.form.get("role")) not in ROLES:
        raise FieldError("role", f"choose a role: {', '.join(ROLES)}")
    return {"role": role, "desks": _desks_chosen(person), "email": request.form.get("email")}


def _desks_chosen(person: Person | None) -> list[str] | None:
    """None is every desk, which ticking nothing never gives to someone who lacks it."""
    reach, firm_wide = request.form.get("reach"), visitor().person.desks is None
    with forms.field("desk"):
        chosen = [my_desk(name).name for name in request.form.getlist("desk")]
    if reach == "all" and firm_wide:
        if chosen:
            raise FieldError("desk", "every desk is chosen, and so are some: clear the ticks, or limit them")
        return None
    if chosen or (person and person.desks == ()):
        return chosen
    if firm_wide and not forms.is_from_browser():
        return list(person.desks) if person and person.desks else None
    wanted = "every desk, or tick at least one" if firm_wide else "at least one of your desks"
    raise FieldError("desk" if my_desks() else "reach", f"choose {wanted}")


def _show_token(person: Person, token: str) -> str:
    return render(
        "admin/token.html", someone=person, token=token, has_sso=bool(services().settings.oidc_issuer)
    )
