"""Sets of plain words and phrases, against which a sentence's tokens are matched."""

Phrase = tuple[str, ...]
Phrases = frozenset[Phrase]

_LENGTHS = range(1, 8)  # of a phrase, in words


def phrases(text: str) -> Phrases:
    """From words with spaces between them. Hyphens join a phrase: "split record-date"."""
    found = frozenset(tuple(map(singular, each.split("-"))) for each in text.split())
    if too_long := [phrase for phrase in found if len(phrase) not in _LENGTHS]:
        raise ValueError(f"{too_long} could never be found")
    return found


def words_of(allowed: Phrases) -> frozenset[str]:
    return frozenset(word for phrase in allowed for word in phrase)


def singular(word: str) -> str:
    """So that "share" stands for "shares" too, and "become" for "becomes"."""
    return word.removesuffix("s") if len(word) > 3 else word


def phrases_in(words: Phrase) -> set[Phrase]:
    """Every run of the words that is short enough to be one."""
    return {words[start : start + length] for start in range(len(words)) for length in _LENGTHS}


def is_made_of(allowed: Phrases, words: Phrase) -> bool:
    """Whether the words can be cut into allowed phrases, with none left over."""
    reached = {0}
    for start in range(len(words)):
        if start in reached:
            reached.update(
                [start + length for length in _LENGTHS if words[start : start + length] in allowed]
            )
    return len(words) in reached
