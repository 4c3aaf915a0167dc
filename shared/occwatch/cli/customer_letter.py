import os
import stat
import sys
from pathlib import Path

import click

from occwatch.book.safe_csv import for_excel
from occwatch.cli.context import FILE, MEMO_NUMBER, naming, open_services, say, stored_memo
from occwatch.jobs.customer_letter import accounts_for, letter_for
from occwatch.jobs.desks.roster import desk_named


@click.command("notice")
@click.argument("number", type=MEMO_NUMBER)
@click.option(
    "--accounts", is_flag=True, help="Print CSV for a mail merge instead, with a row for each account."
)
@click.option("--desk", help="Whose accounts; needed when there are several desks. Implies --accounts.")
@click.option("--output", type=FILE, help="Save the mail merge in this file, for Excel. Implies --accounts.")
def notice_command(number: int, accounts: bool, desk: str | None, output: Path | None) -> None:
    """Print a notice for customers, in plain words. Nothing is sent.

    It is refused when the terms are missing, called off, replaced, or in doubt and unconfirmed.

    \b
    Example:
      occwatch notice 95002
      occwatch notice 95002 --desk equity --output accounts.csv
    """
    services = open_services()
    letter = letter_for(services, stored_memo(number).memo)
    for caution in (*letter.cautions, *letter.to_read):
        say(caution)
    if not (accounts or desk or output):
        click.echo(letter.text, nl=False)
        return
    merge = accounts_for(services, letter, desk_named(services, desk))
    for caution in (*merge.cautions, *merge.problems):
        say(caution)
    if output:
        with naming(output):
            output.write_bytes(for_excel(merge.csv))
    else:  # as bytes, or Windows would double the line endings
        click.echo(for_excel(merge.csv) if _prints_to_a_file() else merge.csv.encode(), nl=False)
    raise SystemExit(1 if merge.problems else 0)


def _prints_to_a_file() -> bool:
    """As with `>`. A pipe leads to a program."""
    try:
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except OSError:
        return False
