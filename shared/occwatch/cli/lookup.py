from datetime import date

import click
import msgspec

from occwatch.cli import tables
from occwatch.cli.context import DAY, open_services
from occwatch.jobs.lookup import lookup
from occwatch.messages.answer import answer_message


@click.command("lookup")
@click.argument("query", nargs=-1, required=True)
@click.option("--as-of", type=DAY, help="The date to answer for; today by default.")
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
def lookup_command(query: tuple[str, ...], as_of: date | None, as_json: bool) -> None:
    """Say what a contract delivers.

    QUERY is a root, ticker, OSI symbol, CUSIP, memo number, or words of the issuer's name.

    \b
    Example:
      occwatch lookup HPE1 --as-of 2017-04-03
    """
    services = open_services()
    answer = lookup(services, " ".join(query), as_of)
    if as_json:
        click.echo(msgspec.json.encode(answer))
    else:
        tables.show_message(answer_message(answer, services.store.memos, services.addresses))
