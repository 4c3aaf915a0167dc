import click
import msgspec

from occwatch.cli import tables
from occwatch.cli.context import open_services
from occwatch.jobs.desks.roster import EVERYTHING, all_desks, desk_named
from occwatch.jobs.desks.todo import open_items, todo_lists
from occwatch.messages.todo import export_advice, list_message
from occwatch.model.todo import Items


@click.command("todo")
@click.option("--desk", help="This desk's list alone.")
@click.option("--json", "as_json", is_flag=True, help="Print the items as JSON.")
def todo_command(desk: str | None, as_json: bool) -> None:
    """List what each desk has to do, most pressing first.

    \b
    Example:
      occwatch todo --desk options
    """
    services = open_services()
    desks = [desk_named(services, desk)] if desk else all_desks(services) or [EVERYTHING]
    if as_json:
        click.echo(msgspec.json.encode(Items(open_items(services, desks))))
        return
    for todo in todo_lists(services, desks):
        tables.show_message(
            list_message(
                todo.desk,
                todo.items,
                todo.lapsed,
                export_advice(todo.memos),
                services.today(),
                services.addresses,
            )
        )
