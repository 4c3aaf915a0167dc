"""Confirming or correcting a reading, and choosing a copy. Each step is added to the memo's file."""

from collections.abc import Callable, Iterator

from occwatch.jobs.ingest.documents import with_readings
from occwatch.jobs.ingest.memos import file_act
from occwatch.jobs.ingest.second_person import needs_second_person
from occwatch.jobs.services import Services
from occwatch.ledger.changes import OTHER_DATES, changed_conditions, what_changed
from occwatch.ledger.copies import differences, last_choice
from occwatch.ledger.manual_terms import as_typed
from occwatch.ledger.reviews import ReviewState, is_only_a_notice, review_state, with_typed
from occwatch.model import words
from occwatch.model.errors import FieldError, OccwatchError, StaleError
from occwatch.model.memo import Check, Memo
from occwatch.model.person import is_same_person
from occwatch.model.review import ManualTerms, ReviewEvent
from occwatch.store.records import MemoFile
from occwatch.store.store import retrying

MAX_NOTE = 2000
_LONGEST_NAME = 80


class FailedChecksError(OccwatchError):
    def __init__(self, failed: list[Check]) -> None:
        super().__init__(" ".join(f"The {check.name} check failed: {check.detail}" for check in failed))
        self.failed = failed


def version_of(file: MemoFile) -> str:
    """What a form carries, so that nobody acts on a memo other than the one that they saw."""
    return f"{file.reading}.{len(file.acts)}"


def confirm(services: Services, number: int, *, by: str, note: str = "", seen: str | None = None) -> MemoFile:
    def act(file: MemoFile, standing: ReviewState) -> ReviewEvent:
        _refuse_over_proposal(standing)
        if file.occ_memo.is_headline and not file.memo.correction:
            raise OccwatchError(
                f"memo {number} has no reading to confirm: hand in its document, or type its terms"
            )
        return ReviewEvent(kind="confirmed", by=_name(by), at=services.clock.now(), note=_note(note))

    return _record(services, number, seen, act)


def correct(
    services: Services,
    number: int,
    typed: ManualTerms,
    *,
    by: str,
    note: str,
    overrule: bool = False,
    seen: str | None = None,
) -> MemoFile:
    """It is only a proposal where the firm requires a second person. `note` is also why to `overrule`."""
    waits = needs_second_person(services)

    def act(file: MemoFile, standing: ReviewState) -> ReviewEvent:
        name, reading = _name(by), file.occ_memo
        if not (standing.proposal and is_same_person(standing.proposal.act.by, name) and waits):
            _refuse_over_proposal(standing)
        terms = as_typed(typed, reading)
        if _is_as_it_stands(terms, file):
            raise OccwatchError("nothing differs from the terms in force: change one, or confirm the reading")
        memo = with_typed(reading, terms)
        checks = _checks(memo, reading)
        if (failed := [check for check in checks if not check.passed]) and not overrule:
            raise FailedChecksError(failed)
        return ReviewEvent(
            kind="proposed" if waits else "corrected",
            by=name,
            at=services.clock.now(),
            note=_reason(note),
            typed=terms,
            checks=checks,
            changes=_changes(file.memo, memo),
            of_headline=memo.is_headline,
        )

    return _record(services, number, seen, act)


def approve(services: Services, number: int, *, by: str, note: str = "", seen: str | None = None) -> MemoFile:
    def act(_: MemoFile, standing: ReviewState) -> ReviewEvent:
        if standing.proposal is None:
            raise OccwatchError(f"memo {number} has no correction that waits for approval")
        if is_same_person(author := standing.proposal.act.by, by):
            raise OccwatchError(f"{author} proposed this correction, so someone else must approve it")
        return ReviewEvent(kind="approved", by=_name(by), at=services.clock.now(), note=_note(note))

    return _record(services, number, seen, act)


def retract(services: Services, number: int, *, by: str, note: str, seen: str | None = None) -> MemoFile:
    """Withdraws the proposal if there is one, and otherwise the latest correction or confirmation."""

    def act(_: MemoFile, standing: ReviewState) -> ReviewEvent:
        if not (standing.proposal or standing.in_force):
            raise OccwatchError(f"memo {number} has no correction to withdraw")
        return ReviewEvent(kind="retracted", by=_name(by), at=services.clock.now(), note=_reason(note))

    return _record(services, number, seen, act)


def revert(services: Services, number: int, *, by: str, note: str = "", seen: str | None = None) -> MemoFile:
    """Withdraws all that was typed, in favour of the document that contradicts it."""

    def act(file: MemoFile, standing: ReviewState) -> ReviewEvent:
        _refuse_over_proposal(standing)
        if not standing.is_contradicted(file.occ_memo):
            raise OccwatchError(f"memo {number} has no typed terms that its document contradicts")
        return ReviewEvent(
            kind="retracted",
            by=_name(by),
            at=services.clock.now(),
            note=_note(note) or "Took the terms of OCC's document",
            changes=_changes(file.memo, file.occ_memo),
            entirely=True,
        )

    return _record(services, number, seen, act)


def choose(
    services: Services, number: int, sha256: str, *, by: str, note: str = "", seen: str | None = None
) -> MemoFile:
    """Makes one of a memo's copies the one that counts, over all the others that are on file."""
    archive, two_people = services.store.archive, needs_second_person(services)

    def act(file: MemoFile, standing: ReviewState) -> ReviewEvent:
        _refuse_over_proposal(standing)
        if not (others := _other_copies(file, sha256)):
            raise OccwatchError(f"memo {number} has no other copy to choose this one over")
        same = [each for each in with_readings(file, archive) if each.sha256 == sha256]
        if (reading := next((each.reading for each in same if each.reading), None)) is None:
            raise OccwatchError(f"memo {number} has no such copy that can be read")
        if two_people and all(each.by and is_same_person(each.by, by) for each in same):
            raise OccwatchError(f"{same[0].by} handed this copy in, so someone else must choose it")
        return ReviewEvent(
            kind="chosen",
            by=_name(by),
            at=services.clock.now(),
            note=_note(note),
            changes=(f"the copy with SHA-256 {sha256}", *differences(file.occ_memo, reading)),
            copy=sha256,
            passed_over=others,
        )

    file = services.store.memos.file(number)
    return file if file and _is_chosen(file, sha256) else _record(services, number, seen, act)


def _other_copies(file: MemoFile, sha256: str) -> tuple[str, ...]:
    return tuple(sorted({each.sha256 for each in file.documents} - {sha256}))


def _is_chosen(file: MemoFile, sha256: str) -> bool:
    """Whether choosing it would only repeat the last choice."""
    last = last_choice(file.acts)
    if last is None or file.documents[-1].sha256 != sha256:
        return False
    return (last.copy, last.passed_over) == (sha256, _other_copies(file, sha256))


def _record(
    services: Services, number: int, seen: str | None, act: Callable[[MemoFile, ReviewState], ReviewEvent]
) -> MemoFile:
    """With no `seen`, it is the version that the first try found: a race is refused, and never won."""

    def attempt() -> MemoFile:
        nonlocal seen
        if (stored := services.store.memos.stored(number)) is None:
            raise OccwatchError(f"memo {number} is not in the store")
        file = stored.value
        seen = version_of(file) if seen is None else seen
        if seen != version_of(file):
            raise StaleError(f"memo {number} has changed since you opened it: look at it again")
        return file_act(services, stored, act(file, review_state(file.occ_memo, file.acts)))

    return retrying(attempt)


def _is_as_it_stands(terms: ManualTerms, file: MemoFile) -> bool:
    try:
        return terms == as_typed(ManualTerms.of(file.memo), file.occ_memo)
    except OccwatchError:
        return False  # the reader found something that nobody may type


def _checks(memo: Memo, reading: Memo) -> tuple[Check, ...]:
    from occwatch.reading.checks.typed import check_typed  # compiling the reader takes a while

    needs_no_terms = not memo.adjustments and (memo.called_off or is_only_a_notice(reading))
    if memo.is_headline or needs_no_terms:
        return tuple(check for check in check_typed(memo) if check.name == "dates")
    return check_typed(memo)


def _changes(before: Memo, after: Memo) -> tuple[str, ...]:
    first_terms = before.is_headline and after.status == "verified"
    found = dict.fromkeys([*what_changed(before, after), *changed_conditions(before, after)])
    return (*["terms typed in"] * first_terms, *found, *_dates_typed(before, after, "; ".join(found)))


def _dates_typed(before: Memo, after: Memo, told: str) -> Iterator[str]:
    """A date that a headline lacked is no change of terms, but the approver and the auditor must see it."""
    for field in ("effective_date", *OTHER_DATES):
        name, day = field.replace("_", " "), getattr(after, field)
        if day and day != getattr(before, field) and name not in told:
            yield f"{name} typed as {words.full_day(day)}"


def _refuse_over_proposal(standing: ReviewState) -> None:
    if proposal := standing.proposal:
        raise OccwatchError(f"a correction by {proposal.act.by} waits: approve it or withdraw it first")


def _name(text: str) -> str:
    name = " ".join(text.split())
    if not (name and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise OccwatchError(f"say who you are, in at most {_LONGEST_NAME} characters")
    return name


def _note(text: str) -> str:
    if len(text) > MAX_NOTE:
        raise FieldError("note", f"a note has at most {MAX_NOTE:,} characters")
    return text.strip().encode(errors="replace").decode()  # a command's arguments need not be Unicode


def _reason(text: str) -> str:
    if not (note := _note(text)):
        raise FieldError("note", "give your reason in the note")
    return note
