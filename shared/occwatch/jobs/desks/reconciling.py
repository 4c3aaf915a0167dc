"""Holds each of a desk's books against the one before it, and carries what is wrong from book to book.

The answers follow from the books and the memos alone. Each is kept under its inputs, and worked out again
only when they change, so the cost of a load does not grow with the books on file.
"""

from collections.abc import Callable, Collection, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property, partial
from itertools import groupby
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from occwatch.book import breaks
from occwatch.book.holdings import Holdings
from occwatch.book.reconcile import compare, roots_to_read
from occwatch.book.sides import Placed, in_sequence, is_early, side_of
from occwatch.jobs.desks.book_history import BookHistory
from occwatch.jobs.desks.plans import Plans, Span
from occwatch.jobs.services import Services
from occwatch.ledger.history import History
from occwatch.ledger.plan import Plan
from occwatch.messages.books import not_held_before
from occwatch.model import words
from occwatch.model.days import next_business_day
from occwatch.model.errors import OccwatchError
from occwatch.model.loads import Load
from occwatch.model.reconciliation import Expectation, Reconciliation, Side
from occwatch.model.symbols import ticker_of
from occwatch.store.findings import Answer, Findings, Pairing, Placement, Workings, digest_of
from occwatch.store.store import Store

_UNCHECKED_FOR = timedelta(days=31)  # before a first book, in which a change is named as unchecked
_DAY = timedelta(days=1)

T = TypeVar("T")


class Pair(NamedTuple):
    before: Placed | None
    after: Placed
    pairing: Pairing


class Reconciler:
    """For one desk, as its facts stood when this was made. It writes only to a `keeper`."""

    def __init__(
        self, services: Services, desk: str, plans: Plans | None = None, keeper: Store | None = None
    ) -> None:
        self._keeper = keeper
        self._store, self._plans = services.store, plans or Plans(services)
        self.history = BookHistory(services, desk)
        self._stored, workings = self._store.findings.get(desk), self._store.workings.get(desk)
        self.last_kept = self._stored.value if self._stored else Findings()
        self._old = workings.value if workings else Workings()
        self._inherited = (
            self._old.inherited
            if workings
            else [each.value for each in self._store.unadjusted.all(f"{desk}#")]
        )
        self._is_whole = bool(workings and workings.version == self.last_kept.workings)
        self._changed = self._plans.changed_since(self.last_kept.cursor) if self._is_whole else None
        self._kept_keys = {each.value.key for each in self._old.pairings.values()}
        self._new = Workings(inherited=self._inherited)
        self._fresh: dict[str, Reconciliation] = {}
        self._last_read: list[tuple[Load, Collection[str], Holdings]] = []

    @cached_property
    def sides(self) -> dict[str, Placement]:
        """For each undated book, by its id."""
        sides: dict[str, Placement] = {}
        previous = None
        for _, loads in groupby(self.history.loads.by_day, key=lambda load: load.day):
            of_an_earlier_day = previous
            for load in loads:
                if load.dating == "loading":
                    sides[load.id] = self._placement(load, of_an_earlier_day, load.day)
                elif load.dating == "last night" and previous:
                    sides[load.id] = self._placement(load, previous, next_business_day(load.day))
                    if sides[load.id].side == "early":
                        continue
                previous = load
        return sides

    @cached_property
    def sequence(self) -> list[Placed]:
        loads = [load for load in self.history.loads.every if not load.withdrawn]
        return in_sequence(loads, {load: placement.side for load, placement in self.sides.items()})

    @cached_property
    def unclear(self) -> list[tuple[Load, Placement]]:
        """The books that may be on either side of a memo, unless a later one of their day has taken over."""
        last_of_day = {load.day: load for load in self.history.loads.by_day} if self.sides else {}
        sides = ((load, self.sides.get(load.id)) for load in last_of_day.values())
        return [(load, placement) for load, placement in sides if placement and placement.side == "unclear"]

    @cached_property
    def pairs(self) -> list[Pair]:
        pairs: list[Pair] = []
        before, carried = None, digest_of(self._open_before) if self._open_before else ""
        for after in self.sequence:
            key = f"{before or ''} {after} {carried}"
            first = before.day + _DAY if before else after.day - _UNCHECKED_FOR
            span = partial(self._span, first, after.day, before.load if before else None, after.load)
            work = partial(self._pairing, key, pairs[-1] if pairs else None, after)
            pairing = self._answer(self._old.pairings, self._new.pairings, key, span, work)
            pairs.append(Pair(before, after, pairing))
            before, carried = after, pairing.key if pairing.is_watching else ""
        return pairs

    @cached_property
    def findings(self) -> Findings:
        watched = list(self._watched_after(self.pairs[-1] if self.pairs else None))
        if self.sequence:
            newest = self.sequence[-1]
            span, work = partial(self._ended, newest), partial(self._outlived, newest)
            watched += self._answer(self._old.outlived, self._new.outlived, str(newest), span, work)
        return Findings(
            cursor=self._plans.cursor,
            loads=self.history.stored.version if self.history.stored else "",
            workings=self.last_kept.workings,
            breaks=breaks.open_breaks(watched),
            unclear=self.unclear,
            settled_before=[each for each in self._inherited if each.settled],
        )

    @property
    def new_pairs(self) -> list[Pair]:
        """Those that the last findings did not rest on."""
        return [pair for pair in self.pairs if pair.pairing.key in self._fresh]

    @property
    def new_breaks(self) -> list[Expectation]:
        known = {each.key for each in (*self.last_kept.breaks, *self._open_before)}
        return [each for each in self.findings.breaks if each.key not in known]

    def reconciliation(self, pair: Pair) -> Reconciliation:
        key = pair.pairing.key
        stored = key and (self._fresh.get(key) or self._store.reconciliations.value(self._key(key)))
        return stored or _nothing_found(pair.before, pair.after)

    def side(self, load: Load) -> Side | None:
        """None unless it is undated, and it matters."""
        placement = self.sides.get(load.id)
        return placement.side if placement and placement.side != "either" else None

    def latest(self, load_id: str | None = None) -> Reconciliation | None:
        """That of one book; or else the newest that has something to say of a memo."""
        # Release 0.2.0 kept its last one, but not the earlier book from which to work it out.
        if len(self.history.loads.every) == 1 and (
            kept := self._store.reconciliations.value(self.history.desk)
        ):
            return kept
        pairs = [p for p in self.pairs if (p.after.load.id == load_id if load_id else p.pairing.has_news)]
        return self.reconciliation(pairs[-1]) if pairs else None

    def keep(self) -> bool:
        """False when another run saved its own first."""
        store, desk, findings = self._keeper, self.history.desk, self.findings
        assert store, "it was made only to read"
        writes = []
        if self._new != self._old or not self._is_whole:
            writes.append(write := store.workings.overwrite(desk, self._new))
            findings = replace(findings, workings=write.item.version)
        if findings == self.last_kept:
            return True
        return store.try_commit(store.findings.write(desk, findings, over=self._stored), *writes)

    def _answer(
        self,
        old: dict[str, Answer[T]],
        new: dict[str, Answer[T]],
        key: str,
        find_span: Callable[[], Span],
        work: Callable[[Span], T],
    ) -> T:
        """No file is read again unless the memos of these days now do something else to these books."""
        answer = old.get(key)
        if not (answer and self._changed and not self._changed.touches(answer)):
            span = find_span()
            value = answer.value if answer and answer.terms == span.terms else work(span)
            answer = Answer(value, span.first, span.last, span.memos, span.terms)
        new[key] = answer
        return answer.value

    def _span(self, first: date, last: date, *loads: Load | None) -> Span:
        roots = {root for load in loads if load for root in self.history.book(load).by_root}
        return self._plans.span(first, last, roots)

    def _ended(self, placed: Placed) -> Span:
        return self._plans.ended(placed.day, self.history.book(placed.load).by_root)

    def _placement(self, load: Load, earlier: Load | None, day: date) -> Placement:
        key = f"{earlier.id if earlier else ''} {load.id} {load.dating} {day}"
        span, work = partial(self._span, day, day, earlier, load), partial(self._side, load, earlier)
        return self._answer(self._old.sides, self._new.sides, key, span, work)

    def _side(self, load: Load, earlier: Load | None, span: Span) -> Placement:
        roots = roots_to_read(span.plan)
        try:
            before, book = self._holdings(earlier, roots) if earlier else None, self._holdings(load, roots)
        except OccwatchError:
            return Placement("either")  # its pairing says that it cannot be read
        if before and load.dating == "last night":
            return Placement("early" if is_early(book, before, span.plan) else "either")
        steps = span.plan.changing(book.roots)
        changed = {step.old for step in steps}
        contracts = sum(abs(held) for (_, series), held in book.held.items() if series.root in changed)
        return Placement(side_of(book, before, span.plan), steps[0].source.number if steps else 0, contracts)

    def _pairing(self, inputs: str, previous: Pair | None, after: Placed, span: Span) -> Pairing:
        """Each is kept as soon as it is made, so a long catching up survives a run that is cut short."""
        before, watched = previous.after if previous else None, self._watched_after(previous)
        key, nothing = digest_of(inputs, span.terms), _nothing_found(before, after)
        if not (span.terms or watched):
            return Pairing()
        # A page on a hundred desks cannot afford a request each for what was surely never kept.
        may_be_kept = not self._is_whole or self._keeper or key in self._kept_keys
        if (result := self._store.reconciliations.value(self._key(key)) if may_be_kept else None) is None:
            try:
                result = self._reconcile(before, after, span.plan, watched)
            except OccwatchError as error:
                warning = f"A book can no longer be read, so nothing was compared: {error}."
                result = replace(nothing, warnings=(warning,), watched=tuple(watched))
            if result == nothing:
                return Pairing()
            if self._keeper:
                self._keeper.commit(self._keeper.reconciliations.overwrite(self._key(key), result))
        self._fresh[key] = result
        return Pairing(
            key, bool(result.memos or result.warnings), len(result.differences), bool(result.watched)
        )

    def _reconcile(
        self, before: Placed | None, after: Placed, plan: Plan, watched: Sequence[Expectation]
    ) -> Reconciliation:
        held, roots = self.history.book(after.load).by_root, roots_to_read(plan)
        book = self._holdings(after.load, breaks.roots_watched(watched) | (roots if before else set()))
        on_held = {step.source.number for step in plan.changing(held)}
        result, found, left_out = _nothing_found(before, after), list[Expectation](), set[str]()
        if before:
            was = self.history.book(before.load).by_root
            comparison = compare(self._holdings(before.load, roots), book, plan, after.day)
            unchecked = on_held - {step.source.number for step in plan.changing(was)} - {*comparison.memos}
            warnings = [*comparison.warnings, *map(not_held_before, sorted(unchecked))]
            if (unread := before.load.unread_rows + after.load.unread_rows) and (comparison.memos or on_held):
                warnings.append(f"{words.count(unread, 'row')} of the two books could not be read.")
            differences = tuple(comparison.differences if comparison.memos else ())
            result = replace(
                result, memos=tuple(comparison.memos), differences=differences, warnings=tuple(warnings)
            )
            found, left_out = comparison.watched, _perhaps_left_out(was, held)
        else:
            result = replace(result, memos=tuple(sorted(on_held)))
        in_doubt = breaks.follow(watched, found, book, plan, after.day)
        left = breaks.still_watched(in_doubt, after.day, left_out, is_partial=bool(after.load.unread_rows))
        return replace(result, watched=tuple(left))

    def _outlived(self, placed: Placed, span: Span) -> list[Expectation]:
        try:
            book = self._holdings(placed.load, {ending.root for ending in span.endings})
        except OccwatchError:
            return []  # its pairing says that it cannot be read
        return list(breaks.outlived(book, span.endings, placed.day))

    def _watched_after(self, pair: Pair | None) -> Sequence[Expectation]:
        if pair is None:
            return self._open_before
        return self.reconciliation(pair).watched if pair.pairing.is_watching else ()

    @cached_property
    def _open_before(self) -> list[Expectation]:
        """The breaks that release 0.2.0 left open, unless their event has been called off."""
        timeline = self._plans.timeline
        return [
            replace(each, share=each.expected, found_symbol=each.symbol, found=Decimal(each.held))
            for record in self._inherited
            if not record.settled and (memo := timeline.catalog.memo(record.memo))
            if not History(memo, timeline).called_off_by(record.memo)
            for each in record.series
        ]

    def _holdings(self, load: Load, roots: set[str]) -> Holdings:
        """A book is asked for a few times in a row, so the last two are remembered."""
        roots = roots & self.history.book(load).by_root.keys()
        for known, covered, holdings in self._last_read:
            if known == load and roots.issubset(covered):
                return holdings
        holdings = Holdings(self.history.positions(load, roots))
        self._last_read = [*self._last_read[-1:], (load, roots, holdings)]
        return holdings

    def _key(self, digest: str) -> str:
        return f"{self.history.desk}#{digest}"


def _nothing_found(before: Placed | None, after: Placed) -> Reconciliation:
    if before is None:
        return Reconciliation(earlier_loaded_at=None, day=after.load.day)
    return Reconciliation(earlier_loaded_at=before.load.at, earlier_day=before.load.day, day=after.load.day)


def _perhaps_left_out(earlier: Collection[str], later: Collection[str]) -> set[str]:
    """The tickers that have gone altogether; or all, when so many have that this may be a wrong file."""
    had, has = set(map(ticker_of, earlier)), set(map(ticker_of, later))
    return had | has if 2 * len(had & has) < len(had) else had - has
