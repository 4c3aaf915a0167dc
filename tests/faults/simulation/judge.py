"""The three promises, held against what OCC posted and what the channels took."""

from collections import Counter

from occwatch.jobs.alerting.health import check_health
from tests.faults.simulation.history import FIRST_NUMBER, PEOPLES_RATIOS, History, ratio_of

DESTINATIONS = ("ops/slack", "ops/webhook")


def verdict_on(seed):
    """None if the history of this seed kept every promise, and otherwise what broke and how to replay it."""
    try:
        broken = list(broken_promises(History(seed).play()))
    except Exception as error:
        broken = [f"a job raised {error!r}"]
    replay = f".venv/bin/python -m tests.faults.simulation --replay {seed}"
    return f"Seed {seed}: {'; '.join(broken)}. To replay it: {replay}" if broken else None


def broken_promises(history):
    health = check_health(history.services)
    yield from _missed(history, health)
    for posting in history.occ.postings.values():
        if file := history.services.store.memos.file(posting.number):
            yield from _wrong(history, posting, file)
            yield from _untold(history, file.memo)
    if health.deliveries_waiting:
        yield "the outbox never emptied"
    yield from _repeated(history)


def _missed(history, health):
    occ = history.occ
    named = {number for run in health.unaccounted for number in range(run.first, run.last + 1)}
    for number in range(FIRST_NUMBER, max(occ.postings) + 1):
        if not (history.services.store.memos.file(number) or number in named or number in occ.searched):
            yield f"{number} is missed in silence"


def _wrong(history, posting, file):
    memo, ratio = file.memo, ratio_of(file.memo)
    if memo.status == "headline" and not posting.withheld and not _is_awaited(history, posting.number):
        yield f"nobody asks for the document of {memo.number}"
    right = PEOPLES_RATIOS if memo.correction else posting.ratios[-1:]
    if memo.status == "verified" and ratio not in right:
        yield f"{memo.number} is wrong in silence, at 1-for-{ratio}"
    for number, note in history.acts:
        if number == memo.number and [act.note for act in file.acts].count(note) != 1:
            yield f"{note} of {number} is not on file exactly once"


def _is_awaited(history, number):
    return any(each.value.number == number for each in history.services.store.wanted.all())


def _untold(history, memo):
    alerts = {name: [] for name in DESTINATIONS}
    for letter in history.channel.taken:
        subject = letter.message.subject
        if subject.endswith(f"(OCC {memo.number})") and not subject.startswith("[Superseded]"):
            alerts[letter.destination.name].append(letter.message)
    for name, messages in alerts.items():
        if not messages:
            yield f"the alert on {memo.number} to {name} is lost"
    if told := [message.memo for message in alerts["ops/webhook"]]:
        newly_doubted = memo.status == "needs_review" != told[-1].status
        if newly_doubted or ratio_of(told[-1]) != ratio_of(memo):
            yield f"the last word on {memo.number} is out of date"


def _repeated(history):
    """A message may come again only if its sending went unrecorded, so no two sendings of it are recorded."""
    recorded = Counter(
        (each.destination.name, each.id, each.message.subject) for each in history.table.recorded
    )
    for (name, _, subject), times in recorded.items():
        if times > 1:
            yield f"{name} was sent again for no reason: {subject}"
