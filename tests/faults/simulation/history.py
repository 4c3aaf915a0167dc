"""One short history: OCC posts and replaces memos while polls, hand-ins and corrections overlap and fail."""

import random
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cache, partial
from unittest import mock

from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.delivery import courier
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.ingest import corrections
from occwatch.jobs.ingest.importing import Importer
from occwatch.jobs.ingest.safe_reading import read_safely
from occwatch.jobs.poll import poll
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.errors import OccwatchError, StoreError
from occwatch.model.review import ManualTerms
from occwatch.sandbox import readers
from occwatch.settings import Settings
from occwatch.store.store import Store
from tests.faults.simulation.scheduler import Death, Pool, Process, Scheduler
from tests.faults.simulation.world import Archive, Channel, Occ, Posting, Table, Weather, text_of
from tests.support.memos import export_csv

FIRST_NUMBER = 91000
OCCS_RATIOS, PEOPLES_RATIOS = (4, 5, 10, 20), (25, 50)
ROUNDS, MOST_MEMOS = 3, 7
NOWHERE = "http://127.0.0.1:9"  # never called, since the site and the channels are stand-ins
SETTINGS = {"OCCWATCH_SITE_URL": NOWHERE, "OCCWATCH_REPORTS_URL": NOWHERE}
DESKS = '[desks.ops]\nslack = "env:SLACK"\nwebhook = "env:HOOK"\nwebhook_key = "env:KEY"\n'

_read_once = cache(readers.read_apart)  # every history has the same few documents


class History:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.scheduler = scheduler = Scheduler(self.chance)
        self.weather = weather = Weather(scheduler)
        self.table, self.occ = Table(scheduler, weather), Occ(scheduler, weather)
        self.channel = Channel(scheduler, weather)
        self.services = Services(
            settings=Settings.read(SETTINGS),
            clock=scheduler,
            store=Store(self.table, Archive()),
            site=lambda: self.occ,
            reports=lambda: self.occ,
            channel=lambda name: self.channel,
            reveal=lambda reference: NOWHERE,
        )
        self.acts = []  # each confirmation or correction that a person was told is saved, by its note
        self._in_hand = Counter()  # memos that a person is working on
        self._serials = Counter()

    @property
    def trace(self):
        return [f"{at:%a %H:%M:%S.%f} {who}: {what}" for at, who, what in self.scheduler.trace]

    def play(self):
        with (
            mock.patch.object(courier, "ThreadPoolExecutor", partial(Pool, self.scheduler)),
            mock.patch.object(readers, "read_apart", _read_once),
        ):
            apply_desks(self.services, DESKS)
            self._post(FIRST_NUMBER)
            self._calm_poll(minutes=0)
            for _ in range(ROUNDS):
                self._storm()
            # OCC's search may stay shut, and so may any document that is withheld.
            self.weather.odds = self.chance.choice(({}, {"search": 1}))
            for minutes in (5, 35):
                self._calm_poll(minutes)
            if self.services.store.deliveries.all() or self.services.store.announcements.all():
                self._calm_poll(35)
        return self

    def _storm(self):
        chance = self.chance
        self.scheduler.advance(minutes=chance.choice((0.2, 2, 2, 4, 40)))
        parts = {"feed": 0.5, "search": 0.9, "document": 0.6, "channel": 0.3, "store": 0.03}
        self.weather.odds = {part: odds for part, odds in parts.items() if chance.random() < 0.35}
        self._at_occ()
        others = chance.choices(
            (self._poll, self._at_occ, self._hand_in, self._review), k=chance.randint(1, 3)
        )
        for work in (self._poll, *others):
            self._start(
                work, chance.choice((0, 0, 0.01, 0.06)), after=chance.choice((0, 0.1, 1)) * chance.random()
            )
        self.scheduler.run()

    def _calm_poll(self, minutes):
        self.scheduler.advance(minutes=minutes)
        self._start(partial(poll, self.services, Deadline(self.scheduler)), 0, name="calm poll")
        self.scheduler.run()

    def _start(self, work, mortality, *, after=0, name=None):
        def run():
            with suppress(Death, StoreError):
                work()

        name = name or work.__name__.replace("_", " ").strip()
        self._serials[name] += 1
        self.scheduler.start(Process(f"{name} {self._serials[name]}", mortality), run, after=after)

    def _poll(self):
        """Under Lambda's limit, or with so little time that it must leave work undone."""
        limit = timedelta(seconds=self.chance.choice((300, 300, 300, 91, 61)))
        poll(self.services, Deadline(self.scheduler, self.scheduler.now() + limit))

    def _at_occ(self):
        chance, postings = self.chance, self.occ.postings
        for _ in range(min(chance.choice((0, 1, 1, 2, 4)), MOST_MEMOS - len(postings))):
            skipped = sorted(set(range(FIRST_NUMBER, max(postings))) - set(postings) - self.occ.searched)
            late = skipped and chance.random() < 0.3
            self._post(chance.choice(skipped) if late else max(postings) + chance.choice((1, 1, 1, 2)))
        for posting in postings.values():
            if posting.withheld and chance.random() < 0.3:
                posting.withheld = False
        posting = chance.choice(self.occ.in_feed)
        # Nothing could tell a copy saved just before a change from one saved just after it.
        if chance.random() < 0.4 and not self._in_hand[posting.number]:
            posting.ratios.append(chance.choice([each for each in OCCS_RATIOS if each != posting.ratios[-1]]))
            posting.modified, posting.withheld = self.scheduler.now(), chance.random() < 0.5
            self.scheduler.note(f"replaces {posting.number} with 1-for-{posting.ratios[-1]}")

    def _post(self, number):
        now, withheld = self.scheduler.now(), self.chance.random() < 0.3
        self.occ.postings[number] = Posting(number, now, now, [OCCS_RATIOS[0]], withheld)
        self.scheduler.note(f"posts {number}{', withheld' * withheld}")

    def _hand_in(self):
        """The document as OCC has it now, or a row of the search's export."""
        with self._working_on_a_memo() as posting:
            row = export_csv((posting.number, posting.headline.date, None, posting.headline.subject))
            data = self.chance.choice((posting.document, posting.document, row))
            self.scheduler.note(f"hands in {'the row' if data is row else 'a copy'} of {posting.number}")
            Importer(self.services, alert=self.chance.random() < 0.7).take("a file", data)
        deliver(self.services, Deadline(self.scheduler))

    def _review(self):
        with self._working_on_a_memo() as posting:
            number, note = posting.number, self.scheduler.task.name
            if (file := self.services.store.memos.file(number)) is None:
                return
            who = {"by": "Operations", "note": note, "seen": corrections.version_of(file)}
            with suppress(OccwatchError):
                if ratio_of(file.memo) == posting.ratios[-1] and self.chance.random() < 0.5:
                    corrections.confirm(self.services, number, **who)
                else:
                    typed = read_safely(text_of(number, self.chance.choice(PEOPLES_RATIOS)).encode())
                    corrections.correct(self.services, number, ManualTerms.of(typed), overrule=True, **who)
                self.acts.append((number, note))
        deliver(self.services, Deadline(self.scheduler))

    @contextmanager
    def _working_on_a_memo(self):
        posting = self.chance.choice(list(self.occ.postings.values()))
        self._in_hand[posting.number] += 1
        try:
            yield posting
        finally:
            self._in_hand[posting.number] -= 1


def ratio_of(memo):
    """By its deliverable. None for a headline."""
    deliverable = memo.adjustments[0].deliverable
    return int(100 / deliverable[0].quantity) if deliverable else None
