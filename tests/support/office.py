import email
import email.policy
from pathlib import Path

from click.testing import CliRunner

from occwatch.cli.main import main
from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Posting
from occwatch.jobs.alerting.health import check_health
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.ingest.importing import Importer
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.wiring import wire
from tests.support import memos

SLACK = "/hooks/default"


class Office:
    """occwatch wired as a user would have it, with a stand-in for OCC and Slack, and a clock that we move."""

    def __init__(self, environment, site, clock):
        self.environment, self.site, self.clock = environment, site, clock
        self.services = wire(environment, clock)

    @property
    def store(self):
        return self.services.store

    def configure(self, **variables):
        """Changes OCCWATCH_ variables, named without the prefix; an empty value unsets one."""
        self.environment |= {f"OCCWATCH_{name}": value for name, value in variables.items()}
        self.services = wire(self.environment, self.clock)

    def set_desks(self, **desks):
        """Replaces the default desk. Each is given as extra TOML, and gets a Slack hook and email."""
        self.environment |= {f"HOOK_{name}": self.site.hook(name) for name in desks}
        self.configure(SLACK_WEBHOOK="", EMAIL_TO="")
        tables = (
            f'[desks.{name}]\nslack = "env:HOOK_{name}"\nemail = "{name}@example.com"\n{extra}\n'
            for name, extra in desks.items()
        )
        apply_desks(self.services, "".join(tables))

    def publish(self, number, root=None, *, refused=False, posted=None, **terms):
        """Lists a reverse split in the feed, and returns its PDF."""
        root = root or memos.ticker(number)
        pdf = as_pdf(memos.reverse_split(number, root, **terms))
        title = memos.reverse_split_title(root, terms.get("issuer"), terms.get("mark", ""))
        self.site.feed.append(Posting(number, title, posted or self.clock.now()))
        if not refused:
            self.site.documents[number] = pdf
        return pdf

    def poll(self, **later):
        self.clock.advance(**later or {"minutes": 2})
        return poll(self.services, Deadline(self.clock))

    def take(self, data, *, alert=False, name="file"):
        """Imports without delivering."""
        importer = Importer(self.services, alert=alert)
        importer.take(name, data.encode() if isinstance(data, str) else data)
        return importer

    def run(self, *arguments, **options):
        return CliRunner().invoke(
            main, list(map(str, arguments)), obj=self.services, catch_exceptions=False, **options
        )

    def health(self):
        return check_health(self.services)

    def slack(self, desk="default"):
        return [payload for hook, payload in self.site.posts if hook == desk]

    def subjects(self, desk="default"):
        return [payload["blocks"][0]["text"]["text"] for payload in self.slack(desk)]

    def slack_text(self, index=-1, desk="default"):
        return "\n".join(block["text"]["text"] for block in self.slack(desk)[index]["blocks"])

    def mails(self, desk=None):
        """The .eml files of the laptop's store, oldest first."""
        paths = sorted(
            Path(self.environment["OCCWATCH_HOME"], "mail").glob("*.eml"), key=lambda p: p.stat().st_mtime_ns
        )
        mails = [email.message_from_bytes(path.read_bytes(), policy=email.policy.default) for path in paths]
        return [mail for mail in mails if desk is None or mail["To"] == f"{desk}@example.com"]


def text_of(mail):
    return mail.get_body(("plain",)).get_content()
