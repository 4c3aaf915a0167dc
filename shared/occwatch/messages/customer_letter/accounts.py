"""A row for each account that a notice concerns, for a mail merge."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from occwatch.book.booking import Booking
from occwatch.book.reading import Position
from occwatch.book.restate import Restating
from occwatch.ledger.value import to_the_cent
from occwatch.messages.customer_letter.letter import CustomerLetter
from occwatch.model import words

COLUMNS = ["account", "long", "short", "positions", "memo", "effective_date", "subject", "check", "book_day"]


def account_rows(letter: CustomerLetter, restating: Restating, book_day: date) -> Iterator[list[str]]:
    accounts: dict[str, list[tuple[Position, Booking]]] = defaultdict(list)
    for position, booking in restating.bookings():
        if booking and position.held:
            accounts[position.account].append((position, booking))
    for account, held in sorted(accounts.items()):
        checks = (f"perhaps already adjusted: {sign}" for _, booking in held for sign in booking.signs)
        yield [
            account,
            str(sum(max(position.held, 0) for position, _ in held)),
            str(sum(max(-position.held, 0) for position, _ in held)),
            "\n".join(_sentence(position, booking, letter) for position, booking in held),
            str(letter.memo.number),
            str(next(step.day for step in held[0][1].steps if step in letter.plan.steps) or ""),
            letter.title,
            "; ".join(dict.fromkeys(checks)),
            str(book_day),
        ]


def row_for_the_missing(problems: list[str]) -> list[str]:
    """A download has no other place to say that it is incomplete."""
    check = f"accounts may be missing, as the book has {words.count(len(problems), 'fault')}: {problems[0]}"
    return [check if name == "check" else "" for name in COLUMNS]


def _sentence(position: Position, booking: Booking, letter: CustomerLetter) -> str:
    kind = {"C": "call", "P": "put", None: "future"}[position.right]
    contracts = abs(position.held)
    before = words.count(contracts, f"{position.root} {kind}")
    expiring = (
        f" ({words.short_day(day)}, {day.year})" if position.right and (day := position.expiration) else ""
    )
    held = f"You {'are short' if position.held < 0 else 'hold'} {before}{_at(position.strike)}{expiring}."
    if booking.signs or not booking.symbol:
        return held

    last, now = booking.steps[-1], contracts * booking.contracts
    after = f"{words.figure(now)} {last.new} {kind}{'s' * (now != 1)}{_at(booking.strike)}"
    would = letter.memo.anticipated
    verb = "would become" if would else "becomes"
    if not any(step.changes_series for step in booking.steps):
        verb = "would stay" if would else "stays"
    told = f"{held} That {verb} {after}."
    if early := booking.moved:
        expires = "would expire" if would else "expires" if early.stated else "is expected to expire"
        told += f" It {expires} early, on {words.short_day(early.date)}, {early.date.year}."
    if booking.strike and last.multiplier:
        amount = words.dollars(to_the_cent(booking.strike * last.multiplier))
        return f"{told} The exercise amount {'would be' if would else 'is'} {amount} for each contract."
    return told


def _at(strike: Decimal | None) -> str:
    return f" with a {words.dollars(strike)} strike" if strike else ""
