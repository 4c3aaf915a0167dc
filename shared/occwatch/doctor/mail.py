"""Whether mail can leave: by SMTP, by SES, or into a folder."""

from collections.abc import Iterator
from contextlib import closing

from botocore.exceptions import BotoCoreError, ClientError

from occwatch.aws import Aws
from occwatch.channels.channel import DeliveryError
from occwatch.channels.smtp import Smtp, as_delivery_error
from occwatch.doctor.destinations import how_to_set
from occwatch.doctor.finding import Finding
from occwatch.doctor.ses import check_ses
from occwatch.jobs.services import Services
from occwatch.model.desk import Destination
from occwatch.model.errors import OccwatchError
from occwatch.wiring import home_of

_MICROSOFT_REFUSES_PASSWORDS = ("5.7.30", "5.7.139")


def check_mail(services: Services, destinations: list[Destination]) -> Iterator[Finding]:
    settings = services.settings
    if not destinations:
        return
    if settings.smtp_url:
        yield _check_smtp(Smtp(services.reveal, settings.smtp_url))
    elif not settings.table:
        detail = f"it is written to {home_of(settings) / 'mail'}, and not sent"
        yield Finding("warn", "Mail", detail, "To send it, set OCCWATCH_SMTP_URL.")
    else:
        try:
            yield from check_ses(Aws().client("sesv2"), settings, destinations)
        except (BotoCoreError, ClientError, OccwatchError) as error:
            remedy = (
                "Your credentials need ses:GetAccount, ses:GetEmailIdentity and ses:GetSuppressedDestination."
            )
            yield Finding("FAIL", "SES", f"it could not be asked: {error}", remedy)


def _check_smtp(smtp: Smtp) -> Finding:
    try:
        with closing(smtp.connect()) as server:
            server.noop()
    except DeliveryError as error:
        return Finding("FAIL", "Mail", str(error), f"Check the host and port in {smtp.reference}.")
    except OccwatchError as error:
        return Finding("FAIL", "Mail", str(error), how_to_set(smtp.reference))
    except OSError as error:
        remedy = f"Check the host, port, user and password in {smtp.reference}."
        detail = str(as_delivery_error(error))
        if any(code in detail for code in _MICROSOFT_REFUSES_PASSWORDS):
            remedy = (
                "Microsoft 365 may have turned password login off. docs/deploying.md gives the other ways."
            )
        return Finding("FAIL", "Mail", detail, remedy)
    return Finding("ok", "Mail", "the mail server lets us in")
