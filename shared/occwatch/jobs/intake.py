"""Whatever lands in the bucket's inbox. Nobody watches this run, so a file that fails is told to staff."""

import logging
from pathlib import PurePosixPath

from occwatch.jobs.alerting.breaks import BreakAlerts
from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.books import BUCKET, load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.ingest.importing import handed_in
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model.errors import OccwatchError
from occwatch.sources.bundles import MAX_BUNDLE_BYTES
from occwatch.sources.mail import Mail, is_mail
from occwatch.store.archive import sha256_of
from occwatch.store.records import HealthNote

INBOX = "inbox/"
_MAIL = INBOX + "mail/"
_QUIET = INBOX + "quiet/"
POSITIONS = INBOX + "positions/"
_SES_PROBE = "AMAZON_SES_SETUP_NOTIFICATION"

log = logging.getLogger(__name__)


def take_in(services: Services, key: str, data: bytes) -> None:
    if not key.startswith(INBOX) or key.endswith(("/", _SES_PROBE)):
        return
    if key.startswith(POSITIONS):
        _take_positions(services, key, data)
        services.wake()
    else:
        _take_memos(services, key, data)


def _take_memos(services: Services, key: str, data: bytes) -> None:
    alert = not key.startswith(_QUIET)
    importer = handed_in(services, "bucket", alert=alert)
    if key.startswith(_MAIL) or is_mail(data):
        mail = Mail(data)
        if objection := mail.objection(services.settings.mail_senders):
            _ignore_mail(services, key, mail.sender, objection)
            return
        importer = handed_in(services, "mail", mail.sender, alert=alert)
    importer.take(key, data)
    log.info("taken in", extra={"key": key, "outcome": importer.summary, "problems": importer.problems})
    if importer.problems:
        message = system_alerts.not_taken_in(key, importer.problems, services.addresses)
        outbox.tell_everyone(services, message, occasion=_occasion(services, data))
    services.wake()


def _take_positions(services: Services, key: str, data: bytes) -> None:
    """The key is inbox/positions/DESK.csv, or any file under inbox/positions/DESK/."""
    file = key.removeprefix(POSITIONS).partition("/")[0].lower()
    name = PurePosixPath(file.removesuffix(".gz").removesuffix(".zip")).stem
    try:
        desk = desk_named(services, name)
    except OccwatchError as error:
        message = system_alerts.not_taken_in(key, [str(error)], services.addresses)
        outbox.tell_everyone(services, message, occasion=_occasion(services, data))
        return
    try:
        if len(data) > MAX_BUNDLE_BYTES:
            raise OccwatchError("it is larger than 200 MB, so the positions stay as they were")
        loaded = load_positions(services, desk, data, name=PurePosixPath(key).name, by=BUCKET)
        problems = loaded.problems
        BreakAlerts(services, [desk]).catch_up(desk)
    except OccwatchError as error:
        problems = [str(error)]
    if problems:
        # These quote the desk's rows, so no other desk hears of them.
        message = system_alerts.not_taken_in(key, problems, services.addresses)
        outbox.tell(
            services, message, desk.destinations, topic=outbox.HEALTH, occasion=_occasion(services, data)
        )


def _ignore_mail(services: Services, key: str, sender: str, objection: str) -> None:
    """A note in the digest, never an alert: anyone can send mail."""
    log.warning("ignored mail", extra={"key": key, "sender": sender, "objection": objection})
    note = HealthNote(f"Mail was ignored, most lately {key}: {objection}.", services.clock.now())
    services.store.commit(services.store.health_notes.overwrite("ignored mail", note))


def _occasion(services: Services, data: bytes) -> str:
    return f"file-{services.today()}-{sha256_of(data)[:16]}"
