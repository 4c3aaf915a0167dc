from pathlib import Path

import click
import msgspec

from occwatch.cli.context import FILE, MEMO_NUMBER, naming, open_services, say, stored_memo
from occwatch.jobs.ingest import corrections
from occwatch.jobs.ingest.origins import copies_compared, origin
from occwatch.ledger.copies import differences
from occwatch.messages.trust import review_text
from occwatch.model import words
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Review
from occwatch.model.review import ManualTerms
from occwatch.reading.decoding import decode
from occwatch.store.records import MemoFile

_HASH_SHOWN = 12

_number = click.argument("number", type=MEMO_NUMBER)
_by = click.option("--by", required=True, metavar="NAME", help="Your name, for the record.")
_reason = click.option("--note", required=True, metavar="TEXT", help="Why, for the record.")


class _Record(ManualTerms, frozen=True, kw_only=True):
    """A memo's JSON, without what is not taken as true."""

    number: int
    review: Review | None = None


@click.command("confirm")
@_number
@_by
@click.option("--note", default="", metavar="TEXT", help="What you checked.")
def confirm_command(number: int, by: str, note: str) -> None:
    """Record that you read a memo and found its reading right.

    \b
    Example:
      occwatch confirm 40929 --by Ann
    """
    corrections.confirm(open_services(), number, by=by, note=note)
    click.echo(f"Memo {number} is confirmed.")


@click.command("correct")
@_number
@click.argument("file", type=FILE)
@_by
@_reason
@click.option("--overrule", is_flag=True, help="Accept terms that fail a check. The note is your reason.")
def correct_command(number: int, file: Path, by: str, note: str, overrule: bool) -> None:
    """Put the terms in FILE in place of a memo's reading.

    FILE is the memo's record as `parse --json` prints it, with your changes.

    \b
    Example:
      occwatch parse --json 40929.pdf > terms.json
      occwatch correct 40929 terms.json --by Ann --note "83 shares, not 38"
    """
    before = stored_memo(number)
    with naming(file):
        typed = _typed_in(file.read_bytes(), before)
    try:
        after = corrections.correct(
            open_services(),
            number,
            typed,
            by=by,
            note=note,
            overrule=overrule,
            seen=corrections.version_of(before),
        )
    except corrections.FailedChecksError as error:
        raise OccwatchError(f"{error} Mend the terms, or accept them with --overrule.") from error
    act = after.acts[-1]
    changes = f": {'; '.join(act.changes)}" if act.changes else ""
    if act.kind == "proposed":
        click.echo(f"Proposed for memo {number}{changes}. It is not used until someone else approves it.")
        return
    click.echo(f"Memo {number} is corrected{changes}.")
    if earlier := before.memo.correction:
        say(f"This replaces the correction by {earlier.by}, which occwatch retract would bring back.")
    _tell_desks(before, after)


@click.command("approve")
@_number
@_by
def approve_command(number: int, by: str) -> None:
    """Put someone else's proposed correction in force.

    \b
    Example:
      occwatch approve 40929 --by Ben
    """
    before = stored_memo(number)
    _report(before, corrections.approve(open_services(), number, by=by))


@click.command("retract")
@_number
@_by
@_reason
def retract_command(number: int, by: str, note: str) -> None:
    """Withdraw a memo's proposal, or else its latest correction or confirmation.

    \b
    Example:
      occwatch retract 40929 --by Ann --note "OCC's figure was right"
    """
    before = stored_memo(number)
    _report(before, corrections.retract(open_services(), number, by=by, note=note))


@click.command("copies")
@_number
def copies_command(number: int) -> None:
    """List a memo's copies, and how they differ from the one in use.

    \b
    Example:
      occwatch copies 40929
    """
    copies = copies_compared(stored_memo(number), open_services().store.archive)
    for index, (document, apart) in enumerate(copies):
        came = f"{origin(document)}, {words.moment(document.received_at)}"
        state = "not in use" if index else "in use"
        click.echo(f"{document.sha256[:_HASH_SHOWN]}  {state:10}  {came}. {apart}".rstrip())
    if not copies:
        say(f"Memo {number} has no document yet.")


@click.command("choose")
@_number
@click.argument("copy")
@_by
@click.option("--note", default="", metavar="TEXT", help="Why this one.")
def choose_command(number: int, copy: str, by: str, note: str) -> None:
    """Say which of a memo's copies counts.

    COPY is the start of its SHA-256, as `copies` lists it, or the name of the file that was handed in.

    \b
    Example:
      occwatch choose 40929 3fa85f64 --by Ann
    """
    before = stored_memo(number)
    sha256, seen = _copy_named(before, copy), corrections.version_of(before)
    after = corrections.choose(open_services(), number, sha256, by=by, note=note, seen=seen)
    changes = "; ".join(differences(before.occ_memo, after.occ_memo))
    click.echo(f"Memo {number} is read from {sha256[:_HASH_SHOWN]}" + (f": {changes}." if changes else "."))
    if typed := after.memo.correction:
        say(f"The correction by {typed.by} stays in force, until occwatch retract withdraws it.")
    for check in after.memo.doubts:
        say(f"It still needs review: {check.detail}")
    _tell_desks(before, after)


def _copy_named(file: MemoFile, name: str) -> str:
    found = {
        each.sha256
        for each in file.documents
        if name and (each.sha256.startswith(name.lower()) or name in (each.source, Path(each.source).name))
    }
    if len(found) != 1:
        problem = "names several of its copies" if found else "names none of its copies"
        raise OccwatchError(f"{name!r} {problem}: see occwatch copies {file.memo.number}")
    return found.pop()


def _typed_in(data: bytes, file: MemoFile) -> ManualTerms:
    try:
        raw = msgspec.json.decode(decode(data), type=dict[str, msgspec.Raw])
        record = msgspec.json.decode(msgspec.json.encode(raw), type=_Record)
    except msgspec.DecodeError as error:
        raise OccwatchError(f"this is not one memo's record, as parse --json prints it: {error}") from error
    if record.number != file.memo.number:
        raise OccwatchError(f"this is the record of memo {record.number}, not {file.memo.number}")
    if record.review not in (None, file.memo.review):
        raise OccwatchError("someone has reviewed the memo since this record was saved: start from a new one")
    # What the file leaves out stays as it is.
    return ManualTerms(
        **{
            name: getattr(record if name in raw else file.memo, name)
            for name in ManualTerms.__struct_fields__
        }
    )


def _report(before: MemoFile, after: MemoFile) -> None:
    review = after.memo.review_in_force
    click.echo(
        f"Memo {after.memo.number}: {review_text(review) if review else 'its own reading is in force.'}"
    )
    _tell_desks(before, after)


def _tell_desks(before: MemoFile, after: MemoFile) -> None:
    if after.edition > before.edition:
        say("The desks that were told of it get an alert with the next poll.")
