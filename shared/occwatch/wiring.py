"""The one place that chooses the real clock, store and channels. Each is imported only if it is chosen."""

import os
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from occwatch.channels.channel import Channel, Reveal
from occwatch.jobs.services import Services
from occwatch.model.clock import Clock
from occwatch.model.desk import ChannelName
from occwatch.model.errors import StoreError
from occwatch.secret_refs import Secrets
from occwatch.settings import Settings
from occwatch.store.store import Store

if TYPE_CHECKING:
    from occwatch.aws import Aws
    from occwatch.sources.settlements import Reports
    from occwatch.sources.site import Site


class SystemClock:
    def now(self) -> datetime:
        return datetime.now(UTC)

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


def wire(environment: Mapping[str, str] = os.environ, clock: Clock | None = None) -> Services:
    settings, clock, aws = Settings.read(environment), clock or SystemClock(), cache(_aws)
    reveal = Secrets(environment, lambda name: aws().parameter(name)).reveal
    return Services(
        settings=settings,
        clock=clock,
        store=_store(settings, clock, aws),
        site=cache(partial(_site, settings, clock)),
        reports=cache(partial(_reports, settings, clock)),
        channel=cache(partial(_channel, settings, clock, reveal, aws)),
        reveal=reveal,
        rouse_sender=partial(_invoke, aws, settings.deliver_function) if settings.deliver_function else None,
    )


def home_of(settings: Settings) -> Path:
    from platformdirs import user_data_path

    return settings.home or user_data_path("occwatch", appauthor=False)


def _aws() -> "Aws":
    from occwatch.aws import Aws

    return Aws()


def _invoke(aws: Callable[[], "Aws"], function: str) -> None:
    aws().client("lambda").invoke(FunctionName=function, InvocationType="Event")


def _site(settings: Settings, clock: Clock) -> "Site":
    from occwatch.sources.http import Host
    from occwatch.sources.site import Site

    return Site(Host(settings.site_url, clock))


def _reports(settings: Settings, clock: Clock) -> "Reports":
    from occwatch.sources.http import Host
    from occwatch.sources.settlements import Reports

    return Reports(Host(settings.reports_url, clock))


def _store(settings: Settings, clock: Clock, aws: Callable[[], "Aws"]) -> Store:
    if settings.table and settings.bucket:
        from occwatch.store.dynamodb import DynamoTable
        from occwatch.store.s3 import S3Archive

        table = DynamoTable(aws().client("dynamodb"), settings.table, clock.sleep)
        return Store(table, S3Archive(partial(aws().client, "s3"), settings.bucket))

    from occwatch.store.archive import FolderArchive
    from occwatch.store.sqlite import SqliteTable

    home = home_of(settings)
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)  # it holds positions
    except OSError as error:
        raise StoreError(f"cannot make the folder {home}: {error.strerror}") from error
    return Store(SqliteTable(home / "occwatch.db"), FolderArchive(home / "archive"))


def _channel(
    settings: Settings, clock: Clock, reveal: Reveal, aws: Callable[[], "Aws"], name: ChannelName
) -> Channel:
    if name == "email":
        return _email(settings, clock, reveal, aws)

    from occwatch.channels.poster import Poster
    from occwatch.channels.slack import Slack
    from occwatch.channels.teams import Teams
    from occwatch.channels.webhook import Webhook

    poster = Poster(reveal, clock)
    channels: dict[ChannelName, Channel] = {
        "slack": Slack(poster),
        "teams": Teams(poster),
        "webhook": Webhook(poster),
    }
    return channels[name]


def _email(settings: Settings, clock: Clock, reveal: Reveal, aws: Callable[[], "Aws"]) -> Channel:
    from occwatch.channels.email import Email, EmlFolder

    if settings.smtp_url:
        from occwatch.channels.smtp import Smtp

        return Email(Smtp(reveal, settings.smtp_url), settings.email_from, clock)
    if settings.uses_ses:
        from occwatch.channels.ses import Ses

        return Email(Ses(aws().client("sesv2"), settings.ses_configuration_set), settings.email_from, clock)
    return Email(EmlFolder(home_of(settings) / "mail"), settings.email_from, clock)
