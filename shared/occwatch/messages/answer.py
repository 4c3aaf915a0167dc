"""A lookup's answer as a message, for the terminal and for Slack's command."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from urllib.parse import urlencode

from occwatch.ledger.catalog import CachedCatalog, Catalog
from occwatch.ledger.history import assess_in_a_list
from occwatch.ledger.lookup import Answer, Contract, NewSeries
from occwatch.ledger.timeline import Timeline
from occwatch.messages.addresses import Addresses
from occwatch.messages.summary import summary
from occwatch.messages.terms import component_line
from occwatch.messages.trust import BADGES, flag, overtaken, review_text
from occwatch.model import words
from occwatch.model.memo import Memo
from occwatch.model.message import Line, Message, Row, Section, row
from occwatch.model.symbols import normal, ticker_of

_MEMOS_SHOWN = 12
_REMARKS_SHOWN = 4
_ROOTS_SHOWN = 6


def answer_message(answer: Answer, catalog: Catalog, addresses: Addresses) -> Message:
    timeline = Timeline(CachedCatalog(catalog))
    memos = filter(None, map(timeline.catalog.memo, answer.memos[:_MEMOS_SHOWN]))
    memo_rows = [
        Row(f"OCC {memo.number}", (_memo_line(memo, timeline),), addresses.memo(memo.number))
        for memo in memos
    ]
    if older := answer.memos[_MEMOS_SHOWN:]:
        memo_rows.append(row("Older", ", ".join(map(str, older))))
    doubtful = [
        f"{link.later} may follow {link.earlier}: {link.reason}" for link in answer.links if not link.certain
    ]
    notes = [each for each in (row("Uncertain", *doubtful), row("Note", *answer.general_notes)) if each.lines]
    sections = [
        *([series_section(answer.series)] if answer.series else []),
        conditions_section(answer, addresses),
        *_contract_sections("In force", answer.contracts),
        *_contract_sections("To come", answer.upcoming),
        Section("Notes", tuple(notes)),
        Section("Memos", tuple(memo_rows)),
    ]
    found = answer.contracts or answer.upcoming or answer.memos
    return Message(
        kind="answer",
        subject=f"{answer.query.strip()} on {words.full_day(answer.as_of)}",
        lead=() if found else ("Nothing found.",),
        sections=tuple(section for section in sections if section.rows),
        links=addresses.page(
            "Open this answer", "/lookup?" + urlencode({"q": answer.query, "as_of": answer.as_of})
        ),
    )


def series_section(series: NewSeries) -> Section:
    if series.new_symbol is None or series.new_strike is None or series.contracts is None:
        rows = [row("Has become", "Not known")]
    elif not series.memos:
        unchanged = row("Unchanged", f"No memo on file has changed {series.symbol} by this date.")
        rows = [] if series.is_accelerated else [unchanged]
    else:
        rows = [
            row("Symbol", series.new_symbol),
            row("Strike", words.price(series.new_strike)),
            row("Contracts", f"{words.figure(series.contracts)} for each one held before the change"),
            row("By", ", then ".join(f"OCC {number}" for number in series.memos)),
        ]
    if series.expiration and series.is_accelerated:
        rows.append(row("Expiration", words.full_day(series.expiration)))
    if series.warnings:
        return Section("What this series has become", (row("Caution", *series.warnings), *rows), "urgent")
    return Section("What this series has become", tuple(rows))


def conditions_section(answer: Answer, addresses: Addresses) -> Section:
    rows = (
        Row(
            f"OCC {each.memo}",
            (Line(f"{_named(each.roots, answer.query)}: {words.condition(each)}", each.text),),
            addresses.memo(each.memo),
        )
        for each in answer.conditions
    )
    return Section("Conditions", tuple(rows), "urgent")


def heading_of(contract: Contract, usual: str) -> str:
    if contract.called_off_by:
        return f"Called off ({contract.call_off})" if contract.call_off else "Called off"
    return "Expired" if contract.expired else usual


def _named(roots: Sequence[str], query: str) -> str:
    """A halt may name a hundred, so those that were asked about come first."""
    ordered = sorted(roots, key=lambda root: ticker_of(root) not in normal(query))
    return words.some_of(ordered, _ROOTS_SHOWN)


def _contract_sections(title: str, contracts: Sequence[Contract]) -> Iterator[Section]:
    """Roots with the same terms share a section."""
    alike: dict[tuple[str, tuple[Row, ...]], list[str]] = defaultdict(list)
    for contract in contracts:
        came = f" (from {contract.came_from})" if contract.came_from not in (None, contract.root) else ""
        alike[heading_of(contract, title), _rows(contract)].append(contract.root + came)
    return (Section(f"{heading}: {', '.join(roots)}", rows) for (heading, rows), roots in alike.items())


def _rows(contract: Contract) -> tuple[Row, ...]:
    since = words.full_day(contract.effective_date) if contract.effective_date else "a date not given"
    early = contract.accelerated_expiration
    rows = (
        row("Caution", *contract.caveats),
        Row("Delivers", tuple(map(component_line, contract.deliverable)) or (Line("Not known yet"),)),
        row("Settles late", *(words.component(part) for part in contract.deliverable if part.delayed)),
        row("Multiplier", *([words.figure(contract.multiplier)] if contract.multiplier else [])),
        row(
            "Expired early" if contract.expired else "Expires early",
            *([words.accelerated(early)] if early else []),
        ),
        row("From", *([f"{since}, by OCC {contract.memo}"] if contract.memo else [])),
        row("Trust", BADGES[contract.trust][0]),
        row("Review", *([review_text(contract.review)] if contract.review else [])),
        row("Take note", *_remarks(contract)),
    )
    return tuple(each for each in rows if each.lines)


def _remarks(contract: Contract) -> list[str]:
    """The first few, so that they do not bury the terms, and where to read them all."""
    if not contract.remarks:
        return []
    shown = [remark.text for remark in contract.remarks[:_REMARKS_SHOWN]]
    newest, *earlier = contract.remarks_in
    more = len(contract.remarks) - len(shown)
    source = f"OCC {newest} has {more} more." if more else f"From OCC {newest}."
    return [*shown, source + "".join(f" See also OCC {number}." for number in earlier)]


def _memo_line(memo: Memo, timeline: Timeline) -> Line:
    assessment = assess_in_a_list(memo, timeline)
    details = (memo.issuer, f"posted {memo.date}" if memo.date else None, overtaken(assessment))
    return Line(flag(assessment) + summary(memo), ", ".join(filter(None, details)))
