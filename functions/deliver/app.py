from occwatch.jobs.alerting.dispatch import deliver
from occwatch.lambdas import Context, deadline_of, lambda_services


def handler(event: object, context: Context) -> None:
    """The event is never read: the public function may start this one, and must not be able to steer it."""
    services = lambda_services()
    deliver(services, deadline_of(context, services))
