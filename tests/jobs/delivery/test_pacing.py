import json
import re
from datetime import date, timedelta
from itertools import pairwise

import pytest

from occwatch.channels.ses import Ses
from occwatch.demo.stand_in import Response
from occwatch.jobs.delivery import outbox
from occwatch.jobs.delivery.courier import Courier
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.desks.roster import all_destinations
from occwatch.model.clock import Deadline
from occwatch.model.message import Hyperlink, Message

FIRST = 91000
# (OCC 91001)
NUMBER = re.compile(r"\(OCC (\d+)\)")


def queue(office, count, first=FIRST, kind="alert"):
    """The later its number, the less urgent."""
    for number in range(first, first + count):
        message = Message(
            kind=kind,
            subject=f"ALDR → ALDR1: reverse split 1-for-4, effective Tue Mar 24 (OCC {number})",
            links=(Hyperlink("OCC's memo", f"https://occ.example/infomemos?number={number}"),),
        )
        day = date(2026, 4, 1) + timedelta(days=number - FIRST)
        destinations = all_destinations(office.services)
        office.store.commit(
            *outbox.queueing(
                office.services, message, destinations, topic=f"{number:010}", occasion="alert", needed_by=day
            )
        )


def sweep(office, **later):
    """As a new process would."""
    office.clock.advance(**later)
    office.configure()
    Courier(office.services, Deadline(office.clock)).sweep()


@pytest.fixture
def teams(office, site, clock):
    """Gives each desk Teams alone, and returns the cards: when, for whom, and the memos named."""
    cards = []

    def take(request):
        assert len(request.body) < 25_000
        text = json.dumps(json.loads(request.body))
        cards.append((clock.now(), request.path.rpartition("/")[2], [*map(int, NUMBER.findall(text))]))
        return Response(202)

    def set_up(**desks):
        office.environment |= {name: site.hook(name) for name in desks}
        office.configure(SLACK_WEBHOOK="", EMAIL_TO="")
        site.faults |= {f"/hooks/{name}": take for name in desks}
        tables = (f'[desks.{name}]\nteams = "env:{name}"\n{extra}\n' for name, extra in desks.items())
        apply_desks(office.services, "".join(tables))
        return cards

    return set_up


def test_teams_gets_25_cards_in_five_minutes_however_many_desks_and_runs(office, teams):
    cards = teams(equity="", futures="")
    queue(office, 20)
    for _ in range(5):
        sweep(office, minutes=2)
    assert [len(named) for _, _, named in cards] == [1] * 40
    assert min(late[0] - early[0] for early, late in zip(cards, cards[25:], strict=False)).seconds >= 300
    assert {desk for _, desk, _ in cards[:2]} == {"equity", "futures"}


def test_desks_with_connections_of_their_own_are_counted_apart(office, teams):
    cards = teams(equity='teams_connection = "ann"', futures="")
    queue(office, 20)
    sweep(office)
    assert len(cards) == 40


@pytest.mark.parametrize(("burst", "lists"), [(55, 1), (100, 1), (300, 2)])
def test_a_burst_ends_in_a_card_that_names_the_rest_and_the_receipts_say_so(office, teams, burst, lists):
    cards = teams(ops="")
    queue(office, burst)
    sweep(office)
    assert [len(named) > 1 for _, _, named in cards] == [False] * (25 - lists) + [True] * lists
    assert [number for _, _, named in cards for number in named] == [*range(FIRST, FIRST + burst)]
    receipts = [stored.value for stored in office.store.receipts.all()]
    assert [each.listed for each in receipts] == [False] * (25 - lists) + [True] * (burst - 25 + lists)
    assert all(each.sent_at for each in receipts)


def test_every_desk_gets_its_list_and_a_digest_is_never_only_listed(office, teams):
    cards = teams(equity="", futures="")
    queue(office, 40)
    queue(office, 1, first=FIRST + 40, kind="digest")
    sweep(office)
    assert len(cards) <= 25
    for desk in ("equity", "futures"):
        own = [named for _, name, named in cards if name == desk]
        assert [FIRST + 40] in own
        assert sorted(number for named in own for number in named) == [*range(FIRST, FIRST + 41)]


def test_a_list_that_fails_leaves_all_that_it_named_in_the_outbox(office, site, teams):
    cards = teams(ops="")
    queue(office, 60)
    take = site.faults["/hooks/ops"]
    site.faults["/hooks/ops"] = lambda request: (
        Response(500) if b"more messages" in request.body else take(request)
    )
    sweep(office)
    assert len(outbox.waiting(office.services)) == 36
    for _ in range(2):
        sweep(office, minutes=6)
    assert [number for _, _, named in cards for number in named] == [*range(FIRST, FIRST + 60)]


def test_a_test_message_counts_too(office, teams):
    teams(ops="")
    queue(office, 25)
    sweep(office)
    assert "try again in five minutes" in office.run("desks", "test").output


def test_slack_gets_its_second_between_runs_too(office, site, clock):
    times = []
    site.faults["/hooks/default"] = lambda request: times.append(clock.now()) or site.answer_well(request)
    for number in (FIRST, FIRST + 1):
        queue(office, 1, first=number)
        sweep(office)
    assert times[1] - times[0] >= timedelta(seconds=1)


@pytest.mark.parametrize("rate", [1, 14])
def test_ses_is_paced_for_the_whole_account_by_recipient(office, aws, clock, monkeypatch, rate):
    office.environment |= aws
    office.configure(
        SLACK_WEBHOOK="", EMAIL_TO="a@example.com,b@example.com,c@example.com", SES_RATE=str(rate)
    )
    apply_desks(office.services, '[desks.ops]\nemail = "ops@example.com"')
    sent = []
    monkeypatch.setattr(Ses, "deliver", lambda _, mail, to, waiting: sent.append((clock.now(), len(to))))
    for number in (FIRST, FIRST + 1):
        queue(office, 1, first=number)
        sweep(office)
    assert len(sent) == 4
    for (earlier, recipients), (later, _) in pairwise(sent):
        assert (later - earlier).total_seconds() == pytest.approx(recipients / rate + 0.01, abs=0.01)
