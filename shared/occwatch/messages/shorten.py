"""Cuts a message down to a service's limits, and says that it did."""

from collections.abc import Callable, Iterator

from msgspec.structs import replace

from occwatch.model.message import Line, Message, Row, Section

# How many entries each list may keep, tried in turn, so the longest lists are cut first.
_CAPS = (400, 200, 150, 100, 75, 50, 35, 25, 18, 12, 9, 6, 4, 2, 1)
_SECTIONS_KEPT = 12  # so that a digest keeps all of its headings
_TERMS_KEPT = 6  # entries of a usual list, before anything urgent is cut


def shortened(message: Message, fits: Callable[[Message], bool]) -> Message:
    if fits(message):
        return message
    for cut in _ever_shorter(message):
        if fits(cut):
            return cut
    return replace(cut, sections=())


def clip(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def _ever_shorter(message: Message) -> Iterator[Message]:
    """Asides go first, and what is urgent goes last."""
    for cap in _CAPS:
        yield _cut(message, aside=cap, usual=_CAPS[0], urgent=_CAPS[0])
    for cap in _CAPS:
        yield _cut(message, aside=0, usual=max(cap, _TERMS_KEPT), urgent=_CAPS[0])
    for cap in _CAPS:
        yield _cut(message, aside=0, usual=min(cap, _TERMS_KEPT), urgent=cap)


def _cut(message: Message, *, aside: int, usual: int, urgent: int) -> Message:
    length, kept = _longest_text(urgent), max(usual, _SECTIONS_KEPT)
    notice = "Shortened to fit." + " The whole is at the link below." * bool(message.links)
    sections = [
        _cut_aside(each, aside)
        if each.rank == "aside"
        else _cut_section(each, urgent if each.rank == "urgent" else usual)
        for each in message.sections[:kept]
    ]
    if more := len(message.sections) - len(sections):
        sections.append(Section(f"… and {more:,} more sections", ()))
    return replace(
        message,
        subject=clip(message.subject, length),
        about=clip(message.about, length),
        lead=(*(clip(text, length) for text in message.lead[:kept]), notice),
        sections=tuple(sections),
    )


def _cut_aside(section: Section, cap: int) -> Section:
    """Its first lines whole, and one count of all the others."""
    rows, room = [], cap
    for row in section.rows:
        if room > 0:
            rows.append(replace(row, lines=row.lines[:room]))
        room -= len(row.lines)
    return _ending(section, rows, more=max(-room, 0))


def _cut_section(section: Section, cap: int) -> Section:
    rows, dropped = [_cut_row(row, cap) for row in section.rows[:cap]], section.rows[cap:]
    # A row with a link is one thing, such as a memo. Any other is a heading over its lines.
    return _ending(section, rows, more=sum(1 if row.url else len(row.lines) for row in dropped))


def _ending(section: Section, rows: list[Row], more: int) -> Section:
    last = [Row("…", (Line(f"and {more:,} more"),))] if more else []
    return replace(section, rows=(*rows, *last))


def _cut_row(row: Row, cap: int) -> Row:
    length = _longest_text(cap)
    lines = [Line(clip(line.text, length), clip(line.note, length)) for line in row.lines[:cap]]
    if more := len(row.lines) - len(lines):
        lines.append(Line(f"… and {more:,} more"))
    return replace(row, lines=tuple(lines))


def _longest_text(cap: int) -> int:
    return min(max(40 * cap, 240), 2000)  # Slack takes 3,000 characters in one piece
