from datetime import date

import pytest

from occwatch.model.errors import UnreadableError
from occwatch.reading.settlements_report import read_report
from tests.support.files import report, shares

DAY = date(2026, 3, 9)
WHOLE = report(
    DAY,
    ("AAA1", 2, 1, "AAA", 12, "CNS", "0.000000"),
    ("AAA1", 2, 2, "USD", 100, "MON", "0.041000"),
    ("BBB1", 3, 1, "BBB", 100, "CNS", "0.000000"),
    ("BBB1", 3, 3, "USD", 100, "MON", "0.000000"),
    shares("CCC1", "CCC", 25),
)


def test_rows_become_a_deliverable_for_each_root():
    read = read_report(WHOLE.decode())
    assert read.day == DAY
    assert {each.root: str(each) for each in read.settlements} == {
        "AAA1": "12 AAA + $4.10 cash",
        "BBB1": "100 BBB + cash not yet fixed + components that the report lacks",
        "CCC1": "25 CCC",
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"File requested does not exist.", "not a special settlements report"),
        (WHOLE[:200], "cut short"),
        (WHOLE.replace(b"CNS  100", b"CNS", 1), "counts 5 rows, but 4"),
        (WHOLE.replace(b"03/09/26", b"02/31/26"), "not a special settlements report"),
    ],
)
def test_anything_less_than_a_whole_report_is_a_failure(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        read_report(data.decode())


def test_the_specimen_in_occs_own_form_is_read(reference):
    read = read_report((reference / "site" / "special-settlements.specimen.txt").read_text())
    by_root = {each.root: str(each) for each in read.settlements}
    assert (len(by_root), by_root["LRKS1"], by_root["OLDC"]) == (6, "6 LRKS + $2.75 cash", "$356.00 cash")
