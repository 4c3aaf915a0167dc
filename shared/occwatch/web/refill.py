"""Puts what was typed back into a page's form, and the error beside its field, so that no template has to."""

from bs4 import BeautifulSoup, Tag
from werkzeug.datastructures import MultiDict

from occwatch.store.records import Refusal
from occwatch.web.render import sentence

# Hidden fields that say what the person saw. The other hidden fields tell one form from its neighbours.
_VERSIONS = ("seen", "version", "reading")
_NOT_TYPED = (*_VERSIONS, "sure", "more", "desk")
_CHOICES = ("checkbox", "radio")


def refilled(html: str, refusal: Refusal) -> str:
    page, typed = BeautifulSoup(html, "html.parser"), MultiDict(refusal.typed)
    if page.main is None:
        return html
    error = _error(page, refusal)
    forms = (form for form in page.select("form[method=post]") if _is_the_one(form, refusal.action, typed))
    if form := next(forms, None):
        for control in form.select("[name]:is(input, select, textarea)"):
            # Of a stale form, what is marked `data-in-force` stays as it now is, lest one press undo that.
            if not (refusal.stale and control.find_parent(attrs={"data-in-force": True})):
                _fill(control, typed, refusal.stale)
        _place(error, form, refusal.field)
    else:
        page.main.insert(0, error)
    placed = {*_NOT_TYPED, *(each["name"] for each in (form.select("[name]") if form else ()))}
    if rest := [text for name, text in refusal.typed if text.strip() and name not in placed]:
        error.append(page.new_tag("small", attrs={"class": "typed"}, string=f"You sent: {' · '.join(rest)}"))
    return str(page)


def _error(page: BeautifulSoup, refusal: Refusal) -> Tag:
    error = page.new_tag("p", attrs={"id": "unsaved", "class": "banner warning", "role": "alert"})
    lead = "This form has no answer yet." if refusal.unfinished else "Nothing was saved."
    error.extend([page.new_tag("strong", string=lead), f" {sentence(refusal.cause)}"])
    return error


def _is_the_one(form: Tag, action: str, typed: MultiDict[str, str]) -> bool:
    actions = [form.get("action"), *(button["formaction"] for button in form.select("[formaction]"))]
    hidden = ((str(each["name"]), each.get("value", "")) for each in form.select("input[type=hidden][name]"))
    return action in (str(each).partition("?")[0] for each in actions) and all(
        value in typed.getlist(name) for name, value in hidden if name in typed and name not in _VERSIONS
    )


def _fill(control: Tag, typed: MultiDict[str, str], stale: bool) -> None:
    name, kind = str(control["name"]), control.get("type")
    values = typed.getlist(name)
    if kind in _CHOICES:
        _mark(control, "checked", control.get("value", "on") in values)
    elif not values or kind in ("file", "password"):
        return
    elif kind == "hidden":
        # Only someone who has been told of a change may save over it.
        if name in _VERSIONS and not stale:
            control["value"] = values[0]
    elif control.name == "select":
        for option in control.select("option"):
            _mark(option, "selected", option.get("value", option.text) in values)
    elif control.name == "textarea":
        control.string = values[0]
    else:
        control["value"] = values[0]


def _mark(tag: Tag, attribute: str, on: bool) -> None:
    if on:
        tag[attribute] = ""
    else:
        del tag[attribute]


def _place(error: Tag, form: Tag, field: str) -> None:
    """After its field, or at the top of the form, and in no folded part of the page."""
    controls = [each for each in form.select("[name]:not([type=hidden])") if each["name"] == field]
    if controls:
        first = controls[0]
        first.attrs |= {"aria-invalid": "true", "aria-describedby": "unsaved"}
        (first.find_parent("fieldset" if controls[1:] else "label") or first).insert_after(error)
    else:
        form.insert(0, error)
    for outer in error.parents:
        del outer["hidden"]
        if outer.name == "details":
            outer["open"] = ""
