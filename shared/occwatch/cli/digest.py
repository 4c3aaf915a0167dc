from datetime import date

import click

from occwatch.cli.context import DAY, open_services
from occwatch.cli.outbox import report_sending
from occwatch.jobs.alerting.digest import DailyDigest, send_digests
from occwatch.jobs.desks.roster import EVERYTHING, all_desks, desk_named
from occwatch.messages.render import as_text
from occwatch.model import words
from occwatch.model.clock import Deadline


@click.command("digest")
@click.option("--date", "day", type=DAY, help="The digest's day; today by default.")
@click.option("--print", "only_print", is_flag=True, help="Show its text, and send nothing.")
@click.option("--desk", help="With --print: this desk's alone.")
def digest_command(day: date | None, only_print: bool, desk: str | None) -> None:
    """Send a day's digest to each desk, once.

    \b
    Example:
      occwatch digest --print
    """
    services = open_services()
    day = day or services.today()
    if only_print:
        desks = [desk_named(services, desk)] if desk else all_desks(services) or [EVERYTHING]
        daily = DailyDigest(services, day, desks)
        for each in desks:
            click.echo(as_text(daily.digest_for(each)))
        return
    if desk:
        raise click.UsageError("--desk goes with --print: a digest is sent to every desk")
    if not all_desks(services):
        raise click.ClickException("no destination is set: set OCCWATCH_EMAIL_TO, or use --print")
    queued, courier = send_digests(services, day, Deadline(services.clock))
    click.echo(
        f"The digest for {day} was queued for {words.count(queued, 'desk')}."
        if queued
        else f"The digest for {day} was queued before, and goes only once."
    )
    report_sending(courier)
    raise SystemExit(1 if courier.failed else 0)


@click.command("calendar")
@click.option("--date", "day", type=DAY, help="The first day; today by default.")
@click.option("--desk", help="Only what touches this desk.")
def calendar_command(day: date | None, desk: str | None) -> None:
    """Print coming effective dates, election deadlines and accelerated expirations as iCalendar.

    \b
    Example:
      occwatch calendar > occ.ics
    """
    services = open_services()
    chosen = desk_named(services, desk) if desk else EVERYTHING
    daily = DailyDigest(services, day or services.today(), [chosen])
    click.echo(daily.calendar_for(chosen).encode(), nl=False)
