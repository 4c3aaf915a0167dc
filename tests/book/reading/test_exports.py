"""The reference books, in the layouts that brokers and clearing firms export."""

import json

import pytest

from occwatch.model.errors import OccwatchError
from tests.support.book_files import read_book


@pytest.mark.parametrize("folder", ["positions", "exports"])
def test_each_is_read_rightly_or_refused_where_that_is_right(reference, folder):
    for name, expected in json.loads((reference / folder / "expected.json").read_text()).items():
        try:
            read = read_book((reference / folder / name).read_bytes())
        except OccwatchError:
            assert expected.keys() & {"refusal", "error"}, name
            continue
        roots = {symbol[:6].strip().removesuffix("1") for symbol, _ in expected["rows"]}
        held = [(f"{it.expiration:%y%m%d}{it.right}", it.held) for it in read.positions if it.root in roots]
        assert (held, read.problems) == ([(symbol[6:13], size) for symbol, size in expected["rows"]], []), (
            name
        )
        assert expected.get("refusal") != "required", name
