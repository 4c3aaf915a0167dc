import click

from occwatch.cli.context import open_services, say
from occwatch.cli.tables import show_table
from occwatch.jobs.access.people import add_person, everyone, remove_person
from occwatch.jobs.desks.roster import all_desks
from occwatch.model.days import new_york_date
from occwatch.model.person import ROLES, Role


@click.group("token")
def token_command() -> None:
    """Say who may use the pages and the API.

    \b
    Example:
      occwatch token create night-shift
    """


@token_command.command("create")
@click.argument("name")
@click.option(
    "--role", type=click.Choice(ROLES), default="operator", show_default=True, help="What they may do."
)
@click.option("--desk", "desks", multiple=True, help="Limit them to this desk. Repeat it for several.")
@click.option("--email", help="Their address, for single sign-on.")
def create_command(name: str, role: Role, desks: tuple[str, ...], email: str | None) -> None:
    """Print a new token. NAME is its person or program, and goes on their sign-offs.

    \b
    Example:
      occwatch token create night-shift --role admin
    """
    click.echo(add_person(open_services(), name, role=role, desks=desks or None, email=email))
    say("Keep it now: only its hash is stored.")


@token_command.command("list")
def list_command() -> None:
    """List the tokens by name, revoked ones too.

    \b
    Example:
      occwatch token list
    """
    if not (tokens := everyone(open_services())):
        click.echo("There are no tokens, so nobody can get in.")
        return
    rows = (
        (
            each.name,
            str(new_york_date(each.created_at)),
            f"revoked {new_york_date(each.revoked_at)}" if each.revoked_at else "in use",
            each.role,
            "all" if each.desks is None else ", ".join(each.desks) or "none",
        )
        for each in tokens
    )
    show_table(("Name", "Created", "State", "Role", "Desks"), rows)


@token_command.command("revoke")
@click.argument("name")
def revoke_command(name: str) -> None:
    """Stop a token from working, and sign out every browser that used it.

    \b
    Example:
      occwatch token revoke night-shift
    """
    person = remove_person(open_services(), name)
    click.echo(f"The token {name!r} is revoked.")
    if mailed := [
        desk.name for desk in all_desks(open_services()) if person.email and desk.mails(person.email)
    ]:
        say(f"{person.email} still gets the mail of: {', '.join(mailed)}. Take it off if they have left.")
