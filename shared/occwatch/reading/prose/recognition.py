"""Classes each sentence once. It is routine only if it is recognised, and otherwise it has a topic."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from occwatch.model.memo import RemarkKind, Topic
from occwatch.reading.prose import forms
from occwatch.reading.prose.facts import Facts
from occwatch.reading.prose.forms import Form
from occwatch.reading.prose.phrases import is_made_of, phrases_in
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
        if kind := self._kind(sentence, candidates):
            return kind
        for first, second in _clauses(sentence):
            if (kind := self._kind(first, candidates)) and self._kind(second, candidates):
                return kind
        return "unrecognised"

    def topic_of(self, sentence: str) -> Topic:
        return next(iter(topics_in(without_name(sentence, self.facts.issuer).lower())), "other")

    def _kind(self, sentence: str, candidates: Sequence[Form]) -> RemarkKind | None:
        words = tuple(token.word for token in tokens_of(sentence, self.facts))
        said = phrases_in(words)
        if not said.isdisjoint(forms.NEWS):
            return None
        keyed = (form for form in candidates if not form.keys.isdisjoint(said))
        return next((form.kind for form in keyed if is_made_of(form.words, words)), None)


def recogniser(facts: Facts) -> Recogniser:
    known = (*forms.STANDING, forms.HISTORY, forms.retelling(facts.traits))
    return Recogniser(facts, [form for form in known if form.needs is None or form.needs in facts.traits])


def _clauses(sentence: str) -> Iterator[tuple[str, str]]:
    for joint in _JOINTS:
        first, found, second = sentence.partition(joint)
        if found:
            yield first, second
