"""Keeping a command that lacks the poll's variables from using up what only the poll can send."""

from occwatch.jobs.desks.desks_file import default_desks
from occwatch.jobs.services import Services
from occwatch.store.records import PollSettings
from occwatch.store.store import ONLY


def note_settings(services: Services) -> None:
    if (ours := _ours(services)) != _latest(services):
        services.store.commit(services.store.poll_settings.overwrite(ONLY, ours))


def knows_every_desk(services: Services) -> bool:
    return set(_latest(services).destinations) <= set(_ours(services).destinations)


def mail_goes_to_a_folder(services: Services) -> bool:
    return not (services.settings.smtp_url or services.settings.uses_ses)


def lacks_mail_server(services: Services) -> bool:
    """Mail would then go to a folder that nobody reads, and count as sent."""
    return not services.settings.smtp_url and _latest(services).has_smtp


def _latest(services: Services) -> PollSettings:
    return services.store.poll_settings.value(ONLY) or PollSettings()


def _ours(services: Services) -> PollSettings:
    names = (each.name for desk in default_desks(services.settings) for each in desk.destinations)
    return PollSettings(destinations=tuple(names), has_smtp=bool(services.settings.smtp_url))
