"""Options whose shares were cancelled. Their memo says in prose, under no label, that nothing is left."""

import re
from decimal import Decimal

from occwatch.model.deliverable import Cash
from occwatch.reading.document import mentions
from occwatch.reading.document.block import Block, Deliverable, Leftover
from occwatch.reading.document.sentences import sentences
from occwatch.reading.figures import CENT, dollars_in

_DELIVERS_NOTHING = re.compile(
    r"""\b(?:options?|contracts?|futures|series)\b.{0,120}?\ (?:
    (?:no\ longer|cease\ to|not)\ (?:(?:call\ for|require)\ (?:the\ )?delivery\ of|deliver\ (?:any|shares))
    |no\ longer\ (?:deliver|have\ a\ deliverable)
    |(?:deliver|call\ for|have)\ (?:nothing|no\ (?:shares|deliverable|delivery))
    )\b|\bthere\ (?:is|will\ be)\ no\ (?:longer\ a\ )?deliverable""",
    re.X | re.I,
)
# Why nothing takes the shares' place: "were cancelled", "the full strike amount"
_WORTHLESS = re.compile(
    r"\b(?:cancell?ed|extinguished|worthless|no (?:value|consideration|recovery|distribution)"
    r"|strike (?:price )?amount|(?:get|receive)s? nothing)\b",
    re.I,
)
# Something may take their place after all: "instead", "will receive warrants", "if the plan is confirmed"
_IN_DOUBT = re.compile(r"\b(?:if|may|would|but|instead|only|except|other than|until|rather)\b(?! \d)", re.I)
_SOMETHING_LEFT = re.compile(
    r"\b(?:instead|in (?:exchange|place)|warrants?|cvrs?|contingent|liquidating trust"
    r"|new (?:common )?(?:shares|stock)|converted|right to receive(?! no)|per share)\b",
    re.I,
)


def read_no_delivery(blocks: list[Block], story: str) -> None:
    """Gives the terms an empty deliverable, if the memo says so and tells of nothing in its place."""
    delivered = [part for block in blocks for each in block.deliverables for part in each.components]
    if len(blocks) > 1 or not all(isinstance(part, Cash) and not part.amount for part in delivered):
        return
    prose = ". ".join([story, *(each.text for block in blocks for each in block.leftovers)])
    if not _WORTHLESS.search(prose) or _SOMETHING_LEFT.search(prose):
        return
    if any(each > CENT for each in dollars_in(prose)):  # a cent is the threshold for automatic exercise
        return
    told = [
        each for each in sentences(prose) if _DELIVERS_NOTHING.search(each) and not _IN_DOUBT.search(each)
    ]
    if not told:
        return
    if not blocks:
        blocks.append(Block())
    block = blocks[0]
    if not delivered:  # or else its label said "None"
        block.deliverables.append(Deliverable((), None, (Cash(text=told[0], amount=Decimal(0)),), told[0]))
        block.quotes["deliverable"] = told[0]
    block.leftovers = [
        Leftover(each.under, ". ".join(rest))
        for each in block.leftovers
        if (rest := [said for said in each.sentences if not _is_explained(said)])
    ]
    if day := next(iter(mentions.dates_told(mentions.EFFECTIVE_DATE, told[0])), None):
        block.has_date, block.day = True, block.day or day


def _is_explained(sentence: str) -> bool:
    """Besides the news itself, such a memo says that the strike amount is still paid."""
    return bool(_DELIVERS_NOTHING.search(sentence) or _WORTHLESS.search(sentence)) and not _IN_DOUBT.search(
        sentence
    )
