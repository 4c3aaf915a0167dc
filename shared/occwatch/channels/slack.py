"""Slack's incoming webhooks, in Block Kit."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import msgspec

from occwatch.channels.channel import DeliveryError, Envelope
from occwatch.channels.poster import Poster
from occwatch.messages.shorten import clip, shortened
from occwatch.model.message import Message, Row, Section, Tone

_MAX_BLOCKS = 50
_MAX_SECTION = 3000
_MAX_HEADER = 150
_MAX_JSON = 12_000  # Slack states no total, but is reported to refuse blocks from about 13,000 characters
_SIGNS: dict[Tone, str] = {"good": ":white_check_mark: ", "warning": ":warning: ", "plain": ""}
# Slack has no escape for its formatting marks, so a memo's own become look-alikes.
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "*": "∗", "~": "∼", "`": "ˋ"})
# The first mark of _italics_, but not the one in A_NAME
_OPENING_UNDERSCORE = re.compile(r"(?<![^\W_])_")

Block = dict[str, Any]


@dataclass(frozen=True)
class Slack:
    poster: Poster

    def send(self, envelope: Envelope) -> None:
        body = msgspec.json.encode(slack_payload(envelope.message))
        if self.poster.post("Slack", envelope, body).strip() not in ("ok", ""):
            raise DeliveryError('the answer was not Slack\'s "ok": check the address and any proxy')


def slack_payload(message: Message) -> dict[str, Any]:
    message = shortened(message, _fits)
    opening = " ".join(message.lead[:2])  # of an alert: what the desk holds, and what changed
    return {
        "text": _escape(f"{message.subject}. {opening}" if opening else message.subject),
        "blocks": _blocks(message),
        "unfurl_links": False,
    }


def _fits(message: Message) -> bool:
    blocks = _blocks(message)
    longest = max(len(block["text"]["text"]) for block in blocks)
    return len(blocks) <= _MAX_BLOCKS and longest <= _MAX_SECTION and len(json.dumps(blocks)) <= _MAX_JSON


def _blocks(message: Message) -> list[Block]:
    header = {"type": "plain_text", "text": clip(message.subject, _MAX_HEADER), "emoji": False}
    opening = [*(f"*{_escape(text)}*" for text in message.lead), _escape(message.about)]
    if message.banner:
        opening.append(_SIGNS[message.tone] + _escape(message.banner))
    closing = [_escape(message.footnote), "  ·  ".join(_link(link.url, link.text) for link in message.links)]
    texts = [
        *_packed(opening),
        *(text for section in message.sections for text in _packed(_paragraphs(section))),
        *_packed(closing),
    ]
    sections = [
        {"type": "section", "text": {"type": "mrkdwn", "text": text, "verbatim": True}} for text in texts
    ]
    return [{"type": "header", "text": header}, *sections]


def _paragraphs(section: Section) -> Iterator[str]:
    yield f"*{_escape(section.title)}*"
    for row in section.rows:
        yield from _row_lines(row)


def _row_lines(row: Row) -> Iterator[str]:
    label = _link(row.url, row.label) if row.url else f"*{_escape(row.label)}:*"
    texts = [
        _escape(line.text) + (f"\n      _{_escape(line.note)}_" if line.note else "") for line in row.lines
    ]
    if len(texts) == 1:
        yield f"{label} {texts[0]}"
    else:
        yield label
        yield from (f"• {text}" for text in texts)


def _packed(lines: Iterable[str]) -> Iterator[str]:
    """Joins lines into as few sections as will hold them."""
    text = ""
    for line in filter(None, lines):
        if text and len(text) + 1 + len(line) > _MAX_SECTION:
            yield text
            text = ""
        text = f"{text}\n{line}" if text else line
    if text:
        yield text


def _link(url: str, text: str) -> str:
    return f"<{url.replace('&', '&amp;')}|{_escape(text)}>"


def _escape(text: str) -> str:
    return _OPENING_UNDERSCORE.sub("ˍ", " ".join(text.split()).translate(_ESCAPES))
