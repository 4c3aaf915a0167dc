"""Signed JSON for a firm's own programs."""

import hmac
from dataclasses import dataclass

import msgspec

from occwatch.channels.channel import Envelope
from occwatch.channels.poster import Poster
from occwatch.model.message import Message


@dataclass(frozen=True)
class Webhook:
    poster: Poster

    def send(self, envelope: Envelope) -> None:
        assert envelope.destination.signing_key, "the desks file requires a key"
        key = self.poster.reveal(envelope.destination.signing_key).encode()
        body = webhook_body(envelope.message, envelope.destination.desk, envelope.id)
        timestamp = str(int(self.poster.clock.now().timestamp()))
        signature = hmac.new(key, timestamp.encode() + b"." + body, "sha256").hexdigest()
        headers = {"Occwatch-Timestamp": timestamp, "Occwatch-Signature": f"v1={signature}"}
        self.poster.post("the webhook", envelope, body, headers)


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
