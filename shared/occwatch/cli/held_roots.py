from datetime import date

import click

from occwatch.cli.context import DAY, open_services, say
from occwatch.jobs.desks.expirations import cautions
from occwatch.jobs.desks.held_roots import HeldRoots
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.todo import todo_lists
from occwatch.messages.held_roots import expiring_csv, holdings_csv

_desk_option = click.option("--desk", help="Whose book; needed when there are several desks.")


@click.command("expiring")
@_desk_option
@click.option("--date", "day", type=DAY, help="The day of expiration. Today in New York by default.")
def expiring_command(desk: str | None, day: date | None) -> None:
    """List the expiring positions that need care, as CSV.

    They are those that are adjusted, accelerated or under a condition, such as no automatic exercise.

    \b
    Example:
      occwatch expiring --desk equity --date 2026-06-18
    """
    click.echo(expiring_csv(_held_roots(desk, day).expiring()).encode(), nl=False)


@click.command("holdings")
@_desk_option
@click.option("--as-of", type=DAY, help="The day to ask about. Today in New York by default.")
def holdings_command(desk: str | None, as_of: date | None) -> None:
    """List the held roots that are adjusted or under a condition, as CSV.

    \b
    Example:
      occwatch holdings --desk equity
    """
    click.echo(holdings_csv(_held_roots(desk, as_of).unusual()).encode(), nl=False)


def _held_roots(desk: str | None, day: date | None) -> HeldRoots:
    services = open_services()
    chosen, today = desk_named(services, desk), services.today()
    held_roots = HeldRoots(services, chosen.name, day or today)
    [todo] = todo_lists(services, [chosen])
    for line in (f"By {held_roots.load}.", *cautions(held_roots, todo, today)):
        say(line)
    return held_roots
