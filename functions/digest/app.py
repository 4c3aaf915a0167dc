from occwatch.jobs.alerting.digest import send_digests
from occwatch.lambdas import Context, deadline_of, lambda_services


def handler(event: object, context: Context) -> None:
    services = lambda_services()
    send_digests(services, services.today(), deadline_of(context, services))
