"""Asking a site: under our own name, within limits of time and size, and never around a challenge."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from http import HTTPStatus
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from occwatch import USER_AGENT
from occwatch.model.clock import Clock, Deadline
from occwatch.model.errors import OccwatchError
from occwatch.model.retry_after import retry_after

REQUEST_TIME = timedelta(seconds=30)  # what a run must have left to begin a request
_SILENCE_SECONDS = 10.0
_BODY_TIME = timedelta(seconds=15)
_MAX_BYTES = 20 * 1024 * 1024
_RETRY_WAITS = (0.5, 1.0)
_UNSTATED_PAUSE = timedelta(minutes=1)


class SourceError(OccwatchError):
    """A site did not give what was asked for."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class OutageError(SourceError):
    """The host is in trouble, so other requests would fare no better."""


class BlipError(OutageError):
    """A quick failure that is worth asking again at once."""


class SlowDownError(OutageError):
    def __init__(self, message: str, wait: timedelta) -> None:
        super().__init__(message)
        self.wait = wait


@dataclass(frozen=True)
class Reply:
    body: bytes
    etag: str | None
    unchanged: bool
    url: str  # after any redirect


class _SameOriginSession(requests.Session):
    def __init__(self, may_ask: Callable[[str], bool]) -> None:
        super().__init__()
        self._may_ask = may_ask

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        target = super().get_redirect_target(resp)
        address = urljoin(resp.url, target or "")
        return target if urlsplit(address)[:2] == urlsplit(resp.url)[:2] and self._may_ask(address) else None


class Host:
    def __init__(
        self,
        base_url: str,
        clock: Clock,
        *,
        name: str = "OCC",
        may_ask: Callable[[str], bool] = lambda address: True,
        silence_seconds: float = _SILENCE_SECONDS,
    ) -> None:
        """`name` is for errors. A redirect is followed only on the same host, and to what we `may_ask`."""
        self._base_url = base_url
        self._clock = clock
        self._name = name
        self._silence_seconds = silence_seconds
        self._session = _SameOriginSession(may_ask)
        self._session.headers["User-Agent"] = USER_AGENT
        self._session.max_redirects = 3

    def fetch(
        self, path: str, deadline: Deadline, *, etag: str | None = None, form: Mapping[str, str] | None = None
    ) -> Reply:
        for wait in _RETRY_WAITS:
            try:
                return self.fetch_once(path, etag, form)
            except BlipError:
                if not deadline.allows(REQUEST_TIME):
                    raise
                self._clock.sleep(wait)
        return self.fetch_once(path, etag, form)

    def fetch_once(self, path: str, etag: str | None = None, form: Mapping[str, str] | None = None) -> Reply:
        try:
            with self._session.request(
                "POST" if form else "GET",
                self._base_url + path,
                data=form,
                headers={"If-None-Match": etag} if etag else None,
                timeout=(self._silence_seconds / 2, self._silence_seconds),
                stream=True,
            ) as response:
                self._check(response)
                unchanged = response.status_code == HTTPStatus.NOT_MODIFIED
                return Reply(self._body(response), response.headers.get("ETag"), unchanged, response.url)
        except (requests.Timeout, urllib3.exceptions.TimeoutError) as error:
            raise OutageError(f"{self._name} did not answer in time") from error
        except requests.exceptions.SSLError as error:
            raise OutageError(f"no trusted TLS connection to {self._name} could be made") from error
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise BlipError(f"the connection to {self._name} failed ({type(error).__name__})") from error

    def _check(self, response: requests.Response) -> None:
        status = response.status_code
        if status in (HTTPStatus.OK, HTTPStatus.NOT_MODIFIED):
            return
        wait = retry_after(response.headers.get("Retry-After"), self._clock.now())
        if wait is not None or status == HTTPStatus.TOO_MANY_REQUESTS:
            asked = _UNSTATED_PAUSE if wait is None else wait
            raise SlowDownError(
                f"{self._name} asked us to wait {asked.total_seconds():.0f} s (HTTP {status})", asked
            )
        if response.headers.get("cf-mitigated") == "challenge":
            raise SourceError(f"{self._name} answered with a browser challenge (HTTP {status})", status)
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise BlipError(f"{self._name}'s site failed (HTTP {status})")
        if response.is_redirect:
            raise SourceError(f"{self._name} sent us on to where we may not go (HTTP {status})", status)
        if status == HTTPStatus.FORBIDDEN:
            raise SourceError(f"{self._name} refused the request (HTTP {status})", status)
        raise SourceError(f"{self._name} answered HTTP {status}", status)

    def _body(self, response: requests.Response) -> bytes:
        # A socket's time-out limits silence only, so a reply that drips needs a limit of its own.
        give_up = self._clock.now() + _BODY_TIME
        body = bytearray()
        while chunk := response.raw.read1(65536, decode_content=True):
            body += chunk
            if len(body) > _MAX_BYTES:
                raise SourceError(f"{self._name}'s answer is larger than 20 MB")
            if self._clock.now() > give_up:
                raise OutageError(f"{self._name} did not finish its answer in time")
        return bytes(body)
