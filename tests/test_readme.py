"""The README's commands, run as written."""

import os
import re
import signal
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import boto3

from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Posting
from occwatch.store.partition import number_key
from occwatch.store.table import Delete

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")
# A fenced block of shell commands
SHELL_BLOCK = re.compile(r"```sh\n(.*?)```", re.DOTALL)
# "](docs/alerts.md)"
LOCAL_LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")
# "images/list.webp"
PICTURE = re.compile(r"\bimages/([\w-]+\.\w+)")
SET_UP, TEST, TRY_IT, WATCH = SHELL_BLOCK.findall(README)
AS_IF_INSTALLED = ". .venv/bin/activate"


def shell(commands):
    script = f"{AS_IF_INSTALLED}\n{commands}"
    return subprocess.run(
        ["bash", "-ec", script], cwd=ROOT, check=True, capture_output=True, encoding="utf-8"
    ).stdout


def anchors_in(page):
    """As GitHub makes them: "## 6. Sign off" gives "6-sign-off"."""
    lines = page.read_text(encoding="utf-8").lower().splitlines()
    return {re.sub(r"[^\w-]", "", "-".join(line.split()[1:])) for line in lines if line.startswith("#")}


def test_the_first_commands_install_it_and_run_the_demo_and_the_tests():
    install, demo = SET_UP.splitlines()
    assert "OCC digest" in shell(demo)
    # Installing needs the network, and the tests are running now, so these are only spelled out.
    tried = shell("make --dry-run test-install").replace(" --quiet", "").replace(str(ROOT.resolve()), ".")
    for command in install.split("# or:"):
        assert f'"{command.strip()}"' in tried
    assert ".venv/bin/pytest" in shell(TEST.replace("make", "make --dry-run"))


def test_the_demo_installs_no_development_tools_and_the_tests_do():
    demo, test = (shell(f"make --dry-run --always-make {target}") for target in ("demo", "test"))
    assert re.findall(r"requirements/\S+", demo) == ["requirements/runtime.txt"]
    assert re.findall(r"requirements/\S+", test) == ["requirements/runtime.txt", "requirements/dev.txt"]


def test_the_example_memo_is_read_stored_looked_up_and_restated():
    output = shell(TRY_IT)
    for result in ("Verified", "Memos: 1 new", "In force: THSL1", "THSL1 260618C00040000,120"):
        assert result in output


def test_the_alert_that_it_shows_is_the_one_that_is_sent(office):
    office.run("positions", ROOT / "examples" / "positions.csv")
    office.site.documents[95002] = as_pdf((ROOT / "examples" / "split.txt").read_text(encoding="utf-8"))
    title = "Thistledown Foods Corporation - 3 For 2 Stock Split Option Symbol: THSL New Symbol: THSL1"
    office.site.feed.append(Posting(95002, title, office.clock.now()))
    office.poll()
    shown = README.partition("```text\n")[2].partition("```")[0]
    assert shown.count("\n") > 8
    assert office.run("preview", 95002, "--desk", "default").stdout.startswith(shown)


def test_watching_sends_mail_for_a_new_memo(office):
    office.publish(91001, posted=datetime.now(UTC))
    stand_in = {name: office.environment[name] for name in ("OCCWATCH_SITE_URL", "OCCWATCH_REPORTS_URL")}
    *first, last = WATCH.strip().splitlines()
    script = "\n".join([AS_IF_INSTALLED, *first, f"exec {last.partition('#')[0]} --port 0"])
    with subprocess.Popen(
        ["bash", "-ec", script], cwd=ROOT, env=os.environ | stand_in, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            next(line for line in process.stderr if '"polled"' in line)
        finally:
            process.send_signal(signal.SIGINT)
        process.communicate()
    assert process.returncode == 0
    assert "(OCC 91001)" in office.mails()[0]["Subject"]


def test_every_link_in_the_manual_leads_somewhere():
    for page in (*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")):
        for path, anchor in LOCAL_LINK.findall(page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                assert anchor in anchors_in(target), (page.name, anchor)


def test_it_lists_every_page_of_the_manual():
    listed = {path for path, _ in LOCAL_LINK.findall(README.partition("## Manual")[2])}
    assert listed == {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")}


def test_the_pictures_that_are_kept_are_those_that_are_shown():
    pages = (page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    shown = set(PICTURE.findall("\n".join([README, *pages])))
    assert shown == {picture.name for picture in (ROOT / "docs" / "images").iterdir()}


def test_the_restore_script_brings_a_lost_memo_back(office, aws):
    office.environment |= aws
    office.configure()
    office.take((ROOT / "examples" / "split.txt").read_bytes())
    dynamodb, live = boto3.client("dynamodb"), aws["OCCWATCH_TABLE"]
    dynamodb.restore_table_to_point_in_time(
        SourceTableName=live, TargetTableName="RESTORED", UseLatestRestorableTime=True
    )
    office.store.commit(Delete("memo", number_key(95002)))
    script = (
        (ROOT / "docs" / "operating.md")
        .read_text(encoding="utf-8")
        .partition("```python")[2]
        .partition("```")[0]
    )
    exec(script.replace("LIVE", live), {})
    assert office.store.memos.memo(95002).status == "verified"
