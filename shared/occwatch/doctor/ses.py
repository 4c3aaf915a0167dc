"""Whether mail that SES takes will arrive: SES takes much that is then dropped."""

from collections.abc import Iterator
from email.utils import parseaddr
from functools import cache, partial
from typing import TYPE_CHECKING

from occwatch.doctor.finding import Finding
from occwatch.model.desk import Destination
from occwatch.settings import Settings

if TYPE_CHECKING:
    from mypy_boto3_sesv2 import SESV2Client
    from mypy_boto3_sesv2.type_defs import (
        DkimAttributesTypeDef,
        GetAccountResponseTypeDef,
        GetEmailIdentityResponseTypeDef,
    )


def check_ses(ses: "SESV2Client", settings: Settings, destinations: list[Destination]) -> Iterator[Finding]:
    account = ses.get_account()
    yield from _check_account(account, settings)
    identity = cache(partial(_identity, ses))

    def is_verified(address: str) -> bool:
        found = map(identity, (address, *_domains(address)))
        return any(each and each.get("VerifiedForSendingStatus") for each in found)

    origins = {each: parseaddr(settings.email_from or each.recipients[0])[1] for each in destinations}
    for destination, origin in origins.items():
        name, recipients = destination.name, destination.recipients
        needed = dict.fromkeys([origin, *(() if account["ProductionAccessEnabled"] else recipients)])
        if unverified := [address for address in needed if not is_verified(address)]:
            steps = (f"aws sesv2 create-email-identity --email-identity {address}" for address in unverified)
            remedy = "\n".join(("Verify the domain, or run this and open the link that SES mails:", *steps))
            yield Finding("FAIL", name, f"SES has not verified {', '.join(unverified)}", remedy)
        else:
            yield Finding("ok", name, f"SES will send from {origin} to {', '.join(recipients)}")
    for domains in dict.fromkeys(map(_domains, origins.values())):
        if domains:
            yield _check_dkim(domains[0], {each: found for each in domains if (found := identity(each))})
    for destination in destinations:
        yield from _check_suppression(ses, destination)


def _check_account(account: "GetAccountResponseTypeDef", settings: Settings) -> Iterator[Finding]:
    if not account["SendingEnabled"]:
        yield Finding("FAIL", "SES", "sending is paused", "See why on the dashboard of SES's console.")
    elif not account["ProductionAccessEnabled"]:
        detail = "the account is in the sandbox: 200 messages a day, to verified addresses only"
        yield Finding("warn", "SES", detail, "Request production access in SES's console.")
    else:
        yield Finding("ok", "SES", "the account may send to anyone")
    if (allowed := int(account.get("SendQuota", {}).get("MaxSendRate", 0))) and allowed != settings.ses_rate:
        detail = f"SES takes {allowed} a second, counting recipients, and occwatch sends {settings.ses_rate}"
        remedy = f"Set the parameter SesRate, or OCCWATCH_SES_RATE, to {allowed}."
        yield Finding("warn" if allowed < settings.ses_rate else "ok", "SES's rate", detail, remedy)


def _check_dkim(domain: str, identities: dict[str, "GetEmailIdentityResponseTypeDef"]) -> Finding:
    """An identity that is only an address is signed as Amazon's, which DMARC does not accept."""
    signings = [each.get("DkimAttributes", {}) for each in identities.values()]
    if any(each.get("Status") == "SUCCESS" and each.get("SigningEnabled") for each in signings):
        return Finding("ok", "DKIM", f"SES signs mail from {domain}")
    if not signings:
        remedy = f"Publish the DNS records from: aws sesv2 create-email-identity --email-identity {domain}"
    elif signings[0].get("Status") == "SUCCESS":
        remedy = "Turn on DKIM signatures for the domain in SES's console."
    else:
        records = _dkim_records(next(iter(identities)), signings[0]) or ["SES's console lists them."]
        remedy = "\n".join(("Publish the DKIM records. SES may take 72 hours to see them.", *records))
    detail = f"SES does not sign mail from {domain}, so it fails DMARC and a gateway may drop it unseen"
    return Finding("warn", "DKIM", detail, remedy)


def _dkim_records(domain: str, signing: "DkimAttributesTypeDef") -> list[str]:
    zone = signing.get("SigningHostedZone")  # it differs by region, and even by identity
    return [
        f"{token}._domainkey.{domain} CNAME {token}.{zone}" for token in signing.get("Tokens", ()) if zone
    ]


def _check_suppression(ses: "SESV2Client", destination: Destination) -> Iterator[Finding]:
    for address in destination.recipients:
        try:
            reason = ses.get_suppressed_destination(EmailAddress=address)["SuppressedDestination"]["Reason"]
        except ses.exceptions.NotFoundException:
            continue
        except ses.exceptions.BadRequestException as error:  # as it may be in the sandbox
            yield Finding("warn", destination.name, f"SES's suppression list could not be read: {error}")
            return
        detail = f"{address} is on SES's suppression list after a {reason.lower()}, so it gets no mail"
        remedy = f"Mend the cause, and run: aws sesv2 delete-suppressed-destination --email-address {address}"
        yield Finding("FAIL", destination.name, detail, remedy)


def _identity(ses: "SESV2Client", name: str) -> "GetEmailIdentityResponseTypeDef | None":
    try:
        return ses.get_email_identity(EmailIdentity=name)
    except ses.exceptions.NotFoundException:
        return None


def _domains(address: str) -> tuple[str, ...]:
    """A domain speaks for its addresses and its subdomains."""
    labels = address.rpartition("@")[2].lower().split(".")
    return tuple(".".join(labels[start:]) for start in range(len(labels) - 1))
