"""A cold idle poll and a cold lookup, against a bare boto3 import and call.

Each is a new process, from its start to its end. They take turns, and a ratio is the median over the rounds.
"""

import json
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from statistics import median

from benchmarks.emulated import TABLE, Run, emulated, url_event
from benchmarks.measure import Result, report
from occwatch.demo.inventions import publish
from occwatch.demo.stand_in import StandIn

ROUNDS = 21
MOST_TIMES = 1.6
BARE = f"""
import boto3
boto3.client("dynamodb").get_item(TableName="{TABLE}", Key={{"pk": {{"S": "watch"}}, "sk": {{"S": "only"}}}})
"""


def compared(name: str, ours: tuple[Run, ...], bare: tuple[Run, ...]) -> Iterator[Result]:
    for measure, field in (("elapsed", "seconds"), ("CPU", "cpu_seconds")):
        mine, theirs = ([getattr(run, field) for run in runs] for runs in (ours, bare))
        ratio = median(a / b for a, b in zip(mine, theirs, strict=True))
        detail = f"{median(mine) * 1000:.0f} ms / {median(theirs) * 1000:.0f} ms"
        yield Result(f"cold {name} / bare boto3, {measure}", ratio, MOST_TIMES, detail)


def results() -> Iterator[Result]:
    with StandIn() as site, emulated(site) as stack:
        publish(site, 95001, "distribution.txt", datetime.now(UTC))
        stack.invoke("poll")
        event = url_event("GET", "/api/lookup?q=QLRM", stack.new_token())
        rounds = [
            (stack.invoke("poll"), stack.python(BARE), stack.invoke("lookup", event)) for _ in range(ROUNDS)
        ]
    polls, bare, lookups = zip(*rounds, strict=True)
    assert len(site.posts) == 1, "the polls were not idle"
    assert {json.loads(run.output)["statusCode"] for run in lookups} == {200}
    yield from compared("idle poll", polls, bare)
    yield from compared("lookup", lookups, bare)


if __name__ == "__main__":
    sys.exit(report(results()))
