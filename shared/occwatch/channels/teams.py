"""A Microsoft Teams workflow, as an Adaptive Card."""

from dataclasses import dataclass
from typing import Any

import msgspec

from occwatch.channels.channel import Envelope
from occwatch.channels.poster import Poster
from occwatch.messages.shorten import shortened
from occwatch.model.message import Message, Row, Tone

_MAX_BYTES = 24_000
_COLORS: dict[Tone, str] = {"good": "Good", "warning": "Attention", "plain": "Default"}

Element = dict[str, Any]


@dataclass(frozen=True)
class Teams:
    poster: Poster

    def send(self, envelope: Envelope) -> None:
        self.poster.post("Teams", envelope, teams_body(envelope.message))


def teams_body(message: Message) -> bytes:
    return _encoded(shortened(message, fits_a_card))


def fits_a_card(message: Message) -> bool:
    return len(_encoded(message)) <= _MAX_BYTES


def _encoded(message: Message) -> bytes:
    body = [
        _paragraph(message.subject, size="Medium", weight="Bolder"),
        *(_paragraph(text, weight="Bolder") for text in message.lead),
        _paragraph(message.about),
        _paragraph(message.banner, color=_COLORS[message.tone]),
    ]
    for section in message.sections:
        body.append({**_paragraph(section.title, weight="Bolder"), "separator": True})
        body += (element for row in section.rows for element in _row(row))
    body.append(_paragraph(message.footnote, isSubtle=True))
    card = {
        "type": "AdaptiveCard",
        "version": "1.4",
        "msteams": {"width": "Full"},
        "body": [element for element in body if element["inlines"][0]["text"]],
        "actions": [
            {"type": "Action.OpenUrl", "title": link.text, "url": link.url} for link in message.links
        ],
    }
    attachment = {
        "contentType": "application/vnd.microsoft.card.adaptive",
        "contentUrl": None,
        "content": card,
    }
    return msgspec.json.encode({"type": "message", "attachments": [attachment]})


def _row(row: Row) -> list[Element]:
    label = _run(f"{row.label}: ", weight="Bolder")
    if row.url:
        label["selectAction"] = {"type": "Action.OpenUrl", "url": row.url}
    elements = []
    for index, line in enumerate(row.lines):
        note = [_run(f" — {line.note}", isSubtle=True)] if line.note else []
        runs = [_run(line.text), *note]
        elements.append(
            {"type": "RichTextBlock", "spacing": "Small", "inlines": runs if index else [label, *runs]}
        )
    return elements


def _paragraph(text: str, **style: object) -> Element:
    return {"type": "RichTextBlock", "inlines": [_run(text, **style)]}


def _run(text: str, **style: object) -> Element:
    # Unlike a TextBlock, a TextRun is not read as Markdown, so a memo's text stays text.
    return {"type": "TextRun", "text": text, **style}
