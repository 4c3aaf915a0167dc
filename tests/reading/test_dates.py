import re
from datetime import date

import pytest

from occwatch.reading.dates import DATE, read_date


@pytest.mark.parametrize(
    "text",
    [
        *(
            "September 3, 2026",
            "SEPT. 03,2026",
            "Thursday, Sep 3rd 2026",
            "Sep-03-2026",
            "3-Sep-26",
            "03SEP2026",
        ),
        *("9/3/26", "09-03-2026", " 9/3/2026 12:00:00 AM", "2026-09-03T00:00:00Z", "20260903", "46268"),
    ],
)
def test_the_usual_spellings_are_read(text):
    assert read_date(text) == date(2026, 9, 3)


@pytest.mark.parametrize("text", ["", "???", "2/30/26", "13/9/2026", "9/3", "9/3/26???", "100", "9/3/0026"])
def test_anything_else_is_no_date(text):
    assert read_date(text) is None


@pytest.mark.parametrize(
    ("prose", "dates"),
    [
        ("to its dismay 5, 2026 units", []),
        ("due on may 5, 2026", ["may 5, 2026"]),
        ("a PDF lost the space inMay 5, 2026", ["May 5, 2026"]),
    ],
)
def test_the_end_of_a_word_is_no_month(prose, dates):
    assert re.findall(DATE, prose) == dates
