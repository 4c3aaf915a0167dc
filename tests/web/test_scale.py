"""What a page asks of the store, and what becomes of an answer that is too large."""

import gzip
import io
from zipfile import ZipFile

import pytest

from occwatch.jobs.access.people import add_person
from occwatch.web import app, todo
from tests.support import firm, memos
from tests.web.visitor import signed_in, text_of


def test_no_page_asks_more_of_the_store_for_more_desks_or_items(office, tmp_path):
    def requests(**size):
        office.configure(HOME=str(tmp_path / str(size["desks"])), FETCH="off", SLACK_WEBHOOK="", EMAIL_TO="")
        firm.build(office.services, **size)
        visits = list(firm.visit_every_page(office.services))
        firm.revise_the_newest(office.services)
        visits += (
            (f"{path}, ahead of the poll", *rest) for path, *rest in firm.visit_every_page(office.services)
        )
        assert [path for path, response, _ in visits if response.status_code not in firm.ANSWERS] == []
        return {path: made.total() for path, _, made in visits}

    small = requests(desks=2, memo_count=12, items=4, signed=2)
    large = requests(desks=12, memo_count=60, items=24, signed=12)
    assert {
        path: (small[path], made) for path, made in large.items() if made > min(small[path] + 4, 50)
    } == {}


@pytest.fixture
def six_desks(office, story):
    office.set_desks(**{f"d{n}": "sign_off = true" for n in range(6)})


def test_a_person_on_many_desks_gets_a_count_for_each(office, six_desks):
    clerk = signed_in(office, "clerk")
    assert "d5 2 0" in text_of(clerk.soup("/").select_one("#todo"))
    assert "To do for the d5 desk 2 open" in text_of(clerk.open("/?desk=d5"))


def test_the_counts_say_so_when_they_leave_out_a_large_import(office, six_desks):
    office.poll()
    today = office.services.today()
    titles = [(80000 + n, today, None, memos.reverse_split_title(memos.ticker(n))) for n in range(21)]
    office.take(memos.export_csv(*titles))
    clerk = signed_in(office, "clerk")
    assert "The counts leave out 21 changes to memos" in text_of(clerk.open("/"))
    assert "To do for the d5 desk 23 open" in text_of(clerk.open("/?desk=d5"))
    office.poll()
    assert "by desk Desk Open Due today or overdue d0 23 0" in text_of(clerk.open("/"))


def test_a_list_too_long_for_one_answer_comes_in_whole_desks(six_desks, program, monkeypatch):
    whole = program.open("/api/todo")
    assert whole.json["next"] is None
    monkeypatch.setattr(todo, "LARGEST_BODY", len(whole.data) // 2)
    monkeypatch.setattr(todo, "_SPARE_BYTES", 0)
    parts, path = [], "/api/todo"
    while path:
        answer = program.open(path).json
        parts.append(answer["items"])
        path = answer["next"]
    assert len(parts) > 1
    assert sorted(str(item) for part in parts for item in part) == sorted(map(str, whole.json["items"]))


def test_a_download_too_large_for_lambda_is_compressed(office, story, monkeypatch):
    client = app.create_app(lambda: office.services, capped=True).test_client()
    token = {"Authorization": f"Bearer {add_person(office.services, 'clerk')}"}
    whole = client.get("/audit.csv", headers=token).data
    monkeypatch.setattr(app, "LARGEST_BODY", len(whole) - 1)
    unseen = client.get("/audit.csv", headers=token | {"Accept-Encoding": "gzip"})
    assert (unseen.content_encoding, gzip.decompress(unseen.data)) == ("gzip", whole)
    with ZipFile(io.BytesIO(client.get("/audit.csv", headers=token).data)) as archive:
        assert archive.read("occ-audit-2026-03-03-to-2026-03-10.csv") == whole
    monkeypatch.setattr(app, "LARGEST_BODY", 10)
    assert client.get("/audit.csv", headers=token).status_code == 422
