"""A desk's adjusted roots and expiring positions, in words and as CSV."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from occwatch.book.expiring import Expiring
from occwatch.book.safe_csv import csv_line
from occwatch.ledger.roots import RootOnDay
from occwatch.ledger.value import exercise_amount
from occwatch.messages.addresses import Addresses
from occwatch.messages.exercise import in_the_money
from occwatch.model import words
from occwatch.model.days import is_monthly_expiration
from occwatch.model.deliverable import Component, Security
from occwatch.model.message import Line, Message, Row, Section, row
from occwatch.model.symbols import ticker_of

_STANDARD = Decimal(100)  # shares, and dollars a point
_POSITIONS_SHOWN = 40
NONE_EXPIRING = "No expiring position is known to be adjusted, accelerated or under a condition."
MOST_ATTACHED = 10_000  # positions, which come to about 3 MB


class HeldRoot(NamedTuple):
    standing: RootOnDay
    contracts: int

    @property
    def root(self) -> str:
        return self.standing.root

    @property
    def deliverable(self) -> str:
        return words.deliverable(self.standing.contract.deliverable) if self.standing.contract else ""

    @property
    def source(self) -> str:
        return self.standing.contract.source if self.standing.contract and self.deliverable else "none"

    @property
    def is_unknown(self) -> bool:
        return self.standing.is_adjusted and self.source == "none"

    @property
    def notes(self) -> list[tuple[str, int]]:
        """What stands on it besides its terms, each with its memo."""
        standing = self.standing
        notes = [(words.condition(each), each.memo) for each in standing.conditions]
        if standing.is_adjusted and (early := standing.expiration) and standing.expiration_memo:
            verb = "expired" if early.date < standing.day else "expire"
            notes.append((f"Its series {verb} by {words.accelerated(early)}.", standing.expiration_memo))
        return notes


class Expirations(NamedTuple):
    by_day: Mapping[date, Sequence[Expiring]]
    cautions: Sequence[str]  # why positions may be missing, or their terms wrong


class Advice(NamedTuple):
    """What a person needs to know of an expiring position."""

    deliverable: str  # empty when it is not known
    exercise_amount: Decimal | None
    in_the_money: str
    to_do: str

    @property
    def terms(self) -> str:
        if not self.deliverable:
            return "What it delivers is not known."
        amount = self.exercise_amount
        cost = "" if amount is None else f" for {words.dollars(amount)}"
        money = f" In the money {self.in_the_money}." if self.in_the_money else ""
        return f"Delivers {self.deliverable}{cost}.{money}"


def advice(position: Expiring) -> Advice:
    series, (deliverable, multiplier) = position.series, _terms(position.root)
    amount = exercise_amount(series.strike, multiplier) if series.strike and multiplier else None
    return Advice(
        words.deliverable(deliverable),
        amount,
        in_the_money(deliverable, series.right, amount) if series.right and amount else "",
        " ".join(_to_do(position)),
    )


def holdings_csv(roots: Sequence[HeldRoot]) -> str:
    lines = [csv_line(("root", "contracts", "deliverable", "source", "trust", "conditions", "memo", "notes"))]
    for held in roots:
        contract = held.standing.contract
        trust, memo = (contract.trust, contract.memo) if contract else (None, None)
        notes = [*(text for text, _ in held.notes), *(contract.caveats if contract else ())]
        terms = (held.root, held.contracts, held.deliverable, held.source, trust)
        lines.append(csv_line((*terms, _kinds(held.standing), memo, " ".join(notes))))
    return "".join(lines)


def expiring_csv(positions: Sequence[Expiring]) -> str:
    lines = [csv_line(("account", "symbol", "position", "expiration", "conditions", *Advice._fields))]
    for each in positions:
        position = (each.account, each.series, each.held.normalize(), each.day)
        lines.append(csv_line((*position, _kinds(each.root), *advice(each))))
    return "".join(lines)


def most_pressing(positions: Sequence[Expiring], most: int) -> list[Expiring]:
    """By account. If there are too many to show, those that need an instruction are among those shown."""
    shown = sorted(positions, key=lambda each: not each.must_instruct)[:most]
    return sorted(shown, key=lambda each: each.account)


def expiring_sections(expirations: Expirations, today: date) -> Iterator[Section]:
    """The cautions go with the first. An ordinary Friday with nothing to say has none."""
    cautions = expirations.cautions
    for day, positions in expirations.by_day.items():
        if not (positions or cautions or is_monthly_expiration(day)):
            continue
        shown = most_pressing(positions, _POSITIONS_SHOWN)
        rows = [
            Row(account or "No account", tuple(map(_line, own)))
            for account, own in groupby(shown, key=lambda each: each.account)
        ]
        if more := len(positions) - len(shown):
            rows.append(row("More", f"{words.count(more, 'more position')}: see the Day page."))
        if not positions:
            rows.append(row("Your book", NONE_EXPIRING))
        if cautions:
            rows.append(row("May be incomplete", *cautions))
        yield Section(
            f"Expiring {'today' if day == today else f'on {words.day(day)}'}", tuple(rows), "urgent"
        )
        cautions = ()


def standing_section(roots: Sequence[HeldRoot], addresses: Addresses) -> Section:
    rows = (
        Row(
            held.root,
            tuple(Line(words.condition(each)) for each in conditions),
            addresses.memo(conditions[-1].memo),
        )
        for held in roots
        if (conditions := held.standing.conditions)
    )
    return Section("Still standing on your roots", tuple(rows))


def unknown_roots_message(desk: str, roots: Sequence[HeldRoot], addresses: Addresses) -> Message:
    names = [held.root for held in roots]
    rows = (Row(held.root, (Line(f"You hold {words.count(held.contracts, 'contract')}"),)) for held in roots)
    return Message(
        kind="health",
        subject=f"No terms are on file for {words.some_of(names)}, which you hold",
        about=f"For the {desk} desk",
        banner="An adjusted root may not deliver 100 shares. Find its memo in OCC's search, and hand it in.",
        tone="warning",
        sections=(Section("Adjusted roots", tuple(rows)),),
        footnote="Each root is named in a message once. It stays on the Book page until its terms come.",
        links=(
            addresses.search(),
            *addresses.page("Adjusted roots that you hold", f"/book?desk={desk}#roots"),
        ),
    )


def _terms(root: RootOnDay) -> tuple[Sequence[Component], Decimal | None]:
    if not (root.is_adjusted or _is_unread(root)):
        return [Security(symbol=ticker_of(root.root), quantity=_STANDARD)], _STANDARD
    if (contract := root.contract) is None or not contract.deliverable:
        return (), None
    return contract.deliverable, None if contract.source == "report" else contract.multiplier or _STANDARD


def _to_do(position: Expiring) -> Iterator[str]:
    root, is_long = position.root, position.held > 0
    for condition in root.conditions:
        match condition.kind:
            case "no_automatic_exercise" if is_long:
                yield "No automatic exercise: instruct OCC before the cut-off, or it lapses."
            case "no_automatic_exercise":
                yield "No automatic exercise: it is assigned only if a holder instructs, at any price."
            case "broker_to_broker":
                yield f"Settle any {'exercise' if is_long else 'assignment'} broker to broker."
            case "expiration_price" if is_long:
                yield f"{words.condition(condition)} Instruct OCC if you would decide otherwise."
            case _:
                yield words.condition(condition)
    if position.is_accelerated and root.expiration:
        expected = "" if root.expiration.stated else ", though OCC has yet to confirm the day"
        yield f"Its expiration is accelerated{expected}: tell the holder."
    yield from _of_its_terms(root, "exercise" if is_long else "assignment")


def _of_its_terms(root: RootOnDay, act: str) -> Iterator[str]:
    if _is_unread(root):
        yield "A memo on it is unread: hand that in before anyone decides."
    elif root.is_adjusted and root.contract and root.contract.deliverable:
        yield f"Judge {act} by the deliverable, not the strike alone."
        if late := [part for part in root.contract.deliverable if part.delayed]:
            yield f"Settles late: {words.deliverable(late)}."
        if root.contract.trust not in ("verified", "confirmed"):
            yield from root.contract.caveats[:1]
    elif root.is_adjusted:
        yield "Find its memo at OCC before anyone decides."


def _is_unread(root: RootOnDay) -> bool:
    """A cash merger or a split keeps the root, so its name does not show that it has changed."""
    return root.contract is not None and root.contract.trust == "headline" and not root.contract.deliverable


def _kinds(root: RootOnDay) -> str:
    return " ".join(dict.fromkeys(each.kind for each in root.conditions))


def _line(position: Expiring) -> Line:
    said, side = advice(position), "Long" if position.held > 0 else "Short"
    return Line(f"{side} {words.figure(abs(position.held))} {position.series}. {said.to_do}", said.terms)
