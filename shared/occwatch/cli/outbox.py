import click

from occwatch.cli.context import open_services, say
from occwatch.cli.tables import show_table
from occwatch.jobs.delivery import outbox
from occwatch.jobs.delivery.courier import Courier
from occwatch.jobs.desks.roster import all_destinations
from occwatch.jobs.journal import COMMAND_LINE
from occwatch.model import words
from occwatch.model.clock import Deadline
from occwatch.store.partition import Stored
from occwatch.store.records import Delivery


@click.group("outbox")
def outbox_command() -> None:
    """See and tend the messages that have not gone out.

    \b
    Example:
      occwatch outbox list
    """


@outbox_command.command("list")
def list_command() -> None:
    """List the messages that wait, and why.

    \b
    Example:
      occwatch outbox list
    """
    if not (waiting := [stored.value for stored in outbox.waiting(open_services())]):
        click.echo("The outbox is empty.")
        return
    known = {destination.name for destination in all_destinations(open_services())}
    rows = ((each.destination, each.message.subject, _state(each, known), each.error) for each in waiting)
    show_table(("Destination", "Message", "State", "Last error"), rows)


@outbox_command.command("resend")
@click.argument("destination", required=False)
def resend_command(destination: str | None) -> None:
    """Send now whatever waits, refused messages too.

    \b
    Example:
      occwatch outbox resend default/slack
    """
    services = open_services()
    outbox.make_due(services, _waiting_for(destination))
    courier = Courier(services, Deadline(services.clock))
    courier.sweep()
    left = len(outbox.waiting(services, destination))
    click.echo(f"{sending(len(courier.sent), courier.in_folder)}, {left} still waiting.")
    _report_left_mail(courier)
    raise SystemExit(1 if left else 0)


@outbox_command.command("withdraw")
@click.argument("destination")
@click.confirmation_option(prompt="These messages will never be sent. Go on?")
def withdraw_command(destination: str) -> None:
    """Give up on the messages for a destination that is gone. Each memo's record says so.

    \b
    Example:
      occwatch outbox withdraw futures/teams
    """
    services = open_services()
    waiting = _waiting_for(destination)
    click.echo(f"{words.count(outbox.withdraw(services, waiting, by=COMMAND_LINE), 'message')} withdrawn.")


def sending(done: int, in_folder: int) -> str:
    if not in_folder:
        return f"{words.count(done, 'message')} sent"
    written = f"{words.count(in_folder, 'email')} written to a folder"
    return written if done == in_folder else f"{words.count(done - in_folder, 'message')} sent, {written}"


def report_sending(courier: Courier) -> None:
    if courier.sent:
        click.echo(f"{sending(len(courier.sent), courier.in_folder)}.")
    if courier.failed:
        say(f"{words.count(len(courier.failed), 'message')} failed and will stay in the outbox.")
    _report_left_mail(courier)


def _report_left_mail(courier: Courier) -> None:
    if courier.left_mail:
        say("Email waits for the next poll, since OCCWATCH_SMTP_URL is set there and not here.")


def _waiting_for(destination: str | None) -> list[Stored[Delivery]]:
    waiting = outbox.waiting(open_services(), destination)
    if destination and not waiting:
        raise click.ClickException(f"nothing waits for {destination}; see: occwatch outbox list")
    return waiting


def _state(delivery: Delivery, destinations: set[str]) -> str:
    if delivery.destination not in destinations:
        return "no longer a destination: restore it, or withdraw"
    if delivery.refused:
        return "refused: mend it, then resend"
    return f"next try from {words.moment(delivery.next_try)}" if delivery.failures else "not yet tried"
