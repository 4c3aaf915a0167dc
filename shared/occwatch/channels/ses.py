from collections.abc import Callable
from dataclasses import dataclass
from email.message import EmailMessage
from email.utils import formataddr
from typing import TYPE_CHECKING, Any

from botocore.exceptions import BotoCoreError, ClientError

from occwatch.channels.channel import DeliveryError

if TYPE_CHECKING:
    from mypy_boto3_sesv2 import SESV2Client

_PERMANENT = {
    "AccessDeniedException",
    "AccountSuspendedException",
    "BadRequestException",
    "MailFromDomainNotVerifiedException",
    "MessageRejected",
    "NotFoundException",
}


@dataclass(frozen=True)
class Ses:
    client: "SESV2Client"  # with retries off: SES has no idempotency token, so only the outbox retries
    configuration_set: str | None = None  # which has SES report bounces

    def deliver(self, mail: EmailMessage, recipients: list[str], keep_waiting: Callable[[], bool]) -> None:
        [sender] = mail["From"].addresses
        reporting: Any = {"ConfigurationSetName": self.configuration_set} if self.configuration_set else {}
        try:
            self.client.send_email(
                FromEmailAddress=formataddr((sender.display_name, sender.addr_spec)),  # SES takes ASCII alone
                Destination={"ToAddresses": recipients},
                Content={"Raw": {"Data": mail.as_bytes()}},
                **reporting,
            )
        except ClientError as error:
            code, said = error.response["Error"].get("Code"), error.response["Error"].get("Message")
            raise DeliveryError(f"SES answered {code}: {said}", permanent=code in _PERMANENT) from error
        except BotoCoreError as error:
            raise DeliveryError(f"the call to SES failed: {error}") from error
