"""What a contract delivers, for any identifier and any date."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import chain

from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import replace

from occwatch.ledger.assessment import of_call_off
from occwatch.ledger.catalog import CachedCatalog, Searchable, index_kind, is_consolidation, roots_in
from occwatch.ledger.conditions import CitedCondition, conditions_ahead, conditions_on
from occwatch.ledger.contracts import Contract, contract_in_force, contract_of
from occwatch.ledger.link_rules import LONGEST_SERIES, LONGEST_WAIT, Link
from occwatch.ledger.notices import reports_on
from occwatch.ledger.queries import Found, find
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model import words
from occwatch.model.adjustment import Series
from occwatch.model.deliverable import CashInLieu, Security
from occwatch.model.symbols import OptionSymbol, is_adjusted, is_flex, is_future, normal, parse_osi, ticker_of

__all__ = ["Answer", "Contract", "NewSeries", "has_lapsed", "look_up"]

CUT_SHORT = {
    "root": "{} has more memos than one lookup reads; older adjustments may be missing.",
    "cusip": "CUSIP {} is in more memos than one lookup reads; older ones may be missing.",
    "flex": "Only the newest FLEX consolidations of {} were read.",
    "flexword": "Only the newest FLEX consolidations under this name were read.",
    "notice": "Only the newest notices about {} were read.",
    "halt": "Only the newest notices of halts in {} were read.",
    "settlement": "Only the newest notices on how {} settles were read.",
    "condition": "Only the newest conditions on {} were read.",
    "calloff": "Only the newest call-offs that name no root were read.",
    "word": "Many memos match these words, and only the newest were read. Give the whole name or a ticker.",
    "name": "Only the newest memos under this name were read. Give its ticker to see them all.",
}


class NewSeries(Struct, frozen=True, kw_only=True):
    """What one contract of a series has become. The new terms are None when they are not known."""

    symbol: str
    new_symbol: str | None = None
    new_strike: Decimal | None = None
    contracts: Decimal | None = None
    memos: tuple[int, ...] = ()  # in the order applied
    warnings: tuple[str, ...] = ()  # these also lead the answer's notes
    expiration: date | None = None  # after any acceleration

    @property
    def is_accelerated(self) -> bool:
        option = parse_osi(self.symbol)
        return bool(option and self.expiration and self.expiration < option.expiration)


Follow = Callable[[OptionSymbol, date, Timeline], NewSeries]


class Answer(Struct, frozen=True, kw_only=True):
    query: str
    as_of: date
    contracts: tuple[Contract, ...] = ()
    upcoming: tuple[Contract, ...] = ()  # soonest first, undated last
    memos: tuple[int, ...] = ()  # newest first
    links: tuple[Link, ...] = ()
    notes: tuple[str, ...] = ()
    series: NewSeries | UnsetType = UNSET  # when the query is one series
    conditions: tuple[CitedCondition, ...] = ()  # those in force

    @property
    def general_notes(self) -> list[str]:
        return [note for note in self.notes if not (self.series and note in self.series.warnings)]


def look_up(query: str, as_of: date, catalog: Searchable, follow: Follow | None = None) -> Answer:
    """`follow` works out what a series has become, by the rules for books, which stand above the ledger."""
    timeline = Timeline(CachedCatalog(catalog))
    found = find(query.strip(), timeline, catalog)
    # Nothing that happens after a series expires touches it.
    last_day = found.series.expiration if found.series else date.max
    day = min(as_of, last_day)
    named = timeline.onward(found.named)
    held = [step for step in timeline.onward(found.delivering) if _delivers(step, found, timeline)]
    steps = sorted({*named, *held}, key=lambda step: (step.starts, step.root, step.rank, step.old))
    current = [step for step in steps if timeline.in_force(step.root, day) is step]
    # A change that takes a security out of a deliverable is news to whoever asks about that security.
    ending = [later for step in held for later in timeline.following(step) if later not in steps]
    ahead = [step for step in [*steps, *ending] if step.day is None or step.day > day]
    lapsed = [step for step in ahead if has_lapsed(step, day, timeline)]
    ahead = sorted(
        (step for step in ahead if step.starts <= last_day and step not in lapsed),
        key=lambda step: step.starts,
    )

    reported = [entry.settlement.root for entry in timeline.catalog.reported(found.roots)]
    roots = sorted({*(step.root for step in current), *reported}, key=_plain_roots_first)
    contracts = tuple(filter(None, (contract_in_force(root, day, timeline) for root in roots)))
    upcoming = tuple(contract_of(step, day, timeline) for step in ahead)
    tickers = sorted(found.tickers | {ticker_of(contract.root) for contract in contracts})
    reports = [report for ticker in tickers for report in reports_on(ticker, as_of, timeline.catalog)]
    in_question = sorted({*roots, *_roots_named(found, timeline)}, key=_plain_roots_first)
    conditions = _conditions(in_question, as_of, timeline)
    call_offs = [link for step in (*steps, *ending) if (link := timeline.links.call_off(step.memo, step.old))]

    numbers = {memo.number for memo in found.memos} | _sources([*steps, *ending], timeline)
    numbers |= {number for report in reports for number in report.memos} | {link.later for link in call_offs}
    numbers |= {condition.memo for condition in conditions}
    revisions = _revisions_left_out(found, numbers, timeline)
    numbers |= {link.later for link in revisions}
    memos = [memo for memo in map(timeline.catalog.memo, numbers) if memo]
    links = timeline.links.among([memo for memo in memos if index_kind(memo) == "root"])
    happened = [step for step in current if not timeline.resolve(step).assessment.call_off]
    series = follow(found.series, as_of, timeline) if follow and found.series else UNSET
    notes = [*(series.warnings if series else ()), *(report.text for report in reports)]
    notes += (*_expiration_notes(found, as_of, upcoming), *_series_notes(found, timeline))
    if not series:
        notes += _listed_only({*in_question} - {each.root for each in contracts}, as_of, timeline)
    notes += _conditions_ahead(in_question, as_of, timeline)
    notes += _report_notes(roots, (*contracts, *upcoming), timeline)
    notes += (*_root_notes(happened, day), *_gaps(found, timeline))
    notes += (
        f"#{link.earlier} was revised by #{link.later}, which does not name this." for link in revisions
    )
    notes += (
        f"#{step.memo.number} was anticipated, and seems not to have happened as told." for step in lapsed
    )
    return Answer(
        query=query,
        as_of=as_of,
        contracts=contracts,
        upcoming=upcoming,
        memos=tuple(sorted(numbers, reverse=True)),
        links=links,
        notes=tuple(dict.fromkeys(notes)),
        series=series,
        conditions=conditions,
    )


def has_lapsed(step: Step, day: date, timeline: Timeline) -> bool:
    """An undated change that is years old, or whose root a later memo has since taken away."""
    if step.day or step.memo.date is None:
        return False
    overtaken = any(
        other.memo.number > step.memo.number
        and other.starts <= day
        and ticker_of(other.root) != ticker_of(step.old)
        for other in timeline.steps_from(step.old)
    )
    return overtaken or (day - step.memo.date).days > LONGEST_WAIT


def _delivers(step: Step, found: Found, timeline: Timeline) -> bool:
    parts = timeline.resolve(step).terms.deliverable
    return any(
        isinstance(part, Security | CashInLieu) and normal(part.symbol) in found.securities for part in parts
    )


def _sources(steps: list[Step], timeline: Timeline) -> set[int]:
    """The memos behind these steps, back to the one that made each adjusted root."""
    numbers: set[int] = set()
    for start in steps:
        step: Step | None = start
        while step:
            numbers.update(step.versions)
            step = timeline.previous(step) if is_adjusted(step.old) else None
    return numbers


def _revisions_left_out(found: Found, numbers: set[int], timeline: Timeline) -> list[Link]:
    """A correction may take away the very root or CUSIP by which its memo was found."""
    return [
        link
        for memo in found.memos
        if index_kind(memo) == "root"
        for link in timeline.links.after(memo)
        if link.restates and link.certain and link.later not in numbers
        if not ((later := timeline.catalog.memo(link.later)) and later.called_off)
    ]


def _series_notes(found: Found, timeline: Timeline) -> Iterator[str]:
    if not (option := found.series):
        return
    series = Series(option.right, option.expiration, option.strike)
    for memo in filter(is_consolidation, found.memos):
        changes = [change for terms in memo.adjustments if series in terms.series for change in terms.symbols]
        for change in changes:
            if change.old == option.root and change.new:
                moved = OptionSymbol(change.new, option.expiration, option.right, option.strike)
                yield f"#{memo.number} consolidates this series into {moved}."
                yield from (each.caveat for each in of_call_off(memo, timeline.links))


def _plain_roots_first(root: str) -> tuple[bool, bool, str]:
    return is_future(root), is_flex(root), root


def _roots_named(found: Found, timeline: Timeline) -> set[str]:
    """Those that the query means, whether or not any memo gives them terms."""
    if len(found.roots) == 1:
        return {*found.roots}
    named = {root for memo in found.memos for root in roots_in(memo)}
    if not found.roots and found.memos and not found.tickers:
        return named  # a list of many companies, asked for by its number
    return {*found.roots, *(root for root in named if ticker_of(root) in found.tickers)}


def _conditions(roots: list[str], day: date, timeline: Timeline) -> tuple[CitedCondition, ...]:
    """Each once, without those of these roots on which it has ended."""
    standing = {root: conditions_on(root, day, timeline.links) for root in roots}
    return tuple(
        replace(each, roots=tuple(root for root in each.roots if each in standing.get(root, [each])))
        for each in dict.fromkeys(chain(*standing.values()))
    )


def _conditions_ahead(roots: list[str], day: date, timeline: Timeline) -> Iterator[str]:
    for root in roots:
        for each in conditions_ahead(root, day, timeline.links):
            yield f"To come on {root}, by #{each.memo}: {words.condition(each)}"


def _report_notes(roots: list[str], contracts: tuple[Contract, ...], timeline: Timeline) -> Iterator[str]:
    """What the settlements report says, unless it is the answer itself, or speaks of other terms."""
    in_force = {each.root for each in contracts if each.root in roots and each.deliverable}
    compared = {(each.root, each.memo) for each in contracts if each.source != "report"}
    for entry in map(
        timeline.verdict, timeline.catalog.reported([*roots, *(each.root for each in contracts)])
    ):
        if (entry.settlement.root, entry.memo) in compared or entry.settlement.root not in in_force:
            yield str(entry)


def _listed_only(roots: set[str], as_of: date, timeline: Timeline) -> Iterator[str]:
    for root in sorted(roots):
        if acceleration := timeline.acceleration(root, as_of):
            early, by = acceleration
            verb = "expired" if early.date < as_of else "expire"
            yield f"Under #{by}, the later series of {root} {verb} early, on {words.accelerated(early)}."


def _expiration_notes(found: Found, as_of: date, upcoming: tuple[Contract, ...]) -> Iterator[str]:
    if not (option := found.series):
        return
    for contract in upcoming:
        early = contract.accelerated_expiration
        if early and early.date < option.expiration and not contract.called_off_by:
            yield f"Under #{contract.memo}, this series is to expire early, on {words.accelerated(early)}."
    if option.expiration < as_of:
        yield f"This series expired on {option.expiration}; these are its terms on that day."


def _root_notes(current: list[Step], day: date) -> Iterator[str]:
    for step in current:
        stays_listed = step.old == ticker_of(step.old) and step.old.startswith(ticker_of(step.root))
        if stays_listed and is_adjusted(step.root) and step.dated:
            yield f"Only {step.old} series open before {step.day} became {step.new}; newer ones are standard."
        if (day - step.starts).days > LONGEST_SERIES:
            yield f"#{step.memo.number} is over three years old: its series may all have expired."


def _gaps(found: Found, timeline: Timeline) -> Iterator[str]:
    for memo in found.memos:
        if memo.called_off:
            if not (memo.adjustments or timeline.links.before(memo)):
                yield f"#{memo.number} calls off an event whose memo is not on file: it is {memo.fate}."
        elif memo.is_unread and index_kind(memo) == "root":
            yield f"No terms could be read in #{memo.number}, so this answer leaves it out."
    for key in sorted(timeline.catalog.cut_short):
        kind, _, name = key.partition("#")
        yield CUT_SHORT[kind].format(name)
