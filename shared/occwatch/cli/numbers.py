import click

from occwatch.cli.context import open_services
from occwatch.jobs.ingest import numbers
from occwatch.model.runs import in_words, read_run


@click.group("numbers")
def numbers_command() -> None:
    """See and settle the memo numbers that are unaccounted for.

    \b
    Example:
      occwatch numbers list
    """


@numbers_command.command("list")
def list_command() -> None:
    """List the numbers that OCC's feed passed over, and that have no memo on file.

    \b
    Example:
      occwatch numbers list
    """
    runs = numbers.unaccounted(open_services())
    click.echo("\n".join(run.typed for run in runs) or "No number is unaccounted for.")


@numbers_command.command("settle")
@click.argument("which", nargs=-1, required=True, metavar="NUMBER...")
@click.option("--by", required=True, metavar="NAME", help="Who checked.")
@click.option("--note", default="", metavar="TEXT", help="What they found.")
def settle_command(which: tuple[str, ...], by: str, note: str) -> None:
    """Record that OCC has no memo under these numbers, so that they are named no more.

    \b
    Example:
      occwatch numbers settle 81007 81010-81012 --by Operations --note "Not in OCC's search"
    """
    runs = [read_run(text) for text in which]
    numbers.settle(open_services(), runs, by=by, note=note)
    click.echo(f"Settled: {in_words(runs)}.")
