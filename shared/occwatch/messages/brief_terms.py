"""A memo's terms and conditions in the few rows that an alert has room for."""

from functools import partial

from msgspec.structs import replace

from occwatch.ledger.assessment import Assessment
from occwatch.ledger.link_rules import RENAMINGS, SPLITS
from occwatch.messages import terms as worded
from occwatch.messages.exercise import exercise_text
from occwatch.model import words
from occwatch.model.adjustment import Adjustment
from occwatch.model.deliverable import Cash, Component
from occwatch.model.memo import Memo
from occwatch.model.message import Line, Row, Section, row

_STRIKES_SHOWN = 4
_LASTING = ("Deliverable", "Multiplier", "Pricing", "Unchanged")  # a later stage need not repeat these
_NO_CHANGE = ((Line("Unchanged"),), (Line("Number unchanged"),))


def brief_term_sections(memo: Memo, assessment: Assessment) -> list[Section]:
    """Terms that are in doubt or no longer stand get no worked example."""
    groups = worded.groups_of(memo)
    days = [group[0].effective_date for group in groups]
    is_staged, last_day = len(set(days)) == len(days), max(filter(None, days), default=None)
    stands = not (assessment.call_off or assessment.own("replaced"))
    needs_example = stands and not memo.doubts and not (memo.events and RENAMINGS.issuperset(memo.events))
    sections, told = list[Section](), list[Row]()
    for group, day in zip(groups, days, strict=True):
        whole = _rows(group, memo)
        rows = [each for each in whole if not (is_staged and each.label in _LASTING and each in told)]
        if needs_example and day in (last_day, None):
            rows.append(worded.shared_row("Exercise", group, exercise_text))
        sections.append(Section(worded.title_of(memo, group[0]), tuple(each for each in rows if each.lines)))
        told = whole
    closing = [each for each in worded.dates_and_roots(memo) if not _repeats_a_condition(each, memo)]
    if stands and _moves_series(memo):
        closing.append(row("Open orders", "Exchanges may cancel them."))
    *first, last = sections or [Section("Details", ())]
    return [*first, replace(last, rows=(*last.rows, *closing))] if last.rows or closing else first


def condition_sections(memo: Memo) -> list[Section]:
    rows = [
        row(", ".join(each.roots) or "Roots not named", words.condition(each)) for each in memo.conditions
    ]
    if accelerated := worded.acceleration_text(memo):
        rows.insert(0, row("Expiration", accelerated))
    return [Section("Conditions", tuple(rows), "urgent")] if rows else []


def _repeats_a_condition(told: Row, memo: Memo) -> bool:
    starts = (words.full_day(each.start) for each in memo.conditions if each.start)
    return memo.status == "notice" and any(told == row("Effective", day) for day in starts)


def _rows(group: list[Adjustment], memo: Memo) -> list[Row]:
    changes = [
        worded.shared_row("Strikes", group, worded.strikes_text),
        worded.shared_row("Strike table", group, partial(worded.strike_table, shown=_STRIKES_SHOWN)),
        worded.shared_row("Settlement prices", group, worded.settlement_prices_text),
        worded.shared_row("Contracts", group, worded.contracts_text),
    ]
    unchanged = ", ".join(each.label for each in changes if each.lines in _NO_CHANGE).capitalize()
    return [
        *worded.symbol_rows(group),
        Row("Deliverable", tuple(_component(part, memo) for part in group[0].deliverable)),
        *(each for each in changes if each.lines not in _NO_CHANGE),
        worded.shared_row("Multiplier", group, worded.multiplier_text),
        row("Unchanged", unchanged) if unchanged else row("Unchanged"),
        worded.shared_row("Pricing", group, worded.pricing_text),
    ]


def _component(part: Component, memo: Memo) -> Line:
    """Words of cash that are more than its working are among the remarks."""
    line = worded.component_line(part, known=f"new {memo.issuer or ''}")
    if isinstance(part, Cash) and not any(
        remark.topic and part.text in remark.text for remark in memo.remarks
    ):
        line = Line(line.text)
    return Line(f"{line.text.removesuffix(':')} · settles late", line.note) if part.delayed else line


def _moves_series(memo: Memo) -> bool:
    """Whether a symbol or a strike changes. A headline gives no divisor, so there its event tells."""
    if memo.is_headline and not {*SPLITS, "symbol_change"}.isdisjoint(memo.events):
        return True
    return any(symbol.changes for symbol in memo.symbols) or any(
        each.strikes or each.strike_reduction or (each.strike_divisor or 1) != 1 for each in memo.adjustments
    )
