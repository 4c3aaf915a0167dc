"""Sending what is in the outbox: take a turn, claim, send, record.

A message whose sending was not recorded goes again, so a crash or time-out at that moment repeats it.
"""

import logging
from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from datetime import date, timedelta

from occwatch.channels.channel import SILENCE_SECONDS, DeliveryError, Envelope
from occwatch.jobs.delivery import outbox
from occwatch.jobs.delivery.bursts import Post, as_posts, message_of
from occwatch.jobs.delivery.claims import SEND_TIME, DeliveryClaim
from occwatch.jobs.delivery.failures import record_failure
from occwatch.jobs.delivery.pacing import Pace, end_turn, pace_of, take_turn
from occwatch.jobs.delivery.settings_in_force import lacks_mail_server, mail_goes_to_a_folder
from occwatch.jobs.desks.roster import all_destinations
from occwatch.jobs.services import Services
from occwatch.model.clock import Deadline
from occwatch.model.desk import Destination
from occwatch.model.errors import OccwatchError
from occwatch.store.archive import sha256_of
from occwatch.store.partition import Stored
from occwatch.store.records import Delivery

_FAILURES_IN_A_ROW = 3
_SENDERS_PER_CHANNEL = 4
_SMTP_TIME = timedelta(seconds=45)  # what a run must have left to begin a mail, which cannot be called back
_SMTP_HOLDS_A_RUN_SECONDS = 60.0
_PATIENCE_AFTER_A_TIME_OUT = 6

log = logging.getLogger(__name__)

Lane = tuple[str, str]  # a channel and an address: what fails together
Lanes = dict[Lane, list[Stored[Delivery]]]


class Courier:
    """One run's sender. It tries each delivery at most once, however often it sweeps."""

    def __init__(self, services: Services, deadline: Deadline) -> None:
        self._services = services
        self._store = services.store
        self._deadline = deadline
        self._destinations: dict[str, Destination] = {}
        self._closed: set[Lane] = set()
        self._slowest: dict[str, timedelta] = defaultdict(timedelta)  # by channel
        self.sent: list[str] = []
        self.failed: list[str] = []
        self.left_mail = False  # for a poll, which has a mail server that this run lacks

    @property
    def in_folder(self) -> int:
        """How many of those sent were mails that went no further than a folder."""
        mails = sum(key.endswith("/email") for key in self.sent)
        return mails if mail_goes_to_a_folder(self._services) else 0

    def sweep(self) -> None:
        """Goes round again while it finds work, for what was queued meanwhile, by us or by another run."""
        tried = -1
        while tried < len(self.sent) + len(self.failed):
            tried = len(self.sent) + len(self.failed)
            # Each channel has its own threads, so that one service's time-outs never hold up another's.
            pools: dict[str, ThreadPoolExecutor] = defaultdict(
                lambda: ThreadPoolExecutor(_SENDERS_PER_CHANNEL)
            )
            drives = {
                pools[channel].submit(self._take_turns, lanes): lanes
                for (channel, _), lanes in self._by_pace(self._lanes()).items()
            }
            left = self._left_running(drives)
            for channel, pool in pools.items():
                pool.shutdown(wait=not (left and channel == "email"))
            for drive in drives.keys() - left:
                drive.result()

    def _left_running(self, drives: dict[Future[None], Lanes]) -> set[Future[None]]:
        """A slow mail server is left to its threads, or `occwatch run` could not begin the next poll.

        Not under Lambda, which would freeze them, and whose next poll begins regardless.
        """
        if self._deadline.at or not self._services.settings.smtp_url:
            return set()
        mail = [drive for drive, lanes in drives.items() if any(lane[0] == "email" for lane in lanes)]
        left = wait(mail, _SMTP_HOLDS_A_RUN_SECONDS).not_done
        for drive in left:
            self._closed.update(drives[drive])
            drive.add_done_callback(Future.result)  # which logs what it raised
        return left

    def _by_pace(self, lanes: Lanes) -> dict[tuple[str, str], Lanes]:
        """Lanes that a service counts together share one thread. The one that has waited longest leads."""
        groups: dict[tuple[str, str], Lanes] = defaultdict(dict)
        for lane in sorted(lanes, key=lambda lane: min(each.value.queued_at for each in lanes[lane])):
            pace = self._pace(lanes[lane][0])
            groups[lane[0], pace.name if pace else lane[1]][lane] = lanes[lane]
        return groups

    def _lanes(self) -> Lanes:
        deliveries = [stored for stored in self._store.deliveries.all() if not stored.value.refused]
        if deliveries:
            self._destinations = {each.name: each for each in all_destinations(self._services)}
        lanes: Lanes = defaultdict(list)
        for stored in deliveries:
            # One whose destination is no longer set stays, and shows as stuck.
            if destination := self._destinations.get(stored.value.destination):
                lanes[destination.channel, destination.address].append(stored)
        if (mail := {lane for lane in lanes if lane[0] == "email"}) and lacks_mail_server(self._services):
            self._closed |= mail
            self.left_mail = True
        return {
            lane: due for lane, each in lanes.items() if lane not in self._closed and (due := self._due(each))
        }

    def _due(self, deliveries: list[Stored[Delivery]]) -> list[Stored[Delivery]]:
        """The most urgent topic first; within a topic, the order of queueing."""
        now, today = self._services.clock.now(), self._services.today()
        values = [stored.value for stored in deliveries]
        if any(
            max(filter(None, (each.claimed_until, each.paused_until)), default=now) > now for each in values
        ):
            return []  # another run is sending here, or the service asked us to wait
        tried = {stored.value.thread for stored in deliveries if stored.key in self.failed}
        urgency: dict[str, date] = {}
        for each in values:
            if each.next_try <= now and each.thread not in tried:
                urgency[each.thread] = min(
                    urgency.get(each.thread, date.max), max(each.needed_by or date.max, today)
                )
        due = [stored for stored in deliveries if stored.value.thread in urgency]
        return sorted(
            due,
            key=lambda each: (urgency[each.value.thread], each.value.thread, each.value.queued_at, each.key),
        )

    def _take_turns(self, lanes: Lanes) -> None:
        """A post from each lane in turn, so that one desk's burst does not use up another's share."""
        queues = list(lanes.values())
        posts = as_posts(self._services, self._pace(queues[0][0]), queues)
        drives = deque(map(self._drive, lanes, posts))
        while drives:
            if next(drive := drives.popleft(), False):
                drives.append(drive)

    def _drive(self, lane: Lane, posts: list[Post]) -> Iterator[bool]:
        """Pauses after each post that it tries."""
        held_back: set[str] = set()
        failures = 0
        for whole_post in posts:
            if not (post := [stored for stored in whole_post if stored.value.thread not in held_back]):
                continue
            if not (claim := self._begin(lane, post)):
                return
            if not (error := self._try(lane, claim)):
                failures = 0
            elif not (error.permanent or error.reached):
                held_back.update(stored.value.thread for stored in post)
                failures += not post[0].value.reached
            kept_us_long = error and error.timed_out and (error.permanent or post[0].value.timed_out)
            if failures == _FAILURES_IN_A_ROW or kept_us_long or (error and error.wait):
                self._closed.add(lane)
                return
            yield True

    def _begin(self, lane: Lane, post: Post) -> DeliveryClaim | None:
        """None when time or turns have run out, or another run has taken over."""
        by_smtp = lane[0] == "email" and self._services.settings.smtp_url
        needed = max(_SMTP_TIME, 1.5 * self._slowest["email"]) if by_smtp else SEND_TIME
        if not self._deadline.allows(needed):
            return None
        if (pace := self._pace(post[0])) and not take_turn(
            self._services, pace, self._deadline.sooner_by(needed)
        ):
            return None
        claim = DeliveryClaim(self._services, self._deadline, post)
        return claim if claim.held else None

    def _try(self, lane: Lane, claim: DeliveryClaim) -> DeliveryError | None:
        error = self._send(claim)
        self._slowest[lane[0]] = max(self._slowest[lane[0]], self._services.clock.now() - claim.begun)
        for stored in claim.held:
            if error:
                record_failure(self._services, stored, error)
                self.failed.append(stored.key)
            else:
                destination = self._destinations[stored.value.destination]
                outbox.record_sent(self._services, stored, destination, listed=len(claim.held) > 1)
                self.sent.append(stored.key)
                log.info("sent", extra={"delivery": stored.key})
        if pace := self._pace(claim.held[0]):
            end_turn(self._services, pace)
        return error

    def _send(self, claim: DeliveryClaim) -> DeliveryError | None:
        first = claim.held[0]
        destination = self._destinations[first.value.destination]
        long_wait = timedelta(seconds=SILENCE_SECONDS * _PATIENCE_AFTER_A_TIME_OUT)
        patient = first.value.timed_out and self._deadline.allows(long_wait + SEND_TIME)
        envelope = Envelope(
            destination,
            message_of(self._services, claim.held),
            id=sha256_of(f"{first.key} {first.value.queued_at}".encode())[:24],
            reached=first.value.reached,
            key=first.key,
            patience=_PATIENCE_AFTER_A_TIME_OUT if patient else 1,
            keep_waiting=claim.keep_waiting,
        )
        try:
            self._services.channel(destination.channel).send(envelope)
        except DeliveryError as error:
            return error
        except OccwatchError as error:
            return DeliveryError(str(error))
        except Exception as error:
            log.info("a channel failed", exc_info=True)
            return DeliveryError(f"occwatch failed while sending ({type(error).__name__})")
        return None

    def _pace(self, stored: Stored[Delivery]) -> Pace | None:
        return pace_of(self._services.settings, self._destinations[stored.value.destination])
