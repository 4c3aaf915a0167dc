"""The desks in force. The file lives in the table, so applying it needs no deployment."""

from functools import lru_cache

from occwatch.jobs.desks.desks_file import default_desks, read_desk, read_desks, table_of
from occwatch.jobs.services import Services
from occwatch.model.desk import SECRET_CHANNELS, Desk, Destination
from occwatch.model.errors import OccwatchError
from occwatch.settings import Settings
from occwatch.store.records import DefaultDeskEdits, DesksFile
from occwatch.store.store import ONLY

# For showing a digest or calendar that no desk's filters have narrowed. No file can give a desk this name.
EVERYTHING = Desk(name="", destinations=())


def all_desks(services: Services) -> list[Desk]:
    return desks_in(services.store.desks.value(ONLY), services.settings)


def desks_in(file: DesksFile | None, settings: Settings) -> list[Desk]:
    defaults = [
        _edited(desk, file.default) if file and file.default else desk for desk in default_desks(settings)
    ]
    return [*defaults, *(_parsed(file.toml) if file and file.toml else ())]


@lru_cache(maxsize=2)  # one page asks several times, and a hundred desks take a while to check
def _parsed(toml: str) -> tuple[Desk, ...]:
    return tuple(read_desks(toml))


def all_destinations(services: Services) -> list[Destination]:
    return [destination for desk in all_desks(services) for destination in desk.destinations]


def desk_named(services: Services, name: str | None) -> Desk:
    """With no name, the only desk."""
    if not (desks := all_desks(services)):
        raise OccwatchError(
            "there are no desks: set OCCWATCH_EMAIL_TO or OCCWATCH_SLACK_WEBHOOK, or apply a desks file"
        )
    return one_of(desks, name)


def one_of(offered: list[Desk], name: str | None) -> Desk:
    desks = {desk.name: desk for desk in offered}
    if name is None and len(desks) == 1:
        return desks.popitem()[1]
    if name not in desks:
        wrong = f"there is no desk named {name!r}" if name else "name a desk"
        raise OccwatchError(f"{wrong}: choose from {', '.join(desks)}")
    return desks[name]


def _edited(default: Desk, edits: DefaultDeskEdits) -> Desk:
    table = table_of(default) | edits.keys
    kept = [address for address in default.recipients if address not in edits.removed]
    # If the settings have since changed so that nothing would be left, alerts must still go somewhere.
    if kept or edits.added or not table.keys().isdisjoint(SECRET_CHANNELS):
        table["email"] = [*kept, *edits.added]
    return read_desk(default.name, table)
