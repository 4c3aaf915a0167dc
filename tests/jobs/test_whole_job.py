"""A new memo becomes a stored adjustment, an alert, a digest line and a lookup, on each store."""

import json

import pytest

from occwatch.demo.stand_in import Posting
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.store.archive import sha256_of
from tests.support.firm import counted
from tests.support.office import text_of
from tests.support.site import FEED

REAL = {
    52179: ("SIVB", "SIVBQ", "78486Q101"),
    52352: ("FRC", "FRCB", "33616C100"),
    54105: ("NTCO", "NTCOY", "63884N108"),
}


@pytest.fixture(params=["invented", "real"])
def served(request, any_office, site, clock):
    """Three memos in the feed: each number's old root, new root and CUSIP."""
    if request.param == "invented":
        roots = {91001: "ALDR", 91002: "BRCH", 91003: "CEDR"}
        for number, root in roots.items():
            any_office.publish(number, root)
        return {number: (root, f"{root}1", "96199Y203") for number, root in roots.items()}
    folder = request.getfixturevalue("reference") / "memos" / "real"
    for number, (old, new, _) in REAL.items():
        site.feed.append(
            Posting(number, f"Issuer - Symbol Change Option Symbol: {old} New Symbol: {new}", clock.now())
        )
        site.documents[number] = (folder / f"{number}.pdf").read_bytes()
    return REAL


def test_each_memo_gives_one_slack_message_and_one_email_with_its_terms(
    any_office, served, site, mail_server
):
    assert any_office.run("poll").output == "3 memos filed, 6 messages sent, 0 waiting.\n"

    assert len(any_office.slack()) == len(mail_server.mails) == 3
    for index, (number, (old, new, cusip)) in enumerate(served.items()):
        mail = mail_server.mails[index]
        assert mail["Subject"].startswith(f"{old} → {new}: ")
        assert mail["Subject"].endswith(f"(OCC {number})")
        for form in (any_office.slack_text(index), text_of(mail), mail.get_body(("html",)).get_content()):
            for term in (
                f"{old} → {new}",
                f"CUSIP {cusip}",
                "Verified",
                f"{site.url}/infomemos?number={number}",
            ):
                assert term in form
        assert any_office.store.archive.get(sha256_of(site.documents[number])) == site.documents[number]
        answer = json.loads(any_office.run("lookup", new, "--as-of", "2026-03-11", "--json").stdout)
        assert [(each["root"], each["memo"]) for each in answer["contracts"]] == [(new, number)]
        assert f"OCC {number}" in any_office.run("digest", "--print").stdout

    site.requests.clear()
    any_office.poll()
    assert [request.path for request in site.requests] == [FEED]
    assert len(any_office.slack()) == len(mail_server.mails) == 3


def test_an_idle_poll_reads_little_twice(office):
    office.publish(91001)
    office.poll()
    services, requests = counted(office.services)
    poll(services, Deadline(office.clock))
    assert requests.total() <= 18
