from collections.abc import Iterator
from datetime import date
from pathlib import Path

import click

from occwatch.book.reading import LARGEST_LAYOUT, Layout, read_layout, tally
from occwatch.cli.context import DAY, FILE, naming, open_services, say
from occwatch.jobs.desks.book_history import BookHistory
from occwatch.jobs.desks.books import LARGEST_BOOK, load_positions, require_loadable, say_of_undated
from occwatch.jobs.desks.reconciling import reconcile_books
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.journal import COMMAND_LINE
from occwatch.messages.books import day_of, out_of_order
from occwatch.model import words
from occwatch.store.records import Book


def _layout_in(_context: click.Context, _option: click.Parameter, file: Path | None) -> Layout | None:
    if file is None:
        return None
    with naming(file), file.open("rb") as source:
        return read_layout(source.read(LARGEST_LAYOUT + 1))


layout_option = click.option(
    "--layout", type=FILE, callback=_layout_in, help="A TOML file that describes the book's columns."
)


@click.command("positions")
@click.argument("file", type=FILE)
@click.option("--desk", help="Whose they are; needed when there are several desks.")
@click.option("--as-of", type=DAY, help="The day whose positions it holds, whatever the file says.")
@click.option(
    "--undated",
    type=click.Choice(["last-night", "today"]),
    help="Which day a file with no date is of. The desk keeps this for later files.",
)
@layout_option
@click.option("--no-layout", is_flag=True, help="Read it without the desk's layout, and forget that layout.")
def positions_command(
    file: Path,
    desk: str | None,
    as_of: date | None,
    undated: str | None,
    layout: Layout | None,
    no_layout: bool,
) -> None:
    """Load a desk's positions, so that its alerts say what it holds.

    FILE is a CSV, a workbook or any text that a layout describes. The desk keeps its layout for later files.

    \b
    Example:
      occwatch positions book.csv --desk equity
    """
    if layout and no_layout:
        raise click.UsageError("give either --layout or --no-layout")
    services = open_services()
    owner = desk_named(services, desk)
    if undated:
        say_of_undated(services, owner, last_nights=undated == "last-night", by=COMMAND_LINE)
    with naming(file), file.open("rb") as source:
        require_loadable(file.stat().st_size)
        data = source.read(LARGEST_BOOK + 1)  # a pipe has no size
        loaded = load_positions(
            services, owner, data, Layout() if no_layout else layout, as_of=as_of, name=file.name
        )
    for problem in loaded.problems:
        say(f"{file}: {problem}")
    click.echo(f"The {owner.name} desk now holds {loaded.summary}.")
    say("\n".join(_understood(loaded.book)))
    loads = BookHistory(services, owner.name).loads
    if loads.current and loads.current.dating != "file":
        say(day_of(loads.current))
    if warning := out_of_order(loads, services.today()):
        say(f"Warning: {warning}")
    if result := reconcile_books(services, owner.name, loaded.previous, loaded.book):
        click.echo(
            "\n".join((result.verdict, *result.warnings, *(f"  {each}" for each in result.differences)))
        )
    raise SystemExit(1 if loaded.problems else 0)


def _understood(book: Book) -> Iterator[str]:
    yield f"Rows: {tally(book.counts)}."
    columns = ", ".join(f"{field} from {name!r}" for field, name in book.columns.items())
    yield f"Columns{', by the layout' if book.layout else ''}: {columns}."
    if book.as_of:
        yield f"The file is dated {words.full_day(book.as_of)}."
    if book.assumption:
        yield book.assumption
    yield "The first positions, as read:"
    for row in book.first_rows:
        account = f" in {row.account!r}" if row.account else ""
        side = "short" if row.held < 0 else "long"
        yield f"  {side} {abs(row.held):,} {row.series}{account} (line {row.line})"
