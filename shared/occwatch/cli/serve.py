import signal
import time
from collections.abc import Callable
from contextlib import suppress

import click

from occwatch.cli.context import open_services, say
from occwatch.jobs.access.people import everyone
from occwatch.settings import is_loopback


def listening_options(command: Callable[..., None]) -> Callable[..., None]:
    host = click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
    port = click.option(
        "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free one."
    )
    return host(port(command))


def interrupt_on_signals() -> None:
    """SIGINT too, which a process that was started in the background would otherwise ignore."""
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, signal.default_int_handler)


@click.command("serve")
@listening_options
def serve_command(host: str, port: int) -> None:
    """Serve the pages and the API, until stopped. It neither polls nor sends.

    \b
    Example:
      occwatch serve --port 8000
    """
    from occwatch.web.server import serving  # `occwatch --help` has no use for Flask

    services = open_services()
    interrupt_on_signals()
    with suppress(KeyboardInterrupt), serving(services, host, port) as url:
        if all(person.revoked_at for person in everyone(services)):
            say("Nobody can get in until there is a token: occwatch token create NAME")
        if not is_loopback(host):
            say("Other machines must come through an HTTPS proxy: signing in fails over plain HTTP.")
        say(f"The pages are at {url}")
        while True:
            time.sleep(0.25)  # on Windows, Ctrl-C does not end a wait on an event
    say("Stopped.")
