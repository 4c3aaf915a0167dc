"""Every state of a memo, against every output."""

import csv
import io
import json
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace

from occwatch.jobs.alerting.alerts import preview
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.todo_rules import need_of_reading
from occwatch.messages.summary import summary
from occwatch.model.deliverable import Other
from occwatch.model.memo import Review
from occwatch.model.settlement import ReportComparison, ReportedDeliverable
from occwatch.store.records import MemoFile
from tests.invented import day, headline, memo, shares, terms
from tests.web.visitor import signed_in, text_of

SPLIT = memo(1, "03-02", "split", terms("QLN>QLN1", shares(25)), effective="03-05")
OPEN_ENDED = terms("QLN>QLN1", Other(text="Whatever holders are paid", undetermined=True), effective="03-05")
REPORTED = ReportComparison(
    settlement=ReportedDeliverable(
        root="QLN1", shares={"QLN": Decimal(52)}, cash=Decimal(0), cash_pending=False, complete=True
    ),
    reported_on=day("03-09"),
    verdict="unsure",
)


def reviewed(state):
    return replace(SPLIT, review=Review(state=state, by="Ann", at=datetime(2026, 3, 3, 15, tzinfo=UTC)))


def call_off(kind, posted="03-04"):
    return memo(2, posted, "split", status="notice", roots=("QLN",), called_off=True, call_off=kind)


# What is on file; then memo 1's trust, how its banner opens, its badge, its row's status, its need, and
# why its letter is refused.
STATES = {
    "verified": ([SPLIT], "verified", "Verified", "Verified", "verified", None, None),
    "confirmed": (
        [reviewed("confirmed")],
        "confirmed",
        "Confirmed by Ann",
        "Confirmed by Ann",
        "confirmed by Ann",
        None,
        None,
    ),
    "corrected": (
        [reviewed("corrected")],
        "corrected",
        "Corrected by Ann",
        "Corrected by Ann",
        "corrected by Ann",
        None,
        None,
    ),
    "proposed": (
        [reviewed("proposed")],
        "needs_review",
        "Needs review",
        "Needs review",
        "correction proposed by Ann",
        "approval",
        "awaits approval",
    ),
    "in doubt": (
        [replace(SPLIT, status="needs_review")],
        "needs_review",
        "Needs review",
        "Needs review",
        "needs review",
        "review",
        "needs review",
    ),
    "headline": (
        [headline(1, "03-02", "split", "QLN>QLN1", effective="03-05")],
        "headline",
        "No terms yet",
        "No terms yet",
        None,
        "document",
        "only its headline",
    ),
    "anticipated": (
        [replace(SPLIT, anticipated=True)],
        "anticipated",
        "Anticipated",
        "Anticipated",
        "anticipated",
        None,
        None,
    ),
    "undetermined": (
        [replace(SPLIT, adjustments=(OPEN_ENDED,))],
        "undetermined",
        "Undetermined",
        "Undetermined",
        "undetermined",
        None,
        None,
    ),
    "cancelled": (
        [SPLIT, call_off("cancelled")],
        "called_off",
        "Cancelled by OCC 2",
        "Cancelled by OCC 2",
        "called off by 2",
        None,
        "cancelled by memo 2",
    ),
    "postponed": (
        [SPLIT, call_off("postponed")],
        "called_off",
        "Postponed by OCC 2",
        "Postponed by OCC 2",
        "called off by 2",
        None,
        "postponed by memo 2",
    ),
    "postponed, then cancelled": (
        [SPLIT, call_off("postponed", "03-03"), replace(call_off("cancelled"), number=3)],
        "called_off",
        "Cancelled by OCC 3",
        "Cancelled by OCC 3",
        "called off by 3",
        None,
        "cancelled by memo 3",
    ),
    "a confirmed call-off": (
        [replace(reviewed("confirmed"), called_off=True, call_off="cancelled")],
        "called_off",
        "Cancelled: do not act",
        "Cancelled Confirmed by Ann",
        "called off; confirmed by Ann",
        None,
        "is cancelled",
    ),
    "perhaps called off": (
        [SPLIT, call_off("cancelled", "03-09")],
        "caution",
        "Caution: #2 may mean",
        "Caution",
        "perhaps called off by 2",
        None,
        "may be called off",
    ),
    "revised, unread": (
        [SPLIT, memo(2, "03-03", "split", status="needs_review", roots=("QLN",), revision="update")],
        "caution",
        "Caution: A later memo, OCC 2, revises",
        "Caution",
        "revised by 2",
        None,
        "revised by memo 2",
    ),
    "disputed": (
        [SPLIT, REPORTED],
        "caution",
        "Caution: OCC's settlements report",
        "Caution",
        "settlements report disagrees",
        None,
        "report disagrees",
    ),
    "replaced": (
        [SPLIT, replace(SPLIT, number=2, revision="revised")],
        "replaced",
        "Replaced",
        "Replaced by 2",
        "revised by 2",
        None,
        "replaced by memo 2",
    ),
}


def table(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.mark.parametrize("state", STATES)
def test_every_output_says_the_same_of_a_memo(office, tmp_path, state):
    facts, trust, banner, badge, status, need, refusal = STATES[state]
    store, now = office.store, office.clock.now()
    for fact in facts:
        if fact is REPORTED:
            store.commit(store.report_comparisons.overwrite("QLN1", fact))
        else:
            store.memos.save(MemoFile(memo=fact, first_seen=now), None, now, [])

    assert table(office.run("export", "memos"))[-1]["trust"] == trust
    standing = ("verified", 2) if trust == "replaced" else (trust, 1)
    (contract,) = json.loads(office.run("lookup", "QLN1", "--json").stdout)["contracts"]
    assert (contract["trust"], contract["memo"]) == standing
    assert contract["source"] == ("person" if state == "corrected" else "memo")
    assert bool(contract["caveats"]) == (standing[0] not in ("verified", "confirmed"))
    assert table(office.run("export", "deliverables"))[-1]["trust"] == standing[0]

    (book := tmp_path / "book.csv").write_text("symbol,quantity\n.QLN260918C20,1\n")
    assert [row["status"] for row in table(office.run("restate", book, "--memo", 1))] == (
        [status] if status else []
    )

    alert = preview(office.services, store.memos.file(1), all_desks(office.services)[0])
    assert alert.banner.startswith(banner)
    assert ("[Needs review]" in alert.subject) == (trust == "needs_review")
    assert (alert.tone == "good") == (trust == "verified")
    assert need_of_reading(facts[0]) == need

    clerk = signed_in(office, "clerk")
    assert text_of(clerk.soup("/memos/1").select_one("main .banner")).startswith(banner)
    assert " ".join(map(text_of, clerk.soup("/memos").select(".list li")[-1].select(".badge"))) == badge

    letter = office.run("notice", 1)
    assert (letter.exit_code != 0) == bool(refusal)
    assert (refusal or "About this notice") in letter.output


@pytest.mark.parametrize(
    ("fields", "ending"),
    [
        ({}, "effective Thu Mar 5"),
        ({"date": day("2025-12-30")}, "effective Thu Mar 5, 2026"),
        (
            {"called_off": True, "call_off": "cancelled", "subject": "Postponed split is off"},
            "split, cancelled",
        ),
        ({"called_off": True, "call_off": "postponed"}, "split, postponed"),
    ],
)
def test_a_memos_line_gives_another_year_and_the_kind_of_a_call_off(fields, ending):
    assert summary(replace(SPLIT, **fields)).endswith(ending)
