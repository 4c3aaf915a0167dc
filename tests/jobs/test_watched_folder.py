import logging
import os
from datetime import date, timedelta
from pathlib import Path
from threading import Event

import pytest

from occwatch.demo.pdf import as_pdf
from occwatch.jobs.watched_folder import take_finished
from occwatch.model.errors import StoreError
from occwatch.sources.folder import Folder
from tests.support import memos
from tests.support.files import mailed, report, shares, zipped

TEXT = memos.reverse_split(70001, "QLN")
PDF = as_pdf(TEXT)


class Downloads:
    def __init__(self, office, path):
        self.office, self.path = office, path
        path.mkdir()
        self.restart()

    def restart(self):
        self.folder = Folder(self.path, self.office.clock)

    def save(self, name, data, **ago):
        (self.path / name).write_bytes(data)
        moment = (self.office.clock.now() - timedelta(**ago)).timestamp()
        os.utime(self.path / name, (moment, moment))

    def look(self):
        take_finished(self.office.services, self.folder, Event())
        self.office.clock.advance(seconds=1)

    def settle(self):
        self.look()
        self.look()
        return sorted(file.memo.number for file in self.office.store.memos.newest(99))


@pytest.fixture
def downloads(office, tmp_path):
    office.configure(FETCH="off")
    return Downloads(office, tmp_path / "Downloads")


def test_a_saved_memo_is_alerted_and_its_file_is_left_as_it_was(office, downloads):
    downloads.save("infomemos.pdf", PDF)
    before = (downloads.path / "infomemos.pdf").stat()
    assert downloads.settle() == [70001]
    office.poll()
    assert office.subjects() == ["QLN → QLN1: 1-for-4 reverse split, effective Wed Mar 11 (OCC 70001)"]
    [document] = office.store.memos.file(70001).documents
    assert (document.way, document.source) == ("folder", "infomemos.pdf")
    [after] = [path.stat() for path in downloads.path.iterdir()]
    assert (after.st_ino, after.st_ctime_ns) == (before.st_ino, before.st_ctime_ns)


@pytest.mark.parametrize("unfinished", ["memo.pdf.crdownload", "memo.pdf.part"])
def test_a_download_is_taken_only_under_its_final_name(downloads, unfinished):
    downloads.save("memo.pdf", b"")
    downloads.save(unfinished, PDF)
    assert downloads.settle() == []
    (downloads.path / unfinished).replace(downloads.path / "memo.pdf")
    assert downloads.settle() == [70001]


@pytest.mark.parametrize("whole", [PDF, TEXT.encode()], ids=["pdf", "text"])
def test_a_download_that_stalls_is_taken_only_when_whole(office, downloads, whole):
    downloads.save("memo", whole[:-80])
    assert downloads.settle() == []
    downloads.save("memo", whole)
    assert downloads.settle() == [70001]
    assert len(office.store.memos.file(70001).documents) == 1


def test_a_file_that_is_still_growing_is_not_read(downloads):
    rows = b"number,post date,ex/eff date,title\n"
    for number in (70001, 70002, 70003):
        rows += b"%d,Mar-10-2026,,Quillon Inc. - Merger Option Symbol: QLN\n" % number
        downloads.save("export.csv", rows)
        downloads.look()
        assert downloads.office.store.memos.newest(1) == []
    assert downloads.settle() == [70001, 70002, 70003]


def test_nothing_is_kept_logged_or_told_of_what_is_not_occs(office, downloads, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("occwatch"), "propagate", True)
    caplog.set_level(logging.DEBUG, "occwatch")
    staff_memo = "#70002\nDate: March 10, 2026\nSubject: Secret salaries\nAll secret salaries will rise.\n"
    blog = "<rss><channel><item><title>Bug #70003 secret</title></item></channel></rss>"
    for name, data in {
        "secret.pdf": as_pdf("A secret payslip"),
        "secret-staff.pdf": as_pdf(staff_memo),
        "secret-cut.pdf": PDF[:-200],
        "secret.png": b"\x89PNG secret",
        "secret.xml": blog.encode(),
        "secret.eml": mailed({}, text=f"A secret:\n{memos.reverse_split(70004, 'WXL')}").as_bytes(),
        "secret.zip": zipped({"secret.txt": "secret", "memo.pdf": PDF}),
    }.items():
        downloads.save(name, data)
    assert downloads.settle() == [70001]
    office.poll()
    kept = [
        path.read_bytes() for path in Path(office.environment["OCCWATCH_HOME"]).rglob("*") if path.is_file()
    ]
    seen = f"{kept} {[vars(record) for record in caplog.records]} {office.slack()}"
    assert "taken in" in seen
    assert "secret" not in seen.lower()
    assert len(list(Path(office.environment["OCCWATCH_HOME"], "archive").iterdir())) == 1


def test_a_restart_takes_what_came_meanwhile_and_never_an_old_copy_again(office, downloads):
    downloads.save("memo.pdf", PDF, minutes=5)
    downloads.save("memo (1).pdf", as_pdf(memos.reverse_split(70001, "QLN", ratio=5, mark="***Revised***")))
    downloads.settle()
    office.poll()
    (downloads.path / "memo (1).pdf").unlink()
    downloads.save("next.pdf", as_pdf(memos.reverse_split(70002, "WXL")))
    downloads.restart()
    assert downloads.settle() == [70001, 70002]
    office.poll()
    assert office.store.memos.memo(70001).ratio.old == 5
    assert [subject[-6:-1] for subject in office.subjects()] == ["70001", "70002"]


def test_a_memo_saved_long_ago_is_alerted_only_if_it_is_still_to_take_effect(office, downloads):
    past = memos.reverse_split(60001, "WXL", posted=date(2025, 3, 10), effective=date(2025, 3, 11))
    downloads.save("past.pdf", as_pdf(past), days=365)
    downloads.save("coming.pdf", PDF, days=28)
    assert downloads.settle() == [60001, 70001]
    office.poll()
    assert [subject[-6:-1] for subject in office.subjects()] == ["70001"]


def test_a_memo_waits_while_the_store_cannot_take_it(office, downloads):
    archive = Path(office.environment["OCCWATCH_HOME"], "archive")
    archive.touch()
    downloads.save("memo.pdf", PDF)
    with pytest.raises(StoreError):
        downloads.settle()
    archive.unlink()
    assert downloads.settle() == [70001]


def test_a_saved_settlements_report_is_taken(office, downloads):
    downloads.save("ess-reports", report(office.services.today(), shares("ALDR1", "ALDR", 25)))
    downloads.settle()
    assert str(office.store.report_comparisons.value("ALDR1").settlement) == "25 ALDR"
