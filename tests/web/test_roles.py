"""Every route against every role, and against a person who is limited to one desk."""

import io
import re
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from occwatch.demo.stand_in import Response
from occwatch.jobs.access.people import add_person
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.ingest.importing import handed_in
from occwatch.model.person import ROLES
from occwatch.web.app import create_app
from occwatch.web.routes import ROUTES
from tests.support.memos import reverse_split
from tests.web.visitor import APP, Visitor, path_of, signed_in, soup_of

GUARDED = [route for route in ROUTES if route.needs != "nothing"]
HARMLESS_FORMS = {"/sign-out", "/settings/calendar", "/settings/calendar/revoke"}
# What the other desk holds, wrote, watches and is reached at
THEIRS = (
    "ACCT-HIDDEN",
    "7,331,942",
    "7331942",  # too long to turn up by chance in the random key of a form
    "a private note",
    "a later word",
    "WATCHD",
    "hidden@example.com",
    "hidden/",
    "HOOK_hidden",
)


def bearing(office, name, **rights):
    visitor = Visitor(office)
    visitor.client.environ_base["HTTP_AUTHORIZATION"] = (
        f"Bearer {add_person(office.services, name, **rights)}"
    )
    return visitor


def content_of(response):
    if not response.data.startswith(b"PK"):
        return response.data.decode(errors="replace")
    with zipfile.ZipFile(io.BytesIO(response.data)) as workbook:
        return "".join(workbook.read(name).decode() for name in workbook.namelist())


@pytest.mark.parametrize("role", ROLES)
def test_each_role_gets_what_it_may_and_no_more(office, story, token, role):
    """What a role may do is judged here from the route itself, and not from the table under test."""
    visitor = bearing(office, "someone", role=role)
    for route in GUARDED:
        changes = route.method == "POST" and route.path not in HARMLESS_FORMS
        is_form = route.path.endswith(("/upload", "/layout", "/correct"))
        least = "admin" if route.path.startswith("/admin") else "operator" if changes or is_form else "viewer"
        status = visitor.open(path_of(route, office), route.method).status_code
        assert (status == 403) == (ROLES.index(role) < ROLES.index(least)), route
        assert status < 500, route


def test_no_page_offers_a_viewer_a_link_or_a_form_that_would_refuse_them(office, story, token):
    office.publish(70010, "QLN", refused=True)
    office.poll()
    visitor, refused = signed_in(office, "looker", role="viewer"), set()
    urls = APP.url_map.bind("pages.example")
    needs = {route.view: route.needs for route in ROUTES}
    paths = [path_of(route, office) for route in GUARDED if (route.method, route.needs) == ("GET", "viewer")]
    for response in map(visitor.open, (*paths, "/memos/70010")):
        for each in (
            soup_of(response).select("a[href^='/'], form") if response.mimetype == "text/html" else ()
        ):
            path = urlsplit(each.get("href") or each["action"]).path
            view, _ = urls.match(path, each.get("method", "get").upper())
            refused |= {(response.request.path, path)} if needs[view] in ("operator", "admin") else set()
    assert refused == set()


def test_every_page_has_an_answer_for_someone_with_no_desk(office, story, token):
    office.set_desks(gone="", other="")
    visitor = bearing(office, "someone", role="admin", desks=["gone"])
    office.set_desks(other="")
    assert [r.path for r in GUARDED if visitor.open(path_of(r, office), r.method).status_code >= 500] == []


def test_the_manual_lists_every_route():
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"`(/[^`?]*)[`?]", manual))
    paths = {re.sub(r"<(\w+)>", lambda part: part[1].upper(), route.path) for route in ROUTES}
    assert paths - listed == set()


def test_a_view_that_is_not_in_the_table_is_refused_even_to_an_administrator(office):
    app = create_app(lambda: office.services)
    app.add_url_rule("/forgotten", "forgotten", lambda: "open")
    headers = {"Authorization": f"Bearer {add_person(office.services, 'boss', role='admin')}"}
    assert app.test_client().get("/forgotten", headers=headers).status_code == 403


@pytest.fixture
def two_desks(office, site, story, token):
    """The hidden desk holds QLN, has signed it off with a note, and has a stuck message."""
    office.set_desks(mine="sign_off = true", hidden='sign_off = true\nwatchlist = ["WATCHD"]')
    for desk, row in (
        ("mine", "ACCT-MINE,QLN   260619C00010000,5"),
        ("hidden", "ACCT-HIDDEN,QLN   260619C00010000,7331942"),
    ):
        load_positions(
            office.services, desk_named(office.services, desk), f"account,symbol,qty\n{row}".encode()
        )
    site.faults["/hooks/hidden"] = Response(403, b"invalid_token")
    revision = reverse_split(70002, "QLN", ratio=5, mark="***Revised***")
    handed_in(office.services, "mail", "hidden@example.com").take("mail/1", revision.encode())
    office.poll()
    colleague = signed_in(office, "colleague", email="hidden@example.com", desks=["hidden"])
    for number in (70001, 70002):
        colleague.submit(
            f"/memos/{number}", f"/memos/{number}/sign-off", desk="hidden", note="a private note"
        )
        colleague.submit(f"/memos/{number}", f"/memos/{number}/notes", desk="hidden", note="a later word")


def everything_shown(office, visitor):
    shown = {}
    for route in (route for route in GUARDED if route.method == "GET"):
        for number in ("70001", "70002")[: 1 + ("<number>" in route.path)]:
            path = path_of(route, office).replace("70001", number)
            for query in ("", "desk=mine", "desk=hidden", *["mine=yes"] * (route.path == "/digest")):
                asked = f"{path}{'&' if '?' in path else '?'}since=2026-03-11&date=2026-03-16&{query}"
                shown[asked] = content_of(visitor.open(asked))
    return shown


def test_nothing_of_another_desk_shows_on_any_page_file_or_route(office, two_desks):
    to_the_firm = "".join(everything_shown(office, bearing(office, "boss", role="admin")).values())
    assert [secret for secret in THEIRS if secret not in to_the_firm] == []
    shown = everything_shown(office, bearing(office, "limited", role="admin", desks=["mine"]))
    assert "ACCT-MINE" in "".join(shown.values())
    assert [(path, secret) for path, text in shown.items() for secret in THEIRS if secret in text] == []


def test_no_form_acts_for_another_desk(office, two_desks):
    def theirs():
        partitions = (office.store.books, office.store.sign_offs, office.store.deliveries, office.store.desks)
        return [partition.all() for partition in partitions], office.run("export", "audit").stdout.count(
            "hidden"
        )

    visitor, before = bearing(office, "limited", role="admin", desks=["mine"]), theirs()
    for route in (route for route in GUARDED if route.method == "POST"):
        book = io.BytesIO(b"symbol,qty\nQLN   260619C00010000,1"), "book.csv"
        fields = {"desk": "hidden", "destination": "hidden/slack", "name": "colleague", "sure": "hidden"}
        fields |= {"reading": "0", "note": "x", "role": "admin", "file": book}
        response = visitor.open(path_of(route, office).replace("70001", "70003"), "POST", data=fields)
        assert response.status_code < 500, route
    assert theirs() == before
