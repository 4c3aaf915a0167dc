"""A CSV opens whole in Excel for a person, and is plain UTF-8 for a program."""

import codecs
from pathlib import Path

import pytest

from occwatch.jobs.access.people import add_person
from occwatch.web.routes import ROUTES
from tests.web.visitor import Visitor, signed_in

EXAMPLES = Path(__file__).parents[2] / "examples"
FILES = [route.path for route in ROUTES if route.path.endswith(".csv")]
ALWAYS_MARKED = "/memos/<number>/accounts.csv"  # a mail merge, which was released so


@pytest.mark.parametrize("path", FILES)
def test_only_a_person_gets_the_byte_order_mark(office, path):
    office.take((EXAMPLES / "split.txt").read_bytes())
    for day in ("2026-03-16", "2026-03-17"):
        office.run("positions", EXAMPLES / "positions.csv", "--as-of", day)
    address = path.replace("<number>", "95002") + "?desk=default&date=2026-03-17"
    token = {"Authorization": f"Bearer {add_person(office.services, 'robot')}"}

    downloaded, fetched = signed_in(office, "ana").open(address), Visitor(office).open(address, headers=token)
    assert downloaded.mimetype == fetched.mimetype == "text/csv"
    assert downloaded.data.startswith(codecs.BOM_UTF8)
    assert fetched.data.startswith(codecs.BOM_UTF8) == (path == ALWAYS_MARKED)
