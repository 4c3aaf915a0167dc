"""The `occwatch` command. Each subcommand's module is imported only when it is called for."""

import errno
import logging
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from occwatch import __version__
from occwatch.model.errors import OccwatchError, StoreError

_MODULES = {
    "demo": "demo",
    "parse": "parse",
    "poll": "poll",
    "run": "run",
    "status": "poll",
    "doctor": "doctor",
    "import": "importing",
    "backfill": "backfill",
    "reparse": "reparse",
    "confirm": "corrections",
    "correct": "corrections",
    "approve": "corrections",
    "retract": "corrections",
    "copies": "corrections",
    "choose": "corrections",
    "lookup": "lookup",
    "todo": "todo",
    "digest": "digest",
    "calendar": "digest",
    "restate": "restate",
    "reconcile": "restate",
    "expiring": "held_roots",
    "holdings": "held_roots",
    "notice": "customer_letter",
    "positions": "positions",
    "desks": "desks",
    "preview": "preview",
    "outbox": "outbox",
    "numbers": "numbers",
    "serve": "serve",
    "token": "token",
    "export": "export",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"occwatch.cli.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name}_command")
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (OccwatchError, StoreError) as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            # Python would try what is left of the output again as it exits, and report that too.
            with suppress(OSError):
                sys.stdout.close()
            raise click.ClickException("the disk is full, so the output is not whole") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
@click.option("--stack", metavar="NAME", envvar="OCCWATCH_STACK", help="Work on this deployed AWS stack.")
def main(stack: str | None) -> None:
    """Read OCC's contract adjustment memos, and tell the desks that they touch.

    \b
    Example:
      occwatch demo
    """
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    # Alerts hold arrows and dashes, which a Windows pipe would otherwise refuse.
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="backslashreplace")
