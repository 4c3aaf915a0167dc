"""Secret addresses at which a calendar program reads coming dates, since it cannot sign in."""

from occwatch.jobs.access.people import person_named, signature
from occwatch.jobs.access.tokens import key_of, new_secret
from occwatch.jobs.journal import noting
from occwatch.jobs.services import Services
from occwatch.model.errors import OccwatchError
from occwatch.model.person import Person
from occwatch.store.partition import Stored
from occwatch.store.records import Subscription

_MOST_FOR_A_PERSON = 10


def subscribe(services: Services, person: Person, desk: str) -> str:
    """Returns the secret part of the address, which is not stored. An empty `desk` is every memo."""
    if len(subscriptions_of(services, person)) >= _MOST_FOR_A_PERSON:
        raise OccwatchError(f"you have {_MOST_FOR_A_PERSON} calendar addresses: revoke one first")
    secret, owner = new_secret(), person_named(services, person.name)
    subscription = Subscription(person=owner.key, desk=desk, created_at=services.clock.now())
    entry = noting(services, signature(services, person), f"Made {_described(subscription)}", person.desks)
    services.store.commit(services.store.subscriptions.overwrite(key_of(secret), subscription), entry)
    return secret


def subscriptions_of(services: Services, person: Person) -> list[Stored[Subscription]]:
    owner = person_named(services, person.name).key
    own = (each for each in services.store.subscriptions.all() if each.value.person == owner)
    return sorted(own, key=lambda each: each.value.created_at)


def unsubscribe(services: Services, person: Person, key: str) -> None:
    for stored in subscriptions_of(services, person):
        if stored.key == key:
            entry = noting(
                services, signature(services, person), f"Revoked {_described(stored.value)}", person.desks
            )
            services.store.commit(services.store.subscriptions.remove(key), entry)


def subscription_at(services: Services, secret: str) -> Subscription | None:
    """It lasts only while its owner could sign in with the same token and see the same desk."""
    if subscription := services.store.subscriptions.value(key_of(secret)):
        owner = services.store.people.value(subscription.person)
        if owner and owner.revoked_at is None and (not subscription.desk or owner.sees(subscription.desk)):
            return subscription
    return None


def _described(subscription: Subscription) -> str:
    return f"a calendar address for {subscription.desk or 'every memo'}"
