"""Signing in through a provider on loopback, in Chromium."""

from urllib.parse import parse_qsl, urlencode, urlsplit

import flask
import pytest
import requests
from authlib.oidc.core.grants import OpenIDCode
from oidc_provider_mock import _app as mock
from oidc_provider_mock import run_server_in_thread
from playwright.sync_api import expect

from occwatch.jobs.access.people import add_person, remove_person
from occwatch.web.server import serving

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # the mock's own use of Authlib


@pytest.fixture(scope="module")
def provider():
    with pytest.MonkeyPatch.context() as patch, run_server_in_thread() as server:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the mock, which serves plain HTTP
        yield f"http://127.0.0.1:{server.server_port}"


@pytest.fixture
def page(office, story, browser, provider):
    office.configure(OIDC_ISSUER=provider, OIDC_CLIENT_ID="occwatch", OIDC_CLIENT_SECRET="secret")
    add_person(office.services, "Ana", email="ana@example.com")
    with serving(office.services, "127.0.0.1", 0) as url, browser.new_context(base_url=url) as context:
        yield context.new_page()


def sign_in(page, provider, claims=None, **tampered):
    """`tampered` changes what the provider is asked. Returns what it would have been asked."""
    requests.put(
        f"{provider}/users/u1", json={"email": "Ana@example.com", "email_verified": True} | (claims or {})
    )
    page.goto("/memos/70002")
    page.get_by_role("link", name="single sign-on").click()
    address = urlsplit(page.url)
    asked = dict(parse_qsl(address.query))
    if tampered:
        page.goto(address._replace(query=urlencode(asked | tampered)).geturl())
    page.locator("input[name=sub]").first.fill("u1")
    page.get_by_role("button", name="Authorize").click()
    return asked


def is_refused(page, cause):
    expect(page.get_by_role("alert")).to_contain_text(cause)
    page.goto("/memos")
    return "/sign-in" in page.url


def test_someone_who_was_added_arrives_where_they_were_going_until_they_are_removed(office, page, provider):
    asked = sign_in(page, provider)
    expect(page.get_by_role("heading", level=1)).to_contain_text("QLN → QLN1")
    expect(page.get_by_role("banner")).to_contain_text("Ana")
    assert (asked["code_challenge_method"], len(asked["code_challenge"])) == ("S256", 43)
    remove_person(office.services, "Ana")
    sign_in(page, provider)
    assert is_refused(page, "Nobody here has the address")


@pytest.mark.parametrize(
    ("claims", "tampered", "cause"),
    [
        ({"email": "stranger@example.com"}, {}, "Nobody here has the address"),
        ({"email_verified": False}, {}, "has not verified"),
        ({"email_verified": None}, {}, "has not verified"),
        ({}, {"state": "another./memos"}, "begun in another browser"),
        ({}, {"nonce": "another"}, "could not be had or trusted"),
    ],
    ids=["not added", "unverified", "nothing said", "state", "nonce"],
)
def test_anything_amiss_lets_nobody_in(page, provider, claims, tampered, cause):
    sign_in(page, provider, claims, **tampered)
    assert is_refused(page, cause)


ANA = {"email": "ana@example.com"}


@pytest.mark.parametrize(
    ("id_token", "userinfo", "admitted"),
    [
        pytest.param(ANA | {"email_verified": True}, {}, True, id="Google"),
        pytest.param(ANA, ANA | {"email_verified": True}, True, id="Okta"),
        pytest.param(ANA | {"xms_edov": True}, ANA, True, id="Entra"),
        pytest.param(ANA | {"xms_edov": "1"}, ANA, True, id="Entra, in a string"),
        pytest.param({}, ANA | {"email_verified": "true"}, True, id="only at userinfo"),
        pytest.param(ANA, ANA | {"email_verified": False}, False, id="Okta, unverified"),
        pytest.param(ANA | {"xms_edov": "0"}, ANA, False, id="Entra, unverified"),
        pytest.param(ANA, ANA, False, id="Entra, with no optional claim"),
        pytest.param(ANA, {"email_verified": True}, False, id="a word on no address"),
        pytest.param(ANA, ANA | {"email_verified": True, "sub": "u2"}, False, id="a word on someone else"),
    ],
)
def test_each_providers_shape_is_understood_and_a_refusal_is_logged(
    office, stranger, provider, monkeypatch, caplog, id_token, userinfo, admitted
):
    def claims(user, scope):
        return {"sub": user.sub} | (userinfo if flask.request.path == "/userinfo" else id_token)

    monkeypatch.setattr(mock, "_user_claims_for_scope", claims)
    office.configure(OIDC_ISSUER=provider, OIDC_CLIENT_ID="occwatch", OIDC_CLIENT_SECRET="secret")
    add_person(office.services, "Ana", email="ana@example.com")
    stranger.open("/sign-in")
    authorized = requests.post(stranger.open("/sign-in/sso").location, {"sub": "u1"}, allow_redirects=False)
    stranger.open(authorized.headers["Location"].removeprefix(stranger.address))
    assert (stranger.open("/memos").status_code == 200) == admitted
    assert ("did not vouch for an address" in caplog.text) != admitted


def test_a_token_made_for_another_audience_lets_nobody_in(page, provider, monkeypatch):
    usual = OpenIDCode.get_compatible_claims
    another = {"aud": ["another-application"], "azp": "occwatch"}
    monkeypatch.setattr(OpenIDCode, "get_compatible_claims", lambda *given: usual(*given) | another)
    sign_in(page, provider)
    assert is_refused(page, "could not be had or trusted")


def test_tokens_still_work_while_the_provider_is_down(office, stranger, token):
    assert "single sign-on" not in stranger.open("/sign-in").text
    office.configure(OIDC_ISSUER="http://127.0.0.1:9", OIDC_CLIENT_ID="occwatch")
    assert "try again, or use a token" in stranger.open("/sign-in/sso").text
    assert stranger.sign_in(token).status_code == 303
