"""The hidden `csrf` field of every form: which showing of which page it is from, and to whom."""

import hashlib
import hmac
import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime

# "1773147600_9f86d081_2f626f6f6b_3a7bd3_e2360a": when, a random part, the page's address, and two signatures
_PARTS = re.compile(r"(([0-9]{1,10})_[0-9a-f]+_((?:[0-9a-f]{2})+))_([0-9a-f]+)_([0-9a-f]+)")


@dataclass(frozen=True)
class FormKey:
    shown_at: datetime
    page: str
    _signed: str
    _for_browser: str
    _for_person: str

    def is_from_browser(self, cookie: str) -> bool:
        """Another site cannot make such a key, since it cannot read the cookie."""
        return bool(cookie) and hmac.compare_digest(self._for_browser, _signature(cookie, self._signed))

    def was_shown_to(self, person_key: str) -> bool:
        """This outlasts the session. It lets what they typed be kept for them, and lets nothing be done."""
        return hmac.compare_digest(self._for_person, _signature(person_key, self._signed))


def new_key(page: str, now: datetime, cookie: str, person_key: str) -> str:
    signed = f"{int(now.timestamp())}_{secrets.token_hex(8)}_{page.encode().hex()}"
    return f"{signed}_{_signature(cookie, signed)}_{_signature(person_key, signed)}"


def read_key(text: str) -> FormKey | None:
    if not (parts := _PARTS.fullmatch(text)):
        return None
    signed, at, page, for_browser, for_person = parts.groups()
    shown_at = datetime.fromtimestamp(int(at), UTC)
    return FormKey(shown_at, bytes.fromhex(page).decode(errors="replace"), signed, for_browser, for_person)


def _signature(secret: str, text: str) -> str:
    return hmac.new(secret.encode(), text.encode(), hashlib.sha256).hexdigest()[:32]
