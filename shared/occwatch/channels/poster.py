"""Posts JSON to a secret address, for Slack, Teams and webhooks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from http import HTTPStatus

import requests

from occwatch import USER_AGENT
from occwatch.channels.channel import SILENCE_SECONDS, DeliveryError, Envelope, Reveal
from occwatch.model.clock import Clock
from occwatch.model.retry_after import retry_after
from occwatch.settings import checked_url

_PASSING = (
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.CONFLICT,
    HTTPStatus.TOO_EARLY,
    HTTPStatus.TOO_MANY_REQUESTS,
)
# channel_not_found. Any other reply is left out of the error, since it may repeat the address.
_ERROR_CODE = re.compile(r"[a-z_]{1,40}")


@dataclass(frozen=True)
class Poster:
    reveal: Reveal
    clock: Clock
    silence_seconds: float = SILENCE_SECONDS

    def post(
        self, service: str, envelope: Envelope, body: bytes, headers: Mapping[str, str] | None = None
    ) -> str:
        """Returns the reply's text."""
        reference = envelope.destination.address
        url = checked_url(self.reveal(reference), f"the address in {reference}")
        try:
            reply = requests.post(
                url,
                data=body,
                headers={"Content-Type": "application/json", "User-Agent": USER_AGENT, **(headers or {})},
                timeout=(self.silence_seconds / 2, self.silence_seconds * envelope.patience),
                allow_redirects=False,
            )
        except requests.Timeout:
            raise DeliveryError(f"{service} did not answer in time", timed_out=True) from None
        except requests.RequestException as error:
            # The cause is dropped too: its text holds the address.
            raise DeliveryError(f"the connection to {service} failed ({type(error).__name__})") from None
        status = reply.status_code
        if status < HTTPStatus.MULTIPLE_CHOICES:
            return reply.text
        code = f" {reply.text}" if _ERROR_CODE.fullmatch(reply.text) else ""
        raise DeliveryError(
            f"{service} answered HTTP {status}{code}",
            permanent=status < HTTPStatus.INTERNAL_SERVER_ERROR and status not in _PASSING,
            wait=retry_after(reply.headers.get("Retry-After"), self.clock.now()),
        )
