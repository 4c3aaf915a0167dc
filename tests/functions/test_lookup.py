import base64
import hmac
import json
import re
import subprocess
import sys
import time
from pathlib import Path

import boto3
import pytest

from functions.lookup.app import handler
from occwatch import lambdas
from occwatch.demo.pdf import as_pdf
from occwatch.jobs.access.people import add_person
from occwatch.jobs.ingest.importing import Importer
from occwatch.store.archive import sha256_of
from occwatch.web.limits import LARGEST_BODY
from tests.support import memos

HOST = "a1b2c3.lambda-url.us-east-1.on.aws"
FORM = "application/x-www-form-urlencoded"
# <input type="hidden" name="csrf" value="9f86d0">
FORM_KEY = re.compile(r'name="csrf" value="(\w+)"')


def event(method, target, body=b"", cookies=None, **headers):
    """What a function URL sends."""
    path, _, query = target.partition("?")
    sent = {name.replace("_", "-"): value for name, value in headers.items()}
    http = {"method": method, "path": path, "protocol": "HTTP/1.1", "sourceIp": "192.0.2.1"}
    return {
        "version": "2.0",
        "routeKey": "$default",
        "rawPath": path,
        "rawQueryString": query,
        "headers": {"host": HOST, "x-forwarded-proto": "https", "x-forwarded-port": "443", **sent},
        "requestContext": {"accountId": "anonymous", "domainName": HOST, "http": http, "stage": "$default"},
        "isBase64Encoded": bool(body),
        **({"body": base64.b64encode(body).decode()} if body else {}),
        **({"cookies": cookies} if cookies else {}),
    }


def call(*arguments, **options):
    return handler(event(*arguments, **options), None)


@pytest.fixture
def token(aws, monkeypatch):
    for name, value in (aws | {"OCCWATCH_SLACK_SIGNING_SECRET": "ssm:/occwatch/signing"}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(lambdas, "_warm", {})
    monkeypatch.setattr(lambdas, "log_as_json", lambda: None)
    services = lambdas.lambda_services()
    Importer(services, alert=False).take("memo", memos.reverse_split(70001, "QLN").encode())
    return add_person(services, "clerk")


def test_the_url_answers_with_a_token_and_refuses_without(token):
    target = "/api/lookup?q=qln1&as_of=2026-03-11"
    assert call("GET", target)["statusCode"] == 401
    (contract,) = json.loads(call("GET", target, authorization=f"Bearer {token}")["body"])["contracts"]
    assert (contract["root"], contract["deliverable"][0]["quantity"]) == ("QLN1", "25")


def test_a_session_travels_in_the_list_of_cookies_or_in_the_header(token):
    form = call("GET", "/sign-in")
    body = f"token={token}&csrf={FORM_KEY.search(form['body'])[1]}".encode()
    signed_in = call("POST", "/sign-in", body, [form["cookies"][0].split(";")[0]], content_type=FORM)
    cookie, *attributes = signed_in["cookies"][0].split("; ")
    assert (signed_in["statusCode"], "Secure" in attributes) == (303, True)
    assert "Qln Works" in call("GET", "/", cookies=["other=1", cookie])["body"]
    assert "Qln Works" in call("GET", "/", cookie=cookie)["body"]
    assert "--ink" in call("GET", "/static/frame.css")["body"]


def test_a_pdf_goes_up_and_comes_down_unharmed(token):
    pdf = as_pdf(memos.reverse_split(70002, "WXL")) + b"%\xe2\xe3\xcf\xd3\n"
    body = (
        b'--b\r\nContent-Disposition: form-data; name="file"; filename="m.pdf"\r\n\r\n%b\r\n--b--\r\n' % pdf
    )
    bearer = f"Bearer {token}"
    sent = call("POST", "/upload", body, authorization=bearer, content_type="multipart/form-data; boundary=b")
    assert "1 new" in sent["body"]
    answer = call("GET", f"/memos/70002/documents/{sha256_of(pdf)}", authorization=bearer)
    assert (answer["isBase64Encoded"], base64.b64decode(answer["body"])) == (True, pdf)


def test_an_answer_too_large_for_lambda_says_so(token):
    pdf = as_pdf(memos.reverse_split(70002, "WXL"))
    pdf = pdf.replace(b"startxref", b"%" + b"x" * LARGEST_BODY + b"\nstartxref")
    Importer(lambdas.lambda_services(), alert=False).take("large.pdf", pdf)
    answer = call("GET", f"/memos/70002/documents/{sha256_of(pdf)}", authorization=f"Bearer {token}")
    assert answer["statusCode"] == 422
    assert "over the 4 MB that Lambda can send" in answer["body"]


def test_slacks_command_is_checked_against_the_secret_in_parameter_store(token):
    boto3.client("ssm").put_parameter(Name="/occwatch/signing", Value="invented", Type="SecureString")
    stamp, body = str(int(time.time())), b"command=%2Focc&text=QLN1+2026-03-11"
    signature = "v0=" + hmac.new(b"invented", f"v0:{stamp}:".encode() + body, "sha256").hexdigest()
    headers = {"x_slack_request_timestamp": stamp, "x_slack_signature": signature, "content_type": FORM}
    answer = call("POST", "/slack/command", body, **headers)
    assert json.loads(answer["body"])["text"] == "QLN1 on Wed Mar 11, 2026"
    assert f"https://{HOST}/memos/70001" in answer["body"]


def test_a_first_api_answer_loads_nothing_that_it_does_not_need(office):
    asked = event("GET", "/api/lookup?q=QLN", authorization=f"Bearer {add_person(office.services, 'clerk')}")
    script = (
        "import sys; from functions.lookup.app import handler;"
        f"print(handler({asked!r}, None)['statusCode'], *sys.modules)"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2], text=True
    )
    status, *modules = printed.split()
    heavy = {"pypdfium2", "icalendar", "holidays", "rich", "bs4", "feedparser", "waitress"}
    heavy |= {"aws_lambda_powertools", "occwatch.book.reading", "occwatch.reading.events"}
    assert (status, heavy & set(modules)) == ("200", set())
