"""The last release is deployed and used, and then its stack is updated to this one."""

import csv
import shutil
import subprocess
from collections import Counter
from datetime import UTC, datetime

import pytest

from occwatch.demo.inventions import invented, publish
from occwatch.demo.stand_in import Response
from occwatch.model.days import new_york_date
from occwatch.store.archive import sha256_of
from tests.deploy.deployment import BUILD, Deployment
from tests.deploy.emulator import ROOT, eventually, ministack
from tests.support.site import Site

LAST_RELEASE = "97c2d01"
SIGNED, REFUSED, WAITING, AFTERWARDS = range(95001, 95005)


@pytest.fixture
def last_release(tmp_path):
    """Its template, beside its functions packed with today's libraries."""
    archive = subprocess.run(["git", "archive", LAST_RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"this clone's history does not reach {LAST_RELEASE}")
    (folder := tmp_path / "release").mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    ours = ("occwatch", "functions")
    shutil.copytree(
        BUILD / "PollFunction",
        folder / "code",
        ignore=lambda at, _: ours if at.endswith("PollFunction") else (),
    )
    shutil.copytree(folder / "shared/occwatch", folder / "code/occwatch")
    shutil.copytree(folder / "functions", folder / "code/functions")
    template = folder / "template.yaml"
    template.write_text(template.read_text().replace("CodeUri: .", "CodeUri: code"))
    return folder


def test_an_upgrade_loses_nothing_and_sends_nothing_twice(last_release, tmp_path_factory):
    with ministack(tmp_path_factory.mktemp("emulator")) as emulator, Site() as site:
        old = Deployment(emulator, site, last_release / "template.yaml", last_release / "shared")
        token = use(old)
        before = facts(old, token)

        new = Deployment(emulator, site)
        new.deploy()
        assert facts(new, token) == before
        assert "conditions" in new.get(f"/api/memos/{SIGNED}", token).json()  # which the old functions lack

        del site.faults["/hooks/desk"]
        assert new.post("/admin/outbox/resend", token).status_code == 303
        publish(site, AFTERWARDS, "misprinted-cash.txt", datetime.now(UTC))
        for schedule in ("poll-weekdays", "digest"):
            new.fire(schedule)
        eventually(lambda: new.posts(f"OCC {WAITING}") and new.posts(f"OCC {AFTERWARDS}"), "the alerts")
        eventually(lambda: new.get("/api/status", token).json()["deliveries_waiting"] == 0, "an empty outbox")

        once = dict.fromkeys([*(f"OCC {number}" for number in range(SIGNED, AFTERWARDS + 1)), "digest"], 1)
        assert Counter(words for words in once for _ in new.posts(words)) == once
        assert Counter(words for words in once for _ in new.mails(words)) == once


def use(stack):
    """Leaves a book, a sign-off, an open item, today's digest, and an alert that Slack has yet to take."""
    site, now = stack.site, datetime.now(UTC)
    stack.prepare_account()
    stack.deploy()
    assert "0.2.0" in stack.occwatch("--version")
    token = stack.occwatch("token", "create", "Ana", "--role", "admin").strip()
    book = invented("positions.csv", new_york_date(now))
    assert stack.post("/book", token, files={"file": ("book.csv", book)}, desk="default").ok

    publish(site, SIGNED, "split.txt", now)
    publish(site, REFUSED, "distribution.txt", now)
    del site.documents[REFUSED]
    stack.fire("poll-weekdays")
    eventually(lambda: stack.posts(f"OCC {SIGNED}") and stack.posts(f"OCC {REFUSED}"), "the first alerts")
    assert stack.post(f"/memos/{SIGNED}/sign-off", token, desk="default", reading=1, note="Booked").ok
    stack.fire("digest")
    eventually(lambda: stack.posts("digest") and stack.mails("digest"), "the digest")

    site.faults["/hooks/desk"] = Response(503)
    asked = len(site.asked("/hooks/desk"))
    publish(site, WAITING, "reverse-split.txt", now)
    stack.fire("poll-weekdays")
    eventually(lambda: stack.mails(f"OCC {WAITING}") and site.asked("/hooks/desk")[asked:], "Slack's refusal")
    return token


def facts(stack, token):
    def column(path, *names):
        return [
            [row[name] for name in names] for row in csv.DictReader(stack.get(path, token).text.splitlines())
        ]

    document = stack.site.documents[SIGNED]
    found = {
        "storage": [stack.output(name) for name in ("TableName", "BucketName", "PagesUrl")],
        "document": stack.get(f"/memos/{SIGNED}/documents/{sha256_of(document)}", token).content == document,
        "memos": column("/memos.csv", "memo", "status"),
        "rows": column(f"/rows.csv?desk=default&memo={SIGNED}", "new_symbol", "new_position"),
        "sign-offs": column("/sign-offs.csv", "memo", "person", "note", "reopened"),
        "to do": [(item["memo"], item["need"]) for item in stack.get("/api/todo", token).json()["items"]],
    }
    assert all(found.values()), found
    return found
