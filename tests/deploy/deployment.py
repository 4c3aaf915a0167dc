"""The built template, deployed to the emulator by SAM and worked on as an operator would."""

import json
import secrets
import subprocess
import sys
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

from occwatch.demo.stand_in import StandIn
from tests.deploy.emulator import ROOT, Emulator

STACK = "occwatch"
DESK, SENDER = "desk@example.com", "alerts@example.com"


BUILD = ROOT / ".aws-sam/emulator"


@dataclass(frozen=True)
class Deployment:
    emulator: Emulator
    site: StandIn
    template: Path = BUILD / "template.yaml"
    package: Path = ROOT / "shared"  # whose commands the operator runs

    def prepare_account(self):
        self.emulator.client("ssm").put_parameter(
            Name=f"/{STACK}/slack-webhook", Value=self.site.hook("desk"), Type="SecureString"
        )
        for address in (SENDER, DESK):
            self.emulator.client("sesv2").create_email_identity(EmailIdentity=address)

    def deploy(self, **parameters):
        parameters |= {
            "SiteUrl": self.site.url,
            "ReportsUrl": self.site.url,
            "EmailTo": DESK,
            "EmailFrom": SENDER,
            "AlarmEmail": "operator@example.com",
            "Slack": "on",
        }
        # SAM asks the internet for a newer version of itself, unless it has lately done so.
        state = self.emulator.folder / ".aws-sam/metadata.json"
        state.parent.mkdir(exist_ok=True)
        state.write_text(json.dumps({"lastVersionCheck": datetime.now(UTC).timestamp()}))
        self._run(
            ROOT / ".tools/sam/bin/sam",
            "deploy",
            f"--template-file={self.template}",
            f"--stack-name={STACK}",
            "--capabilities=CAPABILITY_IAM",
            "--resolve-s3",
            "--no-progressbar",
            "--parameter-overrides",
            *(f"{name}={value}" for name, value in parameters.items()),
        )

    def occwatch(self, *arguments):
        return self._run(
            Path(sys.executable).with_name("occwatch"),
            "--stack",
            STACK,
            *arguments,
            PYTHONPATH=str(self.package),
        )

    def output(self, name):
        (stack,) = self.emulator.client("cloudformation").describe_stacks(StackName=STACK)["Stacks"]
        return next(each["OutputValue"] for each in stack["Outputs"] if each["OutputKey"] == name)

    def configuration(self, function):
        stack = self.emulator.client("cloudformation").describe_stack_resources(StackName=STACK)
        names = {each["LogicalResourceId"]: each["PhysicalResourceId"] for each in stack["StackResources"]}
        return self.emulator.client("lambda").get_function_configuration(FunctionName=names[function])

    def may(self, function, action, resource):
        (result,) = self.emulator.client("iam").simulate_principal_policy(
            PolicySourceArn=self.configuration(function)["Role"],
            ActionNames=[action],
            ResourceArns=[resource],
        )["EvaluationResults"]
        return result["EvalDecision"] == "allowed"

    def logs(self, function):
        return self.emulator.logs(self.configuration(function)["LoggingConfig"]["LogGroup"])

    def fire(self, schedule):
        """Has the scheduler run, now, a copy of one of the stack's schedules with the same target."""
        scheduler, name = self.emulator.client("scheduler"), f"{STACK}-{schedule}"
        found = scheduler.get_schedule(Name=name)
        scheduler.create_schedule(
            Name=f"{name}-{secrets.token_hex(3)}",
            ScheduleExpression=f"at({datetime.now(UTC):%Y-%m-%dT%H:%M:%S})",
            FlexibleTimeWindow=found["FlexibleTimeWindow"],
            Target=found["Target"],
        )

    def get(self, path, token=None):
        return self._ask("GET", path, token)

    def upload(self, data, token):
        return self._ask("POST", "/upload", token, files={"file": ("memo.pdf", data)})

    def post(self, path, token, files=None, **fields):
        return self._ask("POST", path, token, data=fields, files=files)

    def _ask(self, method, path, token, **body):
        """Asks the function URL, which the emulator serves under a path."""
        identity = urlsplit(self.output("PagesUrl")).hostname.partition(".")[0]
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return self.emulator.ask(method, f"/_aws/lambda-url/{identity}{path}", headers=headers, **body)

    def posts(self, words):
        return [post for _, post in self.site.posts if words in post["blocks"][0]["text"]["text"]]

    def mails(self, words):
        return [mail for mail in self.emulator.mails() if words in mail["Subject"]]

    def _run(self, *command, **variables):
        done = subprocess.run(
            command,
            env=self.emulator.environment | {"SAM_CLI_POLL_DELAY": "0.5"} | variables,
            cwd=self.emulator.folder,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout
