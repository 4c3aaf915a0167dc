"""A memo's remarks: all that is left when its terms and its closing sentences have been taken out.

No rule picks a sentence to be a remark, so no rule can miss one.
"""

from occwatch.model.memo import Remark
from occwatch.reading.contents import ABOVE_THE_MEMO
from occwatch.reading.document.closing import added_words
from occwatch.reading.document.cuts import cuts
from occwatch.reading.document.outline import Outline
from occwatch.reading.document.sentences import page_width, sentences_and_rows
from occwatch.reading.document.terms import Part, Terms
from occwatch.reading.document.topics import topic_of


def read_remarks(terms: Terms, parts: list[Part]) -> tuple[Remark, ...]:
    """`parts` are the terms that the record holds. A notice holds none."""
    width = page_width(terms.outline.lines)
    remarks: list[Remark] = []
    for section, lines in _passages(terms, parts):
        for text in sentences_and_rows(lines, width):
            if not (news := added_words(text)):
                continue
            topic = topic_of(news, terms.subject.issuer)
            if not topic and not parts and remarks and not text.endswith("."):
                topic = remarks[-1].topic  # a notice's table lists the roots that it has just spoken of
            remarks.append(Remark(section, text, topic))
    return tuple(remarks)


def remarks_above(outline: Outline) -> list[Remark]:
    """They may not be OCC's, so they are shown apart, and nothing is read from them."""
    texts = sentences_and_rows(outline.above, page_width(outline.lines)) if outline.above else ()
    return [Remark(ABOVE_THE_MEMO, text, None) for text in texts]


def _passages(terms: Terms, parts: list[Part]) -> list[tuple[str, str]]:
    """The words between the cuts, each with its section."""
    passages = [("", terms.outline.header)]
    section, place = "", 0
    for cut in cuts(terms, parts):
        passages.append((section, terms.lines[place : cut.start]))
        section, place = cut.section, max(place, cut.end)
    passages.append((section, terms.lines[place:]))
    return [(section, lines) for section, lines in passages if lines.strip(" \n.,;:-")]
