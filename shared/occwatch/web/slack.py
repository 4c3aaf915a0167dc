"""Slack's `/occ` command. Slack's signature stands in for a token."""

import hashlib
import hmac
import logging
import re
from contextlib import suppress
from html import unescape
from typing import Any

import requests
from flask import Response, abort, request

from occwatch.channels.channel import SILENCE_SECONDS
from occwatch.channels.slack import slack_payload
from occwatch.jobs.lookup import lookup
from occwatch.jobs.services import Services
from occwatch.messages.answer import answer_message
from occwatch.model.errors import OccwatchError
from occwatch.model.message import Message
from occwatch.settings import checked_url
from occwatch.web.api import as_json
from occwatch.web.context import as_day, services

_MOST_SECONDS_OFF = 300
_SECONDS_TO_REPLY = 2.5  # Slack waits 3
_EXAMPLE = "For example: /occ HPE1, or /occ HPE1 2017-04-03"
# The &amp; of "AT&amp;T". Slack escapes these three and no others.
_ESCAPE = re.compile(r"&(amp|lt|gt);")
# "1773147600"
_TIMESTAMP = re.compile(r"[0-9]{1,12}")
# "HPE1 2017-04-03"
_QUERY_AND_DATE = re.compile(r"(?P<query>.+) (?P<day>[0-9]{4}-[0-9]{2}-[0-9]{2})")

log = logging.getLogger(__name__)


def command() -> Response:
    sent_at = _check_signature()
    text = _ESCAPE.sub(lambda found: unescape(found[0]), request.form.get("text", ""))
    try:
        message = _answer(" ".join(text.split()))
    except OccwatchError as error:
        # Under any status but 200, Slack would show its own error and not ours.
        message = Message(kind="answer", subject="Nothing was looked up", lead=(str(error),), about=_EXAMPLE)
    answer = slack_payload(message) | {"response_type": "ephemeral"}
    is_late = services().clock.now().timestamp() - sent_at > _SECONDS_TO_REPLY
    return Response() if is_late and _post_late(answer) else as_json(answer)


def warm_up(wired: Services) -> None:
    """Opens the connections that the command needs. Importing this module has loaded its code."""
    if reference := wired.settings.slack_signing_secret:
        with suppress(OccwatchError):  # the command itself reports it
            wired.reveal(reference)
    wired.store.memos.cursor()


def _post_late(answer: dict[str, Any]) -> bool:
    """Slack has stopped listening, or is about to, but takes an answer at the address that it signed."""
    try:
        url = checked_url(request.form.get("response_url", ""), "Slack's response_url")
        requests.post(url, json=answer, timeout=SILENCE_SECONDS, allow_redirects=False).raise_for_status()
    except (OccwatchError, requests.RequestException) as error:
        log.warning("a late answer did not reach Slack (%s)", type(error).__name__)  # the address is a secret
        return False
    return True


def _answer(text: str) -> Message:
    dated = _QUERY_AND_DATE.fullmatch(text)
    query, day = (dated["query"], as_day(dated["day"], "The date")) if dated else (text, None)
    return answer_message(lookup(services(), query, day), services().store.memos, services().addresses)


def _check_signature() -> int:
    """Returns when Slack sent the request."""
    stamp = request.headers.get("X-Slack-Request-Timestamp", "")
    now = services().clock.now().timestamp()
    if not _TIMESTAMP.fullmatch(stamp) or abs(now - int(stamp)) > _MOST_SECONDS_OFF:
        abort(401, "Slack's timestamp is missing, or more than five minutes off")
    signed = f"v0:{stamp}:".encode() + request.get_data()
    expected = "v0=" + hmac.new(_signing_secret().encode(), signed, hashlib.sha256).hexdigest()
    if not hmac.compare_digest(expected.encode(), request.headers.get("X-Slack-Signature", "").encode()):
        abort(401, "Slack's signature is missing or wrong")
    return int(stamp)


def _signing_secret() -> str:
    if not (reference := services().settings.slack_signing_secret):
        abort(401, "the Slack command is not set up")
    try:
        return services().reveal(reference)
    except OccwatchError as error:
        log.error("%s", error)
        abort(401, "the Slack command is not set up")
