"""Notes that a desk adds to a memo, such as after its sign-off. Once added, a note cannot be changed."""

import secrets

from occwatch.jobs.desks.sign_offs import MAX_NOTE
from occwatch.jobs.services import Services
from occwatch.model.desk import Desk
from occwatch.model.errors import FieldError
from occwatch.store.activity import active
from occwatch.store.partition import number_key
from occwatch.store.records import Note


def add_note(services: Services, number: int, desk: Desk, *, by: str, text: str) -> None:
    if not text.strip():
        raise FieldError("note", "the note is empty")
    if len(text) > MAX_NOTE:
        raise FieldError("note", f"a note has at most {MAX_NOTE:,} characters")
    store, note = (
        services.store,
        Note(number=number, desk=desk.name, by=by, text=text.strip(), at=services.clock.now()),
    )
    key = f"{number_key(number)}#{desk.name}#{secrets.token_hex(8)}"
    store.commit(store.notes.write(key, note, over=None), active(number_key(number), note.at))


def notes_on(services: Services, number: int) -> list[Note]:
    """Of every desk, oldest first."""
    found = services.store.notes.all(f"{number_key(number)}#")
    return sorted((stored.value for stored in found), key=lambda note: note.at)
