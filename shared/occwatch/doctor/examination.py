from collections.abc import Iterator

from occwatch.doctor.destinations import check_destination, check_secret
from occwatch.doctor.exchange import check_exchange
from occwatch.doctor.finding import Finding
from occwatch.doctor.mail import check_mail
from occwatch.doctor.occ import check_occ
from occwatch.jobs.alerting.health import check_health
from occwatch.jobs.desks.desks_file import default_desks
from occwatch.jobs.desks.roster import all_destinations
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.errors import OccwatchError, StoreError
from occwatch.store.store import ONLY
from occwatch.wiring import home_of

_PROBE = b"occwatch doctor wrote this to see that it could.\n"  # always the same, so it is kept only once


def examine(services: Services, *, stack: str | None) -> Iterator[Finding]:
    """With a `stack`, the work is done by its functions, and not by this machine."""
    deployed = bool(stack)
    yield (storage := _check_storage(services))
    yield from check_occ(services, deployed=deployed)
    if address := services.settings.reprints_url:
        yield check_exchange(services, address)
    if storage.verdict == "ok":
        yield _check_polling(services, deployed=deployed)
    try:
        destinations = all_destinations(services)
    except (OccwatchError, StoreError):
        yield Finding(
            "FAIL", "Desks", "any desks file could not be read", "Mend the storage, or apply it again."
        )
        destinations = [each for desk in default_desks(services.settings) for each in desk.destinations]
    if not destinations:
        names = (
            "the parameter EmailTo or Slack" if deployed else "OCCWATCH_EMAIL_TO or OCCWATCH_SLACK_WEBHOOK"
        )
        yield Finding(
            "FAIL", "Desks", "nobody would be told", f"Set {names}, or run: occwatch desks apply FILE"
        )
    yield from check_mail(services, [each for each in destinations if each.channel == "email"])
    for destination in destinations:
        if destination.channel != "email":
            yield check_destination(services, destination, stack=stack)
    if reference := services.settings.slack_signing_secret:
        yield check_secret(services, "Slack command", reference, stack=stack)


def _check_storage(services: Services) -> Finding:
    settings, store = services.settings, services.store
    if settings.table:
        place = f"the table {settings.table} and the bucket {settings.bucket}"
        remedy = "Check that both are in your AWS region, and that your credentials may read and write them."
    else:
        place = str(home_of(settings))
        remedy = "Set OCCWATCH_HOME to a folder that you can write to, or restore this one from a backup."
    try:
        store.archive.get(store.archive.put(_PROBE))
        store.memos.cursor()
        store.commit(store.health_notes.remove("doctor"))  # a write that changes nothing
    except (OccwatchError, StoreError) as error:
        return Finding("FAIL", "Storage", str(error), remedy)
    return Finding("ok", "Storage", f"{place} can be read and written")


def _check_polling(services: Services, *, deployed: bool) -> Finding:
    """What the polls themselves have met, which for a stack may differ from what this machine meets."""
    health = check_health(services)
    if health.blind and services.store.watch.value(ONLY) is None:
        remedy = (
            "A new stack polls within 2 minutes, or 30 at a weekend." if deployed else "Run: occwatch run"
        )
        return Finding("warn", "Polling", "no poll has run yet", remedy)
    if health.problems:
        remedy = "Mend the cause. Then, for any refused message, run: occwatch outbox resend"
        return Finding("FAIL", "Polling", " ".join(health.problems), remedy)
    read = f"; a listing was read {words.moment(health.listing_read_at)}" if health.listing_read_at else ""
    return Finding("ok", "Polling", f"healthy{read}")
