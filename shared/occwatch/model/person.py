"""Someone, or some program, that may use the pages and the API."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from typing import Literal, get_args

from msgspec import Struct

Role = Literal["viewer", "operator", "admin"]  # each may do all that those before it may
ROLES: tuple[Role, ...] = get_args(Role)
_USED_AGAIN = re.compile(r"\(\d+\)\s*$")  # the end of "Ana (2)"
_WORD = re.compile(r"[^\W_]+")  # "zoe" and "lee" in "zoe_lee"


class Person(Struct, frozen=True, kw_only=True):
    name: str
    created_at: datetime
    revoked_at: datetime | None = None
    role: Role = "operator"
    desks: tuple[str, ...] | None = None  # None is every desk
    email: str | None = None  # for single sign-on, and to find them on a desk's list when they leave

    @property
    def identity(self) -> str:
        """It outlasts a new token, and is not shared with a later person of the same name."""
        return f"{self.name}#{self.created_at.isoformat()}"

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def sees(self, desk: str) -> bool:
        return self.desks is None or desk in self.desks

    def sees_all(self, desks: Iterable[str] | None) -> bool:
        return self.desks is None if desks is None else all(map(self.sees, desks))


def is_same_person(one: str, other: str) -> bool:
    """However the name is spelt: "Zoë Lee", "zoe.lee", "Lee, Zoe", or "Zoe Lee (2)" with a new token."""
    first, second = _words_of(one), _words_of(other)
    return "".join(first) == "".join(second) or sorted(first) == sorted(second)


def _words_of(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", _USED_AGAIN.sub("", name)).casefold()
    return _WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter)))
