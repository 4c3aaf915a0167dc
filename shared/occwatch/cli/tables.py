"""Memos and messages in a terminal."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from occwatch.ledger.assessment import assess_alone
from occwatch.messages import trust
from occwatch.messages.remarks import take_note, the_rest
from occwatch.messages.summary import doubt_sections, summary
from occwatch.messages.terms import acceleration_text, term_sections
from occwatch.model.memo import Memo
from occwatch.model.message import Message, Section, Tone

_STYLES: dict[Tone, str] = {"good": "green", "warning": "bold yellow", "plain": "none"}
_LABEL_WIDTH = 18
_PIPED_WIDTH = 110


def console() -> Console:
    # A memo's text stays text: "[bold]" in a name is no markup.
    screen = Console(markup=False, emoji=False, highlight=False)
    if not screen.is_terminal:
        screen.width = _PIPED_WIDTH
    return screen


def show_memo(memo: Memo) -> None:
    banner, tone = trust.banner(memo, assess_alone(memo))
    mark = memo.revision and f"OCC marks it: {memo.revision}."
    show_message(
        Message(
            kind="alert",
            subject=f"{summary(memo)} (OCC {memo.number})",
            about=memo.issuer or "",
            lead=tuple(filter(None, (mark, acceleration_text(memo)))),
            banner=banner,
            tone=tone,
            sections=(
                *doubt_sections(memo),
                *take_note(memo.remarks),
                *term_sections(memo),
                *the_rest(memo.remarks),
            ),
            footnote="Passed: " + ", ".join(passed)
            if (passed := [c.name for c in memo.checks if c.passed])
            else "",
        )
    )


def show_message(message: Message) -> None:
    screen = console()
    screen.print(message.subject, style="bold")
    for text in filter(None, (message.about, *message.lead)):
        screen.print(text)
    if message.banner:
        screen.print(message.banner, style=_STYLES[message.tone])
    show_sections(message.sections)
    if message.footnote:
        screen.print(f"\n{message.footnote}", style="dim")
    screen.print()


def show_sections(sections: Iterable[Section]) -> None:
    screen = console()
    for section in sections:
        style = "bold underline yellow" if section.rank == "urgent" else "bold underline"
        screen.print(f"\n{section.title}", style=style)
        grid = Table.grid(padding=(0, 1))
        grid.add_column(width=_LABEL_WIDTH, style="cyan", overflow="fold")
        grid.add_column(overflow="fold")
        for row in section.rows:
            lines = [
                Text.assemble(line.text, (f"\n  {line.note}" if line.note else "", "dim"))
                for line in row.lines
            ]
            grid.add_row(row.label, Text("\n").join(lines))
        screen.print(grid)


def show_headlines(memos: Sequence[Memo]) -> None:
    show_table(
        ("Memo", "Date", "Issuer", "What", "Status"),
        (
            (memo.number, memo.date, memo.issuer, summary(memo), memo.status.replace("_", " "))
            for memo in memos
        ),
    )


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=None, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*("" if cell is None else str(cell) for cell in row))
    console().print(table)
