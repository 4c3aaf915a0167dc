"""A month's AWS bill for 2,300 memos a year, at list prices and with no free tier.

One run of each kind is metered under moto, and multiplied by how often it happens. Every desk gets every
memo and the digest, by Slack and by mail. An exchange is asked for reprints, and some memo always lacks one.
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from unittest import mock

import boto3
from cfnlint.decode import cfn_yaml
from msgspec.structs import replace

from benchmarks.measure import Result, report
from benchmarks.meter import Meter, Usage
from occwatch.demo.exchange import ALERTS
from occwatch.demo.inventions import publish
from occwatch.jobs.access.people import add_person
from occwatch.jobs.alerting.digest import send_digests
from occwatch.jobs.desks.editing import apply_desks
from occwatch.model.clock import Deadline
from occwatch.store.partition import number_key
from occwatch.store.store import ONLY
from occwatch.web.app import create_app
from occwatch.web.slack import warm_up
from tests.deploy.emulator import ROOT
from tests.support import files, memos
from tests.support.aws import fake_aws
from tests.support.clock import FakeClock
from tests.support.office import Office
from tests.support.site import Site

# Dollars in us-east-1, as listed in 2025. They were not checked against AWS's price pages.
PRICES = {
    "alarms": 0.10,
    "custom metrics": 0.30,
    "schedule firings": 1.00 / 1e6,
    "Lambda requests": 0.20 / 1e6,
    "Lambda GB-seconds": 0.0000133334,
    "DynamoDB read units": 0.125 / 1e6,
    "DynamoDB write units": 0.625 / 1e6,
    "DynamoDB GB added": 12 * (0.25 + 0.20),  # a year's worth is kept, with point-in-time recovery
    "S3 requests": 0.005 / 1e3,
    "S3 GB added": 12 * 0.023,
    "SES recipients": 0.16 / 1e3,  # as reported for new accounts; older ones pay 0.10
    "KMS requests": 0.03 / 1e4,
    "log GB": 0.50 + 3 * 0.03,  # taken in, then kept for three months
}
MOST_DOLLARS = 2
MEMOS, WEEKDAYS, WEEKEND_DAYS = 2300 / 12, 261 / 12, 104 / 12  # a month
POLLS = WEEKDAYS * 720 + WEEKEND_DAYS * 48
WARMINGS = (WEEKDAYS + WEEKEND_DAYS) * 288  # with the Slack command on
VISITS = WEEKDAYS * 90 + WEEKEND_DAYS * 48  # to the exchange: every eighth poll, or each at a weekend
REPRINTS, AWAITED = 25, 300  # reprints a month; memos of the last 90 days that still lack a document
LOOKUPS_PER_DESK = WEEKDAYS * 20
WARMING_SECONDS = 0.2  # assumed: two calls to AWS, and a share of the cold starts
VISIT_SECONDS = 1.0  # assumed: waiting for the exchange, and reading its page
REPORT_ROOTS, REPORT_SAMPLE = 2000, 100
FEED = range(95001, 95021)
TEMPLATE = cfn_yaml.load(str(ROOT / "template.yaml"))
NO_REAL_AWS = {
    "AWS_ACCESS_KEY_ID": "testing",
    "AWS_SECRET_ACCESS_KEY": "testing",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
}


def megabytes(function: str) -> int:
    return (TEMPLATE["Globals"]["Function"] | TEMPLATE["Resources"][function]["Properties"])["MemorySize"]


def settlements_report() -> bytes:
    tickers = map(memos.ticker, range(REPORT_SAMPLE))
    return files.report(date(2026, 3, 9), *(files.shares(f"{each}1", each, 25) for each in tickers))


def add_desks(office: Office, count: int) -> None:
    boto3.client("ses").verify_email_identity(EmailAddress="alerts@example.com")
    for desk in range(count):
        hook = office.site.hook(f"desk-{desk}")
        boto3.client("ssm").put_parameter(Name=f"/desk-{desk}", Value=hook, Type="SecureString")
    table = '[desks.desk-{0}]\nemail = "{0}@example.com"\nslack = "ssm:/desk-{0}"\n'.format
    apply_desks(office.services, "".join(map(table, range(count))))


def runs(office: Office, desks: int) -> Iterator[tuple[Usage, float]]:
    """Each kind of run, and how many times a month it happens."""
    meter = Meter()

    def metered(function: str, work: Callable[[], object]) -> Usage:
        office.configure()  # wired afresh, so that no secret is remembered
        return meter.run(work, megabytes(function))

    # The feed is full of last week's memos, which take effect soon, so the digest lists them all.
    for number in FEED:
        office.take(office.publish(number, posted=office.clock.now() - timedelta(days=7)))
    office.site.report = settlements_report()
    metered("PollFunction", office.poll)
    add_desks(office, desks)
    metered("PollFunction", office.poll)  # makes their to-do lists, which happens once
    yield metered("PollFunction", office.poll), POLLS
    publish(office.site, FEED.stop, "distribution.txt", office.clock.now())
    yield metered("PollFunction", office.poll), MEMOS
    assert len(office.site.posts) == desks
    with_report = metered("PollFunction", lambda: office.poll(days=1))
    yield with_report, (WEEKDAYS + WEEKEND_DAYS) * REPORT_ROOTS / REPORT_SAMPLE
    today, deadline = office.services.today(), Deadline(office.clock)
    yield metered("DigestFunction", lambda: send_digests(office.services, today, deadline)), WEEKDAYS
    pages = create_app(lambda: office.services).test_client()
    token = {"Authorization": f"Bearer {add_person(office.services, 'benchmark')}"}
    lookup = metered("LookupFunction", lambda: pages.get("/api/lookup?q=QLRM", headers=token).json["memos"])
    yield lookup, LOOKUPS_PER_DESK * desks
    boto3.client("ssm").put_parameter(Name="/signing", Value="invented", Type="SecureString")
    office.configure(SLACK_SIGNING_SECRET="ssm:/signing")
    warming = metered("LookupFunction", lambda: warm_up(office.services))
    warming["Lambda GB-seconds"] = WARMING_SECONDS * megabytes("LookupFunction") / 1024
    yield warming, WARMINGS
    yield from reprint_runs(office, lambda: metered("PollFunction", office.poll))


def reprint_runs(office: Office, metered: Callable[[], Usage]) -> Iterator[tuple[Usage, float]]:
    """What the source adds to a poll: for a visit, for taking in a change of memos, and for a reprint."""

    def added(before: Usage) -> Usage:
        office.clock.advance(minutes=15)
        usage = metered() - before
        usage["Lambda GB-seconds"] += VISIT_SECONDS * megabytes("PollFunction") / 1024
        return usage

    idle, number = metered(), FEED.stop + 1
    pdf = office.publish(number, refused=True)
    office.configure(REPRINTS_URL=office.site.url + ALERTS)
    metered()
    store = office.store
    watch = store.exchange.value(ONLY)
    crowded = replace(watch, awaited=dict.fromkeys(range(number, number + AWAITED), watch.awaited[number]))
    store.commit(store.exchange.overwrite(ONLY, crowded), store.wanted.remove(number_key(number)))
    for other in range(4):
        office.site.exchange.post(f"/alert/corporate-action-alert-{memos.ticker(other)}", "", {})
    added(idle)
    yield (visit := added(idle)), VISITS
    store.commit(store.exchange.overwrite(ONLY, replace(store.exchange.value(ONLY), cursor=watch.cursor - 1)))
    yield added(idle) - visit, 2 * MEMOS  # its headline, and its document
    office.site.exchange.post("/alert/corporate-action-alert", "", {"Memo": pdf})
    yield added(idle), REPRINTS
    assert store.memos.memo(number).status == "verified"


def bill(desks: int, most: float | None) -> Iterator[Result]:
    alarms = [each for each in TEMPLATE["Resources"].values() if each["Type"] == "AWS::CloudWatch::Alarm"]
    metrics = {
        each["Properties"]["MetricName"]
        for each in alarms
        if each["Properties"].get("Namespace") == "occwatch"
    }
    month = Counter(
        {
            "alarms": len(alarms),
            "custom metrics": len(metrics),
            "schedule firings": POLLS + WEEKDAYS + WARMINGS,
        }
    )
    with mock.patch.dict(os.environ, NO_REAL_AWS, clear=True), fake_aws() as storage, Site() as site:
        settings = {
            "OCCWATCH_SITE_URL": site.url,
            "OCCWATCH_REPORTS_URL": site.url,
            "OCCWATCH_EMAIL_FROM": "alerts@example.com",
        }
        for usage, times in runs(Office(storage | settings, site, FakeClock()), desks):
            month.update({name: amount * times for name, amount in usage.items()})
    yield Result(f"dollars a month, desks: {desks}", sum(month[name] * PRICES[name] for name in month), most)
    for name, price in PRICES.items():
        yield Result(f"  {name}", month[name] * price, None, f"{month[name]:,.2f} at ${price:.6g}")


if __name__ == "__main__":
    sys.exit(report(bill(1, MOST_DOLLARS)) | report(bill(100, None)))
