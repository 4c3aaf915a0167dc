"""The commands as a user starts and stops them."""

import codecs
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import requests

OCCWATCH = str(Path(sys.executable).with_name("occwatch"))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_run_polls_serves_logs_json_and_stops_cleanly(office, clock, stop):
    office.poll()
    office.publish(91001, "ALDR")
    with subprocess.Popen(
        [OCCWATCH, "run", "--port", "0"],
        env=os.environ | office.environment,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            url = process.stderr.readline().split()[-1]
            polled = next(line for line in map(json.loads, process.stderr) if line["message"] == "polled")
            assert requests.get(f"{url}/api/memos/91001", timeout=10).status_code == 401
        finally:
            process.send_signal(stop)
        assert process.stderr.read().endswith("Stopped.\n")
    assert (process.returncode, polled["filed"]) == (0, 1)
    assert f"{url}/memos/91001" in office.slack_text(0)


# As on Windows, the signal reaches another thread, and so breaks no wait of the main one.
AS_ON_WINDOWS = """
import signal, threading
from occwatch.cli.main import main
threading.Thread(target=threading.Event().wait, daemon=True).start()
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
main()
"""


@pytest.mark.parametrize("command", ["run", "serve"])
def test_ctrl_c_stops_it_even_where_a_signal_interrupts_no_wait(office, command):
    arguments = [sys.executable, "-c", AS_ON_WINDOWS, command, "--port", "0"]
    with subprocess.Popen(
        arguments, env=os.environ | office.environment, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            url = next(line for line in process.stderr if "The pages are at" in line).split()[-1]
            if command == "run":
                next(line for line in process.stderr if '"polled"' in line)
            requests.get(f"{url}/sign-in", timeout=30)  # by when it is waiting
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[1].endswith("Stopped.\n")
        finally:
            process.kill()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_a_full_disk_under_an_export_gets_one_line(office):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [OCCWATCH, "export"],
            env=os.environ | office.environment,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert (done.returncode, done.stderr) == (1, "Error: the disk is full, so the output is not whole\n")


def test_the_mail_merge_is_marked_for_excel_in_a_file_and_plain_in_a_pipe(office, tmp_path):
    examples = Path(__file__).parents[2] / "examples"
    office.take((examples / "split.txt").read_bytes())
    office.run("positions", examples / "positions.csv")
    piped = office.run("notice", 95002, "--accounts").stdout_bytes
    office.run("notice", 95002, "--output", tmp_path / "saved.csv")
    with (tmp_path / "redirected.csv").open("wb") as file:
        subprocess.run(
            [OCCWATCH, "notice", "95002", "--accounts"], env=os.environ | office.environment, stdout=file
        )
    assert piped.startswith(b"account,")
    assert (tmp_path / "saved.csv").read_bytes() == codecs.BOM_UTF8 + piped
    assert (tmp_path / "redirected.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"account,")
