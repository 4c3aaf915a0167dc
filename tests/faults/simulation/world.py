"""The store, OCC and the channels. Each call is a step at which others may overtake, and which may fail."""

import zlib
from contextlib import nullcontext
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from occwatch.channels.channel import DeliveryError
from occwatch.model.days import new_york_date
from occwatch.model.errors import StoreError
from occwatch.reading.contents import Contents, Stamp
from occwatch.reading.listings.headline import read_headline
from occwatch.sources.http import OutageError, SlowDownError, SourceError
from occwatch.sources.site import Feed
from occwatch.store.archive import sha256_of
from occwatch.store.sqlite import SqliteTable
from occwatch.store.table import ConflictError, Put
from tests.support import memos

FEED_LENGTH = 3
WAIT = timedelta(seconds=150)


@dataclass
class Weather:
    """The chance that a call fails, by what is called."""

    scheduler: object
    odds: dict = field(default_factory=dict)

    def fails(self, what):
        return what in self.odds and self.scheduler.chance.random() < self.odds[what]


class Table:
    """SQLite in memory. As on DynamoDB, a write can be made and its answer lost, and a bulk holds no lock."""

    def __init__(self, scheduler, weather):
        self._scheduler, self._weather, self._table = scheduler, weather, SqliteTable(Path(":memory:"))
        self.recorded = []  # each letter that was taken, and whose delivery its sender then closed

    def get(self, *arguments):
        self._scheduler.step()
        return self._table.get(*arguments)

    def get_many(self, *arguments):
        self._scheduler.step()
        return self._table.get_many(*arguments)

    def query(self, *arguments, **options):
        self._scheduler.step()
        return self._table.query(*arguments, **options)

    def transact(self, writes):
        if not writes:
            return
        scheduler = self._scheduler
        scheduler.step(risky=True)
        self._maybe_fail("the write is refused")
        try:
            self._table.transact(writes)
        except ConflictError as error:
            scheduler.note(f"is beaten to {error}")
            raise
        scheduler.note(", ".join(sorted(filter(None, map(_in_brief, writes)))))
        if any(not isinstance(write, Put) and write.partition == "delivery" for write in writes):
            self.recorded += scheduler.task.unrecorded
            scheduler.task.unrecorded = []
        scheduler.step(risky=True)
        self._maybe_fail("the store's answer is lost")

    def bulk(self):
        return nullcontext()

    def _maybe_fail(self, how):
        if self._weather.fails("store"):
            self._scheduler.note(how)
            raise StoreError(how)


def _in_brief(write):
    """Versions and the ends of journal keys are random, and are left out. A checksum stands for the rest."""
    if not isinstance(write, Put):
        return f"removes {write.partition} {write.key}"
    item = write.item
    key = item.key.partition("#")[0] if item.partition == "journal" else item.key
    return item.body and f"writes {item.partition} {key} ({zlib.crc32(item.body.encode()):08x})"


class Archive(dict):
    def put(self, data):
        self[sha256 := sha256_of(data)] = data
        return sha256


@dataclass
class Posting:
    number: int
    posted: datetime
    modified: datetime
    ratios: list[int]  # of each version of its document, the present one last
    withheld: bool

    @property
    def document(self):
        return text_of(self.number, self.ratios[-1]).encode()

    @property
    def headline(self):
        return _headline(self.number, new_york_date(self.posted))


def text_of(number, ratio):
    return memos.reverse_split(number, memos.ticker(number), ratio=ratio)


@cache
def _headline(number, day):
    return read_headline(number, memos.reverse_split_title(memos.ticker(number)), day)


class Occ:
    """In place of `Site`. An answer is made up before its delay, so it can be out of date when it comes."""

    def __init__(self, scheduler, weather):
        self._scheduler, self._weather = scheduler, weather
        self.postings = {}  # by number, in the order of posting
        self.searched = set()  # the numbers that a search has shown to be unused

    @property
    def in_feed(self):
        """A replaced memo stays there, since nobody could know of a change that rolled off unseen."""
        postings = list(self.postings.values())
        return [each for each in postings if each in postings[-FEED_LENGTH:] or len(each.ratios) > 1][::-1]

    def feed(self, deadline, *, etag=None, sha256=None):
        self._ask("feed")
        stamps = tuple(Stamp(each.number, each.modified, each.posted) for each in self.in_feed)
        contents = Contents(tuple(each.headline for each in self.in_feed), stamps=stamps)
        digest = sha256_of(repr(stamps).encode())
        return self._answer(None if digest == sha256 else Feed(contents, None, digest))

    def search(self, first, last, deadline):
        self._ask("search")
        found = [each for each in self.postings.values() if first <= new_york_date(each.posted) <= last]
        numbers = [each.number for each in found]
        self.searched |= set(range(min(numbers, default=0), max(numbers, default=0))) - set(numbers)
        return self._answer(Contents(tuple(each.headline for each in found)))

    def document(self, number, deadline):
        self._ask("document", number)
        if number not in self.postings or self.postings[number].withheld:
            raise SourceError("OCC refused the request (HTTP 403)")
        return self._answer(self.postings[number].document)

    def special_settlements(self, *_):
        raise SourceError("the simulation has no settlements report")

    def _ask(self, what, which=""):
        self._scheduler.step()
        fails = self._weather.fails(what)
        self._scheduler.note(f"asks for {what} {which}{' in vain' * fails}")
        if fails:
            errors = [SourceError("challenged")] * 3 + [OutageError("down"), SlowDownError("busy", WAIT)]
            raise self._scheduler.chance.choice(errors)

    def _answer(self, answer):
        self._scheduler.step(risky=True)
        return answer


class Channel:
    def __init__(self, scheduler, weather):
        self._scheduler, self._weather = scheduler, weather
        self.taken = []

    def send(self, letter):
        scheduler = self._scheduler
        scheduler.step(risky=True)
        if self._weather.fails("channel"):
            scheduler.note(f"is refused by {letter.destination.name}")
            raise DeliveryError("it answered HTTP 503", wait=scheduler.chance.choice((None, None, WAIT)))
        self.taken.append(letter)
        scheduler.note(f"sends {letter.destination.name}: {letter.message.subject}")
        scheduler.step(risky=True)
        if self._weather.fails("channel"):
            scheduler.note("hears no answer")
            raise DeliveryError("it did not answer in time")
        scheduler.task.unrecorded.append(letter)
