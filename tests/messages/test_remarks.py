import json
from datetime import date

import pytest
from icalendar import Calendar
from msgspec.structs import replace

from occwatch.channels.slack import slack_payload
from occwatch.channels.teams import teams_body
from occwatch.ledger.assessment import assess_alone
from occwatch.messages.addresses import Addresses
from occwatch.messages.alert import Background, PositionImpact, alert
from occwatch.model.memo import Remark
from tests.invented import reverse_split_story
from tests.support.memos import cash_merger, notice, reverse_split
from tests.support.office import text_of

RESTRICTED = "Puts on ALDR may not be exercised until further notice."
ROUTINE = "The company is based in Duluth."
UPDATE = "* * * Update * * *"


def saying(*sentences, number=91001, **terms):
    text = reverse_split(number, "ALDR", **terms)
    return text.replace("Contract Adjustment", "\n".join((*sentences, "Contract Adjustment")))


def told(office, *memos):
    for memo in memos:
        office.take(memo, alert=True)
        office.poll()
    return text_of(office.mails()[-1])


def test_the_command_shows_every_sentence_with_the_unrecognised_first(office, tmp_path):
    (tmp_path / "memo.txt").write_text(saying(ROUTINE, RESTRICTED))
    shown = office.run("parse", tmp_path / "memo.txt").stdout
    parts = ("Take note", "quoted, not checked", RESTRICTED, "25 ALDR", "The rest of the memo", ROUTINE)
    places = [shown.index(part) for part in parts]
    assert places == sorted(places)


def test_routine_sentences_are_counted_and_attached_where_there_are_no_pages(office):
    text = told(office, saying(ROUTINE, RESTRICTED))
    for form in (text, office.slack_text(), office.run("preview", 91001, "--as", "teams").stdout):
        assert RESTRICTED in form
        assert ROUTINE not in form
        assert "The email attaches 2 routine sentences." in form
    [attachment] = office.mails()[-1].iter_attachments()
    assert ROUTINE in attachment.get_content()


def test_routine_sentences_are_counted_in_the_link_to_the_page(office):
    office.configure(PAGES_URL="https://pages.example/")
    assert "2 routine sentences: https://pages.example/memos/91001" in told(office, saying(ROUTINE))
    assert not list(office.mails()[-1].iter_attachments())


def test_a_note_above_the_memo_is_never_taken_for_routine(office):
    assert "This one is stale." in told(office, f"This one is stale.\n{saying()}")


@pytest.mark.parametrize("render", [lambda m: json.dumps(slack_payload(m)), lambda m: teams_body(m).decode()])
def test_a_chat_message_keeps_every_remark_with_a_topic_and_counts_the_others(render):
    routine = [Remark(f"Part {n // 7}", f"Routine sentence {n}. " + "More words. " * 12) for n in range(300)]
    notable = [Remark("", f"Act on sentence {n}.", "exercise") for n in range(40)]
    memo = replace(reverse_split_story()[0], remarks=(*routine, *notable))
    shown = render(
        alert(
            memo,
            Addresses("https://occ.example", None),
            Background(assess_alone(memo)),
            PositionImpact(),
            follow_up=False,
        )
    )
    assert all(remark.text in shown for remark in notable)
    assert "12 QLN" in shown
    assert "Routine sentence" not in shown
    assert "300 routine sentences" in shown


def test_a_revision_leads_with_the_remarks_that_are_new(office):
    text = told(office, saying(ROUTINE), saying(ROUTINE, RESTRICTED, number=91002, mark=UPDATE))
    assert text.splitlines()[2] == f"New: “{RESTRICTED}”"
    assert (text.count(RESTRICTED), text.count("New: ")) == (1, 1)


def test_a_copy_that_only_adds_something_to_act_on_is_told(office):
    assert f"New: “{RESTRICTED}”" in told(office, saying(), saying(RESTRICTED, mark=UPDATE))


@pytest.mark.parametrize(
    ("later", "mark"),
    [
        (
            saying("The reverse split has been postponed indefinitely.", number=91002, mark=UPDATE),
            "postponed",
        ),
        (
            notice(91002, "Aldr Works Inc. - Update\nOption Symbol: ALDR").replace(
                "This is for information only.", "The reverse split in Memo #91001 has been cancelled."
            ),
            "cancelled",
        ),
    ],
    ids=["repeating the terms", "under a title that says nothing"],
)
def test_an_event_that_is_off_is_alerted_as_that(office, later, mark):
    text = told(office, saying(), later)
    assert f"{mark} (OCC 91002)" in text.splitlines()[0]
    assert "do not act" in text
    assert "terms are the same" not in text
    assert f"{mark.capitalize()} by OCC 91002" in office.run("digest", "--print").stdout


@pytest.mark.parametrize(
    ("sentence", "day", "label"),
    [
        ("All series will be accelerated to expire on April 17, 2026.", date(2026, 4, 17), ""),
        ("Series that deliver only cash are subject to acceleration.", date(2026, 3, 20), " (expected)"),
    ],
)
def test_an_accelerated_date_is_in_the_alert_the_digest_and_the_calendar(office, clock, sentence, day, label):
    said = f"Expirations are accelerated to {day:%a %b %d, %Y}{label}."
    assert said in told(office, cash_merger(91001, "ALDR", sentence))
    clock.move_to(2026, 3, 16, 7)
    assert said in office.run("digest", "--print").stdout.partition("Accelerated expirations")[2]
    [event] = Calendar.from_ical(office.run("calendar").stdout).events
    assert event.start == day
    assert event["summary"].startswith(f"Accelerated expiration{label}: ALDR")
