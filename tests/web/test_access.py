from pathlib import Path

import pytest

from occwatch.jobs.access.people import add_person, remove_person
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.model.errors import StoreError
from occwatch.web.routes import ROUTES
from tests.web.visitor import Visitor, file_story, path_of, soup_of, text_of

KEYED = {"/sign-in/sso", "/sign-in/callback", "/calendars/<secret>.ics"}  # each has tests of its own
OPEN_TO_ALL = {"/sign-in", "/health", "/static/<path:filename>", *KEYED}
READS = [route for route in ROUTES if route.method == "GET" and route.path not in KEYED]
FORMS = [route for route in ROUTES if route.method == "POST" and route.path != "/slack/command"]


def test_the_list_of_routes_is_all_that_the_app_serves(stranger):
    served = {rule.rule for rule in stranger.client.application.url_map.iter_rules()}
    assert served == {route.path for route in ROUTES} | OPEN_TO_ALL


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer occw_wrong", "Bearer a=b", "Basic YW5hOmFuYQ=="])
def test_every_route_refuses_a_stranger(office, story, token, stranger, header):
    stranger.open("/sign-in")  # whose cookie must open nothing
    for route in [route for route in ROUTES if route.path not in OPEN_TO_ALL]:
        response = stranger.open(path_of(route, office), route.method, headers={"Authorization": header})
        is_page = route.method == "GET" and not route.path.startswith("/api/")
        if is_page and not header.startswith("Bearer"):
            assert (response.status_code, response.location[:14]) == (303, "/sign-in?next="), route
        else:
            assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer"), route
        assert "Qln Works" not in response.text


def test_with_no_token_nobody_gets_in(stranger):
    assert stranger.sign_in("").status_code == 401
    assert stranger.open("/api/memos", headers={"Authorization": "Bearer "}).status_code == 401


def test_a_token_in_the_address_opens_nothing(stranger, token):
    assert stranger.open(f"/api/memos?token={token}&access_token={token}").status_code == 401


def test_a_stranger_learns_only_up_or_down(office, stranger):
    assert (stranger.open("/health").status_code, stranger.open("/health").text) == (503, "down\n")
    office.poll()
    assert (stranger.open("/health").status_code, stranger.open("/health").text) == (200, "up\n")


def test_a_failing_store_is_a_503_that_gives_nothing_away(office, program, monkeypatch):
    def fail(*_):
        raise StoreError("cannot use the table private-name")

    monkeypatch.setattr(office.store.table, "get", fail)
    for path in ("/", "/api/memos", "/health"):
        assert program.open(path).status_code == 503
        assert "private-name" not in program.open(path).text


def test_an_alerts_link_leads_through_sign_in_to_its_page(stranger, token):
    link = "/lookup?q=Natura+%26Co&as_of=2026-03-16"
    form = stranger.open(link).location
    assert stranger.submit(form, "/sign-in", token=f" {token}\n").location == link
    assert stranger.open(link).status_code == 200
    assert stranger.open(form).location == link


@pytest.mark.parametrize(
    ("onward", "lands"),
    [
        ("https://elsewhere.example", "/"),
        ("//elsewhere.example", "/"),
        ("/\\elsewhere.example", "/"),
        ("/\n/elsewhere.example", "/"),
        ("/\t/elsewhere.example", "/%09/elsewhere.example"),
    ],
)
def test_signing_in_never_leads_to_another_site(stranger, token, onward, lands):
    assert stranger.sign_in(token, next=onward).location == lands


@pytest.mark.parametrize(
    ("address", "pages_url", "secure"),
    [
        ("https://pages.example", "", True),
        ("http://127.0.0.1:8000", "https://pages.example", True),
        ("http://127.0.0.1:8000", "", False),
    ],
)
def test_the_cookie_is_secure_but_on_plain_loopback(office, token, address, pages_url, secure):
    office.configure(PAGES_URL=pages_url)
    cookie = Visitor(office, address).sign_in(token).headers["Set-Cookie"]
    assert {"HttpOnly", "SameSite=Lax"} < set(cookie.split("; "))
    assert ("; Secure" in cookie, cookie.startswith("__Host-")) == (secure, secure)
    assert token not in cookie


def test_the_store_holds_neither_token_nor_cookie(office, clerk, token):
    cookie = clerk.client.get_cookie("__Host-occwatch", "pages.example").value
    stored = b"".join(path.read_bytes() for path in Path(office.environment["OCCWATCH_HOME"]).glob("*.db*"))
    assert b'"name":"clerk"' in stored
    assert token.encode() not in stored
    assert cookie.encode() not in stored


def test_revoking_a_token_ends_its_sessions_though_the_name_is_used_again(office, clerk, program):
    remove_person(office.services, "clerk")
    add_person(office.services, "clerk")
    assert (clerk.open("/").status_code, program.open("/api/memos").status_code) == (303, 401)


def test_a_session_ends_after_twelve_hours_and_is_cleared_away(office, clerk, token):
    office.clock.advance(hours=11, minutes=59)
    assert clerk.open("/").status_code == 200
    office.clock.advance(minutes=2)
    assert clerk.open("/").status_code == 303
    clerk.sign_in(token)
    assert len(office.store.sessions.all()) == 1


def test_signing_out_ends_the_session(office, clerk):
    assert clerk.submit("/", "/sign-out").location == "/sign-in"
    assert (clerk.open("/").status_code, office.store.sessions.all()) == (303, [])


def test_a_form_without_this_browsers_key_is_refused(office, story, clerk, stranger, token):
    another = stranger.soup("/sign-in").select_one("[name=csrf]")["value"]
    for route in FORMS:
        for key in ("", "é", another):
            fields = {"csrf": key, "token": token, "desk": "default", "reading": "0"}
            response = clerk.open(path_of(route, office), "POST", data=fields)
            assert response.status_code == 403, route
            assert "came from another site" in text_of(response)
    assert office.store.sign_offs.all() == []


def test_signing_in_without_cookies_says_why(stranger, token):
    response = stranger.open("/sign-in", "POST", data={"token": token})
    assert response.status_code == 403
    assert "allow cookies, and use HTTPS" in text_of(response)


def test_no_get_changes_anything(office, story, clerk, admin, stranger, monkeypatch):
    writes = []
    monkeypatch.setattr(office.store.table, "transact", writes.append)
    monkeypatch.setattr(office.store.archive, "put", writes.append)
    for route in ROUTES:
        stranger.open(path_of(route, office))
        assert admin.open(path_of(route, office)).status_code != 500, route
    assert writes == []


def test_pages_run_no_script_but_our_own_files(office, story, clerk, admin):
    for route in READS:
        response = admin.open(path_of(route, office))
        policy = response.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'"), route
        assert "script-src" not in policy.replace("script-src 'self';", "")
        assert "unsafe" not in policy
        assert response.headers["X-Content-Type-Options"] == "nosniff"
        assert response.headers["Cache-Control"] == "no-store"
        if response.mimetype == "text/html":
            assert soup_of(response).select("script:not([src^='/static/']), style, [style]") == [], route


def test_no_request_scans_the_table(office, aws, monkeypatch):
    from botocore.client import BaseClient

    office.environment |= aws
    office.configure(FETCH="off")
    file_story(office)
    load_positions(office.services, desk_named(office.services, None), b"symbol,qty\nQLN260417C5,1\n")
    token, calls, call = add_person(office.services, "clerk", role="admin"), set(), BaseClient._make_api_call
    monkeypatch.setattr(BaseClient, "_make_api_call", lambda *args: calls.add(args[1]) or call(*args))
    (clerk := Visitor(office)).sign_in(token)
    for route in READS:
        expected = 404 if route.view == "book_layout.download" else 200  # the book needed no layout
        assert clerk.open(path_of(route, office), follow_redirects=True).status_code == expected, route
    assert clerk.submit("/memos/70001", "/memos/70001/sign-off", desk="default").status_code == 303
    assert calls == {"GetItem", "BatchGetItem", "Query", "TransactWriteItems", "GetObject"}
