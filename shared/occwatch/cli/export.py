from collections.abc import Iterable
from datetime import date

import click

from occwatch.cli.context import DAY, open_services
from occwatch.jobs.audit import trail
from occwatch.jobs.deliverables_file import deliverables_csv, pending_csv
from occwatch.jobs.desks.sign_offs import audit_csv
from occwatch.jobs.export import memos_csv

_AUDIT_ROWS_AT_ONCE = 100_000


@click.group("export", invoke_without_command=True)
@click.pass_context
def export_command(context: click.Context) -> None:
    """Print memos, deliverables and other records as CSV.

    With no command, it prints the memos.

    \b
    Example:
      occwatch export > memos.csv
      occwatch export deliverables --as-of 2026-03-17 > deliverables.csv
    """
    if context.invoked_subcommand is None:
        context.invoke(memos)


@export_command.command()
def memos() -> None:
    """Every memo, newest first, with a row for each set of terms.

    \b
    Example:
      occwatch export memos > memos.csv
    """
    stored = open_services().store.memos
    _print(memos_csv((file.memo for file in stored.every()), stored))


@export_command.command("sign-offs")
def sign_offs() -> None:
    """Every sign-off.

    \b
    Example:
      occwatch export sign-offs > sign-offs.csv
    """
    _print([audit_csv(open_services())])


@export_command.command()
@click.option("--as-of", type=DAY, help="The day to ask about. Today in New York by default.")
def deliverables(as_of: date | None) -> None:
    """What every adjusted root delivers, with a row for each component.

    \b
    Example:
      occwatch export deliverables --as-of 2026-03-17 > deliverables.csv
    """
    services = open_services()
    _print([deliverables_csv(services, as_of or services.today())])


@export_command.command()
def pending() -> None:
    """Every change still to come, with a row for each component.

    \b
    Example:
      occwatch export pending > pending.csv
    """
    _print([pending_csv(open_services())])


@export_command.command()
@click.option("--since", type=DAY, help="The first day, in New York. The beginning by default.")
@click.option("--until", type=DAY, help="The last day. Today by default.")
@click.option("--memo", type=click.IntRange(1, 999_999_999), help="Only this memo.")
@click.option("--desk", default="", help="Only what concerns this desk.")
@click.option("--person", default="", help="Only what someone of this name did, or this address was sent.")
def audit(since: date | None, until: date | None, memo: int | None, desk: str, person: str) -> None:
    """What happened and when, and the sign-offs that are lacking.

    \b
    Example:
      occwatch export audit --since 2026-03-01 --until 2026-03-31 > audit.csv
    """
    question = trail.Question(since=since, until=until, memo=memo, desk=desk, person=person)
    _print(trail.audit_csv(trail.Trail(open_services(), question, _AUDIT_ROWS_AT_ONCE).whole()))


def _print(texts: Iterable[str]) -> None:
    for text in texts:
        click.echo(text.encode(), nl=False)  # as bytes, or Windows would double the line endings
