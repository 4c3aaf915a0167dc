import click

from occwatch.cli.context import open_services, say
from occwatch.cli.outbox import report_sending
from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.ingest.reparse import reparse
from occwatch.model import words
from occwatch.model.clock import Deadline


@click.command("reparse")
@click.option("--alert", is_flag=True, help="Tell desks when terms that they were sent now read differently.")
def reparse_command(alert: bool) -> None:
    """Read every archived document again, and report what changed.

    \b
    Example:
      occwatch reparse --alert
    """
    services = open_services()
    read = changed = failed = 0
    for result in reparse(services, alert=alert):
        read += 1
        if result.problem:
            failed += 1
            say(f"{result.number}: kept as it was: {result.problem}")
        elif result.changes:
            changed += 1
            click.echo(f"{result.number}: {'; '.join(result.changes)}")
    click.echo(f"{words.count(read, 'document')} read again: {changed} changed, {failed} unreadable.")
    report_sending(deliver(services, Deadline(services.clock)))
    raise SystemExit(1 if failed else 0)
