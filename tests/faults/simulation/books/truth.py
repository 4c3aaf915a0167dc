"""A true world: positions, trades, memos, and a back office that books them rightly or makes one mistake.

It does its own arithmetic, and shares none with occwatch. No trade in it looks exactly like a mistake,
since nobody could tell those apart: sizes are never repeated, and a position is not swapped for its double.
"""

import random
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from occwatch.model.memo import AcceleratedExpiration
from tests.invented import cash, memo, shares, terms

DAYS = [date(2026, 3, day) for day in (9, 10, 11, 12, 13, 16)]  # a book is made at the close of each
JUNE, JANUARY = date(2026, 6, 18), date(2027, 1, 15)
ISSUERS = {"QLN": "Quillon Robotics, Inc.", "ALD": "Alder Freight Co.", "BRM": "Bramwell Mining Ltd."}
STRIKES = [Decimal(strike) for strike in ("7.5", "15", "30", "45", "60")]  # a split moves one onto another
SIZES = [size for size in range(5, 400) if all(size % factor for factor in range(2, size))]
KINDS = ("reverse_split", "split", "stock_dividend", "cash_distribution", "symbol_change", "cash_settlement")


class Holding(NamedTuple):
    account: str
    root: str
    expiration: date
    right: str
    strike: Decimal
    held: int

    @property
    def symbol(self):
        return f"{self.root:<6}{self.expiration:%y%m%d}{self.right}{int(self.strike * 1000):08d}"

    @property
    def slot(self):
        return self.account, self.root[:2], self.expiration, self.right


@dataclass(frozen=True)
class Event:
    number: int
    kind: str
    old: str
    new: str
    day: date
    contracts: int = 1
    divisor: Decimal = Decimal(1)
    reduction: Decimal = Decimal(0)
    expires: date | None = None

    def adjust(self, holding):
        if holding.root != self.old:
            return holding
        strike = ((holding.strike - self.reduction) / self.divisor).quantize(Decimal("0.01"), ROUND_HALF_UP)
        expiration = min(holding.expiration, self.expires or date.max)
        return holding._replace(
            root=self.new, expiration=expiration, strike=strike, held=holding.held * self.contracts
        )

    def mistakes(self, old):
        """What a back office might make of a holding instead, by name."""
        new = self.adjust(old)
        if self.expires:
            return {"never expired": old}
        made = {
            "not adjusted": old,
            "old strike": new._replace(strike=old.strike),
            "old root": new._replace(root=old.root),
            "old quantity": new._replace(held=old.held),
            "sign flipped": new._replace(held=-new.held),
            "a cent off": new._replace(strike=new.strike + Decimal("0.01")),
            "adjusted twice": self.adjust(new),
            "another digit": new._replace(root=new.root.replace("1", "3")),
        }
        return {name: wrong for name, wrong in made.items() if wrong != new}

    def as_memo(self, number=None, day=None, **fields):
        ticker = self.old.rstrip("1")
        figures = {"contract_multiplier": self.contracts, "strike_divisor": self.divisor}
        if self.reduction:
            figures = {"strike_reduction": self.reduction}
        if self.expires:
            fields["accelerated_expiration"] = AcceleratedExpiration(date=self.expires, stated=True)
        delivers = cash(2740) if self.expires else shares(100, self.new.rstrip("12"))
        adjustment = terms(f"{self.old}>{self.new}", delivers, **figures)
        effective = str(day or self.day)
        return memo(
            number or self.number,
            "03-02",
            self.kind,
            adjustment,
            effective=effective,
            issuer=ISSUERS[ticker],
            **fields,
        )


class World:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self._sizes = chance.sample(SIZES, len(SIZES))
        self.events, self.memos = [], []
        tickers = chance.sample(list(ISSUERS), chance.randint(1, 2))
        for ticker in tickers:
            self._announce(ticker)
        self.days = [DAYS[0], *sorted(chance.sample(DAYS[1:-1], chance.randint(1, 3))), DAYS[-1]]
        self._holdings = [Holding("Z", "ZED", JUNE, "C", STRIKES[0], 1)]  # so that no book is empty
        self._closed = set()
        for _ in range(chance.randint(2, 5)):
            self._open(chance.choice(tickers))
        self.mistake, self._victim, self._wrong, self.mended_on = None, None, None, None
        self._plan_a_mistake()
        self.books = dict(self._play())

    @property
    def memo_in_error(self):
        """Under which the last book is wrong, if it is."""
        return self.mistake[0].number if self.mistake and not self.mended_on else None

    def rows_to_book(self, day):
        """From the last book before that day, of those that are delivered."""
        book_day = max(each for each in self.days if each < day)
        book = self.books[book_day]
        for event in self.events:
            if book_day < event.day < day:
                book = list(map(event.adjust, book))
        todays = [event for event in self.events if event.day == day]
        due = (event.adjust(old) for event in todays for old in book if old.root == event.old)
        return sorted((new.account, new.symbol, new.held) for new in due)

    def _announce(self, ticker):
        chance, number, day = self.chance, 70000 + 10 * len(self.memos), self.chance.choice(DAYS[1:4])
        kind, times = chance.choice(KINDS), chance.choice((2, 3))
        event = Event(number + 1, kind, ticker, ticker, day)
        event = {
            "reverse_split": replace(event, new=f"{ticker}1"),
            "split": replace(event, contracts=times, divisor=Decimal(times)),
            "stock_dividend": replace(event, new=f"{ticker}1", divisor=Decimal("1.05")),
            "cash_distribution": replace(event, reduction=Decimal("1.35")),
            "symbol_change": replace(event, new=f"{ticker[:2]}X"),
            "cash_settlement": replace(event, expires=DAYS[4]),
        }[kind]
        fate = chance.random()
        if fate < 0.1:  # it never happens
            off = {"called_off": True, "references": (event.number,)}
            self.memos += [
                event.as_memo(),
                memo(
                    number + 2, "03-04", kind, issuer=ISSUERS[ticker], status="notice", roots=(ticker,), **off
                ),
            ]
            return
        self.events.append(event)
        if fate < 0.3:  # it was first announced for another day
            self.memos += [event.as_memo(number, chance.choice(DAYS[1:])), event.as_memo(revision="revised")]
        else:
            self.memos.append(event.as_memo())
        if fate > 0.8 and event.new.endswith("1"):  # its contracts are adjusted again
            further = Event(
                number + 3, "further_adjustment", event.new, f"{ticker}2", DAYS[DAYS.index(day) + 1]
            )
            self.events.append(further)
            self.memos.append(further.as_memo(references=(event.number,)))

    def _plan_a_mistake(self):
        chance = self.chance
        open_to_it = [
            (event, each) for event in self.events for each in self._holdings if each.root == event.old
        ]
        if open_to_it and chance.random() < 0.6:
            event, victim = chance.choice(open_to_it)
            name, _ = chance.choice(sorted(event.mistakes(victim).items()))
            self._holdings.remove(victim)
            self._closed.add(victim.slot)
            self.mistake, self._victim = (event, name), victim
            if chance.random() < 0.25:
                self.mended_on = chance.choice([day for day in DAYS if day > event.day])

    def _play(self):
        for day in DAYS:
            for event in (event for event in self.events if event.day == day):
                self._holdings = list(map(event.adjust, self._holdings))
                if self._wrong:
                    self._wrong = event.adjust(self._wrong)
                if self.mistake and self.mistake[0] == event:
                    self._wrong = event.mistakes(self._victim)[self.mistake[1]]
                self._victim = self._victim and event.adjust(self._victim)
            if day == self.mended_on:
                self._wrong = None
            self._holdings = [each for each in self._holdings if each.expiration >= day]
            for _ in range(self.chance.randint(0, 2) if day != DAYS[0] else 0):
                self._trade(day)
            book = [*self._holdings, *filter(None, [self._wrong or self._victim])]
            yield day, [each for each in book if each.expiration >= day]

    def _trade(self, day):
        chance = self.chance
        if not self._holdings[1:]:
            return
        holding, way = chance.choice(self._holdings[1:]), chance.choice(("resize", "close", "open", "beside"))
        place = self._holdings.index(holding)
        is_alone = sum(each.slot == holding.slot for each in self._holdings) == 1
        is_listed = not any(
            event.day <= day
            and event.old[:2] == holding.root[:2]
            and event.kind in ("symbol_change", "cash_settlement")
            for event in self.events
        )
        if way == "resize":
            self._holdings[place] = holding._replace(held=self._size())
        elif way == "close" and is_alone:
            del self._holdings[place]
            self._closed.add(holding.slot)
        elif is_listed:  # a standard series, perhaps in the account and month of an adjusted one
            self._open(holding.root[:3], like=holding if way == "beside" else None)

    def _open(self, root, like=None):
        chance = self.chance
        like = like or Holding(
            chance.choice("AB"), root, chance.choice((JUNE, JANUARY)), chance.choice("CP"), 0, 0
        )
        new = like._replace(root=root, strike=chance.choice(STRIKES), held=self._size())
        is_held = any((each.account, each.symbol) == (new.account, new.symbol) for each in self._holdings)
        if not is_held and new.slot not in self._closed:
            self._holdings.append(new)

    def _size(self):
        return self._sizes.pop() * self.chance.choice((1, -1))
