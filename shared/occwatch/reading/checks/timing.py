"""Whether the memo names the same dates wherever it names them."""

from occwatch.reading.checks import possible
from occwatch.reading.checks.finding import Doubt, Findings, expect
from occwatch.reading.dates import ANY_DATE
from occwatch.reading.document import mentions
from occwatch.reading.document.block import Block
from occwatch.reading.document.call_offs import moved_to
from occwatch.reading.document.sentences import sentences
from occwatch.reading.document.terms import Terms

_TOLD_IN_PROSE = {"flex_consolidation": mentions.OPENING_DATE, "reverse_split": mentions.SPLIT_DATE}


def dates(terms: Terms) -> Findings:
    subject = terms.subject
    quote = " … ".join(
        [subject.text, *(block.quotes.get("effective_date", "") for block in terms.blocks)]
    ).strip(" …")
    if subject.day_is_broken:
        yield Doubt("The subject's date is not a date.", subject.text)
    days = {each.effective_date for _, each in terms.parts}
    staged = {change.day for change in subject.changes if change.day}
    for block in terms.blocks:
        if not block.has_date:
            continue
        own = {each.effective_date for each in terms.adjustments_of(block)}
        if block.day and own - {None}:
            yield expect(block.day in own, f"The terms take effect on {block.day}, but no stage does.", quote)
        if subject.day_in_doubt:
            agreed = block.day_in_doubt or block.day == subject.day
            yield expect(agreed, "The subject's date is in doubt, but the terms give one.", quote)
        elif subject.day:
            later_stage = block.day and subject.day in days and _is_later_stage(block, terms)
            agreed = (
                subject.day in own
                or subject.day == block.day
                or later_stage
                or {subject.day, block.day} <= staged
            )
            yield expect(
                agreed, f"The subject says {subject.day}, but the terms say {block.day or 'no date'}.", quote
            )
    yield from possible.days(terms)
    yield from _stages(terms, quote)
    yield from _stray_date(terms)
    yield from _ex_date(terms)
    yield from _new_date(terms)
    for event, wordings in _TOLD_IN_PROSE.items():
        if event in subject.events and any(days) and (told := mentions.dates_told(wordings, terms.story)):
            yield expect(told[-1] in days, f"The memo also gives {told[-1]} as its date.", terms.story)


def _stages(terms: Terms, quote: str) -> Findings:
    moves = {(symbol.old, each.effective_date) for _, each in terms.parts for symbol in each.symbols}
    for change in terms.subject.changes:
        if change.day and change.new != change.old and terms.parts:
            detail = f"The subject changes {change.old} on {change.day}, but the terms do not."
            yield expect((change.old, change.day) in moves, detail, quote)
    for block in terms.blocks:
        staged = [{each.day for each in block.deliverables}, *map(set, block.scalars.values())]
        calendars = {frozenset(days) for days in staged if len(days) > 1}
        if calendars:
            agreed = len(calendars) == 1 and block.day in (None, min(filter(None, min(calendars))))
            yield expect(
                agreed, "The stages of the terms have different dates.", " ".join(block.quotes.values())
            )


def _is_later_stage(block: Block, terms: Terms) -> bool:
    """Whether another block has terms for the same roots, so that their dates may differ."""
    mine = {each.old for found in terms.adjustments_of(block) for each in found.symbols}
    theirs = (each for source, found in terms.parts if source is not block for each in found.symbols)
    return any(each.old in mine or each.new in mine for each in theirs)


def _stray_date(terms: Terms) -> Findings:
    """A line that we do not know may part the subject from its date."""
    if not terms.parts or terms.subject.anticipated or terms.subject.day:
        return
    if not any(block.has_date for block in terms.blocks):
        for field in terms.fields:
            if field.label.lower() in ("date:", "effective date:") and (day := ANY_DATE.match(field.value)):
                words = f"{field.label} {day[0]}"
                yield Doubt("The memo gives a date, but it is not clear that it is the terms'.", words)


def _new_date(terms: Terms) -> Findings:
    days = {each.effective_date for _, each in terms.parts if each.effective_date}
    if days and (told := dict(moved_to(terms.setbacks, terms.remarks))):
        detail = f"The event is moved to {max(told)}, but the terms say {min(days)}."
        yield expect(not days.isdisjoint(told), detail, told[max(told)])


def _ex_date(terms: Terms) -> Findings:
    days = {each.effective_date for _, each in terms.parts if each.effective_date}
    told = mentions.dates_told(mentions.EX_DATE, terms.story) if days else []
    if told:
        words = next(
            (each for each in sentences(terms.story) if mentions.dates_told(mentions.EX_DATE, each)), ""
        )
        yield expect(
            not days.isdisjoint(told), f"The ex-date is {told[-1]}, but the terms say {min(days)}.", words
        )
