"""One message that stands for many, by naming each."""

from collections.abc import Sequence

from occwatch.messages.addresses import Addresses
from occwatch.messages.shorten import clip
from occwatch.model.message import Line, Message, Row, Section

_MOST_LINKED = 40  # a link doubles a line's size, and a card is small
_LONGEST_SUBJECT = 300


def listing(messages: Sequence[Message], addresses: Addresses) -> Message:
    lines = tuple(Line(clip(each.subject, _LONGEST_SUBJECT)) for each in messages)
    if len(messages) > _MOST_LINKED:
        rows = [Row("First", lines)]
    else:
        urls = (each.links[-1].url if each.links else None for each in messages)
        rows = [Row("Open" if url else "Note", (line,), url) for line, url in zip(lines, urls, strict=True)]
    return Message(
        kind="alert",
        subject=f"{len(messages)} more messages from occwatch",
        banner="Too many came at once for Teams, so these get no cards. Open each memo for its terms.",
        tone="warning",
        sections=(Section("The most urgent first", tuple(rows), "urgent"),),
        links=(*addresses.page("Open occwatch"), addresses.search()),
    )
