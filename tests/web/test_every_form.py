"""Every POST route of the table, sent twice, late and wrong. The forms are found on the pages themselves."""

import threading
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from bs4 import BeautifulSoup, SoupStrainer

from occwatch.demo.stand_in import Response
from occwatch.jobs.access import people, sent_forms
from occwatch.web.routes import ROUTES
from tests.jobs.desks.test_todo import doubtful, hold
from tests.support.memos import reverse_split
from tests.web.test_corrections import FIVE
from tests.web.visitor import APP, Visitor, filled, path_of, signed_in, soup_of, text_of, upload

FORMS = [route for route in ROUTES if route.method == "POST" and route.needs != "nothing"]
BOOK = "account,symbol,quantity\nA-1,QLN   260619C00020000,7\n"
# What a person would type, where the page does not fill it in. A form that no page shows is tried empty.
TYPED = {
    "admin.people.add": {"name": "Ana", "reach": "all"},
    "admin.desks.add": {"name": "bonds", "email": "bonds@example.com"},
    "admin.outbox.withdraw": {"sure": "on"},
    "book.redate": {"day": "2026-03-09"},
    "corrections.correct": FIVE | {"0.pricing": "", "overrule": "on"},
    "numbers.settle": {"numbers": "70011"},
}
PREPARED = ("/admin/desk?desk=ops", *(f"/memos/{number}" for number in (70004, 70005, 70010, 70006, 70001)))
VERSIONS = ("seen", "version", "reading")
TEXTS = "textarea, input:not([type]), input[type=text]"


@dataclass
class Form:
    view: str
    page: str
    action: str
    fields: dict
    texts: list  # the names of those that are typed in
    files: list
    is_shown: bool = True

    def send(self, visitor, **changes):
        data = reverse_split(70020, "WXL") if self.view == "upload.memos" else BOOK
        files = {name: upload(data, "file.txt") for name in self.files}
        return visitor.send(self.action, "POST", data=self.fields | files | changes)


def forms_on(visitor, page):
    response = visitor.open(page)
    html = response.text if response.mimetype == "text/html" else ""
    for form in BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("form", method="post"))("form"):
        for action in (form["action"], *(button["formaction"] for button in form.select("[formaction]"))):
            view, _ = APP.url_map.bind("").match(urlsplit(action).path, "POST")
            fields = filled(form) | ({"note": "As typed"} if form.select("[name=note]") else {})
            texts = [each["name"] for each in form.select(TEXTS)]
            files = [each["name"] for each in form.select("[type=file][required]")]
            yield Form(view, page, action, fields | TYPED.get(view, {}), texts, files)


@pytest.fixture
def boss(office):
    visitor = Visitor(office)
    visitor.token = people.add_person(office.services, "boss", role="admin")
    visitor.sign_in(visitor.token)
    return visitor


@pytest.fixture
def other(office):
    return signed_in(office, "other", role="admin")


@pytest.fixture
def forms(office, site, story, boss, clerk):
    """One for each route, from a firm in which nearly every form has cause to be shown."""
    office.set_desks(ops="sign_off = true")
    site.faults["/hooks/ops"] = Response(403, b"invalid_token")
    hold(office, QLN=7)
    boss.submit("/book", "/book", file=upload("a,b\n1,2\n", "untaught.csv"))
    boss.submit("/settings", "/settings/calendar")
    office.take(doubtful(70004, "ALDR"))
    for ratio in (4, 5):
        office.take(reverse_split(70005, "BRCH", ratio=ratio))
    pdf = office.publish(70006, "CEDR", refused=True)
    office.publish(70010)
    office.poll()
    office.publish(70012)
    office.poll()
    correction = {"0.0.symbol": "CEDR", "overrule": "on", "0.pricing": ""}
    next(f for f in forms_on(clerk, "/memos/70006/correct") if f.view.endswith(".correct")).send(
        clerk, **correction
    )
    office.take(pdf)
    office.configure(SECOND_PERSON="on")
    next(f for f in forms_on(clerk, "/memos/70010/correct") if f.view.endswith(".correct")).send(clerk)

    pages = [path_of(route, office) for route in ROUTES if route.method == "GET" and route.needs != "nothing"]
    found = {}
    for form in (form for page in (*PREPARED, *pages) for form in forms_on(boss, page)):
        found.setdefault(form.view, form)
    key = found["sessions.sign_out"].fields
    return [
        found.get(route.view) or Form(route.view, "/", path_of(route, office), key, [], [], is_shown=False)
        for route in FORMS
    ]


@pytest.fixture
def writes(office, forms, monkeypatch):
    """The partitions that are written to, but for the one in which forms are kept."""
    seen, transact = [], office.store.table.transact

    def noting(batch):
        seen.extend({getattr(each, "item", each).partition for each in batch} - {"sent_form"})
        transact(batch)

    monkeypatch.setattr(office.store.table, "transact", noting)
    return seen


def follow(visitor, response):
    return visitor.send(response.location.partition("#")[0])


def again(visitor, form):
    """As its page now has it, since the forms before it have changed the firm."""
    pages = (form.page, *PREPARED)
    return next((each for page in pages for each in forms_on(visitor, page) if each.view == form.view), form)


def turn(form):
    """So that no form takes away what a later one needs."""
    first = "person" in form.action or "layout" in form.action
    return "remove" in form.view, "retract" in form.view, not first


def test_every_form_redirects_and_its_repeat_gets_the_first_answer_and_does_nothing(boss, forms, writes):
    refused = {}
    for form in sorted(forms, key=turn):
        form = again(boss, form)
        first = form.send(boss)
        assert first.status_code == 303, form.view
        if (
            question := soup_of(follow(boss, first)).select_one("main form:has([name=sure][type=hidden])")
        ) and (question["action"] == form.action and "sure" not in form.fields):
            form.fields = filled(question)
            first = form.send(boss)
        writes.clear()
        second = form.send(boss)
        assert (second.status_code, second.location, writes) == (303, first.location, []), form.view
        if "unsaved=" in first.location and form.is_shown:
            refused[form.view] = text_of(soup_of(follow(boss, first)).select_one("#unsaved"))
        if form.view == "sessions.sign_out":
            boss.sign_in(boss.token)
    assert refused == {}


def test_every_form_that_is_wrong_stale_or_late_comes_back_and_does_nothing(office, boss, forms, writes):
    """In one test, since the firm is slow to build and none of these changes it."""
    send_wrong(boss, forms, writes)
    send_stale(boss, forms, writes)
    send_signed_out(boss, forms, writes)
    send_after_signing_in_again(office, boss, forms, writes)


def send_signed_out(boss, forms, writes):
    for form in (form for form in forms if form.view != "sessions.sign_out"):
        boss.client.delete_cookie("__Host-occwatch", domain="pages.example")
        typed = dict.fromkeys(form.texts, "Not to be lost")
        writes.clear()
        sign_in = follow(boss, form.send(boss, **typed)).location
        assert writes == [], form.view
        assert_came_back(boss.submit(sign_in, "/sign-in", token=boss.token), typed, form)


def send_after_signing_in_again(office, boss, forms, writes):
    office.clock.advance(hours=13)
    boss.sign_in(boss.token)
    writes.clear()
    for form in forms:
        assert "session had ended" in follow(boss, form.send(boss)).text, form.view
    assert writes == []


def send_wrong(boss, forms, writes):
    for form in (form for form in forms if form.texts):
        typed = dict.fromkeys(form.texts, "<$ wrong> " * 201)
        page = follow(boss, form.send(boss, **typed))
        assert_came_back(page, typed, form)
        assert soup_of(page).select("form [aria-invalid]"), form.view
    assert writes == []


def send_stale(boss, forms, writes):
    versioned = [form for form in forms if form.fields.keys() & set(VERSIONS)]
    for form in versioned:
        stale = {name: "99" for name in VERSIONS if name in form.fields}
        page = follow(boss, form.send(boss, **stale))
        assert (page.status_code, set(writes) - {"todo"}) == (409, set()), form.view  # a list is a cache
        assert not soup_of(page).select("input[type=hidden][value='99']"), form.view
    assert len(versioned) >= 12


def assert_came_back(page, typed, form):
    error = soup_of(page).select_one("#unsaved")
    assert error, form.view
    assert not error.find_parent("details", open=False), form.view
    if typed:
        assert filled(error.find_parent("form")).items() >= typed.items(), form.view


def add_ana(visitor):
    return next(form for form in forms_on(visitor, "/admin") if form.view == "admin.people.add")


def test_a_double_click_waits_for_the_first_and_shows_the_same_token(office, boss, monkeypatch):
    form, add, answers = add_ana(boss), people.add_person, []
    second = threading.Thread(target=lambda: answers.append(form.send(boss)))
    waiting = threading.Event()
    monkeypatch.setattr(sent_forms.time, "sleep", lambda _: waiting.set())

    def slowly(*arguments, **options):
        second.start()
        assert waiting.wait(10)
        return add(*arguments, **options)

    monkeypatch.setattr(people, "add_person", slowly)
    answers.append(form.send(boss))
    second.join()
    [token] = {soup_of(follow(boss, answer)).code.text for answer in answers}
    assert Visitor(office).sign_in(token).status_code == 303


def test_a_token_is_kept_unreadably_for_its_own_session_and_for_a_day(office, boss, other):
    answer = add_ana(boss).send(boss)
    token = soup_of(follow(boss, answer)).code.text
    stored = b"".join(path.read_bytes() for path in Path(office.environment["OCCWATCH_HOME"]).glob("*.db*"))
    assert token.encode() not in stored
    assert token not in follow(other, answer).text
    boss.submit("/", "/sign-out")
    boss.sign_in(boss.token)
    assert token not in follow(boss, answer).text
    office.clock.advance(hours=26)
    boss.sign_in(boss.token)
    assert office.store.sent_forms.all() == []


def test_a_form_whose_run_was_killed_is_not_taken_again_unasked(office, boss, monkeypatch):
    form = add_ana(boss)
    with monkeypatch.context() as killed:
        killed.setattr(sent_forms, "keep", lambda *_: None)
        form.send(boss)
    monkeypatch.setattr(sent_forms, "_PATIENCE_SECONDS", 0)
    assert "check whether it was saved" in text_of(follow(boss, form.send(boss)))


def test_what_was_typed_is_shown_to_nobody_else(office, boss, other):
    refused = add_ana(boss).send(boss, name="Secret name", email="wrong")
    assert ["Secret name" in follow(each, refused).text for each in (boss, other)] == [True, False]


def test_signing_in_or_out_twice_is_no_error(office, boss, stranger):
    fields = filled(stranger.soup("/sign-in?next=/memos").form) | {"token": boss.token}
    assert [stranger.send("/sign-in", "POST", data=fields).location for _ in range(2)] == ["/memos"] * 2
    fields = filled(stranger.soup("/").select_one("header form"))
    assert [stranger.send("/sign-out", "POST", data=fields).location for _ in range(2)] == ["/sign-in"] * 2


def test_what_was_typed_is_still_shown_when_its_form_has_gone(office, boss, other):
    form = next(each for each in forms_on(boss, "/admin/person?name=other") if "role" in each.fields)
    people.remove_person(office.services, "other")
    text = text_of(follow(boss, form.send(boss, email="typed@example.com")))
    assert ("has been removed since" in text, "typed@example.com" in text) == (True, True)
