import click

from occwatch.cli.context import MEMO_NUMBER, open_services, say, stored_memo
from occwatch.jobs.customer_letter import accounts_for, letter_for
from occwatch.jobs.desks.roster import desk_named


@click.command("notice")
@click.argument("number", type=MEMO_NUMBER)
@click.option(
    "--accounts", is_flag=True, help="Print CSV for a mail merge instead, with a row for each account."
)
@click.option("--desk", help="Whose accounts; needed when there are several desks. Implies --accounts.")
def notice_command(number: int, accounts: bool, desk: str | None) -> None:
    """Print a notice for customers, in plain words. Nothing is sent.

    It is refused when the terms are missing, called off, replaced, or in doubt and unconfirmed.

    \b
    Example:
      occwatch notice 95002
      occwatch notice 95002 --accounts --desk equity > accounts.csv
    """
    services = open_services()
    letter = letter_for(services, stored_memo(number).memo)
    for caution in letter.cautions:
        say(caution)
    if not (accounts or desk):
        click.echo(letter.text, nl=False)
        return
    merge = accounts_for(services, letter, desk_named(services, desk))
    for caution in (*merge.cautions, *merge.problems):
        say(caution)
    click.echo(merge.csv.encode(), nl=False)  # as bytes, or Windows would double the line endings
    raise SystemExit(1 if merge.problems else 0)
