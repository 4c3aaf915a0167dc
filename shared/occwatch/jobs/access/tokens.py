"""Tokens and sessions. Both are stored as hashes, so reading the table lets nobody in."""

import secrets
from datetime import timedelta

from occwatch.jobs.services import Services
from occwatch.model.person import Person
from occwatch.store.archive import sha256_of
from occwatch.store.partition import Stored
from occwatch.store.records import Session
from occwatch.store.table import MAX_WRITES

SESSION_LASTS = timedelta(hours=12)


def holder_of(services: Services, token: str) -> Person | None:
    stored = _in_good_standing(services, key_of(token))
    return stored.value if stored else None


def start_session(services: Services, person_key: str, form_key: str = "") -> str | None:
    """The secret for a browser to keep, or None when nobody in good standing has this key."""
    if _in_good_standing(services, person_key) is None:
        return None
    sessions, now, secret = services.store.sessions, services.clock.now(), new_secret()
    session = Session(token=person_key, ends_at=now + SESSION_LASTS, form=key_of(form_key))
    ended = [sessions.remove(each.key) for each in sessions.all() if each.value.ends_at <= now]
    services.store.commit(sessions.overwrite(key_of(secret), session), *ended[: MAX_WRITES - 1])
    return secret


def person_in_session(services: Services, secret: str) -> Stored[Person] | None:
    session = services.store.sessions.value(key_of(secret))
    if session is None or services.clock.now() >= session.ends_at:
        return None
    return _in_good_standing(services, session.token)


def began_with(services: Services, secret: str, form_key: str) -> bool:
    session = services.store.sessions.value(key_of(secret))
    return bool(form_key and session and session.form == key_of(form_key))


def end_session(services: Services, secret: str) -> None:
    services.store.commit(services.store.sessions.remove(key_of(secret)))


def new_secret() -> str:
    return secrets.token_hex(24)


def key_of(secret: str) -> str:
    # A secret is 192 random bits, so a slow hash would add nothing.
    return sha256_of(secret.encode())


def _in_good_standing(services: Services, key: str) -> Stored[Person] | None:
    stored = services.store.people.get(key)
    return stored if stored and stored.value.revoked_at is None else None
