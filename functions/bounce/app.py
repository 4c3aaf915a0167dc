from typing import Any

from occwatch.channels.ses_events import bounces_in
from occwatch.jobs.delivery.failures import report_bounce
from occwatch.lambdas import lambda_services


def handler(event: dict[str, Any], context: object) -> None:
    services = lambda_services()
    for record in event.get("Records", []):
        for bounce in bounces_in(record["Sns"]["Message"]):
            report_bounce(services, bounce)
    services.wake()
