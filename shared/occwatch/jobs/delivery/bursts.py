"""Teams takes few cards. When more wait than it can soon take, one card lists the least urgent."""

from occwatch.jobs.delivery.pacing import Pace, free_turns
from occwatch.jobs.delivery.superseded import as_it_stands
from occwatch.jobs.services import Services
from occwatch.messages.listing import listing
from occwatch.model.message import Message
from occwatch.model.schedule import poll_period
from occwatch.store.partition import Stored
from occwatch.store.records import Delivery

Post = list[Stored[Delivery]]  # what goes as one message: a delivery, or a list of several

_ALWAYS_WHOLE = ("digest", "health", "test")  # their subjects say too little


def as_posts(services: Services, pace: Pace | None, lanes: list[list[Stored[Delivery]]]) -> list[list[Post]]:
    """For the lanes that share a pace, each with its most urgent delivery first."""
    if pace and pace.turns > 1:
        free = free_turns(services, pace)
        soon = pace.turns if poll_period(services.clock.now()) <= pace.span else 0
        if free and sum(map(len, lanes)) > free + soon:
            return [_within(services, due, turns=max(free // len(lanes), 1)) for due in lanes]
    return [[[stored] for stored in due] for due in lanes]


def message_of(services: Services, post: Post) -> Message:
    messages = [as_it_stands(services, stored.value) for stored in post]
    return messages[0] if len(messages) == 1 else listing(messages, services.addresses)


def _within(services: Services, due: list[Stored[Delivery]], turns: int) -> list[Post]:
    """As many go whole as leaves a turn for each list."""
    whole = [stored for stored in due if stored.value.message.kind in _ALWAYS_WHOLE]
    rest = [stored for stored in due if stored.value.message.kind not in _ALWAYS_WHOLE]
    lists: list[Post] = []
    for cards in range(1, len(rest) + 1):
        alone = max(turns - len(whole) - cards, 0)
        lists = _lists(services, rest[alone:])
        if len(lists) <= cards or not alone:
            whole += rest[:alone]
            break
    return [*([stored] for stored in whole), *lists]


def _lists(services: Services, deliveries: list[Stored[Delivery]]) -> list[Post]:
    """The fewest cards that name them all, none cut short."""
    from occwatch.channels.teams import fits_a_card  # slow to import, and seldom needed

    messages = [as_it_stands(services, stored.value) for stored in deliveries]
    posts, first = [], 0
    for last in range(1, len(messages) + 1):
        if last == len(messages) or not fits_a_card(listing(messages[first : last + 1], services.addresses)):
            posts.append(deliveries[first:last])
            first = last
    return posts
