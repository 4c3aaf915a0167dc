"""The desks file: TOML in, checked desks out. An error names the place of the mistake."""

import re
import tomllib
from difflib import get_close_matches
from typing import Annotated, Any, get_args

import msgspec
from msgspec import Meta, Struct

from occwatch.model.adjustment import Product
from occwatch.model.desk import CHANNELS, SECRET_CHANNELS, ChannelName, Desk, Destination
from occwatch.model.errors import FieldError, OccwatchError
from occwatch.model.mailboxes import checked_recipients
from occwatch.model.memo import Event
from occwatch.model.symbols import is_root, normal
from occwatch.settings import Settings, is_reference

DEFAULT_DESK = "default"
# equity-options
_DESK_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,39}")
# HPE, 2HPE1, BRK.B
_SYMBOL = re.compile(r"[A-Z0-9]+([./ -]([A-Z]|WS))?", re.IGNORECASE)
# Expected `bool`, got `str` - at `$.sign_off`
_PLACED_ERROR = re.compile(r"(?P<what>.*) - at `\$\.(?P<where>.*)`")


class _Entry(Struct):
    email: str | list[str] | None = None
    slack: str | None = None
    teams: str | None = None
    teams_connection: Annotated[str, Meta(max_length=100)] = ""
    webhook: str | None = None
    webhook_key: str | None = None
    watchlist: tuple[str, ...] | None = None
    products: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None
    events: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None
    flex_consolidations: bool = False
    notices: bool | None = None
    sign_off: bool = False
    own_roots_only: bool = False


def read_desks(text: str) -> list[Desk]:
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise OccwatchError(f"not valid TOML: {error}") from error
    if not document:
        raise OccwatchError("the file has no desk; to remove them all, write an empty [desks] table")
    tables = document.pop("desks", {})
    if document or not isinstance(tables, dict):
        raise OccwatchError(f"{next(iter(document), 'desks')}: each desk goes in a table named [desks.NAME]")
    if DEFAULT_DESK in tables:
        raise FieldError(
            "name", "this name belongs to the desk that the OCCWATCH_ variables make", f"desks.{DEFAULT_DESK}"
        )
    return [read_desk(name, table) for name, table in tables.items()]


def default_desks(settings: Settings) -> list[Desk]:
    """The one desk that the plain variables make, if they name a destination."""
    addresses: dict[ChannelName, str | None] = {
        "email": ",".join(settings.email_to),
        "slack": settings.slack_webhook,
    }
    destinations = tuple(
        Destination(desk=DEFAULT_DESK, channel=channel, address=address)
        for channel, address in addresses.items()
        if address
    )
    return [Desk(name=DEFAULT_DESK, destinations=destinations)] if destinations else []


def table_of(desk: Desk) -> dict[str, Any]:
    """What a desks file would say of it."""
    table: dict[str, Any] = {}
    for destination in desk.destinations:
        table[destination.channel] = (
            desk.recipients if destination.channel == "email" else destination.address
        )
        if destination.connection:
            table["teams_connection"] = destination.connection
        if destination.signing_key:
            table["webhook_key"] = destination.signing_key
    for field in msgspec.structs.fields(Desk):
        if not field.required and (value := getattr(desk, field.name)) != field.default:
            table[field.name] = list(value) if isinstance(value, tuple) else value
    return table


def read_desk(name: str, table: object) -> Desk:
    place = f"desks.{name}"
    if not _DESK_NAME.fullmatch(name):
        raise FieldError("name", "a name has up to 40 small letters, digits, - and _", place)
    if not isinstance(table, dict):
        raise OccwatchError(f"{place}: each desk goes in a table named [desks.NAME]")
    _among(tuple(table), _Entry.__struct_fields__, place)
    try:
        entry = msgspec.convert(table, _Entry)
    except msgspec.ValidationError as error:
        placed = _PLACED_ERROR.fullmatch(str(error))
        said = f"{place}.{placed['where']}: {placed['what']}" if placed else f"{place}: {error}"
        raise OccwatchError(said) from error
    for symbol in entry.watchlist or ():
        if not (_SYMBOL.fullmatch(symbol.strip()) and is_root(normal(symbol))):
            raise FieldError("watchlist", f"{symbol!r} is not one ticker or root", f"{place}.watchlist")
    return Desk(
        name=name,
        destinations=_destinations(name, entry, place),
        watchlist=entry.watchlist,
        products=_among(entry.products, get_args(Product), f"{place}.products"),
        events=_among(entry.events, get_args(Event), f"{place}.events"),
        flex_consolidations=entry.flex_consolidations,
        notices=entry.notices,
        sign_off=entry.sign_off,
        own_roots_only=entry.own_roots_only,
    )


def _destinations(desk: str, entry: _Entry, place: str) -> tuple[Destination, ...]:
    for key in (*SECRET_CHANNELS, "webhook_key"):
        if (value := getattr(entry, key)) is not None and not is_reference(value):
            raise OccwatchError(
                f"{place}.{key}: give a secret by reference, as ssm:/path, env:NAME or file:/path"
            )
    if bool(entry.webhook) != bool(entry.webhook_key):
        raise OccwatchError(f"{place}: webhook and webhook_key go together")
    recipients = [entry.email] if isinstance(entry.email, str) else entry.email or []
    addresses: dict[ChannelName, str | None] = {
        "email": ",".join(checked_recipients(recipients, f"{place}.email")),
        **{channel: getattr(entry, channel) for channel in SECRET_CHANNELS},
    }
    if not any(addresses.values()):
        raise FieldError("email", f"name a destination: {', '.join(CHANNELS[:-1])} or {CHANNELS[-1]}", place)
    return tuple(
        Destination(
            desk=desk,
            channel=channel,
            address=address,
            signing_key=entry.webhook_key if channel == "webhook" else None,
            connection=entry.teams_connection if channel == "teams" else "",
        )
        for channel, address in addresses.items()
        if address
    )


def _among(given: tuple[str, ...] | None, known: tuple[str, ...], place: str) -> Any:
    for word in given or ():
        if word not in known:
            near = get_close_matches(word, known, n=1)
            hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
            raise FieldError(place.rpartition(".")[2], f"{word!r} is not known; {hint}", place)
    return given
