import logging

from flask import Response

from occwatch.jobs.alerting.health import check_health, health_in_full
from occwatch.model.errors import OccwatchError, StoreError
from occwatch.web.api import as_json
from occwatch.web.context import services, visitor

log = logging.getLogger(__name__)


def status() -> Response:
    return as_json(health_in_full(services(), visitor().person))


def up_or_down() -> Response:
    """For an outside monitor, and so for anyone: it never says why."""
    try:
        healthy = check_health(services()).healthy
    except (OccwatchError, StoreError) as error:
        log.error("%s", error)
        healthy = False
    return Response("up\n" if healthy else "down\n", 200 if healthy else 503, mimetype="text/plain")
