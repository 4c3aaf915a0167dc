"""The built handlers, each run cold in a new process, against MiniStack and a stand-in for OCC and Slack."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cfnlint.decode import cfn_yaml

from occwatch.demo.exchange import ALERTS
from occwatch.demo.stand_in import StandIn
from tests.deploy.emulator import ROOT, Emulator, ministack

TABLE, BUCKET = "occwatch", "occwatch-archive"
_BUILT = ROOT / ".aws-sam/emulator/PollFunction"  # every function is packed alike
_INVOKE = """
import json, sys, time, types
end = time.monotonic() + 300
context = types.SimpleNamespace(get_remaining_time_in_millis=lambda: int((end - time.monotonic()) * 1000))
from functions.{function}.app import handler
print(json.dumps(handler(json.loads(sys.argv[1]), context)))
"""
_NEW_TOKEN = """
from occwatch.jobs.access.people import add_person
from occwatch.wiring import wire
print(add_person(wire(), "benchmark"))
"""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    output: str


@dataclass(frozen=True)
class Emulated:
    emulator: Emulator
    environment: dict[str, str]

    def python(self, script: str, *arguments: str) -> Run:
        """It can import the standard library and the built package, and nothing else."""
        cpu, start = _cpu_of_children(), time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-S", "-B", "-c", script, *arguments],
            env=self.environment,
            cwd=_BUILT,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise RuntimeError(done.stderr)
        return Run(time.perf_counter() - start, _cpu_of_children() - cpu, done.stdout)

    def invoke(self, function: str, event: object = None) -> Run:
        return self.python(_INVOKE.format(function=function), json.dumps(event))

    def new_token(self) -> str:
        return self.python(_NEW_TOKEN).output.strip()


def url_event(method: str, url: str, token: str, headers: dict[str, str] | None = None) -> dict[str, object]:
    path, _, query = url.partition("?")
    return {
        "version": "2.0",
        "rawPath": path,
        "rawQueryString": query,
        "headers": {"host": "pages.example", "authorization": f"Bearer {token}", **(headers or {})},
        "requestContext": {"http": {"method": method, "sourceIp": "127.0.0.1", "protocol": "HTTP/1.1"}},
    }


@contextmanager
def emulated(site: StandIn) -> Iterator[Emulated]:
    """One desk, with Slack and mail by SES."""
    with tempfile.TemporaryDirectory() as folder, ministack(Path(folder)) as emulator:
        shape = cfn_yaml.load(str(ROOT / "template.yaml"))["Resources"]["Table"]["Properties"]
        keys = {name: shape[name] for name in ("AttributeDefinitions", "KeySchema", "BillingMode")}
        emulator.client("dynamodb").create_table(TableName=TABLE, **keys)
        emulator.client("s3").create_bucket(Bucket=BUCKET)
        emulator.client("sesv2").create_email_identity(EmailIdentity="desk@example.com")
        emulator.client("ssm").put_parameter(Name="/slack", Value=site.hook("desk"), Type="SecureString")
        settings = {
            "OCCWATCH_TABLE": TABLE,
            "OCCWATCH_BUCKET": BUCKET,
            "OCCWATCH_SITE_URL": site.url,
            "OCCWATCH_REPORTS_URL": site.url,
            "OCCWATCH_REPRINTS_URL": site.url + ALERTS,
            "OCCWATCH_SLACK_WEBHOOK": "ssm:/slack",
            "OCCWATCH_EMAIL_TO": "desk@example.com",
        }
        yield Emulated(emulator, emulator.environment | settings)


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
