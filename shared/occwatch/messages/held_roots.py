"""A desk's adjusted roots and expiring positions, in words and as CSV."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from occwatch.book.expiring import Expiring
from occwatch.book.safe_csv import as_line
from occwatch.ledger.roots import RootOnDay
from occwatch.messages.addresses import Addresses
from occwatch.messages.exercise import exercise_amount, in_the_money
from occwatch.model import words
from occwatch.model.deliverable import Component, Security
from occwatch.model.message import Line, Message, Row, Section
from occwatch.model.symbols import ticker_of

_STANDARD = Decimal(100)  # shares, and dollars a point
_POSITIONS_SHOWN = 40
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


class Advice(NamedTuple):
    """What a person needs to know of an expiring position."""

    deliverable: str
    exercise_amount: Decimal | None
    in_the_money: str
    to_do: str

    @property
    def terms(self) -> str:
        amount = self.exercise_amount
        cost = "" if amount is None else f" for {words.dollars(amount)}"
        money = f" In the money {self.in_the_money}." if self.in_the_money else ""
        return f"Delivers {self.deliverable}{cost}.{money}"


def advice(position: Expiring) -> Advice:
    series, (deliverable, multiplier) = position.series, _terms(position.root)
    amount = exercise_amount(series.strike, multiplier) if series.strike and multiplier else None
    return Advice(
        words.deliverable(deliverable) or "what no memo on file gives",
        amount,
        in_the_money(deliverable, series.right, amount) if series.right and amount else "",
        " ".join(_to_do(position)),
    )


def holdings_csv(roots: Sequence[HeldRoot]) -> str:
    lines = [["root", "contracts", "deliverable", "source", "trust", "conditions", "memo", "notes"]]
    for held in roots:
        contract = held.standing.contract
        trust, memo = (contract.trust, contract.memo or "") if contract else ("", "")
        notes = [*(text for text, _ in held.notes), *(contract.caveats if contract else ())]
        figures = [held.root, str(held.contracts), held.deliverable, held.source, trust]
        lines.append([*figures, _kinds(held.standing), str(memo), " ".join(notes)])
    return "".join(f"{as_line(line)}\r\n" for line in lines)


def expiring_csv(positions: Sequence[Expiring]) -> str:
    lines = [["account", "symbol", "position", "expiration", "conditions", *Advice._fields]]
    for each in positions:
        said = advice(each)
        amount = "" if said.exercise_amount is None else f"{said.exercise_amount:f}"
        position = [each.account, str(each.series), f"{each.held.normalize():f}", str(each.day)]
        lines.append([*position, _kinds(each.root), said.deliverable, amount, said.in_the_money, said.to_do])
    return "".join(f"{as_line(line)}\r\n" for line in lines)


def expiring_section(positions: Sequence[Expiring], today: date) -> Section:
    """They all expire on one day. If there are too many to show, those that need an instruction are shown."""
    day = positions[0].day
    pressing = sorted(positions, key=lambda each: not _must_instruct(each))[:_POSITIONS_SHOWN]
    shown = sorted(pressing, key=lambda each: each.account)
    rows = [
        Row(account or "No account", tuple(map(_line, own)))
        for account, own in groupby(shown, key=lambda each: each.account)
    ]
    if more := len(positions) - len(shown):
        rows.append(Row("More", (Line(f"{words.count(more, 'more position')}: they are on the Day page."),)))
    return Section(f"Expiring {'today' if day == today else f'on {words.day(day)}'}", tuple(rows), "urgent")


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
    if not root.is_adjusted:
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
            case _:
                yield words.condition(condition)
    if position.is_accelerated and root.expiration:
        expected = "" if root.expiration.stated else ", though OCC has yet to confirm the day"
        yield f"Its expiration is accelerated{expected}: tell the holder."
    if root.is_adjusted and not (root.contract and root.contract.deliverable):
        yield "Find its memo at OCC before anyone decides."
    elif root.is_adjusted:
        yield f"Judge {'exercise' if is_long else 'assignment'} by the deliverable, not the strike alone."
    if root.contract and root.is_adjusted and root.contract.trust not in ("verified", "confirmed"):
        yield from root.contract.caveats[:1]


def _must_instruct(position: Expiring) -> bool:
    return position.held > 0 and "no_automatic_exercise" in _kinds(position.root)


def _kinds(root: RootOnDay) -> str:
    return " ".join(dict.fromkeys(each.kind for each in root.conditions))


def _line(position: Expiring) -> Line:
    said, side = advice(position), "Long" if position.held > 0 else "Short"
    return Line(f"{side} {words.figure(abs(position.held))} {position.series}. {said.to_do}", said.terms)
