from pathlib import Path

import click
import msgspec

from occwatch.jobs.ingest.safe_reading import read_file_safely
from occwatch.model.errors import UnreadableError
from occwatch.model.memo import Memo
from occwatch.reading.decoding import MAX_BYTES


@click.command("parse")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option("--json", "as_json", is_flag=True, help="Print one record a line.")
def parse_command(files: tuple[Path, ...], as_json: bool) -> None:
    """Read memos or listings, and store nothing.

    \b
    Example:
      occwatch parse 40929.pdf
    """
    failed = False
    for path in files:
        try:
            contents = read_file_safely(_read(path))
        except UnreadableError as error:
            problems: tuple[str, ...] = (str(error),)
        else:
            if contents.report:
                problems = ("this is a settlements report, not a memo: give it to occwatch import",)
            else:
                _show(contents.memos, as_json)
                problems = contents.problems
        for problem in problems:
            click.echo(f"{path}: {problem}", err=True)
            failed = True
    raise SystemExit(int(failed))


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)  # enough for the reader to see that it is too large
    except OSError as error:
        raise UnreadableError(error.strerror or str(error)) from error


def _show(memos: tuple[Memo, ...], as_json: bool) -> None:
    if as_json:
        click.echo(msgspec.json.Encoder().encode_lines(memos), nl=False)
        return
    from occwatch.cli import tables

    if len(memos) == 1 and not memos[0].is_headline:
        tables.show_memo(memos[0])
    else:
        tables.show_headlines(memos)
