"""Email addresses, as people type them and as a mail program pastes them."""

import re

from occwatch.model.errors import FieldError

MAX_RECIPIENTS = 50  # SES's limit for one message
# ops@example.com. "=?" would open an encoded word, which a header turns into other text.
_ADDRESS = re.compile(r"(?:(?!=\?)[\w.!#$%&'*+/=?^`{|}~-])+@[a-z0-9.-]+", re.ASCII | re.IGNORECASE)
# Each piece of: "Roe, Ann" <ann@example.com>; Bo Li (Risk) [mailto:bo@example.com]
_PIECE = re.compile(
    r"""
      <[^<>]*> | \[[^\[\]]*\]   # an address, after its owner's name
    | "[^"]*" | \([^()]*\)      # part of a name, or an address by itself
    | [,;\n]
    | [^\s,;<"(\[]+ | \S
    """,
    re.VERBOSE,
)


def checked_recipients(texts: list[str], name: str) -> tuple[str, ...]:
    """Each text may hold several addresses, with their owners' names. `name` starts any error."""
    addresses: dict[str, str] = {}
    for written in (word for text in texts for word in _without_names(text)):
        address = written.strip("<>[]()\"' ").removeprefix("mailto:")
        if not _ADDRESS.fullmatch(address):
            raise FieldError("email", f"{written!r} is not an email address", name)
        addresses.setdefault(address.casefold(), address)
    if len(addresses) > MAX_RECIPIENTS:
        raise FieldError("email", f"at most {MAX_RECIPIENTS} addresses; use a mailing list for more", name)
    return tuple(addresses.values())


def one_address(text: str, name: str) -> str:
    addresses = checked_recipients([text], name)
    if len(addresses) != 1:
        raise FieldError("email", f"give one email address, not {len(addresses)}", name)
    return addresses[0]


def _without_names(text: str) -> list[str]:
    """Words are a name only if an address in brackets follows them. All others must be addresses."""
    kept: list[str] = []
    waiting: list[str] = []
    for piece in (*_PIECE.findall(text), ";"):
        if piece[0] in "<[" and "@" in piece:
            # What stands right before the brackets is a name, even if it looks like an address.
            kept += [*(word for word in waiting[:-1] if "@" in word and word[0] not in '"('), piece]
            waiting = []
        elif piece in (";", "\n"):
            kept += (word for word in waiting if word != ",")
            waiting = []
        else:
            waiting.append(piece)
    return kept
