"""Messages about occwatch itself: what it cannot see, and what it could not do."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from occwatch.messages.addresses import Addresses
from occwatch.messages.shorten import clip
from occwatch.model import words
from occwatch.model.message import Message, Section, row

_LONGEST_IN_A_SUBJECT = 60


def blind(read_at: datetime | None, error: str | None, addresses: Addresses) -> Message:
    since = f"since {words.moment(read_at)}" if read_at else "yet"
    return _warning(
        "occwatch cannot see OCC: new memos may be missed",
        f"No listing has been read {since}. Until you hear that it has recovered, {_by_hand(addresses)}.",
        [error] if error else [],
        addresses,
    )


def recovered(blind_since: datetime, addresses: Addresses) -> Message:
    return Message(
        kind="health",
        subject="occwatch has recovered and can see OCC again",
        banner=f"You were warned on {words.moment(blind_since)}. Memos posted meanwhile come as alerts.",
        tone="good",
        links=addresses.page("Health"),
    )


def unaccounted(numbers: str, error: str, addresses: Addresses) -> Message:
    warning = _warning(
        f"Memos may have been missed: OCC's numbers {clip(numbers, _LONGEST_IN_A_SUBJECT)}",
        f"The feed passed over these numbers, and OCC's search cannot be read: {numbers}. "
        "Please look for them in the search, and hand in what you find. Its CSV export will do. "
        "The digest names any that are left, until a search or a person settles them.",
        [error],
        addresses,
    )
    return replace(warning, links=(addresses.search(), *addresses.page("Settle these numbers", "/numbers")))


def listing_problems(problems: Sequence[str], addresses: Addresses) -> Message:
    banner = f"Please {_by_hand(addresses)}."
    return _warning("Part of OCC's listing could not be read", banner, problems, addresses)


def not_taken_in(name: str, problems: Sequence[str], addresses: Addresses) -> Message:
    banner = "The file is still in the inbox, and whatever else it held was taken in."
    return _warning(f"A file could not be taken in whole: {name}", banner, problems, addresses)


def undelivered(destination: str, lost: Message, error: str) -> Message:
    """It names the message and no more, since it may reach another desk."""
    return Message(
        kind="failure",
        subject=f"Not delivered to {destination}: {lost.subject}",
        lead=(f"{error}.",),
        banner="The message is kept. An administrator can mend the destination, "
        "and send it again from the Admin page.",
        tone="warning",
        links=lost.links,
    )


def bounced(destination: str, cause: str, subject: str | None) -> Message:
    return Message(
        kind="failure",
        subject=f"Mail for {destination} is not arriving",
        lead=(f"{cause}.", *([f"The message was: {subject}"] if subject else [])),
        banner="Until the address is mended, alerts for it are lost. This is said once a day at most.",
        tone="warning",
        footnote="SES may have put the address on its suppression list. To find out, run: occwatch doctor",
    )


def trial(destination: str) -> Message:
    return Message(kind="test", subject="occwatch test message", banner=f"{destination} works.", tone="good")


def _by_hand(addresses: Addresses) -> str:
    how = "on the Upload page" if addresses.pages else "by mail or with occwatch import --alert"
    return f"check OCC's site by eye, and hand in any new memo {how}"


def _warning(subject: str, banner: str, causes: Sequence[str], addresses: Addresses) -> Message:
    return Message(
        kind="health",
        subject=subject,
        banner=banner,
        tone="warning",
        sections=(Section("What happened", (row("Cause", *causes),)),) if causes else (),
        links=(addresses.search(), *addresses.page("Health")),
    )


def store_down(since: datetime, cause: str, addresses: Addresses) -> Message:
    return Message(
        kind="health",
        subject="occwatch cannot write to its store: alerts have stopped",
        banner=(
            "No memo can be recorded, alerted or handed in. Until you hear that it has recovered, check "
            "OCC's site by eye. Please tell whoever runs occwatch: its disk may be full."
        ),
        tone="warning",
        sections=(Section("What happened", (row("Last worked", words.moment(since)), row("Cause", cause))),),
        links=(addresses.search(),),
    )


def store_recovered(since: datetime, until: datetime, cause: str, addresses: Addresses) -> Message:
    span = (row("From", words.moment(since)), row("Until", words.moment(until)), row("Cause", cause))
    return Message(
        kind="health",
        subject="occwatch has recovered and can write to its store again",
        banner=(
            "Memos that OCC posted meanwhile come as alerts. "
            "A hand-in, correction or sign-off that a page refused in that time must be done again."
        ),
        tone="good",
        sections=(Section("When alerts were stopped", span),),
        links=addresses.page("Health"),
    )
