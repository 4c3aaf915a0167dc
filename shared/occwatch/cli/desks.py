from pathlib import Path

import click

from occwatch.cli.context import FILE, naming, open_services, say
from occwatch.cli.tables import show_table
from occwatch.jobs.delivery.settings_in_force import mail_goes_to_a_folder
from occwatch.jobs.delivery.trial import send_trial
from occwatch.jobs.desks.desks_file import read_desks
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.desks.roster import all_desks, desk_named
from occwatch.model import words
from occwatch.model.desk import Desk
from occwatch.model.errors import OccwatchError
from occwatch.reading.decoding import decode
from occwatch.store.store import ONLY


@click.group("desks")
def desks_command() -> None:
    """Choose who is told of what.

    \b
    Example:
      occwatch desks apply desks.toml
    """


@desks_command.command("apply")
@click.argument("file", type=FILE)
@click.option("--check", "only_check", is_flag=True, help="Check the file, and apply nothing.")
@click.option("--overwrite", is_flag=True, help="Apply it even if that undoes edits made on the pages.")
def apply_command(file: Path, only_check: bool, overwrite: bool) -> None:
    """Check a desks file, and put it in force from the next poll.

    \b
    Example:
      occwatch desks apply desks.toml --check
    """
    with naming(file):
        toml = decode(file.read_bytes())
        desks = read_desks(toml)
    if not only_check:
        apply_desks(open_services(), toml, overwrite=overwrite)
    _show(desks)
    click.echo(f"{file} is sound." if only_check else f"Applied {words.count(len(desks), 'desk')}.")


@desks_command.command("show")
@click.option(
    "--toml", "as_toml", is_flag=True, help="Print the file in force, with any edits made on the pages."
)
def show_command(as_toml: bool) -> None:
    """Show the desks in force.

    \b
    Example:
      occwatch desks show --toml > desks.toml
    """
    services = open_services()
    if not as_toml:
        _show(all_desks(services))
        if applied := services.store.desks.value(ONLY):
            click.echo(f"They were last changed on {words.moment(applied.applied_at)}.")
    elif (applied := services.store.desks.value(ONLY)) and applied.toml:
        click.echo(applied.toml, nl=False)
    else:
        raise click.ClickException("no desks file has been applied")


@desks_command.command("test")
@click.argument("desk", required=False)
def test_command(desk: str | None) -> None:
    """Send a test message to each destination of a desk, or of all desks.

    \b
    Example:
      occwatch desks test equity
    """
    services = open_services()
    desks = (not desk and all_desks(services)) or [desk_named(services, desk)]
    failed = False
    for destination in (destination for each in desks for destination in each.destinations):
        try:
            send_trial(services, destination)
        except OccwatchError as error:
            say(f"{destination.name}: {error}")
            failed = True
        else:
            in_folder = destination.channel == "email" and mail_goes_to_a_folder(services)
            outcome = "written to a folder, since no mail server is set" if in_folder else "sent"
            click.echo(f"{destination.name}: {outcome}")
    raise SystemExit(1 if failed else 0)


def _show(desks: list[Desk]) -> None:
    show_table(
        ("Desk", "Destinations", "Watches", "Only", "Also"),
        (
            (
                desk.name,
                ", ".join(destination.channel for destination in desk.destinations),
                "everything" if desk.watchlist is None else ", ".join((*desk.watchlist, "what it holds")),
                ", ".join((*(desk.products or ()), *(desk.events or ()))),
                ", ".join(
                    name for name in ("flex_consolidations", "notices", "sign_off") if getattr(desk, name)
                ),
            )
            for desk in desks
        ),
    )
