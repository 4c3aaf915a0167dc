"""Classes each sentence once. It is routine only if it is recognised, and otherwise it has a topic."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from occwatch.model.memo import RemarkKind, Topic
from occwatch.reading.prose import forms
from occwatch.reading.prose.facts import Facts
from occwatch.reading.prose.forms import Form
from occwatch.reading.prose.phrases import Phrase, is_made_of, phrases_in
from occwatch.reading.prose.tokens import tokens_of, without_name
from occwatch.reading.prose.vocabulary import topics_in

_LONGEST_ROUTINE = 600  # in characters
_JOINTS = ("; ", ", and ", ", so ", ", but ", " and ")


class Recogniser(NamedTuple):
    facts: Facts
    forms: Sequence[Form]

    def kind_of(self, sentence: str, *, gave_a_term: bool) -> RemarkKind:
        """Two routine clauses make a routine sentence. The forms' words are never pooled."""
        if len(sentence) > _LONGEST_ROUTINE:
            return "unrecognised"
        candidates = (*forms.READ_AS_A_TERM, *self.forms) if gave_a_term else self.forms
        words = self._words(sentence)
        if kind := _kind(words, candidates):
            return kind
        if any(word.islower() and word != "but" for word in set(words) - forms.KNOWN_WORDS):
            return "unrecognised"  # no form has that word, so neither will its clause fit one
        for first, second in _clauses(sentence):
            if (kind := _kind(self._words(first), candidates)) and _kind(self._words(second), candidates):
                return kind
        return "unrecognised"

    def topic_of(self, sentence: str) -> Topic:
        return next(iter(topics_in(without_name(sentence, self.facts.issuer).lower())), "other")

    def _words(self, sentence: str) -> Phrase:
        return tuple(token.word for token in tokens_of(sentence, self.facts))


def _kind(words: Phrase, candidates: Sequence[Form]) -> RemarkKind | None:
    if not (fitting := [form for form in candidates if form.vocabulary.issuperset(words)]):
        return None
    said = phrases_in(words)
    if not said.isdisjoint(forms.NEWS):
        return None
    keyed = (form for form in fitting if not form.keys.isdisjoint(said))
    return next((form.kind for form in keyed if is_made_of(form.words, words)), None)


def recogniser(facts: Facts) -> Recogniser:
    known = (*forms.STANDING, forms.HISTORY, forms.retelling(facts.traits))
    return Recogniser(facts, [form for form in known if form.needs is None or form.needs in facts.traits])


def _clauses(sentence: str) -> Iterator[tuple[str, str]]:
    for joint in _JOINTS:
        first, found, second = sentence.partition(joint)
        if found:
            yield first, second
