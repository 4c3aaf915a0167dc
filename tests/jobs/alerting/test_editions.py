"""A memo that changes twice before anyone is told."""

from datetime import date

from msgspec.structs import replace

from occwatch.jobs.alerting import alerts
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.ingest.corrections import correct, retract
from occwatch.model.review import ManualTerms
from tests.support.memos import reverse_split


def revise(office, ratio, day):
    office.take(reverse_split(91001, "ALDR", ratio=ratio, posted=date(2026, 3, day)), alert=True)


def changes(office, desk="default"):
    return next(line for line in office.slack_text(desk=desk).splitlines() if "since you were told" in line)


def test_the_alert_compares_with_what_the_desk_was_last_sent(office):
    revise(office, 4, 6)
    office.poll()
    for ratio, day in ((5, 8), (10, 9), (20, 10)):
        revise(office, ratio, day)
    office.poll()
    assert len(office.slack()) == 2
    assert "1-for-4 to 1-for-20" in changes(office)


def test_a_desk_that_got_the_edition_between_is_compared_with_that(office, monkeypatch):
    office.set_desks(early="", late="")
    revise(office, 4, 6)
    office.poll()
    revise(office, 5, 9)
    with monkeypatch.context() as cut_short:
        cut_short.setattr(alerts, "knows_every_desk", lambda _: False)
        cut_short.setattr(
            "occwatch.jobs.alerting.dispatch.all_desks", lambda services: all_desks(services)[:1]
        )
        office.poll()
    revise(office, 10, 10)
    office.poll()
    assert "1-for-5 to 1-for-10" in changes(office, "early")
    assert "1-for-4 to 1-for-10" in changes(office, "late")


def test_a_correction_that_is_withdrawn_before_it_is_told_says_so(office):
    revise(office, 4, 10)
    office.poll()
    typed = replace(ManualTerms.of(office.store.memos.memo(91001)), record_date=date(2026, 3, 9))
    correct(office.services, 91001, typed, by="Ann", note="from the filing")
    retract(office.services, 91001, by="Ann", note="another company's")
    office.poll()
    assert "changed back: it stands as you were told" in office.slack_text()
