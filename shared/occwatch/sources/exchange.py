"""An exchange's site, asked as a guest: within its robots.txt, at its pace, and with no hasty second try."""

from datetime import timedelta
from http import HTTPStatus
from urllib.parse import urlsplit

from protego import Protego

from occwatch.model.clock import Clock, Deadline
from occwatch.reading.listings.exchange_alerts import AlertsPage, read_alerts, read_attachments
from occwatch.sources.http import REQUEST_TIME, Host, Reply, SourceError

_ROBOT = "occwatch"  # as our User-Agent begins
_LEAST_PAUSE = timedelta(seconds=0.25)
_LONGEST_PAUSE = timedelta(days=1)
_ROBOTS_READ = 500 * 1024  # as much as the standard asks a robot to read
_NO_RULES = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)


class Exchange:
    """Make one for each visit."""

    def __init__(self, address: str, clock: Clock) -> None:
        self._address, self._clock = address, clock
        self._origin = "{}://{}".format(*urlsplit(address))
        self._host = Host("", clock, name="the exchange", may_ask=self._may_ask)
        self._rules = Protego.parse("")
        self._has_asked = False

    def robots(self) -> str:
        """A site that will not show its rules is asked for nothing else."""
        try:
            return self._get(f"{self._origin}/robots.txt").body[:_ROBOTS_READ].decode("utf-8-sig", "replace")
        except SourceError as error:
            if error.status not in _NO_RULES:
                raise
            return ""

    def obey(self, robots: str) -> None:
        self._rules = Protego.parse(robots)

    @property
    def pause(self) -> timedelta:
        """Between two requests."""
        seconds = min(self._rules.crawl_delay(_ROBOT) or 0, _LONGEST_PAUSE.total_seconds())
        return max(timedelta(seconds=seconds), _LEAST_PAUSE)

    def has_time(self, deadline: Deadline) -> bool:
        return deadline.allows(REQUEST_TIME + self.pause * self._has_asked)

    def alerts(self, page: str | None = None) -> AlertsPage:
        reply = self._get(page or self._address)
        return read_alerts(reply.body, reply.url)

    def attachments(self, alert: str) -> list[str]:
        reply = self._get(alert)
        return read_attachments(reply.body, reply.url)

    def document(self, address: str) -> bytes:
        return self._get(address).body

    def _get(self, address: str) -> Reply:
        if not self._may_ask(address):
            raise SourceError(f"the exchange's robots.txt forbids {urlsplit(address).path}")
        if self._has_asked:
            self._clock.sleep(self.pause.total_seconds())
        self._has_asked = True
        return self._host.fetch_once(address)

    def _may_ask(self, address: str) -> bool:
        return self._rules.can_fetch(address, _ROBOT)
