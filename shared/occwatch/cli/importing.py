import getpass
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from occwatch.cli.context import FILE, open_services, say
from occwatch.cli.outbox import report_sending
from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.ingest.importing import Importer
from occwatch.model.clock import Deadline
from occwatch.sources.bundles import MAX_BUNDLE_BYTES, is_clutter


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=FILE)
@click.option("--alert", is_flag=True, help="Tell the desks of memos that they have not heard of.")
def import_command(paths: tuple[Path, ...], alert: bool) -> None:
    """Store memos, listings or a settlements report from files, folders, ZIPs and .eml mail.

    It is quiet without --alert, but staff who were told of a memo still hear when its terms arrive or change.

    \b
    Example:
      occwatch import --alert ~/Downloads/59581.pdf
    """
    services = open_services()
    importer = Importer(services, alert=alert, by=_login_name())
    files = [file for path in paths for file in _files(path, importer.problems)]
    try:
        _take_all(importer, files)
    except KeyboardInterrupt:
        importer.problems.append("Stopped part of the way. Run it again to carry on.")
        raise
    finally:
        for problem in importer.problems:
            say(problem)
        click.echo(importer.summary)
    report_sending(deliver(services, Deadline(services.clock)))
    raise SystemExit(1 if importer.problems else 0)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # a container's user may have no name
        return ""


def _take_all(importer: Importer, files: list[Path]) -> None:
    with _progress_bar() as bar:
        task = bar.add_task("Importing", total=len(files), records=0)
        importer.progress = lambda records: bar.update(task, records=records)
        for file in files:
            try:
                with file.open("rb") as opened:
                    data = opened.read(MAX_BUNDLE_BYTES + 1)
            except OSError as error:
                importer.problems.append(f"{file}: {error.strerror}")
            else:
                importer.take(str(file), data)
            bar.advance(task)


def _files(path: Path, problems: list[str]) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    walk = os.walk(path, onerror=lambda error: problems.append(f"{error.filename}: {error.strerror}"))
    found = sorted(Path(folder, name) for folder, _, names in walk for name in names)
    found = [file for file in found if not is_clutter(PurePosixPath(file.relative_to(path).as_posix()))]
    if not found:
        problems.append(f"{path}: the folder has no files in it")
    yield from found


def _progress_bar() -> Progress:
    screen = Console(stderr=True)
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("files, {task.fields[records]:,} memos"),
        TimeElapsedColumn(),
    )
    return Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal)
