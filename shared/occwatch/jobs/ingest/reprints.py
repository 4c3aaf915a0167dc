"""Filing an exchange's reprint, by what the document says and never by its link."""

from occwatch.jobs.desks.todo_rules import is_to_come
from occwatch.jobs.ingest.documents import lacks_document, reading_of
from occwatch.jobs.ingest.memos import file_document
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import roots_in
from occwatch.ledger.issuers import same_issuer
from occwatch.model.errors import UnreadableError
from occwatch.model.memo import Memo
from occwatch.store.records import Document, HealthNote


def file_reprint(services: Services, number: int, document: Document) -> bool:
    """False while OCC has not listed the memo, so that there is nothing to check it against."""
    file = services.store.memos.file(number)
    listed = file and (file.listed_as or file.headline or (None if file.documents else file.occ_memo))
    if not (file and listed):
        return False
    if lacks_document(file):
        try:
            reading = reading_of(number, document, services.store.archive)
            _check_against(listed, reading)
        except UnreadableError as error:
            note_unused(services, document.source, str(error))
        else:
            file_document(services, reading, document, news=is_to_come(reading, services.today()))
    return True


def note_unused(services: Services, address: str, cause: str) -> None:
    note = HealthNote(f"No reprint was taken from {address}: {cause}.", services.clock.now())
    services.store.commit(services.store.health_notes.overwrite("reprint", note))


def _check_against(listed: Memo, reading: Memo) -> None:
    roots = roots_in(listed)
    names_issuer = same_issuer(listed, reading) if listed.issuer else bool(roots)
    if not (names_issuer and roots <= roots_in(reading)):
        raise UnreadableError(f"its issuer or roots are not those that OCC lists for {listed.number}")
