from collections.abc import Iterator
from datetime import date
from pathlib import Path

import click

from occwatch.book.reading import LARGEST_BOOK, LARGEST_LAYOUT, Layout, read_layout, tally
from occwatch.cli.context import DAY, FILE, naming, open_services, say
from occwatch.jobs.desks.books import load_positions, require_loadable, say_of_undated
from occwatch.jobs.desks.breaks import Breaks
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.journal import COMMAND_LINE
from occwatch.messages.books import day_of, out_of_order
from occwatch.messages.reconciliation import break_sentence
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
    say("\n".join(_understood(loaded.book, is_given=layout is not None)))
    reconciler = Reconciler(services.snapshot(), owner.name)
    loads = reconciler.history.loads
    if loads.current and loads.current.dating != "file":
        say(day_of(loads.current, reconciler.side(loads.current)))
    if warning := out_of_order(loads, services.today()):
        say(f"Warning: {warning}")
    if len(loads.every) == 1 and owner.watchlist is None and not owner.own_roots_only:
        say("To leave memos on other roots to the digest, give this desk own_roots_only = true.")
    for line in _reconciled(reconciler):
        click.echo(line)
    for record in Breaks(services, [owner.name]).open(owner.name):
        click.echo(break_sentence(record))
    raise SystemExit(1 if loaded.problems else 0)


def _reconciled(reconciler: Reconciler) -> Iterator[str]:
    """The current book against the one before it, and any later one against it."""
    current = reconciler.history.loads.current
    for pair in reconciler.pairs:
        is_own, is_next = pair.after.load == current, pair.before and pair.before.load == current
        if (is_own and pair.before) or ((is_own or is_next) and pair.pairing.has_news):
            result = reconciler.reconciliation(pair)
            yield result.verdict if is_own else f"For {words.full_day(result.day)}: {result.verdict}"
            yield from (*result.warnings, *(f"  {each}" for each in result.differences))


def _understood(book: Book, *, is_given: bool) -> Iterator[str]:
    yield f"Rows: {tally(book.counts)}."
    columns = ", ".join(f"{field} from {name!r}" for field, name in book.columns.items())
    said = read_layout(book.layout.encode()).summary
    yield f"Columns{', by the layout' if said else ''}: {columns}."
    yield (
        f"Layout, {'as given' if is_given else 'as the desk keeps it'}: {said}." if said else "Layout: none."
    )
    if book.as_of:
        yield f"The file is dated {words.full_day(book.as_of)}."
    if book.assumption:
        yield book.assumption
    yield "The first positions, as read:"
    for row in book.first_rows:
        account = f" in {row.account!r}" if row.account else ""
        side = "short" if row.held < 0 else "long"
        yield f"  {side} {abs(row.held):,} {row.series}{account} (line {row.line})"
