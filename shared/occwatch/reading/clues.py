"""A quick first test before a slow pattern: most text lacks every word that the pattern needs."""

from collections.abc import Iterable


def has_any(text: str, clues: Iterable[str]) -> bool:
    return any(map(text.__contains__, clues))
