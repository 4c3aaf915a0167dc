"""The forms that browsers have lately sent, so that each is taken once, and its answer can be shown again."""

import base64
import hmac
import re
import time
import zlib
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from occwatch.jobs.services import Services
from occwatch.model.errors import StoreError
from occwatch.store.records import SentForm
from occwatch.store.table import MAX_WRITES

if TYPE_CHECKING:
    from cryptography.fernet import Fernet

KEPT_FOR = timedelta(days=1)  # longer than a session, after which its forms are not taken at all
_PATIENCE_SECONDS = 20
_TICKET = re.compile(r"[0-9]{10}-[0-9a-f]{24}")  # "2026031013-9f86d081884c7d659a2feaa0"


def ticket(at: datetime, digest: str) -> str:
    """It starts with the hour, so that the old ones are found together."""
    return f"{at.astimezone(UTC):%Y%m%d%H}-{digest[:24]}"


def find(services: Services, ticket: str) -> SentForm | None:
    return services.store.sent_forms.value(ticket) if _TICKET.fullmatch(ticket) else None


def claim(services: Services, ticket: str, unfinished: SentForm) -> SentForm | None:
    """None gives the caller the form to deal with. A repeat waits for the first, and gets its fate."""
    store = services.store
    # Real time, since it waits for another request and not for anything that a clock could be set to.
    give_up_at = time.monotonic() + _PATIENCE_SECONDS
    while True:
        earlier = store.sent_forms.get(ticket)
        if earlier and earlier.value.refusal and earlier.value.refusal.unfinished:
            if time.monotonic() >= give_up_at:
                return earlier.value
            time.sleep(0.1)
        elif earlier and earlier.value.taken:
            return earlier.value
        elif store.claim(store.sent_forms, ticket, unfinished, over=earlier):
            return None


def keep(services: Services, ticket: str, sent: SentForm) -> None:
    services.store.commit(services.store.sent_forms.overwrite(ticket, sent))


def release(services: Services, ticket: str) -> None:
    """After a fault of ours, so that the form may be tried again."""
    with suppress(StoreError):
        services.store.commit(services.store.sent_forms.remove(ticket))


def forget_old(services: Services) -> None:
    forms, last = services.store.sent_forms, ticket(services.clock.now() - KEPT_FOR, "")
    while old := forms.between(last=last, limit=MAX_WRITES):
        services.store.commit(*(forms.remove(each.key) for each in old))


def seal(page: bytes, cookie: str) -> bytes:
    """A page may show a new token. The store has only a hash of the cookie, so it cannot be read there."""
    return _cipher(cookie).encrypt(zlib.compress(page))


def unseal(sealed: bytes, cookie: str) -> bytes | None:
    """None in any other session."""
    if not sealed:
        return None
    from cryptography.fernet import InvalidToken

    try:
        return zlib.decompress(_cipher(cookie).decrypt(sealed))
    except InvalidToken:
        return None


def _cipher(cookie: str) -> "Fernet":
    from cryptography.fernet import Fernet  # most forms only redirect

    return Fernet(base64.urlsafe_b64encode(hmac.digest(cookie.encode(), b"seal", "sha256")))
