from datetime import date

import click

from occwatch.cli.context import DAY, open_services, say
from occwatch.jobs.scraping.backfill import backfill


@click.command("backfill")
@click.option("--since", required=True, type=DAY, help="The first posting date.")
def backfill_command(since: date) -> None:
    """Fetch past memos from OCC, slowly and with no alerts.

    Stop it at any time; run again, it carries on.

    \b
    Example:
      occwatch backfill --since 2026-01-01
    """
    problems = backfill(open_services(), since, say)
    for problem in problems:
        say(problem)
    click.echo("The backfill is incomplete: run it again later." if problems else "The backfill is complete.")
    raise SystemExit(1 if problems else 0)
