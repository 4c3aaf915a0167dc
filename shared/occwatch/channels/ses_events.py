"""What SES publishes when a mail that it took comes back, or is marked as spam."""

import json
from contextlib import suppress

from occwatch.channels.email import DELIVERY_HEADER
from occwatch.messages.shorten import clip
from occwatch.model.message import Bounce

_LONGEST_CAUSE = 300


def bounces_in(notice: str) -> list[Bounce]:
    try:
        event = json.loads(notice)
    except ValueError:
        return []  # SES greets a new topic in plain words
    mail = event.get("mail", {})
    if bounce := event.get("bounce"):
        kind = f"it bounced ({bounce.get('bounceType')}, {bounce.get('bounceSubType')})"
        causes = {
            each["emailAddress"]: ": ".join(filter(None, (kind, each.get("diagnosticCode"))))
            for each in bounce["bouncedRecipients"]
        }
    elif complaint := event.get("complaint"):
        cause = "it was marked as spam, so SES may send no more to this address"
        causes = {each["emailAddress"]: cause for each in complaint["complainedRecipients"]}
    elif reject := event.get("reject"):
        causes = dict.fromkeys(mail["destination"], f"SES rejected it ({reject.get('reason')})")
    else:
        return []
    key = ""
    for header in mail.get("headers", ()):
        if header["name"].lower() == DELIVERY_HEADER.lower():
            with suppress(ValueError):
                key = bytes.fromhex(header["value"]).decode()
    return [
        Bounce(key, address.rpartition("<")[2].removesuffix(">"), clip(cause, _LONGEST_CAUSE))
        for address, cause in causes.items()
    ]
