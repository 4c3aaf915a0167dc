"""Destinations that are secret addresses. No finding ever shows the secret."""

import socket
from urllib.parse import urlsplit
from urllib.request import getproxies

from occwatch.channels.channel import SILENCE_SECONDS
from occwatch.doctor.finding import Finding
from occwatch.jobs.services import Services
from occwatch.model.desk import Destination
from occwatch.model.errors import OccwatchError
from occwatch.settings import checked_url

_PORTS = {"http": 80, "https": 443}


def check_destination(services: Services, destination: Destination, *, stack: str | None) -> Finding:
    name, reference = destination.name, destination.address
    for secret in filter(None, (reference, destination.signing_key)):
        if (finding := check_secret(services, name, secret, stack=stack)).verdict != "ok":
            return finding
    try:
        url = urlsplit(checked_url(services.reveal(reference), f"the address in {reference}"))
        if url.scheme not in getproxies():  # behind a proxy, only a real message shows the way to be open
            socket.create_connection((url.hostname, url.port or _PORTS[url.scheme]), SILENCE_SECONDS).close()
    except OccwatchError as error:
        return Finding("FAIL", name, str(error), how_to_set(reference))
    except OSError as error:
        detail = f"cannot connect to the host in {reference}: {error.strerror or error}"
        return Finding("FAIL", name, detail, "Check the address, and any firewall on the way.")
    trial = f"To send it a message, run: occwatch desks test {destination.desk}"
    return Finding("ok", name, f"{reference} holds an address", trial)


def check_secret(services: Services, subject: str, reference: str, *, stack: str | None) -> Finding:
    if stack and not reference.startswith(f"ssm:/{stack}/"):
        remedy = f"Keep it in Parameter Store, and refer to it as ssm:/{stack}/NAME."
        return Finding("FAIL", subject, f"the functions cannot read {reference}", remedy)
    try:
        services.reveal(reference)
    except OccwatchError as error:
        return Finding("FAIL", subject, str(error), how_to_set(reference))
    return Finding("ok", subject, f"{reference} is set")


def how_to_set(reference: str) -> str:
    kind, _, name = reference.partition(":")
    if kind == "ssm":
        # From a file, since version 1 of the AWS command line fetches a value that is a URL.
        command = (
            f"aws ssm put-parameter --name {name} --type SecureString --overwrite --value file://secret.txt"
        )
        return f"Put it in secret.txt, and run: {command}"
    return f"Set the variable {name}." if kind == "env" else f"Put it in the file {name}."
