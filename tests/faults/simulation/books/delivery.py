"""Brings a true world to a desk late, out of order, twice and with kills, and judges how that ends."""

import random
from functools import partial

from tests.faults.simulation.books.desk import Desk
from tests.faults.simulation.books.truth import DAYS, World

DATED, UNDATED = (
    ("in the file", "given"),
    ("loaded that evening", "loaded next morning", "said to be last night's"),
)
MORNING_AFTER = dict(zip(DAYS, [*DAYS[1:], DAYS[-1].replace(day=17)], strict=True))
WRONG_FILE = b"account,symbol,quantity\nY,YEW   260618C00010000,3\n"


class Run:
    def __init__(self, world, dating, through_bucket, chance=None):
        """With no `chance`, everything comes once and in its proper order."""
        self.world, self.dating, self.through_bucket, self.chance = world, dating, through_bucket, chance
        self.desk, self.trace, self._day_of = Desk(), [], {}

    def play(self):
        memos = [partial(self._hand_in, memo) for memo in self.world.memos]
        arrivals = [partial(self._bring, day) for day in self.world.days]
        if self.dating == "said to be last night's":
            self.desk.say_last_nights()
        if self.dating in DATED:
            self.desk.clock.move_to(2026, 3, 17, 7)
            if self.chance:
                arrivals += self.chance.sample(arrivals, self.chance.randint(0, 1))
                self.chance.shuffle(arrivals)
        else:
            self.desk.clock.move_to(2026, 3, 9, 7)
        for memo in memos:
            arrivals.insert(self.chance.randint(0, len(arrivals)) if self.chance else memos.index(memo), memo)
        for arrival in arrivals:
            arrival()
        if self.dating in UNDATED:
            self.desk.answer_questions(self._day_of)
        self.desk.clock.advance(minutes=5)  # so that a dead run's claim on a message has lapsed
        self.desk.poll()
        return self

    @property
    def story(self):
        world = self.world
        yield from map(str, world.events)
        yield f"Mistake: {world.mistake}, mended on {world.mended_on}"
        for day in world.days:
            yield from (f"{day} {each.account} {each.symbol} {each.held}" for each in world.books[day])
        yield from (f"Each book's day is {self.dating}.", *self.trace)

    def _hand_in(self, memo):
        self.trace.append(f"memo {memo.number}")
        self.desk.file(memo)
        if self._happens(0.5):
            self._maybe_die(self.desk.poll)

    def _bring(self, day):
        if self.dating in UNDATED:
            loaded = day if self.dating == "loaded that evening" else MORNING_AFTER[day]
            self.desk.clock.move_to(loaded.year, loaded.month, loaded.day, 19 if loaded == day else 7)
            self._day_of[loaded] = day
        lines = [f"{each.account},{each.symbol},{each.held}\n" for each in self.world.books[day]]
        if self._happens(0.1):
            self.trace.append("a wrong file")
            self._send(day, WRONG_FILE)
        self.trace.append(f"the book of {day}")
        send = partial(self._send, day, "".join(["account,symbol,quantity\n", *lines]).encode())
        if self._happens(0.3):
            self._maybe_die(send)
        send()

    def _send(self, day, data):
        if self.dating == "given":
            return self.desk.load(data, day)
        title = f"Positions as of {day:%m/%d/%Y}\n" if self.dating == "in the file" else ""
        return (self.desk.drop if self.through_bucket else self.desk.load)(title.encode() + data)

    def _maybe_die(self, work):
        steps = self.chance.randint(0, 16)
        self.trace.append(f"  a run that fails after {steps} steps")
        self.desk.dying(work, steps, throttled=self._happens(0.5))

    def _happens(self, odds):
        return bool(self.chance) and self.chance.random() < odds


def play(seed):
    world, chance = World(seed), random.Random(f"delivery {seed}")
    dating = chance.choice(DATED if chance.random() < 0.6 else UNDATED)
    return Run(world, dating, dating != "given" and chance.random() < 0.5, chance).play()


def broken_promises(run):
    world, items = run.world, run.desk.items()
    listed = {memo for memo, need, _ in items if need == "review"}
    if wrong := world.memo_in_error:  # all but its last digit is shared by the memos of one event
        if wrong not in listed:
            yield f"a mistake is not on the list: {world.mistake[1]}, under {wrong}"
        elif (
            run.through_bucket
            and run.dating in DATED
            and not any(f"OCC {wrong // 10}" in " ".join(letter.message.lead) for letter in run.desk.letters)
        ):
            yield f"the desk was never told of the break under {wrong}"
    if run.dating in UNDATED:
        return
    if items and not wrong:
        yield f"a right book has items: {items}"
    rows = {day: run.desk.rows(day) for day in sorted({event.day for event in world.events})}
    for day, found in rows.items():
        booked = sorted((row["account"], row["new_symbol"], int(row["new_position"])) for row in found)
        if booked != world.rows_to_book(day):
            yield f"the rows of {day} are wrong: {booked}"
    calm = Run(world, run.dating, run.through_bucket).play().desk
    if (items, run.desk.differences()) != (calm.items(), calm.differences()):
        yield "another order gives other answers"


def verdict_on(seed):
    """None when every promise was kept."""
    broken = "; ".join(broken_promises(play(seed)))
    return (
        f"{broken}. To see why: python -m tests.faults.simulation books --replay {seed}" if broken else None
    )
