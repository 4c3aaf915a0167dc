import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from occwatch.demo.pdf import as_pdf
from occwatch.jobs.ingest.safe_reading import read_file_safely, read_safely, text_safely
from occwatch.model.errors import UnreadableError
from occwatch.reading.files import read_file
from occwatch.sandbox import readers, worker
from occwatch.sandbox.pipe import ReadRequest
from tests.reading.records import FOLDER
from tests.support import hostile, memos

MEMO = as_pdf(memos.reverse_split(70001, "QLN"))
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a process's memory")


def test_every_example_comes_through_the_pipe_as_it_was_read():
    for path in sorted(FOLDER.glob("*.txt")):
        assert read_file_safely(path.read_bytes()) == read_file(path.read_bytes()), path.name
    assert "QLN changes to QLN1" in text_safely(MEMO)


@on_linux
@pytest.mark.parametrize("make", [hostile.many_streams, hostile.swollen_font, hostile.multiplying_forms])
def test_a_pdf_that_would_exhaust_the_memory_is_refused(make):
    with pytest.raises(UnreadableError, match="the reader ran out of memory"):
        read_safely(make())


def test_a_slow_file_is_stopped_and_the_next_is_read(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(readers, "MOST_SECONDS", 0.05)
        with pytest.raises(UnreadableError, match="the reader was stopped after"):
            read_safely(hostile.multiplying_forms())
    assert read_safely(MEMO).number == 70001


def test_a_reader_that_died_while_idle_costs_no_file():
    read_safely(MEMO)
    process = readers._idle[-1]._process
    process.kill()
    process.wait()
    assert read_safely(MEMO).number == 70001


def test_callers_at_once_each_get_their_own_answer():
    numbers = list(range(70001, 70021))
    files = [memos.reverse_split(number, "QLN").encode() for number in numbers]
    with ThreadPoolExecutor(2) as pool:
        assert [memo.number for memo in pool.map(read_safely, files)] == numbers


def test_a_fault_in_the_reader_is_a_refusal_that_says_where(monkeypatch):
    monkeypatch.setattr(worker, "read_document", lambda data: 1 / 0)
    monkeypatch.setattr(worker, "_end_after", lambda seconds: None)  # this is pytest's own process
    refusal = worker._answer(ReadRequest(MEMO, "one memo", 1)).refusal
    assert refusal.cause == "the reader failed on it (ZeroDivisionError: division by zero)"
    assert "test_readers.py" in refusal.trace


@on_linux
def test_a_poll_outlives_such_a_pdf_and_sends_its_headline_and_the_next_memo(office):
    office.publish(91001, "ALDR")
    office.publish(91002, "BRCH")
    office.site.documents[91001] = hostile.endless_words()
    office.poll()
    told = {subject[-6:-1]: "No terms yet" in subject for subject in office.subjects()}
    assert told == {"91001": True, "91002": False}
    assert "too complex to read" in str(office.slack())


@pytest.fixture
def sabotage(monkeypatch, tmp_path):
    """Has each new reader run these lines first."""

    def with_code(code):
        (tmp_path / "sitecustomize.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)
        readers._close_idle()

    yield with_code
    readers._close_idle()


NO_PDFIUM = "import sys; sys.modules['pypdfium2'] = sys.modules['msgspec'] = None"


def test_a_reader_that_cannot_start_blames_no_memo_and_is_raised_in_health(office, sabotage, caplog):
    sabotage(NO_PDFIUM)
    office.publish(91001, "ALDR")
    health = office.poll().health
    assert not health.healthy
    assert "the reader could not be started (ModuleNotFoundError" in health.problems[0]
    assert "Traceback" in caplog.text
    assert "No terms yet" in office.subjects()[0]
    assert "too complex" not in str(office.slack())
    assert office.store.memos.file(91001).unreadable is None
    assert "hand it in again" in office.take(MEMO).problems[0]

    sabotage("")
    assert office.poll(minutes=10).health.healthy
    assert office.store.memos.memo(91001).status == "verified"


def test_a_hand_in_alone_raises_it_too(office, sabotage):
    office.poll()
    sabotage(NO_PDFIUM)
    office.take(MEMO)
    assert not office.health().healthy


@on_linux
def test_the_reader_works_where_no_limit_may_be_set(sabotage):
    sabotage("import resource\ndef refuse(*_): raise PermissionError\nresource.setrlimit = refuse")
    assert read_safely(MEMO).number == 70001
