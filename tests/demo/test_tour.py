"""The demo's story, and the work that it leaves for a visitor."""

import os
import re
import signal
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
import requests

from occwatch.demo.stage import open_stage
from occwatch.demo.tour import Tour
from occwatch.jobs.alerting.health import check_health

OCCWATCH = str(Path(sys.executable).with_name("occwatch"))
STORY = (
    r"#equity +\[No terms yet\] THSL → THSL1.*you hold 340",
    r"Open the PDF and hand it in\. You hold 340 contracts of THSL",
    r"#equity +\[Terms\] THSL → THSL1: 3-for-2 split, effective {day}",
    r"In doubt: .*25 BRMW.*52",
    r"#equity .*\[Corrected by Ana\].*from 52 BRMW to 25 BRMW",
    r"No automatic exercise on {day} for 22 long contracts of PLVR",
    r"#equity +OCC digest for {day}: 2 expiring today, 2 effective today",
    r"Long 8 BRMW1 \d{{6}}C00005000",
    r"Delivers 25 BRMW for \$500\.00\. In the money when BRMW is above \$20\.00",
    r"120 THSL  \d{{6}}C00060000 +→ +120 THSL1 \d{{6}}C00040000 +verified",
    r"OCC 95002 is signed off for equity by Ana",
    r"THSL  \d{{6}}C00070000 in B-2230: expected 0, found -25",
    r"Check the adjustment",
    r"#equity +\[Terms\] OKRN: 2-for-1 split.*\s+A reprint by the exchange",
    r"Delivers +25 BRMW",
)


@pytest.mark.parametrize(
    ("today", "day"),
    [(date(2026, 3, 9), "Mon Mar 9"), (date(2027, 1, 2), "Mon Jan 4")],
    ids=["after the clocks change", "on the weekend of New Year"],
)
def test_the_story_is_told_in_order_on_any_day(today, day):
    shown = []
    with open_stage() as stage:
        Tour(stage, today, shown.append, shown.append).run()
        assert check_health(stage.services).problems == ()
    rest = whole = "\n".join(shown)
    for step in STORY:
        found = re.search(step.format(day=day), rest)
        assert found, step
        rest = rest[found.end() :]
    assert "WXLI" in whole
    assert not re.search(r"#futures .*(THSL|BRMW)|#equity .*WXLI", whole)


def test_it_ignores_the_users_settings_and_leaves_a_visitor_work_to_do(office, tmp_path):
    settings = office.environment | {"OCCWATCH_HOME": str(tmp_path / "untouched"), "OCCWATCH_TABLE": "theirs"}
    in_the_background = ["sh", "-c", 'trap "" INT; exec "$@"', "sh"]
    with subprocess.Popen(
        [*in_the_background, OCCWATCH, "demo", "--serve", "--save", tmp_path / "saved"],
        env=os.environ | settings,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            url = next(line for line in process.stdout if "sign in with this token" in line).split()[1]
            visitor = {"headers": {"Authorization": f"Bearer {next(process.stdout).strip()}"}, "timeout": 10}
            items = requests.get(f"{url}/api/todo?desk=equity", **visitor).json()["items"]
            (missing,) = (item for item in items if item["need"] == "document")
            pdf = requests.get(missing["document_url"], timeout=10)
            requests.post(
                missing["url"], files={"file": ("memo.pdf", pdf.content)}, **visitor
            ).raise_for_status()
            alert = next(line for line in process.stdout if "#equity" in line)
            admin = requests.get(f"{url}/admin", **visitor)
        finally:
            process.send_signal(signal.SIGINT)
    left = {(item["memo"], item["need"]) for item in items}
    assert left == {
        (95001, "document"),
        (95002, "review"),
        (95003, "sign_off"),
        (95004, "review"),
        (95007, "sign_off"),
        (95008, "sign_off"),
    }
    assert pdf.headers["Content-Type"] == "application/pdf"
    assert "[Terms] QLRM → QLRM1" in alert
    assert (admin.status_code, process.returncode) == (200, 0)
    assert any(b"OCC digest" in mail.read_bytes() for mail in (tmp_path / "saved").glob("*.eml"))
    assert (office.site.requests, (tmp_path / "untouched").exists()) == ([], False)
