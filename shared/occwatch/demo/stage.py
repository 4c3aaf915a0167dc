"""Where the demo plays: a temporary home, a clock that the story sets, and an OCC that refuses its PDFs."""

import email
import email.policy
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from email.message import EmailMessage
from http import HTTPStatus
from pathlib import Path
from threading import Event, Thread

from occwatch import USER_AGENT
from occwatch.demo.exchange import ALERTS
from occwatch.demo.stand_in import Request, Response, StandIn
from occwatch.jobs.alerting.outage import StoreWatch
from occwatch.jobs.run import run
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.days import NEW_YORK
from occwatch.wiring import wire


class StageClock:
    """Runs on from wherever it was last set."""

    def __init__(self) -> None:
        self._ahead = timedelta()

    def set(self, day: date, in_new_york: time) -> None:
        self._ahead = datetime.combine(day, in_new_york, NEW_YORK) - datetime.now(UTC)

    def now(self) -> datetime:
        return datetime.now(UTC) + self._ahead

    def sleep(self, seconds: float) -> None:
        self._ahead += timedelta(seconds=seconds)


class GuardedSite(StandIn):
    """Gives its PDFs to a person's browser, and never to occwatch."""

    def answer(self, request: Request) -> Response | None:
        if request.headers.get("User-Agent") == USER_AGENT:
            if request.path == "/infomemos":
                return Response(HTTPStatus.FORBIDDEN, headers={"cf-mitigated": "challenge"})
        elif request.path == "/infomemos":
            return self._download(request.query.get("number", ""))
        elif request.path == "/infomemo/search":
            return _plain(HTTPStatus.OK, "This stand-in for OCC's site has no search, and so no CSV export.")
        return super().answer(request)

    def _download(self, number: str) -> Response:
        if not (document := {str(key): value for key, value in self.documents.items()}.get(number)):
            return _plain(HTTPStatus.NOT_FOUND, "This stand-in for OCC's site has no such memo.")
        saved_as = f'attachment; filename="{number}.pdf"'
        return Response(
            HTTPStatus.OK, document, {"Content-Type": "application/pdf", "Content-Disposition": saved_as}
        )


def _plain(status: HTTPStatus, text: str) -> Response:
    return Response(status, text.encode(), {"Content-Type": "text/plain; charset=utf-8"})


@dataclass(frozen=True)
class Stage:
    services: Services
    site: GuardedSite
    clock: StageClock
    mail_folder: Path
    woken: Event

    def linking_to(self, pages_url: str) -> "Stage":
        """The same stage, with links to the pages in its messages."""
        settings = replace(self.services.settings, pages_url=pages_url)
        return replace(self, services=replace(self.services, settings=settings))

    def mail(self, desk: str, *in_subject: str) -> EmailMessage:
        """The one email to this desk whose subject has all of these."""
        files = (path.read_bytes() for path in self.mail_folder.glob("*.eml"))
        mails = (email.message_from_bytes(data, policy=email.policy.default) for data in files)
        (found,) = (
            mail
            for mail in mails
            if mail["To"].startswith(f"{desk}@") and all(part in mail["Subject"] for part in in_subject)
        )
        return found

    def new_in_slack(self) -> list[tuple[str, str]]:
        """Each channel and text since the last call."""
        posts = [self.site.posts.pop(0) for _ in range(len(self.site.posts))]
        return sorted(((desk, payload["text"]) for desk, payload in posts), key=lambda post: post[0])

    @contextmanager
    def running(self) -> Iterator[None]:
        """Polls and sends in the background, as `occwatch run` does."""
        until = Deadline(self.clock)
        thread = Thread(
            target=run, args=(self.services, until, self.woken, StoreWatch(self.services)), daemon=True
        )
        thread.start()
        try:
            yield
        finally:
            until.stop.set()
            thread.join()


@contextmanager
def open_stage() -> Iterator[Stage]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, GuardedSite() as site:
        clock, woken = StageClock(), Event()
        environment = {
            "OCCWATCH_HOME": home,
            "OCCWATCH_SITE_URL": site.url,
            "OCCWATCH_REPORTS_URL": site.url,
            "OCCWATCH_REPRINTS_URL": site.url + ALERTS,
            "OCCWATCH_EMAIL_FROM": "occwatch@example.com",
            "EQUITY_SLACK": site.hook("equity"),
            "FUTURES_SLACK": site.hook("futures"),
        }
        services = replace(wire(environment, clock), rouse_sender=woken.set)
        yield Stage(services, site, clock, Path(home, "mail"), woken)
