import click
import msgspec

from occwatch.cli.context import open_services, say
from occwatch.cli.outbox import sending
from occwatch.jobs.alerting.health import health_in_full
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.poll import poll
from occwatch.model import words
from occwatch.model.clock import Deadline


@click.command("poll")
def poll_command() -> None:
    """Discover, download, read, store and deliver, once.

    The exit status is 1 when no listing could be read.

    \b
    Example:
      OCCWATCH_EMAIL_TO=desk@example.com occwatch poll
    """
    services = open_services()
    result = poll(services, Deadline(services.clock))
    filed, sent = words.count(result.filed, "memo"), sending(result.sent, result.in_folder)
    click.echo(f"{filed} filed, {sent}, {result.health.deliveries_waiting} waiting.")
    if not all_desks(services):
        say("No destination is set, so alerts wait. Set OCCWATCH_EMAIL_TO or OCCWATCH_SLACK_WEBHOOK.")
    if result.listing_error:
        raise click.ClickException(f"no listing could be read: {result.listing_error}")


@click.command("status")
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
def status_command(as_json: bool) -> None:
    """Show the health of sources and deliveries.

    The exit status is 1 when unhealthy.

    \b
    Example:
      occwatch status --json
    """
    health = health_in_full(open_services())
    if as_json:
        click.echo(msgspec.json.encode(health))
    else:
        click.secho(health.verdict, fg="green" if health.verdict == "Healthy" else "red", bold=True)
        read = words.moment(health.listing_read_at) if health.listing_read_at else "never"
        for problem in health.problems:
            click.echo(f"  ! {problem}")
        click.echo(f"Listing last read:  {read}")
        click.echo(f"Deliveries waiting: {health.deliveries_waiting} ({health.deliveries_stuck} stuck)")
        click.echo(f"Documents awaited:  {health.documents_awaited}")
        click.echo(f"Last month's PDFs:  {health.documents_last_month}")
        for note in health.notes:
            click.echo(f"Note: {note}")
    raise SystemExit(0 if health.healthy else 1)
