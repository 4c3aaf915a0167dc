import signal
from dataclasses import replace
from pathlib import Path
from threading import Event

import click

from occwatch.cli.context import open_services, say
from occwatch.cli.serve import listening_options
from occwatch.jobs.alerting.outage import StoreWatch
from occwatch.jobs.run import run
from occwatch.logs import log_as_json
from occwatch.model.clock import Deadline
from occwatch.web.server import serving


@click.command("run")
@listening_options
@click.option(
    "--watch",
    "folder",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    metavar="FOLDER",
    help="Also take in OCC's memos as they are saved to this folder. Other files are left alone.",
)
def run_command(host: str, port: int, folder: Path | None) -> None:
    """Poll, send digests and serve the pages, until stopped.

    Ctrl-C or SIGTERM lets the message in hand finish. A second one stops at once, which loses nothing either.

    \b
    Example:
      OCCWATCH_EMAIL_TO=desk@example.com occwatch run --watch ~/Downloads
    """
    woken, store_watch = Event(), StoreWatch(open_services())
    services = replace(open_services(), rouse_sender=woken.set, store_problem=store_watch.problem)
    until = Deadline(services.clock)

    def stop(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        until.stop.set()

    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, stop)
    log_as_json()
    with serving(services, host, port) as url:
        say(f"Watching OCC{f' and {folder}' if folder else ''}. The pages are at {url}")
        settings = replace(services.settings, pages_url=services.settings.pages_url or url)
        run(replace(services, settings=settings), until, woken, store_watch, folder)
    say("Stopped.")
