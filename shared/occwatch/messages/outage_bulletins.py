"""The two messages about a store that could not be written."""

from datetime import datetime

from occwatch.messages.addresses import Addresses
from occwatch.model import words
from occwatch.model.message import Message, Section, row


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
