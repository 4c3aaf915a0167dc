"""Signed JSON for a firm's own programs."""

import hmac
from dataclasses import dataclass

import msgspec

from occwatch.channels.channel import Letter
from occwatch.channels.poster import Poster
from occwatch.model.message import Message


@dataclass(frozen=True)
class Webhook:
    poster: Poster

    def send(self, letter: Letter) -> None:
        assert letter.destination.signing_key, "the desks file requires a key"
        key = self.poster.reveal(letter.destination.signing_key).encode()
        body = webhook_body(letter.message, letter.destination.desk, letter.id)
        timestamp = str(int(self.poster.clock.now().timestamp()))
        signature = hmac.new(key, timestamp.encode() + b"." + body, "sha256").hexdigest()
        headers = {"Occwatch-Timestamp": timestamp, "Occwatch-Signature": f"v1={signature}"}
        self.poster.post("the webhook", letter, body, headers)


def webhook_body(message: Message, desk: str, identity: str) -> bytes:
    return msgspec.json.encode(
        {
            "id": identity,
            "kind": message.kind,
            "desk": desk,
            "subject": message.subject,
            "lead": message.lead,
            "banner": message.banner,
            "sections": message.sections,
            "links": message.links,
            "memo": message.memo,
        }
    )
