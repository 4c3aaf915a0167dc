import click
import msgspec

from occwatch.channels.slack import slack_payload
from occwatch.channels.teams import teams_body
from occwatch.channels.webhook import webhook_body
from occwatch.cli.context import MEMO_NUMBER, open_services, say, stored_memo
from occwatch.jobs.alerting.alerts import preview
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.roster import EVERYTHING, desk_named
from occwatch.messages.render import as_html, as_text


@click.command("preview")
@click.argument("number", type=MEMO_NUMBER)
@click.option("--desk", "name", help="As this desk would get it, with what it holds.")
@click.option(
    "--as", "form", type=click.Choice(["text", "html", "slack", "teams", "webhook"]), default="text"
)
def preview_command(number: int, name: str | None, form: str) -> None:
    """Show a stored memo's alert, and send nothing.

    \b
    Example:
      occwatch preview 40929 --desk equity --as html > alert.html
    """
    services, file = open_services(), stored_memo(number)
    desk = desk_named(services, name) if name else EVERYTHING
    if name and not Audience(services).wants_alert(desk, file.memo):
        say(f"The {name} desk would not get this alert.")
    message = preview(services, file, desk)
    match form:
        case "text":
            click.echo(as_text(message))
        case "html":
            click.echo(as_html(message))
        case "slack":
            click.echo(msgspec.json.encode(slack_payload(message)))
        case "teams":
            click.echo(teams_body(message))
        case _:
            click.echo(webhook_body(message, desk.name, "preview"))
