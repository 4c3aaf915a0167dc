"""A test message, sent at once and past the outbox."""

import secrets

from occwatch.channels.channel import DeliveryError, Envelope
from occwatch.jobs.delivery.pacing import end_turn, pace_of, take_turn
from occwatch.jobs.services import Services
from occwatch.messages import system_alerts
from occwatch.model.clock import Deadline
from occwatch.model.desk import Destination


def send_trial(services: Services, destination: Destination) -> None:
    pace = pace_of(services.settings, destination)
    if pace and not take_turn(services, pace, Deadline(services.clock)):
        raise DeliveryError("it has had all the messages that it takes for now: try again in five minutes")
    envelope = Envelope(destination, system_alerts.trial(destination.name), secrets.token_hex(12))
    services.channel(destination.channel).send(envelope)
    if pace:
        end_turn(services, pace)
