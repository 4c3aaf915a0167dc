"""Whether corrections need approval. The store remembers, so a shell that lacks the variable obeys too."""

from occwatch.jobs.services import Services
from occwatch.store.store import ONLY


def note_second_person(services: Services) -> None:
    """For a poll, which alone can lift the rule, and only by saying so outright."""
    store, wanted = services.store, services.settings.second_person
    if wanted is not None and wanted != bool(store.second_person.value(ONLY)):
        store.commit(store.second_person.overwrite(ONLY, wanted))


def needs_second_person(services: Services) -> bool:
    return bool(services.settings.second_person or services.store.second_person.value(ONLY))
