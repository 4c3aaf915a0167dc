"""Sets of plain words and phrases, against which a sentence's tokens are matched."""

from collections.abc import Iterator, Sequence

Phrase = tuple[str, ...]
Phrases = frozenset[Phrase]

_LONGEST = 7  # in words


def phrases(text: str) -> Phrases:
    """From words with spaces between them. Hyphens join a phrase: "split record-date"."""
    found = frozenset(tuple(map(singular, each.split("-"))) for each in text.split())
    if too_long := [phrase for phrase in found if len(phrase) > _LONGEST]:
        raise ValueError(f"{too_long} could never be found")
    return found


def singular(word: str) -> str:
    """So that "share" stands for "shares" too, and "become" for "becomes"."""
    return word.removesuffix("s") if len(word) > 3 else word


def has_one_of(wanted: Phrases, words: Phrase) -> bool:
    return any(phrase in wanted for start in range(len(words)) for phrase in _starting_at(start, words))


def is_made_of(allowed: Phrases, words: Phrase) -> bool:
    """Whether the words can be cut into allowed phrases, with none left over."""
    reached = {0}
    for start in range(len(words)):
        if start in reached:
            reached.update(start + len(phrase) for phrase in _starting_at(start, words) if phrase in allowed)
    return len(words) in reached


def _starting_at(start: int, words: Sequence[str]) -> Iterator[Phrase]:
    return (tuple(words[start:end]) for end in range(start + 1, min(start + _LONGEST, len(words)) + 1))
